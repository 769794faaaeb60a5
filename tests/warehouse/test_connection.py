"""Readers and writers share one running DuckDB, and must leave nothing behind in it."""

import subprocess
import sys

import duckdb
import pytest

from lsnd.warehouse.connection import WarehouseBusyError, connect


@pytest.fixture
def path(tmp_path):
    (folder := tmp_path / "it's a home").mkdir()
    with connect(folder / "warehouse.duckdb", write=True) as connection:
        connection.execute("CREATE TABLE t AS SELECT 1 AS n")
    return folder / "warehouse.duckdb"


def read(path, query="FROM t", **options):
    with connect(path, write=False, **options) as connection:
        return connection.execute(query).fetchall()


def add_from_elsewhere(path, then=""):
    script = (
        f"import duckdb, os, sys; c = duckdb.connect(sys.argv[1]); c.sql('INSERT INTO t VALUES (2)'){then}"
    )
    subprocess.run([sys.executable, "-c", script, path], check=True)


def test_a_reader_lets_go_even_after_an_error_and_sees_what_a_killed_writer_committed(path):
    with pytest.raises(duckdb.CatalogException):
        read(path, "FROM nothing")
    add_from_elsewhere(path)
    assert read(path) == [(1,), (2,)]
    add_from_elsewhere(path, "; os._exit(0)")
    assert path.with_suffix(".duckdb.wal").exists()
    assert read(path) == [(1,), (2,), (2,)]


def test_a_later_reader_has_no_variables_and_reaches_no_other_file(path):
    (other := path.with_name("notes.txt")).write_text("private")
    read(path, "SET VARIABLE left_over = 1")
    assert read(path, "SELECT getvariable('left_over')") == [(None,)]
    with connect(path, write=False) as connection, pytest.raises(duckdb.PermissionException):
        connection.execute("FROM read_text(?)", [str(other)])


def test_a_writer_leaves_one_file_that_older_tools_open_and_nothing_of_a_failed_transaction(path):
    with pytest.raises(ZeroDivisionError), connect(path, write=True) as connection:
        connection.begin().execute("INSERT INTO t VALUES (9)")
        raise ZeroDivisionError
    with connect(path, write=True) as connection:
        connection.execute("INSERT INTO t VALUES (3)")
    assert list(path.parent.iterdir()) == [path]
    assert read(path) == [(1,), (3,)]
    assert path.read_bytes()[8:13] == b"DUCK" + bytes([64])  # the storage version of DuckDB 1.0


@pytest.mark.parametrize("write", [False, True])
def test_a_connection_in_this_process_is_named(path, write):
    with (
        duckdb.connect(path),
        pytest.raises(WarehouseBusyError, match="this process"),
        connect(path, write=write, patience_s=0),
    ):
        pass
    assert read(path) == [(1,)]


def test_a_table_stored_in_larger_row_groups_grows_and_keeps_its_rows(path):
    with duckdb.connect(path) as connection:
        connection.execute("CREATE TABLE old AS FROM range(100_000)")
    with connect(path, write=True) as connection:
        connection.execute("INSERT INTO old FROM range(100_000, 140_000)")
    assert read(path, "SELECT count(*), count(DISTINCT range), max(range) FROM old") == [
        (140_000, 140_000, 139_999)
    ]
