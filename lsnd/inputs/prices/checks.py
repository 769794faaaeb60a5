"""Which of a feed's prices are plausible. A fault stops a refresh only on the day that it would use."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import groupby

from lsnd.errors import Finding, InputError
from lsnd.inputs.prices.read import Feed, Quote, joined
from lsnd.schemas.prices import CARBON, ECA, ETS, FUELS, OPEN_SEA

_CREDIBLE_FUEL_USD_PER_T = (10.0, 10_000.0)
_LONG_GAP_DAYS = 90  # Over years, prices have moved sixfold.
_CORRECT = "Correct it, or refresh at an earlier day with --as-of"


def checked(feed: Feed, max_jump: float, accepted: Quote | None = None) -> Feed:
    """The feed with one quote a day, each with its faults. `accepted` is what the last refresh used."""
    trusted: dict[str, Quote] = {}
    quotes = []
    for day, same_day in groupby(feed.quotes, key=lambda quote: quote.day):
        if accepted and accepted.day <= day:
            trusted |= dict.fromkeys(accepted.prices, accepted)
            accepted = None
        quote = _merged(feed, list(same_day))
        for name, usd in quote.prices.items():
            if fault := _fault(name, usd, day, trusted.get(name), max_jump):
                finding = Finding(*fault, feed.file, quote.row, feed.headers[name])
                quote = quote._replace(faults=(*quote.faults, finding))
            else:
                trusted[name] = quote
        quotes.append(quote)
    return replace(feed, quotes=quotes)


def _merged(feed: Feed, rows: list[Quote]) -> Quote:
    whole = joined(rows)
    for quote in rows[1:]:
        for name, usd in quote.prices.items():
            if (first := whole.prices[name]) != usd:
                cause = f"{quote.day} has two prices, {first:,g} and {usd:,g}"
                fault = Finding(cause, "Keep one row a day", feed.file, quote.row, feed.headers[name])
                whole = whole._replace(faults=(*whole.faults, fault))
    return whole


def _fault(name: str, usd: float, day: date, before: Quote | None, max_jump: float) -> tuple[str, str] | None:
    price, is_fuel = f"the price of {day}", name not in (CARBON, ETS)
    if usd < 0 or (usd == 0 and is_fuel):
        return f"{price} is {'negative' if usd else 'zero'}", _CORRECT
    if before and usd and (earlier := before.prices[name]):
        jump = max(usd / earlier, earlier / usd)
        if jump > max_jump * (2 if (day - before.day).days > _LONG_GAP_DAYS else 1):
            cause = f"{price}, {usd:,g}, is a {jump:,.1f}-fold jump from the {earlier:,g} of {before.day}"
            return cause, "Correct whichever is wrong; if the jump is real, raise --max-jump"
    least, most = _CREDIBLE_FUEL_USD_PER_T
    if is_fuel and not least <= usd <= most:
        return f"{price}, {usd:,g}, is outside {least:,g} to {most:,g}", "Give it in USD a tonne"
    return None


def complete(feed: Feed, until: date) -> list[Quote]:
    """The days that have the feed's fuels, and any other price once the feed has begun to give it."""
    needed, quotes = {name for name in feed.headers if name in FUELS}, []
    for quote in feed.quotes:
        needed |= quote.prices.keys()
        if quote.day <= until and (given := quote.garbled | quote.prices.keys()) and needed <= given:
            quotes.append(quote)
    return quotes


def latest(feed: Feed, until: date, as_of: date, max_age_days: int) -> Quote:
    """The last complete prices. Raises InputError if there are none, or they are stale or faulty."""
    if not (quotes := complete(feed, until)):
        later = complete(feed, date.max)
        cause = f"prices are missing: no day up to {as_of} has {_listed(feed, set(feed.headers))}"
        remedy = f"The first that does is {later[0].day}" if later else "Fill them in, or pick other columns"
        raise InputError([Finding(cause, remedy, feed.file), *_marked(feed, until)])
    quote = quotes[-1]
    problems = list(quote.faults)
    if (age := (as_of - quote.day).days) > max_age_days:
        cause = f"the prices are stale: the last complete ones, of {quote.day}, are {age:,} days old"
        remedy = f"Get newer ones, or give --as-of {quote.day} or a --max-age-days above {max_age_days}"
        problems += [Finding(cause, remedy, feed.file, quote.row), *_incomplete(feed, quote, until)]
    if problems:
        raise InputError(problems)
    return quote


def remarks(feed: Feed, used: Quote, until: date) -> Iterator[Finding]:
    """What the user should hear of, though the refresh goes on."""
    yield from feed.warnings
    yield from _incomplete(feed, used, until)
    yield from _marked(feed, until)
    if faulty := [quote for quote in feed.quotes if quote.faults and quote.day <= until]:
        yield _left_out(faulty[-1].faults[0], len(faulty) - 1)
    if ECA in used.prices and used.prices[ECA] < used.prices[OPEN_SEA]:
        cause = "ECA fuel is cheaper than open-sea fuel"
        yield Finding(cause, "Check that the columns are not swapped", feed.file, used.row)


def _marked(feed: Feed, until: date) -> Iterator[Finding]:
    if marked := [quote for quote in feed.quotes if quote.marks and quote.day <= until]:
        yield _left_out(marked[-1].marks[0], len(marked) - 1)


def _left_out(last: Finding, more: int) -> Finding:
    others = f", as {'are' if more > 1 else 'is'} {more:,} more" if more else ""
    return replace(last, remedy=f"That day is left out{others}")


def _incomplete(feed: Feed, used: Quote, until: date) -> Iterator[Finding]:
    if newer := [quote for quote in feed.quotes if used.day < quote.day <= until]:
        cause = f"{_listed(feed, set(feed.headers) - set(newer[-1].prices))} is missing on {newer[-1].day}"
        yield Finding(cause, f"The last complete day is {used.day}", feed.file, newer[-1].row)


def _listed(feed: Feed, names: set[str]) -> str:
    return " and ".join(repr(header) for name, header in feed.headers.items() if name in names)
