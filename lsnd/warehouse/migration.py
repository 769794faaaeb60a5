"""Taking a warehouse to a newer format: a backup, and then one transaction."""

import logging
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

import duckdb

from lsnd.errors import WarehouseError
from lsnd.warehouse.connection import Connection, connect, explain

_log = logging.getLogger("lsnd")


def stored_version(connection: Connection) -> int | None:
    """None for a file that is not a warehouse."""
    try:
        (version,) = connection.execute("SELECT max(version) FROM format").fetchall()[0]
    except (duckdb.CatalogException, duckdb.BinderException):
        return None
    return version if isinstance(version, int) and version >= 1 else None


def migrate(path: Path, version: int, target: int, upgrade: Callable[[Connection], None]) -> None:
    """Changes nothing if another process writes meanwhile, so the caller must look at the version again.

    The copy is made while the file is closed: Windows would refuse it otherwise, and POSIX would drop
    DuckDB's lock. That the ledger is no longer afterwards shows that the copy is whole.
    """
    with connect(path, write=True) as connection:
        connection.execute("CHECKPOINT")
        before = stored_version(connection), _length(connection)
    if before[0] != version:
        return
    backup = path.parent / "backups" / f"format-{version}-at-{before[1]}-records.duckdb"
    try:
        backup.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=backup.parent) as folder:
            draft = _copy(path, Path(folder))
            with connect(path, write=True) as connection:
                if (stored_version(connection), _length(connection)) != before:
                    return
                draft.replace(backup)
                _apply(connection, upgrade, target, path)
    except OSError as error:
        raise explain(path, error) from error
    _log.info("The warehouse went from format %s to %s. It is kept as it was in %s.", version, target, backup)


def _length(connection: Connection) -> int:
    return int(connection.execute("SELECT count(*) FROM ledger").fetchall()[0][0])


def _copy(path: Path, folder: Path) -> Path:
    copy = Path(shutil.copy(path, folder))
    with copy.open("rb+") as file:
        os.fsync(file.fileno())
    return copy


def _apply(connection: Connection, upgrade: Callable[[Connection], None], target: int, path: Path) -> None:
    connection.begin()
    try:
        upgrade(connection)
        connection.execute("INSERT INTO format VALUES (?)", [target])
        connection.commit()
    except duckdb.Error as error:  # Closing the connection rolls back.
        cause = str(error).splitlines()[0].rstrip(".!")
        remedy = "It is unchanged, and the release that wrote it still reads it"
        raise WarehouseError(f"{path} could not be taken to format {target}: {cause}. {remedy}.") from error
