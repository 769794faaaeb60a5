"""A table of port pairs as a matrix, with origins down and destinations across."""

import re
from collections.abc import Iterator

from lsnd.errors import Finding, InputError
from lsnd.inputs.case.names import Names
from lsnd.inputs.findings import Findings, unread
from lsnd.inputs.limits import MAX_TITLE_ROWS
from lsnd.inputs.tables.body import TOTALS, rows_below
from lsnd.inputs.tables.cells import Cell, Row, Sheet
from lsnd.inputs.tables.headers import spellings
from lsnd.inputs.tables.numbers import is_amount
from lsnd.inputs.tables.sheets import Entries
from lsnd.inputs.tables.stated import row_units, share_of, title_units, unit_positions
from lsnd.inputs.tables.text import fold, quoted
from lsnd.inputs.tables.units import Unit, mentioned_units, read_unit
from lsnd.inputs.tables.values import as_text, is_dash
from lsnd.schemas.table import Table


def port_in(cell: Cell, ports: Names) -> str | None:
    return None if cell is None else ports.find(as_text(cell))


def matrix_header(sheet: Sheet, table: Table, ports: Names) -> Row | None:
    """The row of destinations, or None for a table in long form."""
    known, top = spellings(table), sheet.rows[: MAX_TITLE_ROWS + 1]
    named = [{known.get(fold(cell)) for cell in row.cells if not port_in(cell, ports)} for row in top]
    if any({"origin", "destination"} <= names for names in named):
        return None

    def score(row: Row, names: set[str | None]) -> int:
        numbers = (is_amount(cell) and not port_in(cell, ports) for cell in row.cells[1:])
        if any(numbers) and "origin" not in names:
            return 0
        codes = {port_in(cell, ports) for cell in row.cells} - {None}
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


def matrix_entries(sheet: Sheet, table: Table, header: Row, ports: Names, findings: Findings) -> Entries:
    rows = list(rows_below(sheet, header, findings))
    side = _origin_position(sheet, table, header, rows, ports)
    others = {
        at: str(cell) for at, cell in enumerate(header.cells) if at != side and not port_in(cell, ports)
    }
    unit_columns = unit_positions(others, spellings(table))
    destinations = _destinations(sheet, header, rows, (side, *unit_columns), ports, findings)
    down = _units_row(rows, side, destinations, ports)
    origins = list(_origins(sheet, rows[bool(down) :], side, destinations, ports, findings))
    value = next(column for column in table.columns if column.name == "value")
    data = [row for _, row in origins]
    last = max(destinations.values(), default=0)
    outer = _sheet_unit(sheet, table, header, side, last, data + rows[: bool(down)], findings)
    entries = Entries({"origin": [], "destination": [], "value": []}, [], {"value": []})
    for (origin, row), across in zip(
        origins, row_units(sheet, header, data, unit_columns, value.unit, findings), strict=True
    ):
        if table.name == "demand" and sheet.delimiter and len(row.cells) <= last:
            cause = "the row ends early, so its last ports get no demand"
            findings.warn(cause, "Check that no cell is lost", sheet.file, row.number)
        unit = share_of(across, value, table) if across else ()
        for destination, position in destinations.items():
            cell = row.at(position)
            if origin == destination:
                check_diagonal(cell, origin, (sheet.file, row.number, origin), findings)
            elif cell is not None and not is_dash(cell):
                entries.cells["origin"].append(origin)
                entries.cells["destination"].append(destination)
                entries.cells["value"].append(cell)
                entries.rows.append(row.number)
                entries.units["value"].append(unit + down.get(destination, ()) + outer)
    return entries._replace(labels=list(map(str, entries.cells["destination"])))


def _units_row(rows: list[Row], side: int, destinations: dict[str, int], ports: Names) -> dict[str, Unit]:
    """Each destination's unit, if the first row holds nothing else."""
    if not rows or port_in(rows[0].at(side), ports):
        return {}
    units = {port: read_unit(str(cell)) for port, at in destinations.items() if (cell := rows[0].at(at))}
    return {port: unit for port, unit in units.items() if unit} if all(units.values()) else {}


def _sheet_unit(
    sheet: Sheet, table: Table, header: Row, side: int, last: int, data: list[Row], findings: Findings
) -> Unit:
    """What the corner states, or a lone header past the `last` port's, and then the titles and notes."""
    texts = [
        cell
        for at, cell in enumerate(header.cells)
        if isinstance(cell, str) and (at <= side or (at > last and all(row.at(at) is None for row in data)))
    ]
    corner = tuple(word for text in texts for word in read_unit(text) or mentioned_units(text))
    taken = {header.number, *(row.number for row in data)}
    notes = [row for row in sheet.rows if row.number not in taken and row.cells != header.cells]
    return corner + title_units(sheet, notes, table, {"value": corner}, findings).get("value", ())


def _origin_position(sheet: Sheet, table: Table, header: Row, rows: list[Row], ports: Names) -> int:
    known = spellings(table)
    others = [at for at, cell in enumerate(header.cells) if not port_in(cell, ports)]
    for at in others:
        if known.get(fold(header.cells[at])) == "origin":
            return at
    side = max(
        others, key=lambda at: sum(bool(port_in(row.at(at), ports)) for row in rows[:200]), default=None
    )
    if side is None or re.match(r"(destination|to)\b", str(header.cells[side]), re.IGNORECASE):
        remedy = "Put origins down the first column, under the header origin, and destinations across"
        raise InputError(Finding("the matrix has no column of origins", remedy, sheet.file, header.number))
    return side


def _destinations(
    sheet: Sheet, header: Row, rows: list[Row], read: tuple[int, ...], ports: Names, findings: Findings
) -> dict[str, int]:
    """Each destination's position. `read` has those of the origins, and of any columns of units."""
    found: dict[str, int] = {}
    others = []
    # rows_below() has already refused a CSV row that is wider than its header.
    width = len(header.cells) if sheet.delimiter else max(len(row.cells) for row in (header, *rows))
    for at in range(width):
        if port := port_in(header.at(at), ports):
            if found.setdefault(port, at) != at:
                cause = f"the column of {port} is a duplicate"
                findings.error(cause, "Keep one of the two", sheet.file, header.number, port)
        elif at not in read and fold(header.at(at)) not in TOTALS:
            others.append(at)
    sides = {fold(row.at(read[0])) for row in rows}
    passed_over: dict[str, str | None] = {}
    for at in others:
        name, place = header.at(at), (sheet.file, header.number, str(at + 1))
        cells = [row.at(at) for row in rows if row.at(at) is not None and row.at(read[0]) is not None]
        like_port = name is not None and (fold(name) in sides or ports.resembles(as_text(name)))
        lost = any(map(is_amount, cells)) and (like_port or len(found) < len(ports.names))
        if lost and name is not None:
            findings.error(*ports.unknown(as_text(name)), *place, like="port")
        elif lost and at > read[0]:
            findings.error("the column has no port", "Type its code on top", *place)
        elif not all(port_in(cell, ports) for cell in cells):  # Names beside the codes say nothing new.
            passed_over[f"{at + 1} (without a header)" if name is None else quoted(name)] = None
    if passed_over:
        remedy = "A matrix holds only ports. Add a missing one to the ports table, or use a row for each pair"
        findings.warn(*unread("column", passed_over, remedy), sheet.file, header.number)
    return found


def _origins(
    sheet: Sheet, rows: list[Row], side: int, destinations: dict[str, int], ports: Names, findings: Findings
) -> Iterator[tuple[str, Row]]:
    first: dict[str, int] = {}
    for row in rows:
        name = row.at(side)
        if origin := port_in(name, ports):
            if first.setdefault(origin, row.number) == row.number:
                yield origin, row
                continue
            cause, remedy = f"{origin} is a duplicate of row {first[origin]}", "Keep one of the two"
        elif fold(name) in TOTALS or not any(is_amount(row.at(at)) for at in destinations.values()):
            continue
        elif name is None:
            cause, remedy = "the row has no port", "Type its code, or delete the row"
        else:
            cause, remedy = ports.unknown(as_text(name))
        findings.error(cause, remedy, sheet.file, row.number, "origin", like="port")


def check_diagonal(cell: Cell, port: str, place: tuple[str, int, str], findings: Findings) -> None:
    if cell is not None and re.search("[1-9]", str(cell)):
        cause = f"{quoted(cell)} from {port} to itself is not used"
        findings.warn(cause, "Check that the row has not slipped, and clear it", *place)
