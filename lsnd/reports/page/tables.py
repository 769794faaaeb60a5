"""Tables that the reader can sort and filter. static/table.js shows their rows a page at a time."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from lsnd.reports.wording.axes import axis_name


class Column(NamedTuple):
    heading: str
    value: Callable[[Any], Any]  # of a row
    decimals: int | None = None  # None for words
    signed: bool = False  # shows a plus sign
    optional: bool = False  # left out if it is blank or zero in every row


class Facts(NamedTuple):
    """What the filter knows of a scenario, besides the words in its row."""

    axes: dict[str, str]  # its value on each axis, as text
    is_base: bool
    design: str | None = None  # its letter
    plan: int | None = None  # the plan that its row opens


class Table(NamedTuple):
    columns: list[Column]
    rows: list[list[Any]]
    facts: Sequence[Facts] = ()  # for each row, in a table of scenarios

    @property
    def data(self) -> dict[str, Any]:
        """For static/table.js."""
        axes = dict.fromkeys(axis for facts in self.facts for axis in facts.axes)
        return {
            "rows": self.rows,
            "facts": [facts._asdict() for facts in self.facts],
            "axes": {axis: axis_name(axis) for axis in axes},
        }


def sortable(rows: Sequence[Any], *columns: Column) -> Table:
    shown = [column for column in columns if not column.optional or any(map(column.value, rows))]
    return Table(shown, [[_cell(column, row) for column in shown] for row in rows])


def _cell(column: Column, row: Any) -> Any:
    value = column.value(row)
    return value if value is None or column.decimals is None else round(value, column.decimals or None)
