"""A whole Prefect server, with its scheduler and UI, on loopback, as a process that ends with its parent."""

import os
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lsnd.server.child import child_server, report_to_parent

_GRACE_S = 5.0
# By default each event is a write of its own, and SQLite refuses to start a subflow during any other write.
FEW_WRITES = {
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_READ_BATCH_SIZE": "100",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "200",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_BATCH_SIZE": "200",
}


@contextmanager
def lasting_server(folder: Path, port: int) -> Iterator[str]:
    """The server's API URL, at once: requests wait until it is ready. It keeps all in `folder`."""
    folder.mkdir(parents=True, exist_ok=True)

    def failure(cause: str) -> str:
        remedy = "Choose another with --port, or set PREFECT_API_URL to use a server that is running"
        return f"No Prefect server can start on port {port} ({cause or f'see {log.name}'}). {remedy}."

    # Running in its own folder keeps it away from any prefect.toml or .env.
    with (
        (folder / "server.log").open("w") as log,
        child_server([__name__, str(port)], log, failure, folder) as url,
    ):
        yield url


def _serve(port: int) -> None:
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        print(os.strerror(error.errno or 0))
        return
    ending, address = threading.Event(), f"http://127.0.0.1:{listener.getsockname()[1]}"

    def wind_up() -> None:
        ending.set()
        time.sleep(_GRACE_S)

    report_to_parent(listener.getsockname()[1], wind_up)
    os.environ.update(
        FEW_WRITES,
        PREFECT_HOME=str(Path.cwd()),
        PREFECT_SERVER_UI_STATIC_DIRECTORY=str(Path.cwd() / "ui"),
        PREFECT_SERVER_UI_API_URL="/api",
        PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT="false",
        PREFECT_SERVER_CORS_ALLOWED_ORIGINS=address,  # By default, any page in the browser may start runs.
        PREFECT_API_BLOCKS_REGISTER_ON_START="false",
    )
    import uvicorn
    from prefect.server.api.server import create_app

    server = uvicorn.Server(uvicorn.Config(create_app(), log_level="warning"))

    def stop() -> None:
        ending.wait()
        if not server.started:
            os._exit(0)
        server.should_exit = True

    threading.Thread(target=stop, daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.run([listener])
    os._exit(0)


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
