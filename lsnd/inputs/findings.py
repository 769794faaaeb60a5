"""Collects what is wrong with an input, so that the user hears of everything at once."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any, NamedTuple

from lsnd.errors import Finding, InputError

MAX_SIMILAR_FINDINGS = 12
MAX_UNREAD_NAMED = 60


class Unreadable(NamedTuple):
    """Stands for a cell that has no value of its column's kind."""

    cause: str
    remedy: str


class Unconvertible(Unreadable):
    """A number in a unit that cannot be converted. It is reported once for all the cells that share it."""


class FindingList:
    """Findings in the order found. A long run of like ones in a file is cut short and counted."""

    def __init__(self) -> None:
        self._kept: list[tuple[Finding, str]] = []
        self._counts: Counter[tuple[str | None, str]] = Counter()

    def add(self, finding: Finding, like: str | None = None) -> None:
        """Findings are alike if they share `like`, which is their remedy unless given."""
        like = like or finding.remedy
        self._counts[finding.file, like] += 1
        if self._counts[finding.file, like] <= MAX_SIMILAR_FINDINGS:
            self._kept.append((finding, like))

    def extend(self, findings: Iterable[Finding], like: str | None = None) -> None:
        for finding in findings:
            self.add(finding, like)

    def __len__(self) -> int:
        return self._counts.total()

    def __iter__(self) -> Iterator[Finding]:
        left = Counter((finding.file, like) for finding, like in self._kept)
        for finding, like in self._kept:
            yield finding
            left[finding.file, like] -= 1
            more = self._counts[finding.file, like] - MAX_SIMILAR_FINDINGS
            if more > 0 and not left[finding.file, like]:
                yield Finding(f"{more:,} more like the last", "Treat them the same way", finding.file)


class Findings:
    """Errors, which stop the input from being used, and warnings, which do not."""

    def __init__(self) -> None:
        self.errors = FindingList()
        self.warnings = FindingList()

    def error(self, cause: str, remedy: str, *place: Any, like: str | None = None) -> None:
        """`place` is the file, row and column, as far as they are known."""
        self.errors.add(Finding(cause, remedy, *place), like)

    def warn(self, cause: str, remedy: str, *place: Any) -> None:
        self.warnings.add(Finding(cause, remedy, *place))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Notes an InputError raised in the block, and carries on after it."""
        try:
            yield
        except InputError as error:
            self.errors.extend(error.problems)

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(self.errors)


def unread(kind: str, matches: Mapping[str, str | None], otherwise: str) -> tuple[str, str]:
    """One cause and remedy for all the columns, sheets, files or keys of a `kind` that are not read.

    `matches` has each as messages show it, with what it may be meant for. `otherwise` is the remedy if none.
    """
    shown = list(matches)[:MAX_UNREAD_NAMED]
    shown += [f"{len(matches) - len(shown):,} more"] * (len(matches) > len(shown))
    likely = [(name, matches[name]) for name in shown if matches.get(name)]
    if len(shown) == 1:
        return (
            f"the {kind} {shown[0]} is not read",
            f"If it is {likely[0][1]}, rename it" if likely else otherwise,
        )
    cause = f"the {kind}s {', '.join(shown[:-1])} and {shown[-1]} are not read"
    guesses = ", or ".join(f"{name} is {match}" for name, match in likely)
    return cause, f"If {guesses}, rename it" if likely else otherwise


def likeliest(folded: str, spellings: Mapping[str, str], cutoff: float = 0.6) -> str | None:
    """The name whose spelling is nearest to a folded one, or else is the longest part of it."""
    near = get_close_matches(folded[:80], spellings, n=1, cutoff=cutoff)
    parts = [s for s in spellings if min(len(s), len(folded)) > 3 and (s in folded or folded in s)]
    return spellings[near[0] if near else max(parts, key=len)] if near or parts else None
