"""Files to bytes, bytes to text, and text to the forms in which it is compared and quoted."""

import codecs
import re
import unicodedata
from pathlib import Path

from lsnd.errors import Finding, InputError
from lsnd.inputs.limits import MAX_FILE_BYTES, MB

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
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
    """The text of a file in UTF-8, -16 or -32, Windows-1252 or GBK."""
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.removesuffix("\x1a")  # DOS's end-of-file mark
    raise InputError(Finding("this is not text in an encoding that lsnd reads", "Save it as UTF-8", file))


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    start = data[:2000]
    if start.count(0) > len(start) / 4:  # In UTF-16, every other byte of Latin text is zero.
        return ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    # Western names have an accent or two among plain letters; Chinese ones are long runs of high bytes.
    if not data.isascii() and re.search(rb"[\xa1-\xfe]{4}", data):
        return ["utf-8", "gbk", "cp1252"]
    return ["utf-8", "cp1252"]


def tidy(text: str) -> str:
    """Without invisible marks and stray spaces, and with accents in their composed form."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def fold(name: object) -> str:
    """A header or a table's name as it is compared: "Capacity TEU" and "capacityTeu" are capacity_teu."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", str(name)).casefold())


def quoted(value: object) -> str:
    """A user's value for a message: short, on one line, and unable to steer a terminal."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:39] + "…")
