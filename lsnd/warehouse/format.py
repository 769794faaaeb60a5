"""The warehouse's format: making a new one, and bringing one that exists up to date."""

import os
import tempfile
from functools import partial
from pathlib import Path

import duckdb

from lsnd.errors import WarehouseError
from lsnd.schemas import warehouse as schema
from lsnd.schemas.table import Table
from lsnd.warehouse.connection import CONFIG, Connection, connect
from lsnd.warehouse.migration import migrate, stored_version


def create(path: Path) -> None:
    """Make an empty warehouse, whole or not at all. If another process gets there first, keep theirs."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix="new-") as folder:
        draft = Path(folder) / path.name
        with connect(draft, write=True) as connection:
            _lay_out(connection)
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
    for script in sorted(Path(__file__).parent.glob("*.sql")):
        connection.execute(script.read_text(encoding="utf-8"))


def ensure_current(path: Path) -> None:
    """Migrate a file of an older format. Refuse, without touching it, one that this release cannot read."""
    with connect(path, write=False) as connection:
        version, current = stored_version(connection), schema.FORMAT
    if version is None:
        raise WarehouseError(f"{path} is not an lsnd warehouse. Move it, or point LSND_HOME elsewhere.")
    if version > current:
        raise WarehouseError(
            f"{path} has format {version}, and this lsnd reads up to {current}. Upgrade lsnd."
        )
    if version < current:
        migrate(path, version, current, partial(_add_since, version))
        ensure_current(path)


def missing_columns(path: Path) -> dict[str, list[str]]:
    """By table, the columns that are gone from the file or have another type."""
    with connect(path, write=False) as connection:
        query = "SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE NOT internal"
        found = set(connection.execute(query).fetchall())
    lost = {
        t.name: [c.name for c in t.columns if (t.name, c.name, c.sql_type) not in found] for t in _tables()
    }
    return {table: columns for table, columns in lost.items() if columns}


def _tables() -> list[Table]:
    return [schema.LEDGER, *(table for tables in schema.RECORD_KINDS.values() for table in tables)]
