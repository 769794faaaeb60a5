"""One column's cells to values of its kind."""

import re
from collections.abc import Sequence

from lsnd.inputs.tables.cells import Cell
from lsnd.inputs.tables.coordinates import in_degrees
from lsnd.inputs.tables.dates import parse_dates
from lsnd.inputs.tables.numbers import Notation, Unreadable, parse_numbers
from lsnd.inputs.tables.text import quoted
from lsnd.inputs.tables.units import Unit
from lsnd.inputs.tables.workbooks import UNSAVED_FORMULA
from lsnd.schemas.table import Column

_DASH = re.compile(r"\$? ?[-–—−]+")  # The accounting format shows nothing as "$ -".
_NOT_GIVEN = frozenset({"n/a", "na", "nan", "null", "none", "<na>"})
_SHEET_ERRORS = frozenset({"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"})
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_TRUE = ("true", "yes", "y", "t", "x", "1", "1.0", "✓", "wahr", "ja", "vrai", "oui", "verdadero", "sí", "是")
_FALSE = ("false", "no", "n", "f", "0", "0.0", "falsch", "nein", "faux", "non", "falso", "否")
_TRUTH = dict.fromkeys(_TRUE, True) | dict.fromkeys(_FALSE, False)
_MAX_TEXT = 10_000


def parse_values(
    cells: Sequence[Cell], column: Column, notation: Notation, units: Sequence[Unit] = ()
) -> list[object]:
    """For each cell a value, None or Unreadable. The other arguments are as for parse_numbers."""
    stated = list(zip(cells, units or [()] * len(cells), strict=True))
    if column.kind not in ("date", "time") and all(cell is None or isinstance(cell, str) for cell in cells):
        # A long column says the same few things over and over.
        distinct = list(dict.fromkeys(stated))
        value_of = dict(zip(distinct, _parse(distinct, column, notation), strict=True))
        return [value_of[cell] for cell in stated]
    return _parse(stated, column, notation)


def _parse(stated: Sequence[tuple[Cell, Unit]], column: Column, notation: Notation) -> list[object]:
    cells = [cell for cell, _ in stated]
    kept = [None if _means_nothing(cell, column) else cell for cell in cells]
    values: Sequence[object]
    if column.unit == "degrees":
        values = parse_numbers([in_degrees(cell, column) for cell in kept], column, notation)
    elif column.kind in ("number", "integer"):
        values = parse_numbers(kept, column, notation, [unit for _, unit in stated])
    elif column.kind in ("date", "time"):
        values = parse_dates(kept)
    else:
        parse = _text if column.kind == "text" else _truth
        values = [None if cell is None else parse(cell) for cell in kept]
    return [_formula_fault(cell) or value for cell, value in zip(cells, values, strict=True)]


def as_text(cell: Cell) -> str:
    """A cell as a name. A spreadsheet keeps the code 101 as a number, and pandas may make it 101.0."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_DASH.fullmatch(cell))


def _means_nothing(cell: Cell, column: Column) -> bool:
    if not isinstance(cell, str) or column.kind == "text":  # NA is a fine name for a port.
        return False
    return is_dash(cell) or (not column.required and cell.lower() in _NOT_GIVEN)


def _formula_fault(cell: Cell) -> Unreadable | None:
    if not isinstance(cell, str):
        return None
    if cell == UNSAVED_FORMULA:
        return Unreadable("the formula has no saved value", "Open the workbook in a spreadsheet and save it")
    if cell in _SHEET_ERRORS:
        return Unreadable(f"the cell holds the error {cell}", "Mend its formula, or type the value")
    return None


def _text(cell: Cell) -> str | Unreadable:
    text = as_text(cell)
    if _CONTROL.search(text):
        return Unreadable(f"{quoted(text)} holds a control character", "Type it again")
    if len(text) > _MAX_TEXT:
        return Unreadable(f"the text is longer than the limit of {_MAX_TEXT:,} characters", "Shorten it")
    return text


def _truth(cell: Cell) -> bool | Unreadable:
    return _TRUTH.get(str(cell).casefold(), Unreadable(f"{quoted(cell)} is not yes or no", "Type yes or no"))
