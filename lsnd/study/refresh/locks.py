"""Taking turns between processes. SQLite's file lock works on every system, and dies with its holder."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from lsnd.errors import WarehouseError


@contextmanager
def exclusively(home: Path, name: str, when_taken: Callable[[], None]) -> Iterator[None]:
    """Hold the lock `name`. If another has it, call `when_taken` once, which may raise, and wait."""
    try:
        (home / "locks").mkdir(parents=True, exist_ok=True)
        lock = sqlite3.connect(home / "locks" / name, timeout=0.25, isolation_level=None)
    except (OSError, sqlite3.Error) as error:
        raise WarehouseError(f"{home} cannot be written: {error}. Point LSND_HOME elsewhere.") from None
    with closing(lock):
        if not _take(lock):
            when_taken()
            while not _take(lock):
                pass
        yield


def _take(lock: sqlite3.Connection) -> bool:
    try:
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            return False
        raise WarehouseError(f"A lock under LSND_HOME cannot be taken: {error}. Check the folder.") from None
    return True
