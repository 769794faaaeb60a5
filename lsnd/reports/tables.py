"""A table of text, built once for the terminal, Markdown and the page to render."""

from collections.abc import Sequence
from typing import NamedTuple


class Table(NamedTuple):
    """A column whose cells are all "" is left out."""

    headers: Sequence[str]
    rows: Sequence[Sequence[object]]
    left: Sequence[int] = (0,)  # the columns that hold words
    title: str = ""
    note: str = ""
    spare: Sequence[str] = ()  # headers of the columns to leave out, in turn, on a narrow screen
    total: bool = False  # whether the last row sums the others

    def first(self, most: int | None, option: str = "--all") -> "Table":
        """Cut to `most` rows, with a note of the option that lists the rest."""
        if most is None or len(self.rows) <= most:
            return self
        return self._replace(
            rows=self.rows[:most], note=f"And {len(self.rows) - most:,} more, which {option} lists."
        )

    def columns(self, without: Sequence[str] = ()) -> tuple[list[str], list[list[object]], list[int]]:
        """The headers, rows and `left` of those that are shown."""
        kept = [
            at
            for at, header in enumerate(self.headers)
            if header not in without and any(row[at] != "" for row in self.rows)
        ]
        left = [place for place, at in enumerate(kept) if at in self.left]
        return [self.headers[at] for at in kept], [[row[at] for at in kept] for row in self.rows], left
