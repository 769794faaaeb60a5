"""Formats: how a warehouse is migrated, and how the next format treats the records of this one."""

import shutil
from dataclasses import replace

import pytest

import lsnd
from lsnd import annotate, replay, runs, show, verify
from lsnd.errors import WarehouseError
from lsnd.schemas import warehouse as schema
from lsnd.schemas.case import PORTS
from lsnd.schemas.parameters import PARAMETER_ROWS
from lsnd.schemas.table import Column, Table
from lsnd.schemas.warehouse.runs import EVENTS
from lsnd.schemas.warehouse.solves import SERVICES
from lsnd.study.audit import repricing
from lsnd.study.audit.diff.inputs import cell_changes
from lsnd.warehouse import format, migration
from lsnd.warehouse.records import make_record
from lsnd.warehouse.store import Warehouse
from tests.commands import invoke
from tests.release.surface import unpack
from tests.study.audit.helpers import TODAY, alter, forge, small_case

NEXT = schema.FORMAT + 1
LAYOUT = """SELECT table_name, column_index, column_name, data_type, is_nullable FROM duckdb_columns()
            WHERE NOT internal ORDER BY ALL"""


@pytest.fixture
def stocked(home):
    return unpack("format-1", home)


@pytest.fixture
def add_column(monkeypatch):
    def add(table, column):
        if column.name not in table.names:
            monkeypatch.setitem(vars(table), "columns", (*table.columns, column))

    return add


@pytest.fixture
def next_format(monkeypatch, add_column):
    """A later release, in which services have their sailing hours, and events an author and signatures."""
    monkeypatch.setattr(schema, "FORMAT", NEXT)
    add_column(SERVICES, Column("sailing_h", "number", "A round trip's hours under way.", since=NEXT))
    add_column(EVENTS, Column("author", "text", "Who caused it.", required=False, since=NEXT))
    columns = EVENTS.columns[0], Column("signer", "text", "Who signed.")
    signatures = Table("signatures", "Who approved an event.", columns, since=NEXT)
    monkeypatch.setitem(schema.RECORD_KINDS, "event", (EVENTS, signatures))


def evaluate():
    return lsnd.evaluate(small_case(), {"services": [{"rotation": TODAY, "ships": 7}]})


def faults():
    return [(fault.problem, fault.detail) for fault in verify().faults]


@pytest.mark.parametrize("version", sorted(schema.RELEASED_LINES))
def test_a_migrated_warehouse_has_the_tables_and_views_of_a_new_one(version, home, tmp_path):
    unpack(f"format-{version}", home)
    format.create(tmp_path / "new" / "warehouse.duckdb")
    assert Warehouse().rows(LAYOUT) == Warehouse(tmp_path / "new").rows(LAYOUT)


def test_nothing_comes_from_a_later_format_than_the_current_one():
    tables = [table for tables in schema.RECORD_KINDS.values() for table in tables]
    parts = [*tables, *(column for table in tables for column in table.columns), *PARAMETER_ROWS.values()]
    assert max(part.since for part in parts) <= schema.FORMAT


def test_a_later_column_is_stored_last_wherever_it_is_declared():
    table = Table("t", "", (Column("new", "text", "", since=2), Column("old", "text", "")))
    assert (table.names, table.names_in(1)) == (["old", "new"], ["old"])


def test_a_migration_backs_up_first_and_keeps_every_hash(stocked, next_format, tmp_path):
    ((head,),) = alter(stocked, "SELECT arg_max(chain, position) FROM ledger")
    event = show("solved").run_id, "2027-01-01 00:00:00", "note", "signed", None, "a planner"
    Warehouse().append([make_record("event", "e1", {"events": [event], "signatures": [("the board",)]})])
    assert verify(head=head).faults == []
    assert alter(stocked, "SELECT max(version) FROM format") == [(NEXT,)]
    format.create(tmp_path / "new" / "warehouse.duckdb")
    assert Warehouse().rows(LAYOUT) == Warehouse(tmp_path / "new").rows(LAYOUT)

    (backup,) = (stocked / "backups").iterdir()
    shutil.copy(backup, tmp_path / "warehouse.duckdb")
    assert alter(tmp_path, "SELECT max(version) FROM format") == [(1,)]
    assert alter(tmp_path, "SELECT arg_max(chain, position) FROM ledger") == [(head,)]
    assert "author" not in {row[0] for row in alter(tmp_path, "DESCRIBE events")}


def test_a_new_column_is_filled_by_its_name_and_old_plans_are_not_held_to_it(stocked, next_format):
    (new,) = evaluate().result()["services"]
    assert new["sailing_h"] == pytest.approx(sum(leg["sailing_h"] for leg in new["legs"]))
    assert show("evaluated").result()["services"][0]["sailing_h"] is None
    assert faults() == []
    assert replay("evaluated").counts["mispriced"] == 0
    assert "differ in detail" not in str(replay("evaluated").as_dict())


def test_only_new_plans_are_held_to_a_new_profit_line(stocked, next_format, monkeypatch):
    def with_a_levy(problem, plan, price=repricing.price):
        week = price(problem, plan)
        return week._replace(lines={"levy": -1000.0} | week.lines, profit_usd=week.profit_usd - 1000)

    run_id = evaluate().run_id
    monkeypatch.setattr(repricing, "price", with_a_levy)
    (fault,) = verify().faults
    assert fault.run_id == run_id
    assert "levy is stored as 0.00, and comes to -1,000.00" in fault.detail


def test_a_new_plan_cannot_escape_a_check_by_blanking_a_column_or_its_format(stocked, next_format):
    evaluate()
    forge(stocked, "UPDATE services SET sailing_h = NULL")
    ((problem, detail),) = faults()
    assert (problem, detail.split(",")[0]) == ("mispriced", "services.sailing_h is stored as none")
    forge(stocked, "UPDATE solves SET format = NULL")
    assert (
        "changed",
        f"it claims format 1, and the warehouse had format {NEXT} when it was written",
    ) in faults()


def test_a_new_warehouse_cannot_pass_for_an_old_one(home, next_format):
    evaluate()
    forge(home, "UPDATE solves SET format = NULL; UPDATE runs SET format = NULL")
    assert {fault.kind for fault in verify().faults if "claims format 1" in fault.detail} == {"run", "solve"}


def test_an_old_plan_cannot_be_given_a_figure_that_nothing_checks(stocked, next_format):
    Warehouse().check()
    forge(stocked, "UPDATE services SET sailing_h = 1")
    assert set(faults()) == {("mispriced", "services.sailing_h is stored as 1.00, and comes to none")}


def test_only_old_cases_get_the_former_values_of_later_inputs(stocked, next_format, add_column, monkeypatch):
    new = evaluate()
    monkeypatch.setitem(
        PARAMETER_ROWS, "buffer_h", replace(PARAMETER_ROWS["buffer_h"], since=NEXT, formerly=9)
    )
    berths = Column("berths", "number", "", required=False, since=NEXT, formerly=2)
    add_column(PORTS, berths)
    add_column(schema.INPUTS["ports"], berths)
    alter(stocked, "ALTER TABLE input_ports ADD berths DOUBLE")
    changes = {(cell.table, cell.before, cell.after) for cell in cell_changes(show("evaluated"), new)}
    assert changes == {("ports", 2, None), ("parameters", 9, 0), ("parameters", "shortest", "best")}


def test_a_failed_migration_changes_nothing(stocked, next_format):
    alter(stocked, "CREATE TABLE signatures (mine INTEGER)")
    before = alter(stocked, LAYOUT), alter(stocked, "FROM format")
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
    for call in (runs, verify, lambda: annotate("solved", note="x"), lambda: Warehouse().append([])):
        with pytest.raises(WarehouseError, match=r"format 99.*Upgrade lsnd"):
            call()
    assert {file: file.read_bytes() for file in stocked.iterdir()} == before
