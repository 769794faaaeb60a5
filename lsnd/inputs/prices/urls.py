"""Naming a feed without giving away the way in."""

import hashlib
import re
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

_SCHEME = re.compile(r"\s*([a-z][a-z0-9+.-]+://)", re.IGNORECASE)
_HARMLESS = frozenset({"$select", "$where", "$order", "$limit", "$offset"})


def is_url(source: str) -> bool:
    return bool(_SCHEME.match(source))


def source_name(source: str) -> str:
    """A file's absolute path, or a URL without its user, its password and the values in its query.

    Any value may be a token, or may pick the series, so each is replaced by the start of its hash.
    """
    if not (scheme := _SCHEME.match(source)):
        return str(Path(source).expanduser().absolute())
    try:
        url = urlsplit(source.strip())
        _ = url.port
    except ValueError:  # such as from a bare / or ? in a password, so no part is safe to show
        return scheme[1] + "…"
    query = "&".join(_masked(*pair) for pair in parse_qsl(url.query, keep_blank_values=True))
    return scheme[1] + url.netloc.rpartition("@")[2] + url.path + ("?" + query if query else "")


def _masked(name: str, value: str) -> str:
    if name in _HARMLESS:
        return f"{name}={value}"
    digest = hashlib.sha256((name + value).encode(errors="replace")).hexdigest()[:4]
    return f"{name}=~{digest}" if value else f"~{digest}"
