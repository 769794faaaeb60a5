"""Asking a server for one page, with patience. No message here holds the URL as it was given."""

import logging
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from urllib.parse import urlencode

import httpx

from lsnd.errors import Finding, InputError, LsndError
from lsnd.inputs.limits import MAX_FILE_BYTES
from lsnd.inputs.prices.urls import source_name
from lsnd.inputs.tables.text import check_size

Get = Callable[[Mapping[str, str]], bytes]  # the page with these added to the URL's own query

WAITS_S = (0.5, 2.0, 5.0)  # before each further attempt
_LONGEST_WAIT_S = 60.0
_log = logging.getLogger("lsnd")


class FeedError(LsndError):
    """A feed's server does not deliver."""


class _PassingError(Exception):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: str, wait_s: float = 0.0) -> None:
        self.cause, self.wait_s = cause, wait_s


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
    waits = iter(WAITS_S)
    while True:
        try:
            return _attempt(client, url, name, timeout_s)
        except _PassingError as failure:
            if (wait_s := next(waits, None)) is None or failure.wait_s > _LONGEST_WAIT_S:
                tried = f"{len(WAITS_S) + 1} attempts failed" if wait_s is None else "It asks for a long wait"
                remedy = "Check the address, or try again later"
                raise FeedError(f"{name}: {failure.cause}. {tried}. {remedy}.") from None
            wait_s = max(wait_s, failure.wait_s)
            _log.info("%s: %s. Trying again in %g s.", name, failure.cause, wait_s)
        time.sleep(wait_s)


def _attempt(client: httpx.Client, url: httpx.URL, name: str, timeout_s: float) -> bytes:
    deadline, body = time.monotonic() + timeout_s, bytearray()
    try:
        with client.stream("GET", url) as reply:
            _check_status(reply, name)
            for chunk in reply.iter_bytes():
                body += chunk
                if time.monotonic() > deadline:  # httpx's own limit starts afresh with every chunk.
                    raise httpx.ReadTimeout("")
                if len(body) > MAX_FILE_BYTES:
                    break
    except httpx.TimeoutException:
        raise _PassingError(f"the server timed out after {timeout_s:g} s (see --timeout)") from None
    except httpx.ConnectError as error:
        raise _PassingError(f"no connection could be made ({error})") from None
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise _PassingError(f"the reply is broken ({type(error).__name__})") from None
    check_size(data := bytes(body), name)
    return data


def _check_status(reply: httpx.Response, name: str) -> None:
    status = reply.status_code
    cause = f"the server answered {status} {httpx.codes.get_reason_phrase(status)}".strip()
    if status in (408, 429) or status >= 500:
        asked = reply.headers.get("Retry-After", "")
        raise _PassingError(cause, float(asked) if asked.isdecimal() else 0.0)
    if not reply.is_success:
        remedy = "Check the credentials in the URL" if status in (401, 403) else "Check the address"
        raise InputError(Finding(cause, remedy, name))
