"""Opening the DuckDB file. It admits one writer or many readers, so everyone holds it briefly and waits."""

import random
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

import duckdb

from lsnd.errors import WarehouseError

Connection = duckdb.DuckDBPyConnection

PATIENCE_S = 10.0
CONFIG: dict[str, str | bool | int | float | list[str]] = {
    "storage_compatibility_version": "v1.0.0",  # so that users' own, older, tools can open the file
    "disabled_optimizers": "common_subplan",  # In DuckDB 2.0.1 it can lose rows of a view that is used twice.
    "enable_external_access": False,
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}
_GROUP_ROWS = 16_384  # A write holds each table's last row group in memory, and DuckDB's own are far larger.
_IN_USE = re.compile(
    "Conflicting lock|Could not set lock|different configuration|used by another process|already open"
    "|already attached"
)
_NO_SPACE = re.compile("No space left|File too large|quota exceeded|not enough space", re.IGNORECASE)
_NOT_WRITABLE = re.compile("Read-only file system|Permission denied|Access is denied", re.IGNORECASE)
_FILE_TROUBLE = (
    duckdb.IOException,
    duckdb.PermissionException,
    duckdb.FatalException,
    duckdb.TransactionException,
    OSError,
)
_ONE_AT_A_TIME = threading.Lock()  # DuckDB refuses a reader and a writer within one process too.


class WarehouseBusyError(WarehouseError):
    """Another program has the file open."""


class ReadOnlyError(WarehouseError):
    """The file, or its folder, may not be written."""


@contextmanager
def connect(
    path: Path, *, write: bool, patience_s: float = PATIENCE_S, named: Path | None = None
) -> Iterator[Connection]:
    """A connection. Never yield to a caller's code, or open another, while holding it.

    `named` is the path for errors to give, where the file is a draft of another.
    """
    try:
        with _ONE_AT_A_TIME, _attached(path, write, patience_s) as connection:
            yield connection
    except _FILE_TROUBLE as error:
        raise explain(named or path, error) from error
    except RuntimeError as error:
        if str(error) == "Query interrupted":  # DuckDB's own word for Ctrl-C
            raise KeyboardInterrupt from None
        raise


def explain(path: Path, error: Exception) -> WarehouseError:
    if _NO_SPACE.search(str(error)):
        remedy = "Free some space and give the same command again: what was stored is kept"
        return WarehouseError(f"The disk that holds {path} is full. {remedy}.")
    cause = str(error).splitlines()[0]
    kind = ReadOnlyError if _NOT_WRITABLE.search(cause) else WarehouseError
    return kind(f"{path} cannot be used: {cause}. Check the file, or point LSND_HOME elsewhere.")


@contextmanager
def _attached(path: Path, write: bool, patience_s: float) -> Iterator[Connection]:
    """Attaches the file to a DuckDB that is kept running, which takes a fifth of the time of starting one."""
    file = str(path.resolve()).replace("'", "''")
    engine = _engine(file)
    try:
        options = f"TYPE duckdb, READ_ONLY {not write}, ROW_GROUP_SIZE {_GROUP_ROWS}"
        _patiently(lambda: engine.execute(f"ATTACH '{file}' AS warehouse ({options})"), path, patience_s)
        engine.execute("SET enable_external_access = false")  # Only the attached file stays within reach.
        with engine.cursor() as connection:
            yield connection.execute("USE warehouse")
        engine.execute("DETACH warehouse")
    except BaseException:
        _engine.cache_clear()
        engine.close()
        raise


@lru_cache(1)
def _engine(file: str) -> Connection:
    """One for each file in turn, as it can reach no other once it has attached the first."""
    return duckdb.connect(config=CONFIG | {"enable_external_access": True})


def _patiently(opening: Callable[[], Connection], path: Path, patience_s: float) -> Connection:
    deadline = time.monotonic() + patience_s
    while True:
        try:
            return opening()
        except duckdb.Error as error:
            if not _IN_USE.search(str(error)):
                raise
            if time.monotonic() >= deadline:
                raise WarehouseBusyError(_who_holds(path, str(error))) from None
            time.sleep(random.uniform(0.01, 0.05))


def _who_holds(path: Path, message: str) -> str:
    holder = re.search(r"(?:held|open) in\s+(.*?\(PID \d+\))", message)
    unnamed = "this process" if re.search("configuration|attached", message) else "another program"
    who = holder[1] if holder else unnamed
    return f"{path} is held open by {who}, perhaps a notebook or a SQL client. Close its connection."
