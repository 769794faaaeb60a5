"""The one reader of tables: cases, plans, scenario lists and prices all come through here.

    frame = read_table(path_or_dataframe_or_sheet, table)

gives the table's columns, typed and validated, or raises InputError with every problem. The frame's
index is each row's number in the file, and `frame.attrs` holds "file" (its name for messages),
"given" (the columns that the file has), "unknown" (its other headers) and "warnings".
"""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import pandas as pd

from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.findings import Findings
from lsnd.inputs.tables.cells import Cell, Sheet, csv_sheet, frame_sheet
from lsnd.inputs.tables.headers import data_rows, find_header, spellings
from lsnd.inputs.tables.numbers import OTHER_CURRENCY, Unreadable, decimal_marks
from lsnd.inputs.tables.text import check_size, fold, quoted, read_bytes
from lsnd.inputs.tables.validation import validate
from lsnd.inputs.tables.values import parse_values
from lsnd.inputs.tables.workbooks import Workbook, is_workbook
from lsnd.schemas.table import Column, Table

TableSource = str | os.PathLike[str] | pd.DataFrame | Sheet
Resolver = Callable[[str], str | Unreadable | None]  # text as typed to its proper spelling, or to a blank


def read_table(source: TableSource, table: Table, *, refuse_unknown: bool = False) -> pd.DataFrame:
    """A validated table. Columns that `table` lacks are passed over, unless `refuse_unknown`."""
    findings = Findings()
    sheet = load_sheet(source, table)
    with findings.collecting():
        frame = parse_table(sheet, table, findings)
        for name in frame.attrs["unknown"] if refuse_unknown else ():
            cause = f"{quoted(name)} is not a known column"
            findings.error(cause, did_you_mean(name, table.names), sheet.file, like="unknown column")
    findings.raise_errors()
    frame.attrs["warnings"] = tuple(findings.warnings)
    return frame


def load_sheet(source: TableSource, table: Table) -> Sheet:
    if isinstance(source, Sheet):
        return source
    if isinstance(source, str | os.PathLike):
        return sheet_from_bytes(read_bytes(Path(source)), Path(source).name, table)
    return frame_sheet(source, table.name)


def sheet_from_bytes(data: bytes, file: str, table: Table) -> Sheet:
    """The cells of CSV text, or of the workbook's sheet that is named for the table or is its only one."""
    check_size(data, file)
    if not is_workbook(data):
        return csv_sheet(data, file, spellings(table))
    book = Workbook(data, file)
    names = [name for name in book.names if fold(name) == fold(table.name)] or book.names
    filled = [sheet for sheet in map(book.sheet, names) if sheet.rows]
    if len(filled) > 1:
        cause = f"it is not clear which sheet holds the {table.name}"
        raise InputError(Finding(cause, f"Name just one sheet {table.name}", file))
    return filled[0] if filled else Sheet(file, [])


def parse_table(
    sheet: Sheet, table: Table, findings: Findings, resolvers: Mapping[str, Resolver] | None = None
) -> pd.DataFrame:
    """As read_table, but only a table without its header raises. `resolvers` check text columns."""
    header = find_header(sheet, table, findings)
    positions = header.positions
    rows = data_rows(sheet, table, header, findings)
    cells = {name: [row.at(position) for row in rows] for name, position in positions.items()}
    numbers = [row.number for row in rows]
    frame = typed_frame(sheet, table, cells, numbers, findings, resolvers or {})
    validate(frame, table, sheet.file, lambda at, name: (numbers[at], name), findings)
    frame.attrs = {"file": sheet.file, "given": tuple(positions), "unknown": tuple(header.unknown)}
    return frame


def typed_frame(
    sheet: Sheet,
    table: Table,
    cells: Mapping[str, Sequence[Cell]],
    rows: Sequence[int],
    findings: Findings,
    resolvers: Mapping[str, Resolver],
    labels: Sequence[str] | None = None,
) -> pd.DataFrame:
    """Cells by column to a frame, indexed by `rows`. A matrix gives `labels`, each value's own column."""
    numeric = [column.name for column in table.columns if column.kind in ("number", "integer")]
    marks = decimal_marks(cell for name in numeric for cell in cells.get(name, ()))
    arrays = {}
    for column in table.columns:
        given = cells.get(column.name, [None] * len(rows))
        values = parse_values(given, column, marks, points=sheet.points)
        if column.name in resolvers:
            values = [resolvers[column.name](value) if isinstance(value, str) else value for value in values]
        if column.name in table.key:
            values = _one_spelling(values)
        for at, value in enumerate(values):
            if isinstance(value, Unreadable) or (value is None and column.required):
                cause, remedy = value or _empty(column)
                finding = Finding(cause, remedy, sheet.file, rows[at], labels[at] if labels else column.name)
                findings.errors.add(finding, like=column.name if column.name in resolvers else None)
                values[at] = None
        if column.name in numeric:
            note_currency(sheet.file, given, rows, findings)
        arrays[column.name] = pd.Series(values, dtype=column.dtype).array
    return pd.DataFrame(arrays, index=pd.Index(list(rows), dtype="int64"))


def note_currency(file: str, cells: Sequence[Cell], rows: Sequence[int], findings: Findings) -> None:
    for cell, row in zip(cells, rows, strict=True):
        if isinstance(cell, str) and OTHER_CURRENCY.search(cell):
            cause = f"{quoted(cell)} and its like are read as they stand, and all money counts as USD"
            findings.warn(cause, "Convert them if they are in another currency", file, row)
            return


def _empty(column: Column) -> Unreadable:
    zero_allowed = column.kind in ("number", "integer") and column.at_least == 0
    return Unreadable("the value is missing", "Fill it in" + (", with 0 for none" if zero_allowed else ""))


def _one_spelling(keys: list[object]) -> list[object]:
    """Keys that differ only in letter case are the same key."""
    first: dict[str, str] = {}
    return [first.setdefault(key.casefold(), key) if isinstance(key, str) else key for key in keys]
