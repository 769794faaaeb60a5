"""What a server says when it does not deliver: why, and how long to wait."""

import html
import json
import re
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

import httpx

from lsnd.inputs.prices.urls import without_secrets
from lsnd.text import printable

_BYTES_READ = 20_000
_LONGEST_TEXT = 300
_MESSAGE_KEYS = ("message", "error_description", "detail", "error", "title")  # Socrata's is the first.


def retry_after_s(reply: httpx.Response) -> float:
    """Retry-After is seconds or a date. A date is by the server's clock, which need not agree with ours."""
    if (asked := reply.headers.get("Retry-After", "")).isdecimal():
        return float(asked)
    now = _http_date(reply.headers.get("Date", "")) or datetime.now(UTC)
    return max(((_http_date(asked) or now) - now).total_seconds(), 0.0)


def _http_date(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def refusal(reply: httpx.Response, url: httpx.URL) -> str:
    """The status, and the server's own words for it."""
    status = f"{reply.status_code} {httpx.codes.get_reason_phrase(reply.status_code)}".strip()
    body = b""
    with suppress(httpx.HTTPError):
        body = next(reply.iter_bytes(_BYTES_READ), b"")
    return f"the server answered {status}{in_its_words(body.decode(errors='replace'), str(url))}"


def in_its_words(body: str, source: str) -> str:
    """A reply's message in brackets, to follow a cause; nothing if it has none."""
    words = printable(" ".join(without_secrets(_message(body.strip()), source).split()))
    shown = words if len(words) <= _LONGEST_TEXT else words[:_LONGEST_TEXT] + "…"
    return shown and f' ("{shown}")'


def _message(body: str) -> str:
    if body.startswith("<"):
        title = re.search(r"<(?:title|message)>([^<]*)", body, re.IGNORECASE)
        return html.unescape(title[1]) if title else ""
    try:
        content = json.loads(body)
    except (ValueError, RecursionError):
        return body
    while isinstance(content, dict):
        said = (content[key] for key in _MESSAGE_KEYS if isinstance(content.get(key), str | dict))
        content = next(said, body)
    return content if isinstance(content, str) else body
