"""Collects what is wrong with an input, so that the user hears of everything at once."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from lsnd.errors import Finding, InputError

MAX_SIMILAR_FINDINGS = 12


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

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Notes an InputError raised in the block, and carries on after it."""
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                self.errors.add(problem)

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(self.errors)
