"""Running a flow from a command or a script, against the user's Prefect server or a temporary one."""

import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NoReturn

from lsnd.errors import LsndError, full_temporary_folder
from lsnd.server.child import wait_until_ready
from lsnd.server.lasting import lasting_server
from lsnd.server.temporary import temporary_server
from lsnd.study.refresh.locks import exclusively

_log = logging.getLogger("lsnd")


@contextmanager
def prefect_session() -> Iterator[Callable[[], None]]:
    """Give a function that connects to the server in Prefect's settings, or else to a temporary one.

    Do what needs no server first, while that one starts. Then connect, and only then import and call flows.
    Within a flow or task of the user's, nothing is started or changed, and ours become subflows.
    """
    with ExitStack() as started, ExitStack() as stack:
        # Prefect takes a second to import. Bad input must not wait for that, nor must the temporary server.
        needless = os.environ.get("PREFECT_API_URL") or (
            "prefect" in sys.modules and (_within_a_run() or named_server())
        )
        temporary = None if needless else started.enter_context(temporary_server())

        def connect() -> None:
            if named := named_server():
                started.close()
            if not _within_a_run():
                stack.enter_context(_connected(named or str(temporary), temporary=not named))

        yield connect


def named_server() -> str | None:
    """PREFECT_API_URL, from the environment or from wherever else Prefect finds it, such as a profile."""
    # We report progress and errors ourselves. Prefect's logs still reach a server that keeps them.
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    os.environ.setdefault("PREFECT_LOGGING_INTERNAL_LEVEL", "CRITICAL")
    from prefect.context import get_settings_context

    return os.environ.get("PREFECT_API_URL") or get_settings_context().settings.api.url


@contextmanager
def server_for_home(home: Path, port: int) -> Iterator[Callable[[], None]]:
    """Start this home's lasting server and name it in PREFECT_API_URL. The function given waits for it."""

    def wait() -> None:
        _log.info("Starting a Prefect server. Its UI is at %s", url.removesuffix("/api"))
        wait_until_ready(url, f"The Prefect server did not start. See {folder / 'server.log'}.")

    folder = home / "prefect"
    with exclusively(home, "server", _server_taken), lasting_server(folder, port) as url:
        os.environ["PREFECT_API_URL"] = url
        _bypass_proxy()
        yield wait


def _server_taken() -> NoReturn:
    remedy = "Stop it, or set PREFECT_API_URL to its address and /api to share its server"
    raise LsndError(f"Another lsnd serve runs a Prefect server for this LSND_HOME. {remedy}.")


def _within_a_run() -> bool:
    from prefect.context import FlowRunContext, TaskRunContext

    return bool(FlowRunContext.get() or TaskRunContext.get())


def _bypass_proxy() -> None:
    others = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    os.environ["no_proxy"] = ",".join(filter(None, ["127.0.0.1", others]))


@contextmanager
def _connected(url: str, temporary: bool) -> Iterator[None]:
    from prefect import settings
    from prefect.exceptions import PrefectHTTPStatusError

    from lsnd.server.health import ServerLostError, server_answers

    updates: dict[Any, object] = {settings.PREFECT_API_URL: url}
    if temporary:
        updates |= {settings.PREFECT_LOGGING_TO_API_ENABLED: False, settings.PREFECT_CLIENT_MAX_RETRIES: 2}
    with settings.temporary_settings(updates), _unobserved(url) if temporary else _observed():
        try:
            yield
        except LsndError:
            raise
        except Exception as error:
            if temporary and (full := full_temporary_folder()):
                raise full from None
            if isinstance(error, PrefectHTTPStatusError):
                raise LsndError(f"The Prefect server refused a request. {error}") from None
            if server_answers():
                raise
            raise ServerLostError.at(url) from None


@contextmanager
def _observed() -> Iterator[None]:
    """Task runs and logs go to the server in the background, so wait at the end until they have."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    from lsnd.server.health import check_access, server_answers

    check_access()
    try:
        yield
    finally:
        if server_answers():
            EventsWorker.drain_all(timeout=30)
            APILogWorker.drain_all(timeout=30)


@contextmanager
def _unobserved(url: str) -> Iterator[None]:
    """Nobody can look at a temporary server, so it is sent no events."""
    from prefect.events.clients import NullEventsClient
    from prefect.events.worker import EventsWorker

    _log.info("Starting a temporary Prefect server. Set PREFECT_API_URL to use a running one.")
    _bypass_proxy()
    wait_until_ready(url, "The temporary Prefect server did not start. Try again.")
    EventsWorker.set_client_override(NullEventsClient)
    try:
        yield
    finally:
        EventsWorker.set_client_override(None)
