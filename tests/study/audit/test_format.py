import lzma
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from lsnd import show
from lsnd.api.audit import diff, replay, verify
from lsnd.api.history import annotate, runs
from lsnd.errors import WarehouseError
from lsnd.schemas.table import Column
from lsnd.schemas.warehouse import EVENTS, RECORD_KINDS
from lsnd.warehouse import format, migration
from lsnd.warehouse.records import make_record
from lsnd.warehouse.store import Warehouse
from tests.commands import invoke
from tests.study.audit.helpers import alter

FIXTURES = Path(__file__).parents[2] / "release" / "fixtures"
LAYOUT = """SELECT table_name, column_index, column_name, data_type, is_nullable FROM duckdb_columns()
            WHERE NOT internal ORDER BY ALL"""


@pytest.fixture(params=range(1, format.format_version() + 1))
def old(request, home):
    home.mkdir()
    packed = (FIXTURES / f"format-{request.param}.duckdb.xz").read_bytes()
    (home / "warehouse.duckdb").write_bytes(lzma.decompress(packed))
    return home


@pytest.fixture
def next_format(monkeypatch):
    """A later release, in which events have an author."""
    author = Column("author", "text", "Who caused it.", required=False)
    monkeypatch.setitem(RECORD_KINDS, "event", (replace(EVENTS, columns=(*EVENTS.columns, author)),))
    steps = [
        *format.MIGRATIONS,
        lambda connection: connection.execute("ALTER TABLE events ADD author VARCHAR"),
    ]
    monkeypatch.setattr(format, "MIGRATIONS", steps)
    return steps


def test_every_released_format_opens_whole_and_verifies(old):
    found = verify()
    assert found.faults == []
    assert found.plans >= 43
    assert {"solved", "infeasible", "evaluated", "grid"} <= set(runs()["label"])
    assert show("solved").info["note"] == "青岛 and São Paulo"
    assert len(list(show("grid").results())) == len(show("grid").comparison) == 42
    assert diff("evaluated", "solved").base.profit.plan_usd > 0
    assert replay("evaluated").ok
    assert sum(service["locked"] for service in show("network").result()["services"]) == 1


def test_tables_and_views_change_only_by_a_migration(old, tmp_path):
    format.create(tmp_path / "new" / "warehouse.duckdb")
    assert Warehouse(old).rows(LAYOUT) == Warehouse(tmp_path / "new").rows(LAYOUT)


def test_a_migration_backs_up_first_and_keeps_every_hash(stocked, request, tmp_path):
    head, version = verify().head, format.format_version()
    request.getfixturevalue("next_format")
    assert verify(head=head).ok
    assert alter(stocked, "SELECT max(version) FROM format") == [(version + 1,)]
    row = (show("first").run_id, "2027-01-01 00:00:00", "note", "signed", None, "a planner")
    Warehouse().append([make_record("event", "e1", {"events": [row]})])
    assert verify(head=head).ok
    format.create(tmp_path / "new" / "warehouse.duckdb")
    assert Warehouse().rows(LAYOUT) == Warehouse(tmp_path / "new").rows(LAYOUT)

    (backup,) = (stocked / "backups").iterdir()
    shutil.copy(backup, tmp_path / "warehouse.duckdb")
    assert alter(tmp_path, "SELECT max(version) FROM format") == [(version,)]
    assert alter(tmp_path, "SELECT arg_max(chain, position) FROM ledger") == [(head,)]
    assert "author" not in {row[0] for row in alter(tmp_path, "DESCRIBE events")}


def test_a_failed_migration_changes_nothing(stocked, next_format):
    before = alter(stocked, LAYOUT), alter(stocked, "FROM format")
    next_format.append(lambda connection: connection.execute("ALTER TABLE nowhere ADD x INTEGER"))
    assert "It is unchanged" in invoke("runs", expect=1).stderr
    assert (alter(stocked, LAYOUT), alter(stocked, "FROM format")) == before


def test_without_a_backup_there_is_no_migration(stocked, next_format):
    before = alter(stocked, LAYOUT)
    (stocked / "backups").write_text("in the way")
    invoke("runs", expect=1)
    assert alter(stocked, LAYOUT) == before


def test_a_write_during_the_backup_makes_it_start_again(stocked, next_format, monkeypatch):
    real, late = migration._copy, ["INSERT INTO ledger VALUES (999, 'event', 'late', '', '')"]

    def copy_and_then_write(path, folder):
        copy = real(path, folder)
        if late:
            alter(stocked, late.pop())
        return copy

    monkeypatch.setattr(migration, "_copy", copy_and_then_write)
    Warehouse().check()
    (backup,) = (stocked / "backups").iterdir()
    backup.rename(backup.with_name("warehouse.duckdb"))
    assert alter(backup.parent, "SELECT max(position) FROM ledger") == [(999,)]


def test_a_newer_format_is_refused_untouched(stocked):
    alter(stocked, "INSERT INTO format VALUES (99)")
    before = {file: file.read_bytes() for file in stocked.iterdir()}
    for call in (runs, verify, lambda: annotate("first", note="x"), lambda: Warehouse().append([])):
        with pytest.raises(WarehouseError, match=r"format 99.*Upgrade lsnd"):
            call()
    assert {file: file.read_bytes() for file in stocked.iterdir()} == before
