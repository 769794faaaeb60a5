"""A run as a formatted workbook: a summary, then a sheet for each table. Rows stream to the file."""

from collections.abc import Mapping
from itertools import chain, islice
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from lsnd.reports.export.pro_forma import PlanSheet, plan_sheets
from lsnd.reports.export.summary import Sections, summary
from lsnd.reports.export.tables import Exported
from lsnd.reports.measures import Row
from lsnd.study.results.run import Run
from lsnd.text import printable

_NAVY = "1F3A5F"
_TITLE = {"font": Font(name="Calibri", size=14, bold=True, color=_NAVY)}
_HEADER = {
    "font": Font(name="Calibri", size=11, bold=True, color="FFFFFF"),
    "fill": PatternFill("solid", fgColor=_NAVY),
}
_WRAPPED = {"alignment": Alignment(horizontal="left", vertical="top", wrap_text=True)}
_WHOLE = "#,##0;[Red]-#,##0"
# By the unit that ends a column's name; the first that fits.
_NUMBER_FORMATS = {
    "so2_t": "#,##0.00",
    **dict.fromkeys(("_per_teu", "_per_t", "_per_mj", "_attained", "_required"), "#,##0.00"),
    "usd": _WHOLE,
    "_mj": _WHOLE,
    "teu": _WHOLE,
    "_nm": _WHOLE,
    "_pct": '0.00"%";[Red]-0.00"%"',
    "_kn": "0.000",
    "_t": "#,##0.0",
    "_h": "#,##0.0",
    "_days": "#,##0.0",
    "_share": "0.0%",
    "day": "0.0",
    "full": "0%",
}
_ROWS_MEASURED, _WIDEST = 200, 60
_LINE_PT, _LINE_LENGTH = 15, 100


def write_workbook(
    path: Path, run: Run, result: Row | None, tables: list[Exported | PlanSheet], elsewhere: Mapping[str, str]
) -> None:
    """It leads with `result`. `elsewhere` names the file of each table that gets no sheet."""
    book = Workbook(write_only=True)
    sheets: list[Exported | PlanSheet] = [*tables, *(plan_sheets(result) if result else ())]
    contents = {sheet.name: sheet.meaning for sheet in sheets}
    try:
        _fill_summary(book.create_sheet("summary"), run, summary(run, result, contents, elsewhere))
        for table in sheets:
            if table.name not in elsewhere:
                _fill_table(book.create_sheet(table.name), table)
        book.save(path)
    except BaseException:
        # openpyxl leaves its temporary files to an exit handler, and they may be what fills the disk.
        for writer in filter(None, (vars(sheet).get("_writer") for sheet in book.worksheets)):
            Path(writer.out).unlink(missing_ok=True)
        raise


def _fill_table(sheet: Any, table: Exported | PlanSheet) -> None:
    types, rows = table.types, table.rows()
    first = list(islice(rows, _ROWS_MEASURED))
    for at, name in enumerate(types):
        lengths = (len(f"{row[at]:,.2f}" if isinstance(row[at], float) else str(row[at])) for row in first)
        width = max(len(name) + 5, 1.15 * max(lengths, default=0) + 4)
        sheet.column_dimensions[get_column_letter(at + 1)].width = min(width, _WIDEST)
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(types))}{table.size + 1}"
    sheet.append([_cell(sheet, name, _HEADER | _aligned(kind)) for name, kind in types.items()])
    # A row is written as it is appended, so one styled cell serves a whole column.
    cells = [_cell(sheet, None, _column_style(name, kind)) for name, kind in types.items()]
    for row in chain(first, rows):
        sheet.append([None if v is None else _put(cell, v) for cell, v in zip(cells, row, strict=True)])


def _column_style(name: str, sql_type: str) -> dict[str, Any]:
    if sql_type == "VARCHAR":
        return _aligned(sql_type) | {"quotePrefix": True}  # It stays text after it is edited, too.
    forms = (form for unit, form in _NUMBER_FORMATS.items() if name.endswith(unit))
    return _aligned(sql_type) | {"number_format": next(forms, "General")}


def _aligned(sql_type: str) -> dict[str, Any]:
    """Numbers are indented to keep their headers clear of the filter's button."""
    side, indent = ("left", 0) if sql_type == "VARCHAR" else ("right", 2)
    return {"alignment": Alignment(horizontal=side, indent=indent)}


def _cell(sheet: Any, value: object, style: Mapping[str, Any]) -> Any:
    cell = WriteOnlyCell(sheet)
    for part, setting in style.items():
        setattr(cell, part, setting)
    return _put(cell, value)


def _put(cell: Any, value: object) -> Any:
    if isinstance(value, str):
        cell.value = value if value.isprintable() else printable(value)  # XML has no control characters.
        cell.data_type = "s"  # openpyxl would take =… for a formula, and #N/A for an error.
    else:
        cell.value = value
    return cell


def _fill_summary(sheet: Any, run: Run, sections: Sections) -> None:
    for column, width in zip("ABC", (28, 14, 100), strict=True):
        sheet.column_dimensions[column].width = width
    sheet.sheet_view.showGridLines = False
    sheet.page_setup.fitToHeight, sheet.sheet_properties.pageSetUpPr.fitToPage = 0, True
    sheet.append([_cell(sheet, f"Plan for {run.info['case_name']}", _TITLE)])
    last = 1
    for heading, rows in sections.items():
        sheet.append([])
        sheet.append([_cell(sheet, text, _HEADER) for text in (heading, None, None)])
        for row, (name, value) in enumerate(rows, last + 3):
            _add_fact(sheet, row, name, value)
        last += 2 + len(rows)


def _add_fact(sheet: Any, row: int, name: object, value: object) -> None:
    """A number lines up in column B. Text runs on into C, and no spreadsheet fits such a row's height."""
    style: dict[str, Any] = {"number_format": _WHOLE}
    if isinstance(value, str):
        style = _WRAPPED | {"quotePrefix": True}
        sheet.merged_cells.add(f"B{row}:C{row}")
        sheet.row_dimensions[row].height = _LINE_PT * (len(value) // _LINE_LENGTH + value.count("\n") + 1)
    sheet.append([_cell(sheet, name, _WRAPPED), _cell(sheet, value, style)])
