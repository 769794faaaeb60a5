"""The one reader of tables: cases, plans, scenario lists and prices all come through here.

    frame = read_table(path_or_dataframe_or_sheet, table)

gives the table's columns, typed and validated, or raises InputError with every problem. The frame's
index is each row's number in the file, and `frame.attrs` holds "file" (its name for messages),
"given" (the columns that the file has), "unknown" (its other headers) and "warnings".
"""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from lsnd.errors import Finding, InputError
from lsnd.inputs.findings import Findings, Unconvertible, Unreadable
from lsnd.inputs.tables.body import Body, read_body
from lsnd.inputs.tables.cells import Cell, Sheet, csv_sheet, frame_sheet
from lsnd.inputs.tables.coordinates import part_of_position
from lsnd.inputs.tables.currencies import ExchangeRates
from lsnd.inputs.tables.headers import Header, find_header, note_unread, spellings
from lsnd.inputs.tables.numbers import Notation, decimal_marks
from lsnd.inputs.tables.stated import row_units, share_of, title_units
from lsnd.inputs.tables.text import check_size, fold, read_bytes
from lsnd.inputs.tables.units import Unit, split_unit
from lsnd.inputs.tables.validation import Rule, validate
from lsnd.inputs.tables.values import parse_values
from lsnd.inputs.tables.workbooks import Workbook, is_workbook
from lsnd.schemas.table import Column, Table

TableSource = str | os.PathLike[str] | pd.DataFrame | Sheet
Resolver = Callable[[str], str | Unreadable | None]  # text as typed to its proper spelling, or to a blank


class Entries(NamedTuple):
    """A table's cells in long form, with where each stands and what unit its sheet states for it."""

    cells: dict[str, list[Cell]]
    rows: list[int]
    units: dict[str, list[Unit]]
    labels: list[str] | None = None  # each value's own column, in a matrix


def read_table(
    source: TableSource,
    table: Table,
    *,
    rates: ExchangeRates | None = None,
    units: Mapping[str, Unit] | None = None,
    warn_unread: bool = True,
) -> pd.DataFrame:
    """A validated table in its columns' own units. `units` adds to what the headers state."""
    findings = Findings()
    sheet = load_sheet(source, table)
    with findings.collecting():
        frame = parse_table(sheet, table, findings, rates=rates, units=units, warn_unread=warn_unread)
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
    sheet: Sheet,
    table: Table,
    findings: Findings,
    resolvers: Mapping[str, Resolver] | None = None,
    *,
    rules: Sequence[Rule] = (),
    rates: ExchangeRates | None = None,
    units: Mapping[str, Unit] | None = None,
    warn_unread: bool = False,
) -> pd.DataFrame:
    """As read_table, but only a table without its header raises. `resolvers` respell text columns."""
    header = find_header(sheet, table, findings)
    header.units.update(units or {})
    if warn_unread:
        note_unread(sheet, table, header, findings)
    entries = entries_of(sheet, table, header, read_body(sheet, table, header, findings), findings)
    frame = typed_frame(sheet, table, entries, findings, resolvers or {}, rates)
    validate(frame, table, sheet.file, findings, rules)
    frame.attrs = {"file": sheet.file, "given": tuple(header.positions), "unknown": tuple(header.unknown)}
    return frame


def entries_of(sheet: Sheet, table: Table, header: Header, body: Body, findings: Findings) -> Entries:
    columns = [column for column in table.columns if column.name in header.positions]
    cells = {column.name: [row.at(header.positions[column.name]) for row in body.rows] for column in columns}
    for column in columns:
        if column.unit == "degrees" and header.positions.get("latitude") == header.positions.get("longitude"):
            cells[column.name] = [part_of_position(cell, column) for cell in cells[column.name]]
    measured = [column for column in columns if column.kind in ("number", "integer")]
    headed = {c.name: body.units.get(c.name, ()) + header.units[c.name] for c in measured}
    titled = {}
    if body.notes or sheet.unit:
        named = {
            name: unit + split_unit(str(header.row.at(header.positions[name])))[1]
            for name, unit in headed.items()
        }
        titled = title_units(sheet, body.notes, table, named, findings)
    own = next((column.unit for column in columns if column.name == "value"), "the unit of its header")
    by_row = row_units(sheet, header.row, body.rows, header.unit_positions, own, findings)
    units = {}
    for column in measured:
        outer = headed[column.name] + titled.get(column.name, ())
        whole = {unit: (share_of(unit, column, table) if unit else ()) + outer for unit in set(by_row)}
        units[column.name] = [whole[unit] for unit in by_row]
    return Entries(cells, [row.number for row in body.rows], units)


def typed_frame(
    sheet: Sheet,
    table: Table,
    entries: Entries,
    findings: Findings,
    resolvers: Mapping[str, Resolver],
    rates: ExchangeRates | None,
) -> pd.DataFrame:
    """The frame is indexed by row, and has NA where a cell cannot be read."""
    cells, rows, units, labels = entries
    notation = Notation(decimal_marks(cell for name in units for cell in cells[name]), sheet.points, rates)
    arrays = {}
    for column in table.columns:
        given, stated = cells.get(column.name, [None] * len(rows)), units.get(column.name, ())
        values = parse_values(given, column, notation, stated)
        if column.name in resolvers:
            values = [resolvers[column.name](value) if isinstance(value, str) else value for value in values]
        if column.name in table.key:
            values = _one_spelling(values)
        told = set()
        for at, value in enumerate(values):
            if isinstance(value, Unreadable) or (value is None and column.required):
                if not (isinstance(value, Unconvertible) and value in told):
                    place = rows[at], labels[at] if labels else column.name
                    like = column.name if column.name in resolvers else None
                    findings.error(*(value or _empty(column)), sheet.file, *place, like=like)
                told.add(value)
                values[at] = None
        arrays[column.name] = pd.Series(values, dtype=column.dtype).array
    return pd.DataFrame(arrays, index=pd.Index(rows, dtype="int64"))


def _empty(column: Column) -> Unreadable:
    zero_allowed = column.kind in ("number", "integer") and column.at_least == 0
    return Unreadable("the value is missing", "Fill it in" + (", with 0 for none" if zero_allowed else ""))


def _one_spelling(keys: list[object]) -> list[object]:
    """Keys that differ only in letter case are the same key."""
    first: dict[str, str] = {}
    return [first.setdefault(key.casefold(), key) if isinstance(key, str) else key for key in keys]
