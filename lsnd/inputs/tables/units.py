"""Units as people state them, and the factors that bring them to a column's own.

    conversion(read_unit("EUR/FEU"), "USD/TEU", {"EUR": 1.1}) -> Fraction(11, 20)

A unit is its words, each of one dimension. Statements add up as tuples do, the nearest to the number
first: in `cell + header`, the header supplies only what the cell leaves unsaid.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from lsnd.inputs.findings import Unreadable
from lsnd.inputs.tables.currencies import ExchangeRates, currency_named, usd_per
from lsnd.inputs.tables.text import fold


class Word(NamedTuple):
    dimension: str
    name: str
    size: str | None = None  # in its dimension's first unit, as a fraction; None if it has no fixed one


Unit = tuple[Word, ...]

MONEY, SCALE, TIME = "money", "scale", "time"

_SPELLINGS = {
    Word("boxes", "TEU", "1"): "teu teus evp 20ft",
    Word("boxes", "FEU", "2"): "feu feus ffe ffes 40ft",
    Word("boxes", "containers"): "container containers box boxes cntr ctr 45ft",
    Word("distance", "nm", "1"): "nm nmi nms mile miles seemeilen 海里",
    Word("distance", "km", "1000/1852"): "km kms kilometre kilometres kilometer kilometers км 公里",
    Word("distance", "statute miles", "1609344/1852000"): "mi statutemiles",
    Word("depth", "m", "1"): "m metre metres meter meters",
    Word("depth", "ft", "0.3048"): "ft foot feet",
    Word(TIME, "h", "1"): "h hr hrs hour hours hourly",
    Word(TIME, "minutes", "1/60"): "mins minute minutes",
    Word(TIME, "days", "24"): "d day days daily",
    Word(TIME, "weeks", "168"): "wk week weeks weekly",
    Word(TIME, "months"): "mo month months monthly",
    Word(TIME, "quarters"): "quarter quarterly",
    Word(TIME, "years"): "yr year years yearly annum annual annually pa",
    Word("mass", "t", "1"): "t mt ton tons tonne tonnes tco2 tco2e",
    Word("mass", "kg", "1/1000"): "kg",
    Word("mass", "barrels"): "bbl barrel barrels",
    Word("mass", "gallons"): "gal gallon gallons",
    Word("mass", "litres"): "litre litres liter liters",
    Word(SCALE, "thousands", "1000"): "k thousand thousands 000 000s",
    Word(SCALE, "millions", "1000000"): "mn mio million millions",
}
_WORDS = {spelling: word for word, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_JOINING = frozenset(
    {"/", "per", "in", "a", "of", "us", "metric", "nautical", "sea", "co2", "co2e", "call", "ship", "move"}
)
_BOX_TYPE = r"(?:hc|hq|gp|dv|dc)\b"
_REWRITES = (
    (rf"(?<![\d.,])(20|40|45) ?(?:['’]|-?(?:ft|foot|feet)\b|(?={_BOX_TYPE}))(?: ?{_BOX_TYPE})?", r" \1ft "),
    (r"(ft|[tf]eu) +(?:containers?|box(?:es)?)\b", r"\1"),
    (r"\b(?:kn|kts?|knots?)\b", "nm/h"),
    (r"\b(?:kph|kmh)\b", "km/h"),
    (r"\bmph\b", "mi/h"),
    (r"\b(?:tpd|mtpd)\b", "t/day"),
    (r"\bpmt\b", "/t"),
    (r"\bp\.a\b", "/year"),
    (r"\b(?:statute|land) miles?\b", "statutemiles"),
    (r"\bk(?=(?:teu|feu|usd|eur)\b|[$€£])", "k "),
)  # fmt: skip
_TOKEN = re.compile(r"[A-Za-z]{1,2}[$¥]|[^\W_]+|[/$£¥฿\u20a0-\u20c0]")
_MOST_TOKENS = 12  # of a header


def read_unit(text: str) -> Unit | None:
    """The unit that `text` is, such as "EUR per 40'", or None if it says anything else."""
    return unit_of(_tokens(text)) or None if len(text) < 100 else None


def header_readings(text: str) -> Iterator[tuple[str, Sequence[str]]]:
    """Each way to take a header as a folded name with other words around it, the longest name first."""
    tokens = _tokens(text[:200])
    for length in range(len(tokens) - 1, -1, -1) if len(tokens) <= _MOST_TOKENS else ():
        for start in range(len(tokens) - length + 1):
            end = start + length
            yield fold("".join(tokens[start:end])), tokens[:start] + tokens[end:]


def split_unit(header: str) -> tuple[str, Unit]:
    """A header's folded name and the unit that ends it: ("auctionprice", EUR/t) for "Auction Price €/t"."""
    tokens = _tokens(header[:200])
    for at in range(len(tokens)):
        if tokens[at].casefold() not in _JOINING and (unit := unit_of(tokens[at:])):
            return fold("".join(tokens[:at])), unit
    return fold(header), ()


def mentioned_units(text: str) -> Unit:
    """The unit words in a title or a note. Those that are ordinary words too count only where set apart."""
    found: list[Word] = []
    for phrase in re.findall(r"(?<=[(\[])[^()\[\]]+|(?<=\bin )[^()\[\],;]+", text[:1000]):
        found += read_unit(phrase) or ()
    tokens = _tokens(text[:1000])
    for earlier, before, token in zip(("", "", *tokens), ("", *tokens), tokens, strict=False):
        # The D of O/D is no day.
        divides = before.casefold() == "per" or (before == "/" and (len(token) > 2 or _word(earlier)))
        if (word := _word(token)) and (divides or _is_plainly_a_unit(token, word)):
            found.append(word)
    return tuple(dict.fromkeys(found))


def _is_plainly_a_unit(token: str, word: Word) -> bool:
    if word.dimension == MONEY:
        return token.isupper() or not token.isalpha() or word.name in ("EUR", "USD", "CNY", "JPY", "GBP")
    if word.dimension == TIME:
        return token.casefold().endswith(("ly", "annual"))
    return word.dimension in ("boxes", "distance", "depth") and word.size is not None and len(token) > 1


def signs_in(text: str) -> Unit:
    """The currency signs in a header, which its folded name has lost."""
    signs = [token for token in _tokens(text[:200]) if not token.isalnum()]
    return unit_of(signs) or ()


def own_words(own: str) -> Unit:
    """The words of a column's own unit."""
    return tuple(word for word, _ in _powers(own).values())


def fitting(unit: Unit, own: str) -> Unit:
    """The words that bear on a column whose unit is `own`."""
    return tuple(word for word in unit if word.dimension in (SCALE, *_powers(own)))


def conversion(unit: Unit, own: str, rates: ExchangeRates) -> Fraction | Unreadable:
    """What a number in `unit` is multiplied by to be in `own`."""
    factor, powers = Fraction(1), _powers(own)
    for word in {word.dimension: word for word in reversed(unit)}.values():
        target, power = powers.get(word.dimension, (None, 0))
        if word.dimension == SCALE:
            factor *= Fraction(str(word.size))
        elif word == target:
            continue
        elif target and word.dimension == MONEY:
            stated = [other.name for other in unit if other.dimension == MONEY]
            worth, own_worth = usd_per(stated, rates), usd_per([target.name], rates)
            if isinstance(worth, Unreadable) or isinstance(own_worth, Unreadable):
                return worth if isinstance(worth, Unreadable) else own_worth
            factor *= (worth / own_worth) ** power
        elif target and word.size and target.size:
            factor *= (Fraction(word.size) / Fraction(target.size)) ** power
        else:
            cause = (
                f"the unit has {word.name} in it, which no fixed factor turns into {own or 'a plain number'}"
            )
            return Unreadable(cause, f"Give the values {f'in {own}' if own else 'without a unit'}")
    return factor


@cache
def _powers(own: str) -> dict[str, tuple[Word, int]]:
    """Each dimension of a column's unit, with its word there and its exponent."""
    powers: dict[str, tuple[Word, int]] = {}
    sign = 1
    for token in _tokens(own):
        sign = -1 if token in ("/", "per") else sign
        if word := _word(token):
            powers[word.dimension] = word, sign + powers.get(word.dimension, (word, 0))[1]
    return powers


@lru_cache(maxsize=4096)
def _tokens(text: str) -> tuple[str, ...]:
    text = unicodedata.normalize("NFKC", text).replace("_", " ")
    for pattern, plain in _REWRITES:
        text = re.sub(pattern, plain, text, flags=re.IGNORECASE)
    return tuple(_TOKEN.findall(text))


def _word(token: str) -> Word | None:
    if token.casefold() in _JOINING:
        return None
    if word := _WORDS.get(token.casefold()):
        return word
    code = currency_named(token)
    return Word(MONEY, code) if code else None


def unit_of(tokens: Sequence[str]) -> Unit | None:
    """None if a token is no unit word, or if two disagree, as in EUR/USD."""
    words: dict[Word, None] = {}
    for token in tokens:
        if word := _word(token):
            words[word] = None
        elif token.casefold() not in _JOINING:
            return None
    named = [word.dimension for word in words if word.dimension != MONEY or word.name.isalpha()]
    return tuple(words) if len(set(named)) == len(named) else None
