"""Running a flow from a command or a script, against the user's Prefect server or a temporary one."""

import logging
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NoReturn

from lsnd.errors import LsndError
from lsnd.server.lasting import lasting_server
from lsnd.server.temporary import temporary_server
from lsnd.study.refresh.locks import exclusively

_STARTUP_S = 300.0  # Without compiled bytecode, a slow machine needs minutes.
_log = logging.getLogger("lsnd")


@contextmanager
def prefect_session() -> Iterator[Callable[[], None]]:
    """Start a temporary server unless PREFECT_API_URL names one, and give a function that connects.

    Do what needs no server first, while it starts. Then connect, and only then import and call flows.
    """
    own_url = os.environ.get("PREFECT_API_URL")
    with ExitStack() as stack:
        url = own_url or stack.enter_context(temporary_server())
        yield lambda: stack.enter_context(_connected(url, temporary=not own_url))


@contextmanager
def server_for_home(home: Path, port: int) -> Iterator[Callable[[], None]]:
    """Start this home's lasting server and name it in PREFECT_API_URL. The function given waits for it."""

    def wait() -> None:
        import httpx

        _log.info("Starting a Prefect server. Its UI is at %s", url.removesuffix("/api"))
        try:
            httpx.get(f"{url}/health", timeout=_STARTUP_S, trust_env=False).raise_for_status()
        except httpx.HTTPError:
            raise LsndError(f"The Prefect server did not start. See {folder / 'server.log'}.") from None

    folder = home / "prefect"
    with exclusively(home, "server", _server_taken), lasting_server(folder, port) as url:
        os.environ["PREFECT_API_URL"] = url
        _bypass_proxy()
        yield wait


def _server_taken() -> NoReturn:
    remedy = "Stop it, or set PREFECT_API_URL to its address and /api to share its server"
    raise LsndError(f"Another lsnd serve runs a Prefect server for this LSND_HOME. {remedy}.")


def _bypass_proxy() -> None:
    others = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    os.environ["no_proxy"] = ",".join(filter(None, ["127.0.0.1", others]))


@contextmanager
def _connected(url: str, temporary: bool) -> Iterator[None]:
    if temporary:
        _log.info("Starting a temporary Prefect server. Set PREFECT_API_URL to use a running one.")
        _bypass_proxy()
    # We report progress and errors ourselves. Prefect's logs still reach a server that keeps them.
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    os.environ.setdefault("PREFECT_LOGGING_INTERNAL_LEVEL", "CRITICAL")
    from prefect import settings
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    from lsnd.server.health import ServerLostError, server_answers

    updates: dict[Any, object] = {
        settings.PREFECT_API_URL: url,
        settings.PREFECT_LOGGING_TO_API_ENABLED: not temporary,
        settings.PREFECT_CLIENT_MAX_RETRIES: 2,
    }
    with settings.temporary_settings(updates):
        if not server_answers(_STARTUP_S if temporary else 10.0):
            remedy = "Try again" if temporary else "Start it, or unset PREFECT_API_URL to use a temporary one"
            raise ServerLostError(f"No Prefect server answers at {url}. {remedy}.")
        try:
            yield
        except Exception as error:
            if isinstance(error, LsndError) or server_answers():
                raise
            raise ServerLostError.at(url) from None
        finally:
            if server_answers():
                EventsWorker.drain_all(timeout=5)
                APILogWorker.drain_all(timeout=5)
