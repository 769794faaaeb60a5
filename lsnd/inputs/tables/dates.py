"""Dates and times. They are read by the column, as 01/02/2026 alone may be either of two days."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime

from lsnd.inputs.tables.cells import Cell
from lsnd.inputs.tables.numbers import Unreadable
from lsnd.inputs.tables.text import quoted

_YEAR_LAST = re.compile(r"([0-9]{1,2})([./-])([0-9]{1,2})\2([0-9]{4})")
_SPELLED = ("%Y/%m/%d", "%Y.%m.%d", "%Y-%m-%d", "%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%b %d, %Y", "%B %d, %Y")
_USE_ISO = "Write it as year-month-day, such as 2026-01-31"


def parse_dates(cells: Sequence[Cell]) -> list[datetime | Unreadable | None]:
    """Each cell's moment, in UTC and without a zone."""
    matches = [found for cell in cells if isinstance(cell, str) and (found := _YEAR_LAST.fullmatch(cell))]
    day_first = any(int(found[1]) > 12 or found[2] == "." for found in matches)
    month_first = any(int(found[3]) > 12 for found in matches)
    order = day_first if day_first != month_first else None
    return [None if cell is None else _moment(cell, order) for cell in cells]


def _moment(cell: Cell, day_first: bool | None) -> datetime | Unreadable:
    if isinstance(cell, datetime):
        return cell.astimezone(UTC).replace(tzinfo=None) if cell.tzinfo else cell
    if isinstance(cell, date):
        return datetime(cell.year, cell.month, cell.day)
    text = str(cell)
    with suppress(ValueError, OverflowError):
        if not (found := _YEAR_LAST.fullmatch(text)):
            return _moment(datetime.fromisoformat(text), day_first)
        first, second, year = int(found[1]), int(found[3]), int(found[4])
        if day_first is None and first != second:
            return Unreadable(f"nothing settles whether {quoted(cell)} has its day or month first", _USE_ISO)
        return datetime(year, second, first) if day_first else datetime(year, first, second)
    for form in _SPELLED:
        with suppress(ValueError):
            return datetime.strptime(text, form)
    return Unreadable(f"{quoted(cell)} is not a date", _USE_ISO)
