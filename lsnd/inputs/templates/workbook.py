"""A case as a formatted workbook. Each header explains itself in a note, and a last sheet lists them all."""

import io
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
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


def workbook_bytes(grids: dict[str, Cells], about: str = "") -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    for name, grid in grids.items():
        _fill_table(book.create_sheet(name), grid, CASE_TABLES[name])
    _fill_guide(book.create_sheet("guide"))
    if about:
        sheet = book.create_sheet("README")
        for row, line in enumerate(about.splitlines(), start=1):
            _put(sheet, row, [line])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _fill_table(sheet: Any, grid: Cells, table: Table) -> None:
    for row, values in enumerate(grid, start=1):
        _put(sheet, row, values)
        sheet.cell(row, 1).font = _BOLD
    _style_header(sheet[1])
    for at, column in enumerate(zip(*grid, strict=True), start=1):
        if any(isinstance(value, int | float) for value in column):
            sheet.cell(1, at).alignment = Alignment(horizontal="right")
        elif at > 1:  # clear of the numbers to its left
            for row in range(1, len(grid) + 1):
                sheet.cell(row, at).alignment = Alignment(horizontal="left", indent=1)
    for cell, note in zip(sheet[1], _notes(grid[0], table), strict=False):
        cell.comment = Comment(note, "lsnd", height=130, width=300)
    _fit(sheet, grid)
    sheet.freeze_panes = "B2"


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
    _put(sheet, 1, [MATRIX_NOTE])
    row, listed = 3, []
    for title, text, columns in sections():
        _put(sheet, row, [title, text])
        sheet.cell(row, 1).font = _BOLD
        lines = [HEADINGS, *map(describe, columns)]
        for offset, line in enumerate(lines, start=1):
            _put(sheet, row + offset, line)
        _style_header(sheet[row + 1])
        listed += lines
        row += len(lines) + 2
    _fit(sheet, listed)


def _put(sheet: Any, row: int, values: Sequence[Any]) -> None:
    for column, value in enumerate(values, start=1):
        if value is None or value == "":
            continue
        # The type is set last: openpyxl would take text that starts with = for a formula, and would
        # round a float to 16 digits.
        cell = sheet.cell(row, column, str(value))
        cell.data_type = "s" if isinstance(value, str) else "n"
        if isinstance(value, str) and value[0] in "=+-@'":
            cell.quotePrefix = True  # It stays text after it is edited, too.


def _style_header(cells: Any) -> None:
    for cell in cells:
        cell.font, cell.fill = _HEADER_FONT, _HEADER_FILL


def _fit(sheet: Any, rows: Sequence[Sequence[Any]]) -> None:
    for at, values in enumerate(zip(*rows, strict=True), start=1):
        longest = max(len(str(value)) for value in values if value is not None)
        sheet.column_dimensions[get_column_letter(at)].width = min(max(1.15 * longest + 3, 9), 80)
