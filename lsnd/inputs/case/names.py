"""Ports, vessel classes and parameters, found by the names that people type for them."""

import re
import unicodedata
from collections.abc import Iterable

from lsnd.errors import did_you_mean
from lsnd.inputs.tables.numbers import Unreadable
from lsnd.inputs.tables.text import quoted

_MOST_SUGGESTIONS = 100  # Each searches all the names, and only the first few are ever shown.

_MARKS = r"[-–—=]*[>→⇒➔➜⟶»]+|[,;/|\uff0c、]"
_DASHES = r"[-–—−]"
# From the reading that keeps most inside a code to the one that keeps least.
_SEPARATORS = (" ", rf"{_MARKS}| {_DASHES}+ ", rf"{_MARKS}|{_DASHES}", rf"{_MARKS}|{_DASHES}| ")


def without_spaces(name: str) -> str:
    return name.replace(" ", "")


def _loosen(name: str) -> str:
    """NFKC makes full-width letters ordinary ones."""
    return without_spaces(unicodedata.normalize("NFKC", name)).casefold()


class Names:
    """Known names, matched whatever their letter case and spaces."""

    def __init__(self, what: str, names: Iterable[str], hints: dict[str, str] | None = None) -> None:
        """`hints` are other words for a name, such as Shanghai for CNSHA, which improve a suggestion."""
        self.what = what
        self.names = list(dict.fromkeys(names))
        self._loose = {_loosen(name): name for name in self.names}
        self._exact = set(self.names)
        self._hints = {word.casefold(): name for word, name in (hints or {}).items()}
        self._remedies: dict[str, str] = {}

    def find(self, text: str) -> str | None:
        return text if text in self._exact else self._loose.get(_loosen(text))

    def resembles(self, text: str) -> bool:
        """Whether `text` is written like these names: USLAX is among CNSHA and USSEA, and notes is not."""
        return any(len(text) == len(name) and text.isupper() == name.isupper() for name in self.names)

    def resolve(self, text: str) -> str | Unreadable:
        return self.find(text) or self.unknown(text)

    def unknown(self, text: str) -> Unreadable:
        if text not in self._remedies and len(self._remedies) < _MOST_SUGGESTIONS:
            self._remedies[text] = did_you_mean(self._hints.get(text.casefold(), text[:80]), self.names)
        remedy = self._remedies.get(text, "Correct the spelling")
        return Unreadable(f"{quoted(text)} is an unknown {self.what}", remedy)


def split_rotation(text: str, ports: Names) -> list[str]:
    """The calls as typed, between spaces, dashes, commas or arrows, which a code may itself contain."""
    readings = [list(filter(None, map(str.strip, re.split(mark, text)))) for mark in _SEPARATORS]
    for calls in readings:
        if all(map(ports.find, calls)):
            return calls
    return max(reversed(readings), key=lambda calls: sum(ports.find(call) is not None for call in calls))
