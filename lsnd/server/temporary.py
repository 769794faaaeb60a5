"""Prefect's server for the length of one command, on loopback, as a process that ends with its parent.

Prefect can start one itself, but only once the flow is ready, and on a database that every other
Prefect project of the user's shares. This one starts while we validate and compile, on a throwaway
copy of an empty database, which spares it the migrations.
"""

import asyncio
import gc
import os
import shutil
import socket
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from lsnd.server.child import child_server, report_to_parent


@contextmanager
def temporary_server() -> Iterator[str]:
    """The server's API URL, at once: requests wait until it is ready."""
    with tempfile.TemporaryFile() as log:

        def failure(_: str) -> str:
            log.seek(0)
            return f"The temporary Prefect server did not start: {log.read().decode()[-500:]}"

        with child_server([__name__], log, failure) as url:
            yield url


async def _serve() -> None:
    listener = socket.create_server(("127.0.0.1", 0))
    folder = Path(tempfile.mkdtemp(prefix="lsnd-prefect-"))
    report_to_parent(listener.getsockname()[1], lambda: shutil.rmtree(folder, ignore_errors=True))
    os.chdir(folder)  # away from any prefect.toml or .env
    os.environ.update(
        PREFECT_HOME=str(folder),
        PREFECT_UI_ENABLED="false",
        PREFECT_API_BLOCKS_REGISTER_ON_START="false",
        PREFECT_API_DATABASE_MIGRATE_ON_START="false",
    )
    gc.disable()  # The imports make only lasting objects, and collecting among them is slow.
    import uvicorn
    from prefect.server.api.server import create_app

    await _make_database(folder / "prefect.db")
    app = create_app(ephemeral=True)
    gc.freeze()
    gc.enable()
    await uvicorn.Server(uvicorn.Config(app, log_level="error")).serve([listener])


async def _make_database(path: Path) -> None:
    """Copy an empty one from the user's cache; the first time, migrate one and leave a copy there."""
    import prefect
    from prefect.server.database import provide_database_interface

    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "lsnd"  # noqa: PTH111
    empty = cache / f"prefect-{prefect.__version__}.db"
    with suppress(OSError):
        shutil.copyfile(empty, path)
        return
    await provide_database_interface().create_db()
    with suppress(OSError, sqlite3.Error), closing(sqlite3.connect(path)) as database:
        cache.mkdir(parents=True, exist_ok=True)
        draft = cache / f"{os.getpid()}.part"
        database.execute("VACUUM INTO ?", [str(draft)])
        draft.replace(empty)


if __name__ == "__main__":
    asyncio.run(_serve())
