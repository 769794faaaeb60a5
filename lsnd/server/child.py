"""Both ends of a server that runs as a child process, on loopback, and ends with its parent."""

import os
import subprocess
import sys
import threading
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from lsnd.errors import LsndError, full_temporary_folder
from lsnd.server import NO_ANALYTICS

_STARTUP_S = 300.0  # Without compiled bytecode, a slow machine needs minutes.


@contextmanager
def child_server(
    command: list[str], log: IO[Any], failure: Callable[[str], str], folder: Path | None = None
) -> Iterator[str]:
    """The API URL of the server that a module and its arguments start, at once: requests wait for it.

    The module prints its port, or else why it has none, of which `failure` makes the message.
    """
    own = {name: value for name, value in os.environ.items() if not name.upper().startswith("PREFECT_")}
    server = subprocess.Popen(
        [sys.executable, "-P", "-m", *command],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=log,
        text=True,
        cwd=folder,
        env=own | NO_ANALYTICS,
        start_new_session=True,  # Ctrl-C is for the parent, which needs the server to report its ending.
    )
    try:
        assert server.stdout is not None
        if not (answer := server.stdout.readline().strip()).isdecimal():
            raise full_temporary_folder() or LsndError(failure(answer))
        yield f"http://127.0.0.1:{answer}/api"
    finally:
        server.communicate()  # Closes its standard input and waits, as `with` would not after Ctrl-C.


def wait_until_ready(url: str, failure: str) -> None:
    """Raises LsndError with the message `failure` if the server at this API URL never answers."""
    try:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        direct.open(f"{url}/health", timeout=_STARTUP_S).close()
    except OSError:
        raise full_temporary_folder() or LsndError(failure) from None


def report_to_parent(port: int, wind_up: Callable[[], None]) -> None:
    """In the child: give the port. Once the parent closes the pipe or dies in any way, wind up and end."""

    def wait() -> None:
        os.read(sys.stdin.fileno(), 1)
        wind_up()
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()
    print(port, flush=True)
    sys.stdout = sys.stderr  # Nobody reads the pipe from here on.
