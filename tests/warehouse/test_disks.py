"""Full disks and read-only copies, on file systems that these tests mount."""

import gc
import lzma
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb
import pytest

import lsnd
from lsnd.errors import LsndError, WarehouseError
from tests.processes import ending, started
from tests.study.audit.helpers import run_grid

RELEASED = Path(__file__).parents[1] / "release" / "fixtures" / "format-1.duckdb.xz"


@pytest.fixture
def disk(tmp_path):
    """An empty disk of 200 kB, and a function that changes its options."""
    (folder := tmp_path / "disk").mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=200k", "tmpfs", folder]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("this user may not mount a tmpfs")
    yield folder, lambda options: subprocess.run(["mount", "-o", f"remount,{options}", folder], check=True)
    subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return run_grid(home=tmp_path_factory.mktemp("stored"), vary={"fuel_factor": [1, 3]}).warehouse.home


def test_a_first_run_on_a_full_disk_says_so_and_works_once_there_is_room(disk):
    home, remount = disk
    with pytest.raises(WarehouseError, match=f"The disk that holds {home}/warehouse.duckdb is full"):
        run_grid(home=home)
    assert not list(home.iterdir())
    remount("size=50m")
    assert run_grid(home=home).info["status"] == "completed"


def test_a_file_that_a_full_disk_left_without_tables_becomes_a_warehouse(home):
    home.mkdir()
    duckdb.connect(home / "warehouse.duckdb").close()
    assert lsnd.runs().empty and lsnd.verify().ok


def test_a_read_only_copy_is_analysed_and_reported(disk, stored, home, tmp_path):
    copy, remount = disk
    remount("size=50m")
    shutil.copytree(stored, copy, dirs_exist_ok=True)
    remount("ro")
    found = lsnd.analyse(home=copy)
    shutil.copytree(stored, home)
    assert found.as_dict() == lsnd.analyse().as_dict()
    assert found.sensitivity["axis"].tolist() == ["fuel_factor"]
    assert "fuel_factor=3" in lsnd.report(home=copy, out=tmp_path / "page.html").read_text("utf-8")
    assert lsnd.sql("FROM analyses", home=copy).empty


def test_a_read_only_copy_of_an_older_format_reads_as_if_migrated(disk, home):
    copy, remount = disk
    remount("size=50m")
    home.mkdir()
    for folder in (copy, home):
        (folder / "warehouse.duckdb").write_bytes(lzma.decompress(RELEASED.read_bytes()))
    remount("ro")
    assert (found := lsnd.verify(home=copy)).ok and found == lsnd.verify()
    assert lsnd.show(home=copy).result() == lsnd.show().result()
    with pytest.raises(WarehouseError, match="Read-only"):
        lsnd.annotate("latest", note="seen", home=copy)


def test_a_full_temporary_folder_is_named(disk, stored, tmp_path, monkeypatch):
    folder, remount = disk
    remount("size=8k")
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(sys, "unraisablehook", lambda _: None)  # openpyxl's half-made sheets fail to close.
    with pytest.raises(LsndError, match=f"The temporary folder, {folder}, is full"):
        lsnd.export(home=stored, out=tmp_path / "run.xlsx")
    gc.collect()
    assert not (tmp_path / "run.xlsx").exists() and not list(folder.iterdir())


def test_a_server_that_cannot_start_in_a_full_temporary_folder_names_it(disk, monkeypatch):
    folder, _ = disk
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.delenv("PREFECT_API_URL", raising=False)
    with started("ingest", "feeder") as process:
        code, message = ending(process)
    assert code == 1 and f"The temporary folder, {folder}, is full" in message
    assert not list(folder.iterdir())
