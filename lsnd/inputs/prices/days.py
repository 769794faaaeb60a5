"""A feed's dates: without the time of day, with their century, and in an order known from outside."""

import re
from collections.abc import Sequence
from datetime import date, datetime

from lsnd.inputs.findings import Unreadable
from lsnd.inputs.tables.cells import Cell
from lsnd.inputs.tables.dates import parse_dates

# For each order, where the year, the month and the day stand.
DATE_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}

_NUMERIC = re.compile(r"([0-9]{1,2})[./-]([0-9]{1,2})[./-]([0-9]{2}|[0-9]{4})")
_SHORT_YEAR = re.compile(r"(?:[0-9]{1,2}[ ./-](?:[0-9]{1,2}|[^\W\d]+)[ ./-]|[^\W\d]+ [0-9]{1,2}, )([0-9]{2})")
_TIME_OF_DAY = re.compile(r",?[T ][0-9]{1,2}:[0-9]{2}.*")
_UNSETTLED = "day or month first"


def read_days(
    cells: Sequence[Cell], order: str | None, usual: str | None = None
) -> list[date | Unreadable | None]:
    """Each cell's day. The publisher's `usual` order holds where neither `order` nor the dates give one."""
    plain = [_plain(cell, order) if isinstance(cell, str) else cell for cell in cells]
    days = [day.date() if isinstance(day, datetime) else day for day in parse_dates(plain)]
    if usual and not order and any(map(is_unsettled, days)):
        return read_days(cells, usual)
    # Few users can rewrite a publisher's dates.
    option = ", or give --date-order day-first or month-first"
    return [
        Unreadable(day.cause, day.remedy + option)
        if isinstance(day, Unreadable) and is_unsettled(day)
        else day
        for day in days
    ]


def is_unsettled(day: object) -> bool:
    return isinstance(day, Unreadable) and _UNSETTLED in day.cause


def is_day(cell: Cell) -> bool:
    """Whether a cell is a date in some order. A number may be a price, whatever else it could be."""
    if not isinstance(cell, str | date) or str(cell).isdecimal():
        return False
    (day,) = read_days([cell], None)
    return isinstance(day, date) or is_unsettled(day)


def _plain(text: str, order: str | None) -> str:
    text = _TIME_OF_DAY.sub("", text)
    if order and (found := _NUMERIC.fullmatch(text)):
        year, month, day = (found[at + 1] for at in DATE_ORDERS[order])
        return f"{_in_full(year)}-{month:0>2}-{day:0>2}"
    found = _SHORT_YEAR.fullmatch(text)
    return text[: found.start(1)] + _in_full(found[1]) if found else text


def _in_full(year: str) -> str:
    return str(datetime.strptime(year, "%y").year) if len(year) == 2 else year
