"""The unit of each number, from wherever its sheet states it. The statement nearest to a number wins.

That is its own text or format, which numbers.py reads; then its row's unit or currency column, the row
of units, its header, and last the sheet's titles, notes and name.
"""

from collections.abc import Iterable, Mapping, Sequence

from lsnd.inputs.findings import Findings
from lsnd.inputs.tables.cells import Cell, Row, Sheet
from lsnd.inputs.tables.text import fold, quoted
from lsnd.inputs.tables.units import (
    MONEY,
    SCALE,
    TIME,
    Unit,
    Word,
    fitting,
    mentioned_units,
    own_words,
    read_unit,
)
from lsnd.inputs.tables.values import is_dash
from lsnd.schemas.table import Column, Table

_UNIT_HEADERS = (
    *("unit", "units", "uom", "unitofmeasure", "einheit", "unité", "unidad", "eenheid", "enhed", "单位"),
    *("currency", "currencycode", "ccy", "cur", "curr", "währung", "devise", "moneda", "valuta", "币种"),
)


def unit_positions(headers: Mapping[int, str], names: Iterable[str]) -> list[int]:
    """Which of these headers stand over units: "Currency", or "Rate unit" if rate is among `names`."""
    if not headers:
        return []
    known = {name + ending for name in ("", *names) for ending in _UNIT_HEADERS}
    return [at for at, header in headers.items() if fold(header) in known]


def cell_unit(cell: Cell, own: str, place: tuple[str, int, str], findings: Findings) -> Unit:
    """What a cell that is meant to hold a unit says, beside a column whose unit is `own`."""
    if cell is None or is_dash(cell):
        return ()
    if unit := read_unit(str(cell)):
        return unit
    if fold(cell) != fold(own):
        cause = f"the unit {quoted(cell)} is not one that lsnd knows"
        findings.warn(cause, f"Check that the value is {f'in {own}' if own else 'a plain number'}", *place)
    return mentioned_units(str(cell))


def row_units(
    sheet: Sheet, header: Row, rows: Sequence[Row], positions: Sequence[int], own: str, findings: Findings
) -> list[Unit]:
    """For each row, what its unit and currency columns say."""
    units: list[Unit] = [()] * len(rows)
    for at in positions:
        said: dict[str, Unit] = {}
        for position, row in enumerate(rows):
            if (text := str(row.at(at))) not in said:
                said[text] = cell_unit(
                    row.at(at), own, (sheet.file, row.number, str(header.at(at))), findings
                )
            units[position] += said[text]
    return units


def share_of(unit: Unit, column: Column, table: Table) -> Unit:
    """The part of a whole row's or sheet's unit that is about this column.

    In a table with a `value`, they describe that and any part of it, such as a lot's contract. Only their
    currency holds for the rest.
    """
    if column.name in ("value", "min_teu"):
        elsewhere = any(word.dimension == MONEY for other in table.columns for word in own_words(other.unit))
        return tuple(w for w in unit if w.dimension != MONEY or not elsewhere or fitting((w,), column.unit))
    shared = (MONEY,) if "value" in table.names else (MONEY, "boxes", "depth", "mass")
    return tuple(word for word in fitting(unit, column.unit) if word.dimension in shared)


def title_units(
    sheet: Sheet, notes: Iterable[Row], table: Table, headed: Mapping[str, Unit], findings: Findings
) -> dict[str, Unit]:
    """What titles and notes add to each column in `headed`, which has what its header states.

    Prose is easily misread, so a warning tells of every unit that is taken from it or passed over.
    """
    rows: dict[Word, int | None] = dict.fromkeys(sheet.unit)
    for row in notes:
        for cell in row.cells:
            for word in mentioned_units(cell) if isinstance(cell, str) else ():
                rows.setdefault(word, row.number)
    if not rows:
        return {}
    units: dict[str, Unit] = {}
    for column in (column for column in table.columns if column.name in headed):
        settled = {word.dimension for word in headed[column.name]}
        said = [
            w
            for w in fitting(share_of(tuple(rows), column, table), column.unit)
            if w.dimension not in settled
        ]
        units[column.name] = _agreed(said, column, sheet.file, rows, findings)
    taken = {word: name for name, unit in units.items() for word in unit}
    usual = {Word(MONEY, "$"), *(word for column in table.columns for word in own_words(column.unit))}
    for word, number in rows.items():
        if word in taken and word not in usual and number is not None:
            cause = f"the values are taken to be in {word.name}, as this row says"
            findings.warn(cause, "State the unit in the header, to leave no doubt", sheet.file, number)
        elif word not in taken and word not in usual and word.dimension != TIME:
            cause = f"{word.name} is mentioned here, but no value is converted from it"
            remedy = "If some are in that unit, say so in their own header or cell"
            findings.warn(cause, remedy, sheet.file, number)
    return units


def _agreed(
    said: list[Word], column: Column, file: str, rows: Mapping[Word, int | None], findings: Findings
) -> Unit:
    """Of rival words, as in "TEU (1 FEU = 2 TEU)", the column's own. Without that one, they are an error."""
    agreed: list[Word] = []
    for dimension in dict.fromkeys(word.dimension for word in said):
        words = [word for word in said if word.dimension == dimension]
        rivals = [word for word in words if word.name.isalpha()] or words if dimension == MONEY else words
        if len(rivals) == 1:
            agreed += words
        elif own := [word for word in rivals if word in own_words(column.unit)]:
            agreed += own
        elif dimension != SCALE or column.name == "value":
            cause = f"the titles and notes name both {rivals[0].name} and {rivals[1].name}"
            findings.error(cause, "State the unit in the header", file, rows[rivals[1]], column.name)
    return tuple(agreed)
