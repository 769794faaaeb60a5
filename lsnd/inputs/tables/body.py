"""The rows under a header: which hold data, and which are units, notes or totals."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from lsnd.inputs.findings import Findings
from lsnd.inputs.tables.cells import Row, Sheet
from lsnd.inputs.tables.headers import Header
from lsnd.inputs.tables.numbers import Notation, is_amount, parse_numbers
from lsnd.inputs.tables.text import fold
from lsnd.inputs.tables.units import Unit, mentioned_units, read_unit
from lsnd.schemas.table import Column, Table

TOTALS = frozenset({"total", "totals", "sum", "grandtotal"})

_ANY_NUMBER = Column("any", "number", "A cell of a column whose meaning is not known yet.")


class Body(NamedTuple):
    rows: list[Row]  # those that fill one of the table's columns
    units: dict[str, Unit]  # by column, from a row of units under the header
    notes: list[Row]  # titles, comments and footnotes


def read_body(sheet: Sheet, table: Table, header: Header, findings: Findings) -> Body:
    columns = {header.positions[c.name]: c for c in table.columns if c.name in header.positions}
    last = columns.get(len(header.row.cells) - 1)
    below = rows_below(sheet, header.row, findings, last_optional=last is None or not last.required)
    rows = [row for row in below if any(row.at(at) is not None for at in columns)]
    while len(columns) > 1 and rows and _is_footnote(rows[-1]):
        rows.pop()
    units, notes = {}, _notes_among(sheet, header.row, rows)
    if rows and _holds_units(rows[0], header.row, columns):
        first = rows.pop(0)
        units = {name: read_unit(str(first.at(at) or "")) or () for name, at in header.positions.items()}
    return Body(rows, units, notes)


def _notes_among(sheet: Sheet, header: Row, data: list[Row]) -> list[Row]:
    """The titles, and the rows of one cell that are not data."""
    taken = {header.number, *(row.number for row in data)}
    others = (row for row in sheet.rows if row.number not in taken)
    return [row for row in others if row.number < header.number or len(_filled(row)) == 1]


def _filled(row: Row) -> list[object]:
    return [cell for cell in row.cells if cell is not None]


def _is_footnote(row: Row) -> bool:
    """A sentence about units, such as "All rates in EUR"."""
    first, *others = _filled(row)
    return not others and isinstance(first, str) and " " in first and bool(mentioned_units(first))


def rows_below(
    sheet: Sheet, header: Row, findings: Findings, *, last_optional: bool = False
) -> Iterator[Row]:
    """The rows under a header, without comments, repeats of the header, and a last row of totals.

    A CSV row with too many cells is an error: an unquoted 1,860 has pushed its values out of place.
    """
    rows = [row for row in sheet.rows if row.number > header.number and not _is_aside(row, header)]
    width = len(header.cells)
    shortest = min((len(row.cells) for row in rows), default=0)
    for row in rows[:-1] if _ends_in_totals(rows) else rows:
        if sheet.delimiter and len(row.cells) > width:
            # An empty cell beyond the header is harmless if every row ends in a delimiter, but it may
            # also be an optional last value, pushed along.
            pushed = len(row.cells) > shortest or (last_optional and _has_split_number(row))
            if any(row.cells[width:]) or (pushed and sheet.delimiter == ","):
                cause = f"the row has {len(row.cells)} cells, and the header has {width}"
                remedy = f"Put any value with {sheet.delimiter!r} in quotation marks, or name the column"
                findings.error(cause, remedy, sheet.file, row.number)
        yield row


def _holds_units(row: Row, header: Row, columns: dict[int, Column]) -> bool:
    """A header that is merged down into this row repeats in it."""
    return all(
        (cell := row.at(at)) in (None, header.at(at))
        or fold(cell) in ("", fold(column.unit))
        or (column.kind in ("number", "integer") and _is_unit(cell, column))
        for at, column in columns.items()
    )


def _is_unit(cell: object, column: Column) -> bool:
    """40' is a box, except where it can be a draft in feet."""
    return bool(read_unit(str(cell))) and not (column.unit == "m" and is_amount(cell))


def _has_split_number(row: Row) -> bool:
    return bool(re.search(r",\$?[0-9]{1,3},[0-9]{3}[,.]", ",".join(map(str, row.cells))))


def _is_aside(row: Row, header: Row) -> bool:
    first = row.cells[0]
    comment = isinstance(first, str) and first.startswith(("# ", "```")) and not any(row.cells[1:])
    return comment or row.cells == header.cells


def _ends_in_totals(rows: list[Row]) -> bool:
    """The word alone is not enough, as Total could be a ship's name: some column must add up."""
    if len(rows) < 2 or not any(fold(cell) in TOTALS for cell in rows[-1].cells):
        return False
    for at in range(min(len(rows[-1].cells), 20)):
        *above, last = parse_numbers([row.at(at) for row in rows], _ANY_NUMBER, Notation(points=True))
        total = sum(value for value in above if isinstance(value, float))
        if isinstance(last, float) and last != 0 and math.isclose(last, total, rel_tol=1e-3):
            return True
    return False
