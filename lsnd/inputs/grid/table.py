"""A table of scenarios, one to a row."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.case.convert import records
from lsnd.inputs.findings import Findings, Unreadable
from lsnd.inputs.grid.cells import unknown_axis
from lsnd.inputs.grid.remarks import holds_remarks
from lsnd.inputs.grid.values import as_change, means_unset
from lsnd.inputs.limits import MAX_TITLE_ROWS
from lsnd.inputs.tables.cells import Cell, Percentage, Row, Sheet
from lsnd.inputs.tables.currencies import ExchangeRates
from lsnd.inputs.tables.headers import Header, find_header
from lsnd.inputs.tables.sheets import load_sheet, parse_table
from lsnd.inputs.tables.text import quoted
from lsnd.inputs.tables.yaml_files import Document
from lsnd.schemas.axes import AXES, SCENARIO_LIST, cell_axis, table_named
from lsnd.schemas.table import Column, Table

_WITH_UNIT = re.compile(r"(.+\.[^.(\[]+?)( *[(\[][^.]*)?")


def scenario_rows(
    source: Path | pd.DataFrame, rates: ExchangeRates, findings: Findings, fuel_axes: Collection[str] = ()
) -> Iterator[tuple[str | None, Document]]:
    """Each row's name and its settings, which are yet to be checked against their axes' limits."""
    sheet, cell_axes = _with_cell_axes(load_sheet(source, _with_columns(fuel_axes)))
    table = _with_columns([*fuel_axes, *cell_axes])
    header = find_header(sheet, table, Findings())
    _note_unread(sheet, header, findings)
    sheet, unset = _as_plain_numbers(sheet, header, findings)
    frame = parse_table(sheet, table, findings, rates=rates)
    if frame.empty and not findings.errors:
        raise InputError(Finding("the table has no scenarios", "Add a row for each", sheet.file))
    for axis in header.positions:
        if axis != "name" and frame[axis].isna().all():
            findings.warn("the column has no values", "Fill it in, or remove it", sheet.file, None, axis)
    for line, row in zip(frame.index.tolist(), records(frame[list(header.positions)]), strict=True):
        given = {axis: value for axis, value in row.items() if value is not None and axis != "name"}
        given |= {axis: "none" for axis in given if (line, axis) in unset}
        yield row.get("name"), Document(given, sheet.file, {(axis,): line for axis in given})


def _with_columns(axes: Iterable[str]) -> Table:
    own = (
        Column(axis, AXES[axis].kind, "", AXES[axis].unit, False)
        for axis in dict.fromkeys(axes)
        if axis not in AXES
    )
    return replace(SCENARIO_LIST, columns=(*SCENARIO_LIST.columns, *own))


def _with_cell_axes(sheet: Sheet) -> tuple[Sheet, list[str]]:
    """The sheet with each header TABLE.ROW.COLUMN in its axis's spelling, and those axes."""
    found = []

    def respelt(cell: Cell) -> Cell:
        parts = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
        if not parts or not (axis := cell_axis(parts[1].strip())):
            return cell
        found.append(axis.name)
        return axis.name + (parts[2] or "")

    rows = list(sheet.rows)
    for at, row in enumerate(rows[: MAX_TITLE_ROWS + 1]):
        if not found:  # Below the header, such a text is a scenario's name.
            rows[at] = row._replace(cells=list(map(respelt, row.cells)))
    return replace(sheet, rows=rows), found


def _note_unread(sheet: Sheet, header: Header, findings: Findings) -> None:
    """Remarks get one warning. Any other column may be an axis, so running without it would mislead."""
    rows, remarks = [row for row in sheet.rows if row.number > header.row.number], []
    for at, cell in enumerate(header.row.cells):
        name, cells = "" if cell is None else str(cell), [row.at(at) for row in rows]
        if name not in header.unknown and (name or all(cell is None for cell in cells)):
            continue
        if "." in name and table_named(name.partition(".")[0]):
            findings.error(*unknown_axis(name), sheet.file, header.row.number)
        elif holds_remarks(name, cells):
            remarks.append(quoted(name) if name else f"column {at + 1}, which has no header")
        else:
            remedy = f"{did_you_mean(name, SCENARIO_LIST.names)}, or head it Remarks if it is no axis"
            findings.error(f"{quoted(name)} is not a known column", remedy, sheet.file, like="unknown column")
    if remarks:
        cause = f"these columns are taken for remarks, and are not read: {', '.join(remarks)}"
        findings.warn(cause, "If one is an axis, give it the axis's name", sheet.file, header.row.number)


def _as_plain_numbers(sheet: Sheet, header: Header, findings: Findings) -> tuple[Sheet, set[tuple[int, str]]]:
    """Any other table reads +20% as 0.2, and refuses none. Returns too the rows and axes that say none."""
    unset = set()
    axes = {at: AXES[name] for name, at in header.positions.items() if name != "name"}

    def read(row: Row, at: int, cell: Cell) -> Cell:
        if row.number <= header.row.number or at not in axes or axes[at].kind == "text":
            return cell
        if means_unset(axes[at], cell):
            unset.add((row.number, axes[at].name))
            return 1.0
        text = cell.shown if isinstance(cell, Percentage) else cell
        change = as_change(axes[at], text) if isinstance(text, str) else None
        if isinstance(change, Unreadable):
            findings.error(*change, sheet.file, row.number, axes[at].name)
            return 1.0  # in its place, so that the fault is named once
        return cell if change is None else change

    rows = [row._replace(cells=[read(row, *cell) for cell in enumerate(row.cells)]) for row in sheet.rows]
    return replace(sheet, rows=rows), unset
