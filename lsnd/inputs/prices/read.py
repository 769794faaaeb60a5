"""Reads a feed to its prices by day. checks.py judges whether they are plausible."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from lsnd.errors import Finding
from lsnd.inputs.findings import Findings, Unreadable
from lsnd.inputs.prices.amounts import Amounts
from lsnd.inputs.prices.columns import Chosen, choose_series, expected_table, note_unread
from lsnd.inputs.prices.feeds import FeedSource, feed_name, load_feed
from lsnd.inputs.prices.layout import Layout, find_layout, is_figure
from lsnd.inputs.prices.series import Series, find_series
from lsnd.inputs.tables.cells import Cell
from lsnd.inputs.tables.currencies import ExchangeRates
from lsnd.inputs.tables.headers import spellings
from lsnd.inputs.tables.text import fold, quoted
from lsnd.inputs.tables.workbooks import UNSAVED_FORMULA
from lsnd.schemas.prices import DATE, PARTS_OF_A_DATE, PRICES, Price

Prices = dict[str, float]  # by parameter name


class Quote(NamedTuple):
    """The prices that a feed has for one day."""

    day: date
    prices: Prices
    row: int | None = None
    faults: tuple[Finding, ...] = ()
    marks: tuple[Finding, ...] = ()  # cells that say that there is no price, as on a holiday
    garbled: frozenset[str] = frozenset()  # prices that are given and cannot be read; `faults` says why


@dataclass(frozen=True)
class Feed:
    source: str  # as it may be stored and shown
    file: str  # how messages name it
    headers: dict[str, str]  # the feed's own for each price that it has
    quotes: list[Quote]  # oldest first
    warnings: tuple[Finding, ...] = ()


def read_feed(
    source: FeedSource,
    chosen: Chosen,
    date_order: str | None = None,
    timeout_s: float = 30.0,
    rates: ExchangeRates | None = None,
    prices: Sequence[Price] = PRICES,
) -> Feed:
    """Raises InputError for what cannot be read, and FeedError if a server does not deliver."""
    findings, expected = Findings(), expected_table(chosen, prices)
    sheet = load_feed(source, expected, timeout_s, findings)
    layout = find_layout(sheet, spellings(expected), chosen.get(DATE.name), date_order, findings)
    offered, place = find_series(layout), (sheet.file, layout.header.number)
    used = choose_series(offered, chosen, prices, findings, *place)
    amounts, quotes = Amounts(sheet, layout, offered, rates or {}), defaultdict[int, list[Quote]](list)
    for column in (column for column in expected.columns if column.name in used):
        series = used[column.name]
        for position, usd in amounts.of(series, column, findings).items():
            quotes[position].append(_quote(layout, position, series, column.name, usd, sheet.file))
        if all(layout.rows[position].at(series.column) is None for position in series.rows):
            findings.warn("the column has no prices", "Fill it in, or remove it", *place, series.name)
    findings.raise_errors()
    left = [s for s in offered if s not in used.values() and fold(s.headers[-1]) not in PARTS_OF_A_DATE]
    note_unread(left, used, prices, findings, *place)
    rows = sorted((joined(quotes[position]) for position in sorted(quotes)), key=lambda quote: quote.day)
    headers = {name: series.name for name, series in used.items()}
    return Feed(feed_name(source), sheet.file, headers, rows, tuple(findings.warnings))


def joined(parts: list[Quote]) -> Quote:
    """Parts of one day as one quote. Of two prices of a kind, it has the first."""
    return parts[0]._replace(
        prices={name: usd for part in reversed(parts) for name, usd in part.prices.items()},
        faults=tuple(dict.fromkeys(fault for part in parts for fault in part.faults)),
        marks=tuple(dict.fromkeys(mark for part in parts for mark in part.marks)),
        garbled=frozenset().union(*(part.garbled for part in parts)),
    )


def _quote(layout: Layout, position: int, series: Series, name: str, usd: object, file: str) -> Quote:
    row = layout.rows[position]
    quote, cell = Quote(layout.days[position], {}, row.number), row.at(series.column)
    if isinstance(usd, float):
        return quote._replace(prices={name: usd})
    if cell is None:
        return quote
    if isinstance(usd, Unreadable) and not _is_mark(cell):
        fault = Finding(*usd, file, row.number, series.name)
        return quote._replace(faults=(fault,), garbled=frozenset({name}))
    cause = f"{quoted(cell)} is not a number, so {quote.day} has no price"
    return quote._replace(marks=(Finding(cause, "That day is left out", file, row.number, series.name),))


def _is_mark(cell: Cell) -> bool:
    """A formula without a saved value hides a price, and is no sign that there is none."""
    return not is_figure(cell) and cell != UNSAVED_FORMULA
