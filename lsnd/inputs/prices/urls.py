"""Naming a feed without giving away the way in."""

import base64
import hashlib
import re
from pathlib import Path
from urllib.parse import parse_qsl, quote, quote_plus, unquote, urlsplit

_SCHEME = re.compile(r"\s*([a-z][a-z0-9+.-]+://)", re.IGNORECASE)
_HARMLESS = frozenset({"$select", "$where", "$order", "$limit", "$offset"})
_SHORTEST_SECRET = 4  # Hiding every 1 or en would garble a message.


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


def without_secrets(text: str, source: str) -> str:
    """A server's text, less any credentials that it repeats from the URL."""
    url = urlsplit(source.strip() if is_url(source) else "")
    user, password = unquote(url.username or ""), unquote(url.password or "")
    secrets = [user, password, base64.b64encode(f"{user}:{password}".encode()).decode() if user else ""]
    pairs = parse_qsl(url.query, keep_blank_values=True)
    secrets += [value or name for name, value in pairs if name not in (*_HARMLESS, "$query", "$group")]
    for secret in sorted(secrets, key=len, reverse=True):
        for spelling in (secret, quote(secret, safe=""), quote_plus(secret)):
            text = text.replace(spelling, "…") if len(secret) >= _SHORTEST_SECRET else text
    return text
