"""Ports, vessel classes and parameters, found by the names that people type for them."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from itertools import pairwise

from lsnd.errors import did_you_mean
from lsnd.inputs.tables.numbers import Unreadable
from lsnd.inputs.tables.text import quoted
from lsnd.inputs.tables.validation import Rule
from lsnd.schemas.checks import refers_to

_MOST_SUGGESTIONS = 100  # Each searches all the names, and only the first few are ever shown.
_MOST_WORDS = 8  # of a port's name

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

    def __init__(self, what: str, names: Iterable[str], others: Iterable[tuple[str, str]] = ()) -> None:
        """`others` pair a name with other words for it, as CNSHA with Shanghai. A name beats such words."""
        self.what = what
        self.names = list(dict.fromkeys(names))
        self._meanings: dict[str, dict[str, None]] = {}
        self._suggested = {name: name for name in self.names}
        for name, words in others:
            self._meanings.setdefault(_loosen(words), {})[name] = None
            self._suggested.setdefault(words, name)
        self._loose = {words: next(iter(meant)) for words, meant in self._meanings.items() if len(meant) == 1}
        self._loose |= {_loosen(name): name for name in reversed(self.names)}
        self._remedies: dict[str, str] = {}

    def find(self, text: str) -> str | None:
        return text if self._suggested.get(text) == text else self._loose.get(_loosen(text))

    def respell(self, text: str) -> str:
        """The proper spelling, or the text as it is for a check to refuse."""
        return self.find(text) or text

    def rule(self, column: str, table: str) -> Rule:
        """That each cell of `column` is one of these names, which are those of `table`."""
        check = refers_to(column, table, self.names)
        return Rule(check, column, lambda row: [self.unknown(row[column])], like=column, clears=True)

    def resembles(self, text: str) -> bool:
        """Whether `text` is written like these names: USLAX is among CNSHA and USSEA, and notes is not."""
        return any(len(text) == len(name) and text.isupper() == name.isupper() for name in self.names)

    def resolve(self, text: str) -> str | Unreadable:
        return self.find(text) or self.unknown(text)

    def unknown(self, text: str) -> Unreadable:
        if meant := self._meanings.get(_loosen(text)):
            return Unreadable(f"{quoted(text)} is the name of {' and of '.join(meant)}", "Type the code")
        if text not in self._remedies and len(self._remedies) < _MOST_SUGGESTIONS:
            spellings = {words.casefold(): name for words, name in self._suggested.items()}
            near = get_close_matches(text[:80].casefold(), spellings, n=1)
            self._remedies[text] = did_you_mean(spellings[near[0]] if near else text[:80], self.names)
        remedy = self._remedies.get(text, "Correct the spelling")
        return Unreadable(f"{quoted(text)} is an unknown {self.what}", remedy)


def port_names(ports: Iterable[tuple[str, str | None]]) -> Names:
    """From codes and names. Rotterdam, Rotterdam (NLRTM) and NLRTM Rotterdam then all mean NLRTM."""
    ports = list(ports)
    others = [
        (code, form.format(code=code, name=name))
        for code, name in ports
        for form in ("{name}", "{name} ({code})", "{code} ({name})", "{code} {name}", "{code} - {name}")
        if isinstance(name, str)
    ]
    return Names("port", (code for code, _ in ports), others)


def split_rotation(text: str, ports: Names) -> list[str]:
    """The calls as typed, between spaces, dashes, commas or arrows, which a name may itself contain."""
    readings = [list(filter(None, map(str.strip, re.split(mark, text)))) for mark in _SEPARATORS]
    readings.append(_longest_names(text, ports))
    for calls in readings:
        # A code beside its own name is one call.
        if all(map(ports.find, calls)) and not any(ports.find(f"{a} {b}") for a, b in pairwise(calls)):
            return calls
    return min(readings, key=lambda calls: sum(len(call) + 1 for call in calls if not ports.find(call)))


def _longest_names(text: str, ports: Names) -> list[str]:
    """For names of several words with only spaces between the calls, as in Singapore Jebel Ali Genoa."""
    cuts = [0, *(at for mark in re.finditer(_SEPARATORS[-1], text) for at in mark.span()), len(text)]
    words = [(start, end) for start, end in zip(cuts[::2], cuts[1::2], strict=True) if start < end]
    calls, at = [], 0
    while at < len(words):
        spans = [text[words[at][0] : end] for _, end in words[at : at + _MOST_WORDS]]
        calls.append(next((span for span in reversed(spans) if ports.find(span)), spans[0]))
        at += spans.index(calls[-1]) + 1
    return calls
