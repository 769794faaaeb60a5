"""Reads a feed to its prices by day. checks.py judges whether they are plausible."""

import re
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from lsnd.errors import Finding, InputError
from lsnd.inputs.case.convert import records
from lsnd.inputs.prices.columns import Chosen, expected_table, find_columns
from lsnd.inputs.prices.feeds import is_usda, load_feed
from lsnd.inputs.prices.urls import source_name
from lsnd.inputs.tables.cells import Cell, Row, Sheet
from lsnd.inputs.tables.dates import parse_dates
from lsnd.inputs.tables.numbers import Unreadable
from lsnd.inputs.tables.sheets import read_table
from lsnd.schemas.prices import DATE, FEED, NAMES

Prices = dict[str, float]  # by parameter name

DATE_ORDERS = {"day-first": "{2}-{1:0>2}-{0:0>2}", "month-first": "{2}-{0:0>2}-{1:0>2}"}

_YEAR_LAST = re.compile(r"([0-9]{1,2})[./-]([0-9]{1,2})[./-]([0-9]{4})")
_TIME_OF_DAY = re.compile(r"[T ][0-9]{1,2}:[0-9]{2}.*")


class Quote(NamedTuple):
    """The prices that a feed has for one day."""

    day: date
    prices: Prices
    row: int | None = None
    faults: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class Feed:
    source: str  # as it may be stored and shown
    file: str  # how messages name it
    headers: dict[str, str]  # the feed's own for each price that it has
    quotes: list[Quote]  # oldest first
    warnings: tuple[Finding, ...] = ()


def read_feed(source: str, chosen: Chosen, date_order: str | None = None, timeout_s: float = 30.0) -> Feed:
    """Raises InputError for what cannot be read, and FeedError if a server does not deliver."""
    sheet = load_feed(source, expected_table(chosen), timeout_s)
    header, headers = find_columns(sheet, chosen)
    # Under the feed's own headers, which messages should name. One column may serve for both fuels.
    columns = {headers[c.name]: c for c in reversed(FEED.columns) if c.name in headers}
    table = replace(FEED, columns=tuple(replace(c, name=text, aliases=()) for text, c in columns.items()))
    dated = headers.pop(DATE.name)
    try:
        frame = read_table(_with_plain_dates(sheet, header, dated, date_order), table, warn_unread=False)
    except InputError as error:
        raise InputError(map(_with_order_remedy, error.problems)) from None
    quotes = [
        Quote(
            cells[dated].date(),
            {name: cells[headers[name]] for name in NAMES if cells.get(headers.get(name, "")) is not None},
            row,
        )
        for row, cells in zip(frame.index.tolist(), records(frame), strict=True)
    ]
    quotes.sort(key=lambda quote: quote.day)
    return Feed(source_name(source), sheet.file, headers, quotes, frame.attrs["warnings"])


def _with_plain_dates(sheet: Sheet, header: Row, dated: str, order: str | None) -> Sheet:
    """From the header on, with no time of day, and in ISO form where the order is known from outside."""
    at = [str(cell) for cell in header.cells].index(dated)
    rows = [row for row in sheet.rows if row.number > header.number]
    days = [_TIME_OF_DAY.sub("", cell) if isinstance(cell := row.at(at), str) else cell for row in rows]
    if not order and is_usda(header.cells) and any(isinstance(day, Unreadable) for day in parse_dates(days)):
        order = "month-first"  # as published; a copy saved the other way round shows it, and is read so
    plain = [
        Row(number, [_ordered(day, order) if column == at else cell for column, cell in enumerate(cells)])
        for (number, cells), day in zip(rows, days, strict=True)
    ]
    return replace(sheet, rows=[header, *plain])


def _with_order_remedy(problem: Finding) -> Finding:
    """Few users can rewrite a publisher's dates."""
    if "day or month first" not in problem.cause:
        return problem
    return replace(problem, remedy=f"{problem.remedy}, or give --date-order {' or '.join(DATE_ORDERS)}")


def _ordered(day: Cell, order: str | None) -> Cell:
    found = _YEAR_LAST.fullmatch(day) if isinstance(day, str) else None
    return DATE_ORDERS[order].format(*found.groups()) if order and found else day
