"""Prefect's server for the length of one command, on loopback, as a process that ends with its parent.

Prefect can start one itself, but only once the flow is ready, and on a database that every other
Prefect project of the user's shares. This one starts while we validate and compile, on a throwaway database.
"""

import asyncio
import atexit
import gc
import os
import shutil
import socket
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from lsnd.server.child import child_server, report_to_parent

# These keep and act on events, which nobody sends to a temporary server.
_IDLE_SERVICES = {
    f"PREFECT_SERVER_SERVICES_{name}_ENABLED": "false"
    for name in ("TASK_RUN_RECORDER", "EVENT_PERSISTER", "TRIGGERS")
}


@contextmanager
def temporary_server() -> Iterator[str]:
    """The server's API URL, at once: requests wait until it is ready."""
    with tempfile.TemporaryFile() as log:

        def failure(_: str) -> str:
            log.seek(0)
            return f"The temporary Prefect server did not start: {log.read().decode()[-500:]}"

        with child_server([__name__], log, failure) as url:
            yield url


async def serve_until_parent_ends(settings: Mapping[str, str], ephemeral: bool = True) -> None:
    """The server's own process. One that is `ephemeral` has no scheduler."""
    listener = socket.create_server(("127.0.0.1", 0))
    folder = Path(tempfile.mkdtemp(prefix="lsnd-prefect-"))
    wind_up = partial(shutil.rmtree, folder, ignore_errors=True)
    atexit.register(wind_up)  # for a server that fails, as on a full disk
    report_to_parent(listener.getsockname()[1], wind_up)
    os.chdir(folder)  # away from any prefect.toml or .env
    os.environ.update(
        settings,
        PREFECT_HOME=str(folder),
        PREFECT_UI_ENABLED="false",
        PREFECT_API_BLOCKS_REGISTER_ON_START="false",
        PREFECT_API_DATABASE_MIGRATE_ON_START="false",
    )
    gc.disable()  # The imports make only lasting objects, and collecting among them is slow.
    import uvicorn
    from prefect.server.api.server import create_app
    from prefect.server.database import provide_database_interface

    # A database that will never be upgraded needs only today's tables, not the migrations that led to them.
    database = provide_database_interface()
    for table in database.Base.metadata.tables.values():
        table.indexes = set({index.name: index for index in table.indexes}.values())  # Some are listed twice.
    async with (await database.engine()).begin() as connection:
        await connection.run_sync(database.Base.metadata.create_all)
    app = create_app(ephemeral=ephemeral)
    gc.freeze()
    gc.enable()
    await uvicorn.Server(uvicorn.Config(app, log_level="error")).serve([listener])


if __name__ == "__main__":
    asyncio.run(serve_until_parent_ends(_IDLE_SERVICES))
