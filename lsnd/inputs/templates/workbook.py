"""A case as a formatted workbook. Each header explains itself in a note, and a last sheet lists them all."""

import io
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from lsnd.inputs.templates.layout import Cells
from lsnd.inputs.templates.reference import HEADINGS, MATRIX_NOTE, describe, is_pair_table, sections
from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.table import Table

_HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_HEADER_FILL = PatternFill("solid", fgColor="1F3A5F")
_BOLD = Font(name="Calibri", size=11, bold=True)
_RIGHT = Alignment(horizontal="right")
_INDENTED = Alignment(horizontal="left", indent=1)  # clear of the numbers to its left


def workbook_bytes(grids: dict[str, Cells], about: str = "") -> bytes:
    book = Workbook(write_only=True)  # The distances of 400 ports would fill gigabytes as cells.
    for name, grid in grids.items():
        _fill_table(book.create_sheet(name), grid, CASE_TABLES[name])
    _fill_guide(book.create_sheet("guide"))
    if about:
        sheet = book.create_sheet("README")
        for line in about.splitlines():
            sheet.append([_cell(sheet, line)])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _fill_table(sheet: Any, grid: Cells, table: Table) -> None:
    _fit(sheet, grid)
    sheet.freeze_panes = "B2"
    numeric = [any(isinstance(value, int | float) for value in column) for column in zip(*grid, strict=True)]
    header = _header(sheet, grid[0])
    for cell, note in zip(header, _notes(grid[0], table), strict=False):
        cell.comment = Comment(note, "lsnd", height=130, width=300)
    for at, cell in enumerate(header):
        cell.alignment = _RIGHT if numeric[at] else _INDENTED if at else Alignment()
    sheet.append(header)
    for values in grid[1:]:
        cells = [_cell(sheet, value) for value in values]
        for at, cell in enumerate(cells):
            if cell is not None and not at:
                cell.font = _BOLD
            elif cell is not None and not numeric[at]:
                cell.alignment = _INDENTED
        sheet.append(cells)


def _notes(header: list[str], table: Table) -> list[str]:
    """For the first headers, what goes under each."""
    notes = {
        name: f"{meaning}\nHolds: {holds}{f', in {unit}' if unit else ''}\nNeeded: {needed}"
        for name, holds, unit, needed, meaning in map(describe, table.columns)
    }
    if is_pair_table(table) and not {"destination", "value"} <= set(header):
        return [f"Origins down, destinations across.\n{notes['value']}"]
    return [notes[name] for name in header if name in notes]


def _fill_guide(sheet: Any) -> None:
    parts = [(title, text, [describe(column) for column in columns]) for title, text, columns in sections()]
    _fit(sheet, [HEADINGS, *(line for _, _, lines in parts for line in lines)])
    sheet.append([_cell(sheet, MATRIX_NOTE)])
    for title, text, lines in parts:
        heading = _cell(sheet, title)
        heading.font = _BOLD
        sheet.append([])
        sheet.append([heading, _cell(sheet, text)])
        sheet.append(_header(sheet, HEADINGS))
        for line in lines:
            sheet.append([_cell(sheet, value) for value in line])


def _cell(sheet: Any, value: Any) -> Any:
    if value is None or value == "":
        return None
    # The type is set last: openpyxl would take text that starts with = for a formula, and would
    # round a float to 16 digits.
    cell = WriteOnlyCell(sheet, str(value))
    cell.data_type = "s" if isinstance(value, str) else "n"
    if isinstance(value, str) and value[0] in "=+-@'":
        cell.quotePrefix = True  # It stays text after it is edited, too.
    return cell


def _header(sheet: Any, names: Sequence[Any]) -> list[Any]:
    cells = [_cell(sheet, name) for name in names]
    for cell in cells:
        cell.font, cell.fill = _HEADER_FONT, _HEADER_FILL
    return cells


def _fit(sheet: Any, rows: Sequence[Sequence[Any]]) -> None:
    for at, values in enumerate(zip(*rows, strict=True), start=1):
        longest = max(len(str(value)) for value in values if value is not None)
        sheet.column_dimensions[get_column_letter(at)].width = min(max(1.15 * longest + 3, 9), 80)
