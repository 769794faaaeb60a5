"""A feed's series. Each is a column, or the rows of a column that are for one port and grade."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, permutations

from lsnd.inputs.prices.layout import Layout
from lsnd.inputs.tables.cells import Cell
from lsnd.inputs.tables.numbers import is_amount
from lsnd.inputs.tables.text import fold
from lsnd.inputs.tables.units import read_unit, split_unit
from lsnd.schemas.prices import KEY_HEADERS, PRICE_HEADERS, UNIT_HEADERS

_MOST_LABELS = 5  # of a series that a user may combine to name it


@dataclass(frozen=True)
class Series:
    keys: tuple[str, ...]  # the port and grade of its rows, where the feed has a row for each
    headers: tuple[str, ...]
    column: int
    rows: tuple[int, ...]  # positions among the layout's
    unit_columns: tuple[int, ...]
    name: str = ""  # the fewest of its labels that tell it from the others

    @property
    def labels(self) -> tuple[str, ...]:
        return self.keys + self.headers

    @property
    def is_plain_price(self) -> bool:
        """Whether its header is such as Price or Close, and not Change or High."""
        return any(map(_says_price, self.headers))

    @cached_property
    def spellings(self) -> frozenset[str]:
        """Any of its labels, in any order, with or without their units; all folded."""
        forms = [(fold(label), split_unit(label)[0]) for label in self.labels[-_MOST_LABELS:]]
        chosen = (some for size in range(len(forms)) for some in permutations(forms, size + 1))
        joined = {"".join(form[bare] for form in some) for some in chosen for bare in (0, 1)}
        return frozenset((joined | {fold(self.name)}) - {""})


def find_series(layout: Layout) -> list[Series]:
    cells = {at: [row.at(at) for row in layout.rows] for at in layout.labels}
    units = [at for at in cells if _holds_units(layout.labels[at], cells[at])]
    keys = [at for at in cells if at not in units and _is_key(layout, at, cells[at])]
    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    spelt: dict[str, str] = {}
    for position in range(len(layout.rows)):
        texts = (str(cells[at][position]) for at in keys if cells[at][position] is not None)
        groups[tuple(spelt.setdefault(fold(text), text) for text in texts)].append(position)
    columns = [
        at
        for at, headers in layout.labels.items()
        if at not in (*units, *keys) and (headers or any(cell is not None for cell in cells[at]))
    ]
    found = [
        Series(key, layout.labels[at] or (f"column {at + 1}",), at, tuple(rows), _units_of(at, units))
        for key, rows in groups.items()
        for at in columns
    ]
    return _named(found, layout)


def _holds_units(headers: tuple[str, ...], cells: list[Cell]) -> bool:
    if any(fold(header) in UNIT_HEADERS for header in headers):
        return True
    texts = {str(cell) for cell in cells if cell is not None}
    is_key = any(fold(header) in KEY_HEADERS for header in headers)
    return bool(texts) and not is_key and all(map(read_unit, texts))


def _units_of(column: int, units: list[int]) -> tuple[int, ...]:
    """Where unit columns stand in several places, each is for the column before it."""
    runs = [
        tuple(at for _, at in run) for _, run in groupby(enumerate(units), lambda pair: pair[1] - pair[0])
    ]
    return runs[0] if len(runs) == 1 else next((run for run in runs if run[0] == column + 1), ())


def _is_key(layout: Layout, column: int, cells: list[Cell]) -> bool:
    """Whether a column tells the rows of one day apart, by its header or by doing so in words."""
    days, has_amounts = set(layout.days), any(map(is_amount, set(map(str, cells))))
    if any(fold(header) in KEY_HEADERS for header in layout.labels[column]):
        return len(days) < len(cells) or not has_amounts
    if len(cells) < 1.5 * len(days) or has_amounts or None in cells:
        return False
    return len(set(zip(layout.days, map(str, cells), strict=True))) > len(days)


def _says_price(label: str) -> bool:
    return split_unit(label)[0] in PRICE_HEADERS or bool(read_unit(label))


def _named(found: list[Series], layout: Layout) -> list[Series]:
    shared = set.intersection(*(set(series.labels) for series in found)) if found[1:] else set()
    choices = [
        (
            "" if series.keys or _says_price(own := str(layout.header.at(series.column) or "")) else own,
            " ".join(label for label in series.labels if label not in shared and not _says_price(label)),
            " ".join(series.labels),
        )
        for series in found
    ]
    uses = [Counter(names) for names in zip(*choices, strict=True)]
    return [
        replace(
            series,
            name=next((n for n, used in zip(names, uses, strict=True) if n and used[n] == 1), names[-1]),
        )
        for series, names in zip(found, choices, strict=True)
    ]
