"""Whether the Prefect server is there, and lets us in."""

from collections.abc import Iterator
from contextlib import contextmanager

import httpx
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, get_current_settings, temporary_settings

from lsnd.errors import LsndError


class ServerLostError(LsndError):
    """The Prefect server does not answer."""

    @classmethod
    def at(cls, url: str | None) -> "ServerLostError":
        remedy = "What had finished is stored: give the same command again to carry on"
        return cls(f"The Prefect server at {url} stopped answering. {remedy}.")


@contextmanager
def impatient_client(timeout_s: float = 5.0) -> Iterator[SyncPrefectClient]:
    """A client that asks once."""
    with (
        temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}),
        get_client({"timeout": timeout_s}, sync_client=True) as client,
    ):
        yield client


def server_answers(timeout_s: float = 5.0) -> bool:
    try:
        with impatient_client(timeout_s) as client:
            return client.api_healthcheck() is None
    except Exception:  # Prefect has a dozen ways to say that it could not connect.
        return False


def check_access() -> None:
    """Raise LsndError, saying what is missing, unless the server in Prefect's settings lets us use it."""
    api = get_current_settings().api
    try:
        with impatient_client(10.0) as client:
            client.read_flows(limit=1)  # The health check is open to all, so it proves too little.
    except Exception as error:
        if isinstance(error, httpx.HTTPStatusError) and error.response.status_code in (401, 403):
            cause = "refuses our password or key" if api.auth_string or api.key else "wants a password or key"
            raise LsndError(
                f"The Prefect server at {api.url} {cause}. In the environment or your Prefect profile, set "
                "PREFECT_API_AUTH_STRING to user:password, or PREFECT_API_KEY for Prefect Cloud."
            ) from None
        raise ServerLostError(
            f"No Prefect server answers at {api.url}. Start it, or check the address, which ends in /api. "
            "To use a temporary server, unset PREFECT_API_URL in the environment and your Prefect profile."
        ) from None
