"""Currencies by their codes and signs, and their worth in US dollars at the rates that a case gives."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache

from lsnd.inputs.findings import Unreadable

ExchangeRates = Mapping[str, float]  # US dollars for one unit, by ISO 4217 code

_SPELLINGS = {
    "USD": "usd us$ u$s $us 美元",
    "EUR": "€ eur euro euros 欧元",
    "GBP": "£ sterling",
    "CNY": "rmb yuan renminbi cn¥ 元 人民币",
    "JPY": "yen jp¥ 円",
    "KRW": "₩ 원",
    "INR": "₹",
    "AUD": "a$ au$",
    "BRL": "r$",
    "CAD": "c$ ca$",
    "HKD": "hk$",
    "NZD": "nz$",
    "SGD": "s$ sg$",
    "TWD": "nt$",
    "PLN": "zł",
    "RUB": "₽ руб",  # noqa: RUF001
    "TRY": "₺",
    "THB": "฿",
    "VND": "₫",
    "PHP": "₱",
    "ILS": "₪",
}
_CODES = {spelling: code for code, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_CODES |= {"dollar": "$", "dollars": "$", "kr": "kr", "krone": "kr", "kroner": "kr", "kronor": "kr"}
_SHARED_SIGNS = {
    "$": ("USD", "AUD", "CAD", "HKD", "NZD", "SGD", "TWD", "MXN", "ARS", "CLP", "COP"),
    "¥": ("CNY", "JPY"),
    "kr": ("DKK", "NOK", "SEK", "ISK"),
}
_ALSO_WORDS = ("ALL", "TOP", "CUP", "XXX")  # In a trade's tables these are hardly ever currencies.


def currency_named(word: str) -> str | None:
    """The code that a word or sign stands for. A sign of no one known currency stands for itself."""
    if code := _CODES.get(word.casefold()):
        return code
    if any(unicodedata.category(letter) == "Sc" for letter in word):
        return word
    code = word.upper()
    return (
        code if re.fullmatch("[A-Z]{3}", code) and code not in _ALSO_WORDS and code in iso_codes() else None
    )


@cache
def iso_codes() -> frozenset[str]:
    from iso4217 import Currency

    return frozenset(currency.code for currency in Currency)


def usd_per(stated: Sequence[str], rates: ExchangeRates) -> Fraction | Unreadable:
    """The worth of the first currency stated. A shared sign means the one that is named after it."""
    code = stated[0]
    if sharing := _SHARED_SIGNS.get(code):
        meant = [other for other in stated if other in sharing][:1]
        meant = meant or (["USD"] if code == "$" else [other for other in sharing if other in rates])
        if len(meant) != 1:
            names = " or ".join(f"usd_per_{other.lower()}" for other in sharing)
            remedy = f"Add just one of {names} to the parameters, or write the currency's code"
            return Unreadable(f"the money is in {code}, which may be {' or '.join(sharing)}", remedy)
        code = meant[0]
    if code == "USD":
        return Fraction(1)
    if code in rates:
        return Fraction(str(rates[code]))
    if not code.isalpha():
        return Unreadable(f"the money is in {code}", "Write the currency's three-letter code instead")
    remedy = f"Add a row usd_per_{code.lower()} to the parameters, with the US dollars that 1 {code} buys"
    return Unreadable(f"the money is in {code}, and the case gives no exchange rate for it", remedy)
