"""Tables that the reader can sort and filter. static/table.js shows their rows a page at a time."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple


class Column(NamedTuple):
    heading: str
    value: Callable[[Any], Any]  # of a row
    decimals: int | None = None  # None for words
    signed: bool = False  # shows a plus sign
    optional: bool = False  # left out if it is blank or zero in every row


class Table(NamedTuple):
    columns: list[Column]
    rows: list[list[Any]]


def sortable(rows: Sequence[Any], *columns: Column) -> Table:
    shown = [column for column in columns if not column.optional or any(map(column.value, rows))]
    return Table(shown, [[_cell(column, row) for column in shown] for row in rows])


def _cell(column: Column, row: Any) -> Any:
    value = column.value(row)
    return value if value is None or column.decimals is None else round(value, column.decimals or None)
