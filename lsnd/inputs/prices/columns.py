"""Which of a feed's series holds each price."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches

from lsnd.errors import did_you_mean
from lsnd.inputs.findings import Findings
from lsnd.inputs.prices.series import Series
from lsnd.inputs.tables.text import fold, quoted
from lsnd.schemas.prices import DATE, KEY_HEADERS, PRICE_HEADERS, PRICES, USDA_GRADES, Price, feed_table
from lsnd.schemas.table import Table

Chosen = Mapping[str, str | None]  # the header that the user named, by our name for the column

_MOST_NAMED = 20


def expected_table(chosen: Chosen, prices: Sequence[Price]) -> Table:
    """The feed's table, with each header that may turn up as an alias of some column."""
    aliases = {price.name: tuple(_headers(price, chosen.get(price.name))) for price in prices}
    aliases[DATE.name] = (chosen.get(DATE.name) or DATE.name, *DATE.aliases, *KEY_HEADERS, *PRICE_HEADERS)
    table = feed_table(prices)
    return replace(table, columns=tuple(replace(c, aliases=aliases[c.name]) for c in table.columns))


def _headers(price: Price, chosen: str | None) -> Iterator[str]:
    """The best first."""
    yield chosen or price.name
    if not chosen and price.since > 1:  # The oils and CO2 are found only by their names in USD.
        yield price.name.replace("_usd_", "_eur_")
    if grade := chosen or price.grade:
        yield from filter(None, (grade, USDA_GRADES.get(fold(grade))))


def choose_series(
    offered: list[Series], chosen: Chosen, prices: Sequence[Price], findings: Findings, *place: object
) -> dict[str, Series]:
    """The series for each price that the feed has. It must have both oils, or neither."""
    matches = {price: _matching(offered, price, chosen.get(price.name)) for price in prices}
    needs_fuels = not any(matches.values()) or any(matches[price] for price in PRICES if price.is_oil)
    for price, found in matches.items():
        asked = chosen.get(price.name)
        if len(found) > 1:
            cause = f"{len(found)} series could be {quoted(asked) if asked else price.name}: {_listed(found)}"
            alike = len({series.name for series in found}) == 1
            remedy = "Remove or rename one" if alike else f"Choose one, as in {price.naming(found[0].name)}"
            findings.error(cause, remedy, *place)
        elif asked and not found:
            cause = f"{price.option} names {quoted(asked)}, which is no column"
            findings.error(cause, did_you_mean(asked, [series.name for series in offered]), *place)
        elif price.is_oil and needs_fuels and not found:
            remedy = f"Add it, or give {price.option} one of {_listed(offered)}"
            others = " or ".join(other.option for other in PRICES if not other.is_oil)
            remedy += "" if any(matches.values()) else f"; a feed without fuels needs only {others}"
            findings.error(f"there is no column {price.name}", remedy, *place)
    return {price.name: found[0] for price, found in matches.items() if found}


def _matching(offered: list[Series], price: Price, chosen: str | None) -> list[Series]:
    for header in map(fold, _headers(price, chosen)):
        if found := [series for series in offered if header in series.spellings]:
            by_name = [series for series in found if fold(series.name) == header]
            return by_name or [series for series in found if series.is_plain_price] or found
    return []


def note_unread(
    left: list[Series],
    used: Mapping[str, Series],
    prices: Sequence[Price],
    findings: Findings,
    *place: object,
) -> None:
    """One warning for all that is left, with the likeliest use of any."""
    likely = (
        f"If {quoted(series.name)} is the price of {price.label}, give {price.naming(series.name)}"
        for price in prices
        for series in left
        if price.name not in used and _suggests(series, price)
    )
    if left:
        options = dict.fromkeys(price.option for price in prices)
        remedy = next(likely, f"To use one, name it with {' or '.join(options)}")
        findings.warn(f"{_listed(left)} {'are' if left[1:] else 'is'} not read", remedy, *place)


def _suggests(series: Series, price: Price) -> bool:
    words = [fold(series.name), *map(fold, re.split(r"[\W_]", series.name))]
    hints = price.name, *(price.hints or [price.grade])
    return any(get_close_matches(fold(hint), words, cutoff=0.85) for hint in hints)


def _listed(offered: list[Series]) -> str:
    more = f" and {len(offered) - _MOST_NAMED:,} more" if offered[_MOST_NAMED:] else ""
    return ", ".join(quoted(series.name) for series in offered[:_MOST_NAMED]) + more
