"""Numbers as people and spreadsheets write them.

    parse_numbers(cells, column, Notation()) -> [1860.0, None, Unreadable(cause, remedy), ...]

A column is read as a whole, because `1,860` alone may be 1860 or 1.86, and only its neighbours can
tell.
"""

import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import NamedTuple

from lsnd.inputs.findings import Unconvertible
from lsnd.inputs.findings import Unreadable as Unreadable
from lsnd.inputs.limits import MAX_MAGNITUDE
from lsnd.inputs.tables.cells import Cell, Formatted
from lsnd.inputs.tables.currencies import ExchangeRates
from lsnd.inputs.tables.text import quoted
from lsnd.inputs.tables.units import MONEY, SCALE, Unit, conversion, fitting, read_unit
from lsnd.schemas.table import Column

_AMONG_WORDS = re.compile(r"([^0-9]*?)([.,]?[0-9](?:[0-9.,' ]*[0-9.,])?(?:[eE][+-]?[0-9]+)?)(.*)")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_PLAIN_SIGNS = _FULL_WIDTH | str.maketrans("−–’", "--'")
_PLAIN = re.compile(r"[0-9]{1,15}(\.([0-9]{1,2}|[0-9]{4,}))?")  # nearly all cells, so they take a short cut
_EITHER = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_BELOW_A_THOUSAND = ("kn", "t/t", "t/day", "degrees", "days")  # In these units, 3.114 is never 3114.
# By decimal mark. Groups are of three digits, or of two before the last as in India.
_FORMS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other} '])(?:[0-9]{{3}}\1)*[0-9]{{3}}"
        rf"|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}})(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]{{1,3}})?"
    )
    for mark, other in (".,", ",.")
}


class Notation(NamedTuple):
    """What is known of a source's numbers from outside the column being read."""

    marks: frozenset[str] = frozenset()  # the `decimal_marks` of its other cells
    points: bool = False  # whether it writes decimal points unless it shows otherwise
    rates: ExchangeRates | None = None


def parse_numbers(
    cells: Sequence[Cell], column: Column, notation: Notation, units: Sequence[Unit] = ()
) -> list[float | Unreadable | None]:
    """Each cell's number, in the column's unit. `units`, if given, is what the sheet states for each cell."""
    marks, points, rates = notation
    texts = [_bare(cell, column.unit)[1] for cell in cells if isinstance(cell, str)]
    settled = _settle(texts, decimal_marks(texts) or marks, points)
    numbers: list[float | Unreadable | None] = []
    for cell, stated in zip(cells, units or [()] * len(cells), strict=True):
        number = None if cell is None else _number(cell, column, settled)
        unit = _own_unit(cell, column) + stated
        if unit and isinstance(number, Real | Decimal) and Decimal(str(number)).is_finite():
            factor = conversion(unit, column.unit, rates or {})
            number = (
                Unconvertible(*factor) if isinstance(factor, Unreadable) else Fraction(str(number)) * factor
            )
        numbers.append(None if number is None else _checked(number, cell, column))
    return numbers


def is_amount(cell: Cell) -> bool:
    """Whether a cell holds something like a number, as a note does not."""
    text = str(cell)[:50]
    return cell is not None and bool(re.match(r"\W*[0-9]", text) or _without_unit(text)[1])


def _own_unit(cell: Cell, column: Column) -> Unit:
    """What a cell's text or format states. A currency sign on what is not money is a slip of formatting."""
    if isinstance(cell, Formatted):
        unit = cell.unit
    elif isinstance(cell, str) and not _PLAIN.fullmatch(cell):
        unit = _without_unit(cell.translate(_PLAIN_SIGNS))[1]
    else:
        return ()
    return tuple(word for word in unit if word.dimension != MONEY or fitting((word,), column.unit))


def _without_unit(text: str) -> tuple[str, Unit]:
    """A number's digits and signs, and the unit around them: ("-5", EUR/FEU) for "-€5 per FEU"."""
    if not (found := _AMONG_WORDS.fullmatch(text[:500])) or not (found[1] or found[3]):
        return text, ()
    before, after = found[1], re.sub(r"\((.*)\)", r"\1", found[3])
    unit = read_unit(f"{before} {after}")
    if not unit or all(word.dimension == SCALE for word in unit) or re.search("[%<>~≈?]", text):
        return text, ()
    return re.sub(r"[^()+-]", "", before) + found[2] + re.sub(r"(?!-$)[^()]", "", after), unit


def decimal_marks(cells: Iterable[Cell]) -> frozenset[str]:
    """The decimal marks that cells prove: 40.1 and 1,234,567 prove the point, 1,860 proves nothing."""
    marks: set[str] = set()
    for text in {_bare(cell)[1] for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)}:
        if len(readings := _readings(text)) == 1:
            marks.update(readings)
    return frozenset(marks)


def _bare(text: str, unit: str = "") -> tuple[int, str]:
    """The sign, and the digits without currency, unit or percent sign."""
    if _PLAIN.fullmatch(text):
        return 1, text
    text, stated = _without_unit(text.translate(_PLAIN_SIGNS).lstrip("'"))
    for suffix in () if stated else (unit, "%"):
        if suffix and text.lower().endswith(suffix.lower()):
            text = text[: -len(suffix)]
            break
    text = text.strip()
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        return -1, text[1:-1].strip()
    if text.startswith("-"):
        return -1, text[1:].strip()
    if text.endswith("-"):  # as ledgers export it
        return -1, text[:-1]
    return 1, text.removeprefix("+")


def _readings(text: str) -> dict[str, Decimal]:
    """The value of bare digits under each decimal mark that allows them."""
    if len(text) > 400 or not re.match(r"[.,]?[0-9]", text):
        return {}
    return {
        mark: Decimal(re.sub(f"[{other} ']", "", text).replace(mark, "."))
        for mark, other in (".,", ",.")
        if _FORMS[mark].fullmatch(text) and text.count(mark) < 2
    }


def _settle(texts: list[str], marks: frozenset[str], points: bool) -> dict[str, str]:
    """The decimal mark to assume for 1,860 (under ",") and for 1.860 (under "."), where it is known."""
    if marks == {"."}:
        return {",": ".", ".": "."}
    if marks == {","}:
        sure = not points or _grouped(texts, ".") or any("." in text and "," in text for text in texts)
        return {",": ",", ".": ","} if sure else {",": ","}
    if marks:
        return {".": "."} if points else {}
    settled = {",": "."} if _grouped(texts, ",") else {}
    if points or settled:
        return settled | {".": "."}
    return {".": ","} if _grouped(texts, ".") else {}


def _grouped(texts: list[str], separator: str) -> bool:
    """Whether a column such as 448, 920, 1,376, 5,146 shows by its pattern that it groups thousands.

    It does if several numbers have the separator, no number from 1000 up lacks it, and reading it as
    thousands leaves a smaller gap to the other numbers than reading it as a decimal mark.
    """
    marked = {
        int(text.replace(separator, "")) for text in texts if separator in text and _EITHER.fullmatch(text)
    }
    largest = max((int(text) for text in texts if re.fullmatch("[0-9]{1,15}", text)), default=0)
    return len(marked) >= 2 and largest < 1000 and min(marked) ** 2 < 1000 * largest**2


def _number(cell: Cell, column: Column, settled: dict[str, str]) -> Decimal | Real | Unreadable:
    if isinstance(cell, str) and _PLAIN.fullmatch(cell):
        return Decimal(cell)
    if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        return cell
    if isinstance(cell, Unreadable):
        return cell
    if not isinstance(cell, str):
        return Unreadable(f"{quoted(cell)} is not a number", "Format the cell as a number and type it again")
    sign, text = _bare(cell, column.unit)
    readings = _readings(text)
    percent = cell.endswith(("%", "\uff05"))
    if not readings or (percent and not _is_ratio(column)):
        if text.lower() in ("inf", "infinity", "∞"):
            return Decimal("inf")
        unit = f", in {column.unit} unless you state another unit" if column.unit else ""
        return Unreadable(f"{quoted(cell)} is not a number", f"Type a plain number{unit}")
    value = next(iter(readings.values()))
    if either := _EITHER.fullmatch(text):
        mark = settled.get(either[1]) or _implied_mark(cell, either[1], column)
        if mark is None:
            small, large = sorted(readings.values())
            cause = f"{quoted(cell)} may mean {large} or {small.normalize():f}, and nothing settles which"
            return Unreadable(cause, "Write it without a thousands separator, or with a fourth decimal")
        value = readings[mark]
    value = value.scaleb(-2) if percent else value
    return value.copy_negate() if sign < 0 else value


def _implied_mark(cell: str, separator: str, column: Column) -> str | None:
    """The decimal mark that a lone 1,860 or 1.860 must have, going by what it stands for."""
    if column.unit in _BELOW_A_THOUSAND or _is_ratio(column):
        return separator
    # Those who put the dollar sign first and a comma after it mean thousands.
    return "." if cell.startswith("$") and separator == "," else None


def _is_ratio(column: Column) -> bool:
    return column.name.endswith(("share", "factor")) or column.name.startswith("usd_per_")


def _checked(number: Decimal | Real | Unreadable, cell: Cell, column: Column) -> float | Unreadable:
    if isinstance(number, Unreadable):
        return number
    try:
        value = float(number)
    except OverflowError:
        value = math.inf
    if not math.isfinite(value):
        return Unreadable(f"{quoted(cell)} is not a finite number", "Type the real value")
    if abs(value) > MAX_MAGNITUDE:
        return Unreadable(f"{quoted(cell)} is beyond the limit of {MAX_MAGNITUDE:.0e}", "Type the real value")
    if column.kind == "integer" and not value.is_integer():
        return Unreadable(f"{quoted(cell)} is not a whole number", "Type a whole number")
    return value + 0.0  # -0.0 becomes 0.0
