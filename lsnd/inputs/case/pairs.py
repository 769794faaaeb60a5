"""Tables with a value for each pair of ports, as a matrix or in long form."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.case.names import Names
from lsnd.inputs.findings import Findings
from lsnd.inputs.limits import MAX_TITLE_ROWS
from lsnd.inputs.tables.cells import Cell, Row, Sheet
from lsnd.inputs.tables.headers import TOTALS, body, data_rows, find_header, spellings
from lsnd.inputs.tables.numbers import Unreadable
from lsnd.inputs.tables.sheets import typed_frame
from lsnd.inputs.tables.text import fold, quoted
from lsnd.inputs.tables.validation import validate
from lsnd.inputs.tables.values import as_text, is_dash
from lsnd.schemas.table import Table
from lsnd_core.model.problem import CANALS


class _Entries(NamedTuple):
    """A table's cells in long form, with the row and column where each value stands."""

    cells: dict[str, list[Cell]]
    rows: list[int]
    labels: list[str] | None


def parse_pairs(sheet: Sheet, table: Table, ports: Names, findings: Findings) -> pd.DataFrame:
    """The long form without its diagonal. It is indexed by row, and its extra `label` is the column."""
    matrix_header = _matrix_header(sheet, table, ports)
    if matrix_header:
        cells, rows, labels = _matrix_entries(sheet, table, matrix_header, ports, findings)
    else:
        cells, rows, labels = _long_entries(sheet, table, ports, findings)
    resolvers = {"origin": ports.resolve, "destination": ports.resolve, "canals": _canals}
    frame = typed_frame(sheet, table, cells, rows, findings, resolvers, labels)
    validate(frame, table, sheet.file, lambda at, name: (rows[at], labels[at] if labels else name), findings)
    return frame.assign(label=labels or "value")


def _canals(text: str) -> str | Unreadable | None:
    """In one spelling and order."""
    typed = [word for word in re.findall(r"[^\W_]+", text.casefold()) if word not in ("canal", "and", "none")]
    for word in typed:
        if word not in CANALS:
            return Unreadable(f"{quoted(word)} is an unknown canal", did_you_mean(word, CANALS))
    return " ".join(canal for canal in CANALS if canal in typed) or None


def _port(cell: Cell, ports: Names) -> str | None:
    return None if cell is None else ports.find(as_text(cell))


def _has_digits(cell: Cell) -> bool:
    """Whether a cell holds something like a number, as a note does not."""
    return cell is not None and bool(re.match(r"\W*(USD?\W*)?[0-9]", str(cell)[:50]))


def _matrix_header(sheet: Sheet, table: Table, ports: Names) -> Row | None:
    """The row of destinations, or None for a table in long form."""
    known, top = spellings(table), sheet.rows[: MAX_TITLE_ROWS + 1]
    named = [{known.get(fold(cell)) for cell in row.cells if not _port(cell, ports)} for row in top]
    if any({"origin", "destination"} <= names for names in named):
        return None

    def score(row: Row, names: set[str | None]) -> int:
        if any(_has_digits(cell) and not _port(cell, ports) for cell in row.cells) and "origin" not in names:
            return 0
        codes = {_port(cell, ports) for cell in row.cells} - {None}
        return len(codes) + ("origin" in names and bool(codes))

    scores = [score(row, names) for row, names in zip(top, named, strict=True)]
    if max(scores, default=0) >= 2:
        return top[scores.index(max(scores))]
    if any(names & {"destination", "value"} for names in named):
        return None
    for row, names in zip(top, named, strict=True):
        if "origin" in names:
            return row
    cause = "no row names the table's columns" if top else "the table is empty"
    remedy = "Start it with origin and the port codes, or with origin, destination, value"
    raise InputError(Finding(cause, remedy, sheet.file))


def _long_entries(sheet: Sheet, table: Table, ports: Names, findings: Findings) -> _Entries:
    header = find_header(sheet, table, findings)
    entries = _Entries({name: [] for name in header.positions}, [], None)
    for row in data_rows(sheet, table, header, findings):
        cells = {name: row.at(position) for name, position in header.positions.items()}
        origin, destination = _port(cells["origin"], ports), _port(cells["destination"], ports)
        if origin and origin == destination:
            _check_diagonal(cells["value"], origin, (sheet.file, row.number, "value"), findings)
            continue
        # A blank leaves a pair out. Only a blank demand would then go unnoticed, so it has to be typed.
        left_out = table.name != "demand" if cells["value"] is None else is_dash(cells["value"])
        if origin and destination and left_out:
            continue
        entries.rows.append(row.number)
        for name, cell in cells.items():
            entries.cells[name].append(cell)
    return entries


def _matrix_entries(sheet: Sheet, table: Table, header: Row, ports: Names, findings: Findings) -> _Entries:
    rows = list(body(sheet, header, findings))
    side = _origin_position(sheet, table, header, rows, ports)
    destinations = _destinations(sheet, header, rows, side, ports, findings)
    last = max(destinations.values(), default=0)
    cells: dict[str, list[Cell]] = {"origin": [], "value": []}
    numbers, labels = [], []
    for origin, row in _origins(sheet, rows, side, destinations, ports, findings):
        if table.name == "demand" and sheet.delimiter and len(row.cells) <= last:
            cause = "the row ends early, so its last ports get no demand"
            findings.warn(cause, "Check that no cell is lost", sheet.file, row.number)
        for destination, position in destinations.items():
            cell = row.at(position)
            if origin == destination:
                _check_diagonal(cell, origin, (sheet.file, row.number, origin), findings)
            elif cell is not None and not is_dash(cell):
                cells["origin"].append(origin)
                cells["value"].append(cell)
                numbers.append(row.number)
                labels.append(destination)
    return _Entries(cells | {"destination": list(labels)}, numbers, labels)


def _origin_position(sheet: Sheet, table: Table, header: Row, rows: list[Row], ports: Names) -> int:
    known = spellings(table)
    others = [at for at, cell in enumerate(header.cells) if not _port(cell, ports)]
    for at in others:
        if known.get(fold(header.cells[at])) == "origin":
            return at
    side = max(others, key=lambda at: sum(bool(_port(row.at(at), ports)) for row in rows[:200]), default=None)
    if side is None or re.match(r"(destination|to)\b", str(header.cells[side]), re.IGNORECASE):
        remedy = "Put origins down the first column, under the header origin, and destinations across"
        raise InputError(Finding("the matrix has no column of origins", remedy, sheet.file, header.number))
    return side


def _destinations(
    sheet: Sheet, header: Row, rows: list[Row], side: int, ports: Names, findings: Findings
) -> dict[str, int]:
    """Each destination's position. Totals and notes are passed over, but numbers never silently."""
    found: dict[str, int] = {}
    strangers = []
    # body() has already refused a CSV row that is wider than its header.
    width = len(header.cells) if sheet.delimiter else max(len(row.cells) for row in (header, *rows))
    filled = {at for row in rows for at, cell in enumerate(row.cells) if _has_digits(cell)}
    for at in range(width):
        if port := _port(header.at(at), ports):
            if found.setdefault(port, at) != at:
                cause = f"the column of {port} is a duplicate"
                findings.error(cause, "Keep one of the two", sheet.file, header.number, port)
        elif at != side and at in filled and fold(header.at(at)) not in TOTALS:
            strangers.append(at)
    sides = {fold(row.at(side)) for row in rows}
    for at in strangers:
        name, place = header.at(at), (sheet.file, header.number, str(at + 1))
        like_port = name is not None and (fold(name) in sides or ports.resembles(as_text(name)))
        if len(found) == len(ports.names) and not like_port:
            column = "a column without a header" if name is None else quoted(name)
            remedy = "If it is one, add it to the ports table"
            findings.warn(f"{column} is no port, and is not read", remedy, *place)
        elif name is not None:
            findings.error(*ports.unknown(as_text(name)), *place, like="port")
        elif at > side:
            findings.error("the column has no port", "Type its code on top", *place)
    return found


def _origins(
    sheet: Sheet, rows: list[Row], side: int, destinations: dict[str, int], ports: Names, findings: Findings
) -> Iterator[tuple[str, Row]]:
    first: dict[str, int] = {}
    for row in rows:
        name = row.at(side)
        if origin := _port(name, ports):
            if first.setdefault(origin, row.number) == row.number:
                yield origin, row
                continue
            cause, remedy = f"{origin} is a duplicate of row {first[origin]}", "Keep one of the two"
        elif fold(name) in TOTALS or not any(_has_digits(row.at(at)) for at in destinations.values()):
            continue
        elif name is None:
            cause, remedy = "the row has no port", "Type its code, or delete the row"
        else:
            cause, remedy = ports.unknown(as_text(name))
        findings.error(cause, remedy, sheet.file, row.number, "origin", like="port")


def _check_diagonal(cell: Cell, port: str, place: tuple[str, int, str], findings: Findings) -> None:
    if cell is not None and re.search("[1-9]", str(cell)):
        cause = f"{quoted(cell)} from {port} to itself is not used"
        findings.warn(cause, "Check that the row has not slipped, and clear it", *place)
