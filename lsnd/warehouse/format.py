"""The warehouse's format: making a new one, and bringing one that exists up to date."""

import os
import tempfile
from functools import partial
from pathlib import Path

import duckdb

from lsnd.errors import WarehouseError
from lsnd.schemas import warehouse as schema
from lsnd.schemas.table import Table
from lsnd.warehouse.connection import CONFIG, Connection, ReadOnlyError, connect
from lsnd.warehouse.migration import migrate, stored_version


def create(path: Path) -> None:
    """Make an empty warehouse, whole or not at all. If another process gets there first, keep theirs."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix="new-") as folder:
        draft = Path(folder) / path.name
        with connect(draft, write=True, named=path) as connection:
            _lay_out(connection)
            connection.execute("CHECKPOINT")  # Closing does this too, but says nothing if the disk is full.
        try:
            os.link(draft, path)
        except OSError:  # It exists by now, or this file system has no links.
            if not path.exists():
                draft.rename(path)


def create_empty() -> Connection:
    """A warehouse in memory, to answer questions before there is one on disk."""
    connection = duckdb.connect(config=CONFIG)
    _lay_out(connection)
    return connection


def _lay_out(connection: Connection) -> None:
    connection.begin()
    connection.execute(f"CREATE TABLE format AS SELECT {schema.FORMAT} AS version")
    _add_since(0, connection)
    connection.commit()


def _add_since(version: int, connection: Connection) -> None:
    """Add the tables and columns that came after this format, and make every view afresh."""
    for table in _tables():
        # A column that came after its table is empty in the older rows.
        definitions = {
            c: f'"{c.name}" {c.sql_type}' + (" NOT NULL" if c.required and c.since <= table.since else "")
            for c in table.columns
        }
        if table.since > version:
            connection.execute(f"CREATE TABLE {table.name} ({', '.join(definitions.values())})")
        else:
            for column in (column for column in table.columns if column.since > version):
                connection.execute(f"ALTER TABLE {table.name} ADD {definitions[column]}")
            for column in (column for column in table.columns if column.optional_since > version):
                connection.execute(f'ALTER TABLE {table.name} ALTER "{column.name}" DROP NOT NULL')
    _make_views(connection)


def _make_views(connection: Connection) -> None:
    for script in sorted(Path(__file__).parent.glob("*.sql")):
        connection.execute(script.read_text(encoding="utf-8"))


def read_as_current(connection: Connection, version: int) -> None:
    """Make a reader see a file of an older format as if it had been migrated, through views in memory."""
    connection.execute("USE memory")
    connection.execute("CREATE OR REPLACE VIEW format AS FROM warehouse.format")
    for table in _tables():
        stored = table.names_in(version)
        cells = (
            f'"{c.name}"' if c.name in stored else f'NULL::{c.sql_type} "{c.name}"' for c in table.columns
        )
        rows = f"FROM warehouse.{table.name}" if stored else "LIMIT 0"
        connection.execute(f"CREATE OR REPLACE VIEW {table.name} AS SELECT {', '.join(cells)} {rows}")
    _make_views(connection)


def ensure_current(path: Path) -> int:
    """Migrate a file of an older format. Refuse, without touching it, one that this release cannot read.

    Returns the file's format, which is still the older one if it may not be written.
    """
    with connect(path, write=False) as connection:
        version, current = stored_version(connection), schema.FORMAT
        is_bare = version is None and not connection.execute("SHOW ALL TABLES").fetchall()
    if is_bare:  # as earlier releases left it on a full disk
        with connect(path, write=True) as connection:
            if stored_version(connection) is None:
                _lay_out(connection)
        return current
    if version is None:
        raise WarehouseError(f"{path} is not an lsnd warehouse. Move it, or point LSND_HOME elsewhere.")
    if version > current:
        raise WarehouseError(
            f"{path} has format {version}, and this lsnd reads up to {current}. Upgrade lsnd."
        )
    if version < current:
        try:
            migrate(path, version, current, partial(_add_since, version))
        except ReadOnlyError:
            return version
        return ensure_current(path)
    return version


def missing_columns(path: Path) -> dict[str, list[str]]:
    """By table, the columns that are gone from the file or have another type."""
    with connect(path, write=False) as connection:
        query = """SELECT table_name, column_name, data_type FROM duckdb_columns()
                   WHERE database_name = current_database()"""
        found, version = (
            set(connection.execute(query).fetchall()),
            stored_version(connection) or schema.FORMAT,
        )
    lost = {
        t.name: [
            c.name for c in t.columns[: len(t.names_in(version))] if (t.name, c.name, c.sql_type) not in found
        ]
        for t in _tables()
    }
    return {table: columns for table, columns in lost.items() if columns}


def _tables() -> list[Table]:
    return [schema.LEDGER, *(table for tables in schema.RECORD_KINDS.values() for table in tables)]
