"""Files to bytes, bytes to text, and text to the forms in which it is compared and quoted."""

import logging
import re
import unicodedata
from pathlib import Path

import chardet

from lsnd.errors import Finding, InputError
from lsnd.inputs.limits import MAX_FILE_BYTES, MB

_log = logging.getLogger(__name__)

_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_LEGACY = ("cp1252", "cp1250", "cp1251", "gb18030", "cp949", "cp932")  # the last three for Asian scripts
_ENCODINGS = (*_UNICODE, *_LEGACY)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u00ad"))


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(Finding("there is no such file", "Check the path", str(path))) from None
    except OSError as error:
        cause = f"the file cannot be read ({error.strerror})"
        raise InputError(Finding(cause, "Name a file that you may read", str(path))) from None
    check_size(data, path.name, limit)
    return data


def check_size(data: bytes, file: str, limit: int = MAX_FILE_BYTES) -> None:
    if len(data) > limit:
        cause = f"the file is larger than the limit of {limit // MB} MB"
        raise InputError(Finding(cause, "Remove what lsnd does not need from it", file))


def decode(data: bytes, file: str) -> str:
    """The text of a file, in the encoding that chardet finds. Any but Unicode is named in a warning."""
    # Shown more of UTF-16 without a mark, chardet can take the wrong byte order for Chinese.
    window = 20 if b"\0" in data else MAX_FILE_BYTES
    found = chardet.detect(data, max_bytes=window, include_encodings=_ENCODINGS, compat_names=False)
    encoding = found["encoding"] or "utf-8"  # It names none for text that starts as a picture does, with BM.
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = None
    if text is None or "\0" in text:
        raise InputError(Finding("this is not text in an encoding that lsnd reads", "Save it as UTF-8", file))
    if encoding in _LEGACY:
        cause = f"the file is not UTF-8 and does not say what its encoding is, so it was read as {encoding}"
        _log.warning("%s", Finding(cause, "If its names look wrong, save it as UTF-8", file))
    return text.removesuffix("\x1a")  # DOS's end-of-file mark


def tidy(text: str) -> str:
    """Without invisible marks and stray spaces, and with accents in their composed form."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def fold(name: object) -> str:
    """A header or a table's name as it is compared: "Capacity TEU" and "capacityTeu" are capacity_teu."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", str(name)).casefold())


def quoted(value: object, most: int = 40) -> str:
    """A user's value for a message: short, on one line, and unable to steer a terminal."""
    text = str(value)
    return repr(text if len(text) <= most else text[: most - 1] + "…")
