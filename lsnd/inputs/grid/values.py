"""One number of an axis, as people write it: 1.2, 120% or +20%."""

import re
from dataclasses import replace
from decimal import Decimal

import pandas as pd

from lsnd.inputs.findings import Unreadable
from lsnd.inputs.tables.currencies import ExchangeRates
from lsnd.inputs.tables.numbers import Notation, parse_numbers
from lsnd.inputs.tables.text import quoted, tidy
from lsnd.schemas.axes import FACTORS, is_factor
from lsnd.schemas.table import Column
from lsnd_core.model.parameters import Parameters

NUMBER_REMEDY = "Write one like 1.25, up to a billion"

_SIGNED = re.compile(r"(\+/-|[-+−–±\uff0b\uff0d]) ?(.*[0-9].*)")
_UNSET = ("none", "unset", "no limit", "unlimited")
_RISING = "+\uff0b"
_PERCENT = ("%", "\uff05")
_CHANGE_OR_LEVEL = 0.5  # Below this, a percentage is as likely to be a change as a factor.


def is_blank(value: object) -> bool:
    if isinstance(value, str):
        return not tidy(value)
    return pd.api.types.is_scalar(value) and bool(pd.isna(value))


def means_unset(axis: Column, value: object) -> bool:
    """Whether it is a word for a blank cell, such as no limit, and the axis's cell may be blank."""
    if not isinstance(value, str) or tidy(value).casefold() not in _UNSET or axis.required or is_factor(axis):
        return False
    is_cell = "." in axis.name
    return axis.kind != "text" and (is_cell or getattr(Parameters, axis.name, 0) is None)


def as_change(axis: Column, text: str) -> float | Unreadable | None:
    """The factor that +20% or -20% stands for; a refusal of any other change; None if the text is neither."""
    signed, multiplies = _SIGNED.fullmatch(text), is_factor(axis)
    share = None
    if text.endswith(_PERCENT):
        (share,) = parse_numbers([signed[2] if signed else text], FACTORS[0], Notation(points=True))
    if not signed:
        if not (multiplies and isinstance(share, float) and 0 < share < _CHANGE_OR_LEVEL):
            return None
        cause = f"{quoted(text)} may be a factor of {share:g}, or a rise by that much"
        return Unreadable(cause, f"Write {share:g} for the one, or {1 + share:g} for the other")
    if signed[1] in ("±", "+/-"):
        return Unreadable(f"{quoted(text)} is two values", "List each of them")
    if multiplies and isinstance(share, float):
        return float(1 + Decimal(repr(share)) * (1 if signed[1] in _RISING else -1))
    if share is None and signed[1] not in _RISING:
        return None  # a negative number, which the axis's limits refuse
    cause = f"{quoted(text)} may be the value itself, or a change from the case's"
    how = ", such as 1.2, or a change as a percentage, such as +20%" if multiplies else ", without a sign"
    return Unreadable(cause, f"Write the value itself{how}")


def read_number(axis: Column, text: str, rates: ExchangeRates) -> float | Unreadable:
    if (change := as_change(axis, text := tidy(text))) is not None:
        return change
    (number,) = parse_numbers([text], replace(axis, kind="number"), Notation(points=True, rates=rates))
    assert number is not None
    return number
