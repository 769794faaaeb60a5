"""Fetches one page of a feed, and retries what may pass. No message here holds the URL as it was given."""

import logging
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import cast
from urllib.parse import urlencode

import httpx
from tenacity import RetryCallState, Retrying, retry_if_exception_type

from lsnd.errors import Finding, InputError, LsndError
from lsnd.inputs.limits import MAX_FILE_BYTES
from lsnd.inputs.prices.replies import refusal, retry_after_s
from lsnd.inputs.prices.urls import source_name
from lsnd.inputs.tables.text import check_size

Get = Callable[[Mapping[str, str]], bytes]  # the page with these added to the URL's own query

WAITS_S = (0.5, 2.0, 5.0)  # before each further attempt
_LONGEST_WAIT_S = 60.0
_log = logging.getLogger("lsnd")


class FeedError(LsndError):
    """A feed's server does not deliver."""

    def __init__(self, message: str, asks_for_long_wait: bool = False) -> None:
        super().__init__(message)
        self.asks_for_long_wait = asks_for_long_wait


class _TransientError(Exception):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: str, wait_s: float = 0.0) -> None:
        self.cause, self.wait_s = cause, wait_s


class _PendingError(_TransientError):
    """The server is still working on the request, which is asked again for as long as a page may take."""


@contextmanager
def opened(source: str, timeout_s: float) -> Iterator[tuple[httpx.URL, Get]]:
    name = source_name(source)
    try:
        url = httpx.URL(source.strip())
    except httpx.InvalidURL:
        url = httpx.URL()
    if url.scheme not in ("http", "https") or not url.host:
        raise InputError(Finding("this is not a web address", "Give an http or https URL, or a file", name))

    def silent(_: logging.LogRecord) -> bool:
        return False

    logging.getLogger("httpx").addFilter(silent)  # It logs each URL whole.
    try:
        nearby = url.host in ("127.0.0.1", "localhost", "::1")  # which no proxy could reach
        with httpx.Client(timeout=timeout_s, follow_redirects=True, trust_env=not nearby) as client:
            yield url, partial(_get, client, url, name, timeout_s)
    finally:
        logging.getLogger("httpx").removeFilter(silent)


def _get(client: httpx.Client, url: httpx.URL, name: str, timeout_s: float, more: Mapping[str, str]) -> bytes:
    if more:
        own = [pair for pair in url.params.multi_items() if pair[0] not in more]
        url = url.copy_with(query=urlencode([*own, *more.items()], safe="$:,").encode())
    retrying = Retrying(
        retry=retry_if_exception_type(_TransientError),
        wait=_wait_s,
        stop=partial(_gives_up, timeout_s),
        before_sleep=lambda state: _log.info(
            "%s: %s. Trying again in %g s.", name, _failure(state).cause, state.upcoming_sleep
        ),
        reraise=True,
    )
    try:
        return retrying(_attempt, client, url, name, timeout_s)
    except _TransientError as failure:
        long_wait = failure.wait_s > _LONGEST_WAIT_S
        attempts = retrying.statistics["attempt_number"]
        tried = (
            f"It asks for a long wait, of {failure.wait_s:,.0f} s"
            if long_wait
            else f"{attempts} attempts failed"
        )
        raise FeedError(
            f"{name}: {failure.cause}. {tried}. Check the address, or try again later.", long_wait
        ) from None


def _failure(state: RetryCallState) -> _TransientError:
    return cast(_TransientError, state.outcome and state.outcome.exception())


def _gives_up(timeout_s: float, state: RetryCallState) -> bool:
    in_time = (state.seconds_since_start or 0) + state.upcoming_sleep < timeout_s
    patient = state.attempt_number <= len(WAITS_S) or (in_time and isinstance(_failure(state), _PendingError))
    return not patient or state.upcoming_sleep > _LONGEST_WAIT_S


def _wait_s(state: RetryCallState) -> float:
    """Our own wait, or the server's Retry-After if that is longer."""
    return max(*WAITS_S[: state.attempt_number], _failure(state).wait_s)


def _attempt(client: httpx.Client, url: httpx.URL, name: str, timeout_s: float) -> bytes:
    deadline, body = time.monotonic() + timeout_s, bytearray()
    try:
        with client.stream("GET", url) as reply:
            _check_status(reply, url, name)
            for chunk in reply.iter_bytes():
                body += chunk
                if time.monotonic() > deadline:  # httpx's own limit starts afresh with every chunk.
                    raise httpx.ReadTimeout("")
                if len(body) > MAX_FILE_BYTES:
                    break
    except httpx.TimeoutException:
        raise _TransientError(f"the server timed out after {timeout_s:g} s (see --timeout)") from None
    except httpx.ConnectError as error:
        raise _TransientError(f"no connection could be made ({error})") from None
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise _TransientError(f"the reply is broken ({type(error).__name__})") from None
    check_size(data := bytes(body), name)
    return data


def _check_status(reply: httpx.Response, url: httpx.URL, name: str) -> None:
    status = reply.status_code
    if status == 202:
        raise _PendingError("the server is still preparing the prices (202 Accepted)", retry_after_s(reply))
    if status in (408, 429) or status >= 500:
        raise _TransientError(refusal(reply, url), retry_after_s(reply))
    if not reply.is_success:
        remedy = "Check the credentials in the URL" if status in (401, 403) else "Check the address"
        raise InputError(Finding(refusal(reply, url), remedy, name))
