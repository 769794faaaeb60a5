"""Lists whose commas may belong to their numbers, such as 900, 1,200 or 0,8,1,2."""

import re

from lsnd.schemas.axes import axis_named, is_ratio
from lsnd.schemas.table import Column

_NUMBER_WITH_COMMA = re.compile(r"[+-]?([0-9]+,[0-9]+|[0-9]{1,3}(,[0-9]{3})+(\.[0-9]+)?)%?")
_LEADING_ZERO = re.compile(r"[0-9]+,0[0-9]+")
_THOUSANDS = re.compile(r"(?<![^,])[1-9],[0-9]{3}(?![0-9])")
_DECIMALS = re.compile(r"(?<![^,])[0-9]+,[0-9]+(?![0-9.])")
_TENTHS_THROUGHOUT = re.compile(r"[0-9]+,[0-9](,[0-9]+,[0-9])+")
_MOST_OF_ONE = re.compile(r"(?<![^,])0,[5-9][0-9]?(?![0-9.])")  # as 0,8 is, and as no two factors are

REMEDY = "Write numbers with a decimal point and no thousands separator, and a space after each other comma"


def comma_fault(name: str, text: str) -> str | None:
    """Why the values that `text` lists for an axis can be read in two ways, if they can."""
    axis, text = axis_named(name), text.strip().removesuffix(",")
    if axis is None or axis.kind == "text":
        return None
    groups = re.split(r"\s*,\s+|\s+,", text)
    if len(groups) > 1:  # Spaces mark the commas that part values, so any other is in doubt.
        doubtful = next(filter(_NUMBER_WITH_COMMA.fullmatch, groups), None)
    else:
        doubtful = _doubtful_without_spaces(axis, text)
    return doubtful and f"{axis.name}: the comma in {doubtful!r} may make it one number or two"


def _doubtful_without_spaces(axis: Column, text: str) -> str | None:
    """Values that rise or fall throughout, as 0,50,100 does, are a list."""
    patterns = [_LEADING_ZERO, *([_MOST_OF_ONE] if is_ratio(axis) else [])]
    try:
        values = [float(piece.removesuffix("%")) for piece in text.split(",")]
    except ValueError:
        return None
    if values not in (sorted(set(values)), sorted(set(values), reverse=True)):
        # Decimal commas give pairs, or repeat a whole part. So 2,3,1 is three factors.
        may_pair = len(values) % 2 == 0 or len(set(values)) < len(values)
        has_decimals = (is_ratio(axis) and may_pair) or (
            axis.kind == "number" and _TENTHS_THROUGHOUT.fullmatch(text)
        )
        patterns += [_THOUSANDS, *([_DECIMALS] if has_decimals and "." not in text else [])]
    elif axis.unit == "USD/t" and re.fullmatch(_THOUSANDS, text):
        patterns.append(_THOUSANDS)
    return next((found[0] for pattern in patterns if (found := pattern.search(text))), None)
