"""Where a table starts in its sheet, and which column is which."""

import math
import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import NamedTuple

from lsnd.errors import Finding, InputError
from lsnd.inputs.findings import Findings
from lsnd.inputs.limits import MAX_TITLE_ROWS
from lsnd.inputs.tables.cells import Row, Sheet
from lsnd.inputs.tables.numbers import parse_numbers
from lsnd.inputs.tables.text import fold, quoted
from lsnd.schemas.table import Column, Table

TOTALS = frozenset({"total", "totals", "sum", "grandtotal"})

_ANY_NUMBER = Column("any", "number", "A cell of a column whose meaning is not known yet.")


class Header(NamedTuple):
    row: Row
    positions: dict[str, int]  # by column name
    unknown: list[str]


def spellings(table: Table) -> dict[str, str]:
    """Each folded header that names a column: its name or an alias, bare or followed by its own unit."""
    return {
        fold(name + unit): column.name
        for column in table.columns
        for name in (*column.aliases, column.name)
        for unit in ("", column.unit)
    } | {fold(name): name for name in table.names}


def find_header(sheet: Sheet, table: Table, findings: Findings) -> Header:
    """The first row that names most columns. Raises InputError if it lacks a required one."""
    known = spellings(table)

    def named(row: Row) -> set[str]:
        return {known[name] for cell in row.cells if cell is not None and (name := fold(cell)) in known}

    row = max(sheet.rows[: MAX_TITLE_ROWS + 1], key=lambda row: len(named(row)), default=None)
    if row is None or not named(row):
        needed = [column.name for column in table.columns if column.required] or table.names
        cause = "the table is empty" if row is None else "no row names the table's columns"
        raise InputError(Finding(cause, f"Start it with the header {', '.join(needed)}", sheet.file))
    header = Header(row, {}, [])
    exact = {fold(cell) for cell in row.cells} & set(map(fold, table.names))
    for position, cell in enumerate(row.cells):
        name = None if cell is None else known.get(fold(cell))
        if name is None or (fold(name) in exact and fold(cell) != fold(name)):  # The name beats an alias.
            header.unknown.extend([] if cell is None else [str(cell)])
        elif header.positions.setdefault(name, position) != position:
            findings.error("two columns have this name", "Remove or rename one", sheet.file, row.number, name)
    _check_absent(sheet.file, table, header, findings)
    return header


def _check_absent(file: str, table: Table, header: Header, findings: Findings) -> None:
    unknown = {fold(name): name for name in header.unknown}
    missing = []
    for column in table.columns:
        if column.name in header.positions:
            continue
        near = get_close_matches(fold(column.name), unknown, n=1, cutoff=0.6 if column.required else 0.8)
        unit = f", in {column.unit}" if column.unit else ""
        if column.required:
            remedy = f"If {quoted(unknown[near[0]])} is it{unit}, rename that" if near else f"Add it{unit}"
            missing.append(Finding(f"there is no column {column.name}", remedy, file, header.row.number))
        elif near:
            cause = f"the column {quoted(unknown[near[0]])} is not read"
            findings.warn(cause, f"If it is {column.name}, rename it", file, header.row.number)
    if missing:
        raise InputError(missing)


def body(sheet: Sheet, header: Row, findings: Findings, *, last_optional: bool = False) -> Iterator[Row]:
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


def data_rows(sheet: Sheet, table: Table, header: Header, findings: Findings) -> list[Row]:
    """The rows of the body that fill one of the table's columns, without a row of their units."""
    columns = {header.positions[c.name]: c for c in table.columns if c.name in header.positions}
    last = columns.get(len(header.row.cells) - 1)
    rows = body(sheet, header.row, findings, last_optional=last is None or not last.required)
    filled = [row for row in rows if any(row.at(at) is not None for at in columns)]
    return filled[1:] if filled and _holds_units(filled[0], columns) else filled


def _holds_units(row: Row, columns: dict[int, Column]) -> bool:
    return all(row.at(at) is None or fold(row.at(at)) in ("", fold(c.unit)) for at, c in columns.items())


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
        *above, last = parse_numbers([row.at(at) for row in rows], _ANY_NUMBER, points=True)
        total = sum(value for value in above if isinstance(value, float))
        if isinstance(last, float) and last != 0 and math.isclose(last, total, rel_tol=1e-3):
            return True
    return False
