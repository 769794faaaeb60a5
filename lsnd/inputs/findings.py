"""Collects what is wrong with an input, so that the user hears of everything at once."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from lsnd.errors import Finding, InputError

MAX_SIMILAR_FINDINGS = 12


class Unreadable(NamedTuple):
    """Stands for a cell that has no value of its column's kind."""

    cause: str
    remedy: str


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
