"""Where a table starts in its sheet, which column is which, and which are not read."""

from collections.abc import Collection, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from lsnd.errors import Finding, InputError
from lsnd.inputs.findings import Findings, likeliest, unread
from lsnd.inputs.limits import MAX_TITLE_ROWS
from lsnd.inputs.tables.cells import Cell, Row, Sheet
from lsnd.inputs.tables.stated import unit_positions
from lsnd.inputs.tables.text import fold, quoted
from lsnd.inputs.tables.units import (
    Unit,
    fitting,
    header_readings,
    own_words,
    read_unit,
    signs_in,
    split_unit,
    unit_of,
)
from lsnd.schemas.table import Column, Table

_BY_NAME, _BY_ALIAS, _IN_ANOTHER_UNIT, _IN_AN_UNFIT_UNIT = range(4)


class Match(NamedTuple):
    rank: int  # Of two headers for one column, the lower wins.
    names: list[str]  # several where one header fills them all, as speed does
    unit: Unit = ()


class Header(NamedTuple):
    row: Row
    positions: dict[str, int]  # by column name
    units: dict[str, Unit]  # what each one's header adds to its name
    unit_positions: list[int]  # of the columns that hold each row's unit or currency
    unread: dict[int, str]  # the other headers, by position

    @property
    def unknown(self) -> list[str]:
        return list(self.unread.values())


class ColumnNames:
    """The headers that name a table's columns: a name or an alias, bare or with a unit."""

    def __init__(self, table: Table) -> None:
        self._columns, self._names = table.columns, set(table.names)
        self.exact: dict[str, Match] = {}
        for column in table.columns:
            for spelling in {
                fold(name + unit) for name in (*column.aliases, column.name) for unit in ("", column.unit)
            }:
                self.exact.setdefault(spelling, Match(_BY_ALIAS, [])).names.append(column.name)
        self.exact |= {fold(name): Match(_BY_NAME, [name]) for name in table.names}

    def match(self, cell: Cell, *, loosely: bool = True) -> Match | None:
        if cell is None:
            return None
        if cell in self._names:  # Two names may differ only in their marks, as an axis's row can.
            return Match(_BY_NAME, [str(cell)])
        if match := self.exact.get(fold(cell)):
            return match._replace(unit=signs_in(str(cell)))
        for name, others in header_readings(cell) if loosely and isinstance(cell, str) else ():
            if name in self._stems and (unit := unit_of(others)):
                matches = sorted(self._with_unit(name, unit), key=lambda match: match.rank)
                if matches:
                    return matches[0]._replace(
                        names=[m.names[0] for m in matches if m.rank == matches[0].rank]
                    )
        return None

    @cached_property
    def _stems(self) -> dict[str, list[tuple[Column, set[str]]]]:
        """Each spelling of a number, also without its unit; a header must then state those dimensions."""
        stems: dict[str, list[tuple[Column, set[str]]]] = {}
        for column in (column for column in self._columns if own_words(column.unit)):
            for spelling in (column.name, *column.aliases):
                stem, unit = split_unit(spelling)
                stems.setdefault(fold(spelling), []).append((column, set()))
                if unit:
                    stems.setdefault(stem, []).append((column, {word.dimension for word in unit}))
        return stems

    def _with_unit(self, stem: str, unit: Unit) -> Iterator[Match]:
        stated = {word.dimension for word in unit}
        for column in dict.fromkeys(column for column, needed in self._stems[stem] if needed <= stated):
            if fitting(unit, column.unit) == unit:
                yield Match(_IN_ANOTHER_UNIT, [column.name], unit)
            elif column.required and stem:
                yield Match(_IN_AN_UNFIT_UNIT, [column.name], unit)


column_names = lru_cache(maxsize=32)(ColumnNames)


def spellings(table: Table) -> dict[str, str]:
    """Each folded header that names a column in its own unit."""
    return {spelling: match.names[0] for spelling, match in column_names(table).exact.items()}


def find_header(sheet: Sheet, table: Table, findings: Findings) -> Header:
    """The first row that names most columns. Raises InputError if it lacks a required one."""
    known = column_names(table)

    def named(row: Row) -> set[str]:
        loosely = not any(str(cell).replace(".", "").isdigit() for cell in row.cells[:50])
        matches = (known.match(cell, loosely=loosely) for cell in row.cells)
        return {name for match in matches if match for name in match.names}

    row = max(sheet.rows[: MAX_TITLE_ROWS + 1], key=lambda row: len(named(row)), default=None)
    if row is None or not named(row):
        needed = [column.name for column in table.columns if column.required] or table.names
        cause = "the table is empty" if row is None else "no row names the table's columns"
        raise InputError(Finding(cause, f"Start it with the header {', '.join(needed)}", sheet.file))
    best: dict[str, tuple[int, Match]] = {}
    copies = set()
    matches = [(at, match) for at, cell in enumerate(row.cells) if (match := known.match(cell))]
    for at, match in sorted(matches, key=lambda found: found[1].rank):
        for name in match.names:
            first, rival = best.setdefault(name, (at, match))
            if first != at and rival.rank == match.rank:
                copies.add(at)
                if any(one.at(at) != one.at(first) for one in sheet.rows if one.number >= row.number):
                    findings.error(
                        "two columns have this name", "Remove or rename one", sheet.file, row.number, name
                    )
    positions = {name: at for name, (at, _) in sorted(best.items(), key=lambda item: item[1][0])}
    taken = {*positions.values(), *copies}
    others = {at: str(cell) for at, cell in enumerate(row.cells) if cell is not None and at not in taken}
    units = unit_positions(others, known.exact)
    others = {at: text for at, text in others.items() if at not in units}
    header = Header(row, positions, {name: match.unit for name, (_, match) in best.items()}, units, others)
    if missing := list(_missing(sheet.file, table, header)):
        raise InputError(missing)
    return header


def _missing(file: str, table: Table, header: Header) -> Iterator[Finding]:
    unknown = {fold(name): name for name in header.unknown}
    for column in table.columns:
        if column.required and column.name not in header.positions:
            near = next(
                filter(None, (likeliest(fold(name), unknown) for name in (column.name, *column.aliases))),
                None,
            )
            unit = f", in {column.unit}" if column.unit else ""
            remedy = f"If {quoted(near)} is it{unit}, rename that" if near else f"Add it{unit}"
            if unknown and not near:
                remedy += f", or rename one that is not read: {', '.join(map(quoted, header.unknown[:5]))}"
            yield Finding(f"there is no column {column.name}", remedy, file, header.row.number)


def note_unread(
    sheet: Sheet, table: Table, header: Header, findings: Findings, expected: Collection[str] = ()
) -> None:
    """One warning for all the columns that hold something and are not read, but for the `expected` ones."""
    rows = [row for row in sheet.rows if row.number > header.row.number]
    read = {*header.positions.values(), *header.unit_positions}
    data = [row for row in rows if any(row.at(at) is not None for at in read)]
    absent = {spelling: name for spelling, name in spellings(table).items() if name not in header.positions}
    matches: dict[str, str | None] = {}
    for at in range(max((len(row.cells) for row in (header.row, *data)), default=0)):
        if (name := header.unread.get(at)) and fold(name) not in expected:
            cells = {str(row.at(at)) for row in data[:100] if row.at(at) is not None}
            matches[quoted(name)] = (
                "unit" if cells and all(map(read_unit, cells)) else likeliest(fold(name), absent)
            )
        elif header.row.at(at) is None and any(row.at(at) is not None for row in data):
            matches[f"{at + 1} (without a header)"] = None
    if matches:
        others = ", ".join(dict.fromkeys(absent.values()))
        otherwise = (
            f"Other columns that lsnd reads are {others}"
            if others
            else "Nothing needs doing if that is meant"
        )
        findings.warn(*unread("column", matches, otherwise), sheet.file, header.row.number)
