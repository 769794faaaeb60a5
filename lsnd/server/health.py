"""Whether the Prefect server is there. Tasks would not notice its loss, and the flow only at its end."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from threading import Event, Thread

from prefect.client.orchestration import get_client
from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, get_current_settings, temporary_settings

from lsnd.errors import LsndError

_EVERY_S = 2.0
_LOST_AFTER_S = 6.0


class ServerLostError(LsndError):
    """The Prefect server does not answer."""

    @classmethod
    def at(cls, url: str | None) -> "ServerLostError":
        remedy = "What had finished is stored: give the same command again to carry on"
        return cls(f"The Prefect server at {url} stopped answering. {remedy}.")


def server_answers(timeout_s: float = 5.0) -> bool:
    with temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}):
        try:
            with get_client({"timeout": timeout_s}, sync_client=True) as client:
                return client.api_healthcheck() is None
        except Exception:  # Prefect has a dozen ways to say that it could not connect.
            return False


@contextmanager
def watching_server() -> Iterator[Callable[[], None]]:
    """Ask after the server in the background. The function given raises once it has been silent too long."""
    finished, lost = Event(), Event()

    def watch() -> None:
        heard = time.monotonic()
        while not finished.wait(_EVERY_S):
            if server_answers():
                heard = time.monotonic()
            elif time.monotonic() - heard > _LOST_AFTER_S:
                lost.set()

    def check() -> None:
        if lost.is_set():
            # Prefect tries several times to report the flow's end, and each would wait out its retries.
            get_current_settings().client.max_retries = 0
            raise ServerLostError.at(get_current_settings().api.url)

    Thread(target=copy_context().run, args=(watch,), daemon=True).start()
    try:
        yield check
    finally:
        finished.set()
