"""The parameters table, where each row has a kind, a unit and limits of its own."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from lsnd.errors import did_you_mean
from lsnd.inputs.findings import Findings, Unreadable
from lsnd.inputs.tables.body import read_body
from lsnd.inputs.tables.cells import Cell, Sheet
from lsnd.inputs.tables.currencies import ExchangeRates
from lsnd.inputs.tables.headers import column_names, find_header, note_unread
from lsnd.inputs.tables.numbers import Notation, decimal_marks
from lsnd.inputs.tables.stated import cell_unit, title_units
from lsnd.inputs.tables.text import fold, quoted
from lsnd.inputs.tables.units import Unit
from lsnd.inputs.tables.validation import Fault, Rule, breach, validate
from lsnd.inputs.tables.values import as_text, parse_values
from lsnd.schemas import checks
from lsnd.schemas.case import PARAMETERS
from lsnd.schemas.parameters import PARAMETER_ROWS, parameter_named
from lsnd.schemas.table import Column, Table

# A file has words in its value column too. The columns that explain each row are those that init writes.
_AS_TYPED = replace(
    PARAMETERS, columns=tuple(replace(c, required=c.name != "text") for c in PARAMETERS.columns)
)
_GUIDE_COLUMNS = ("needed", "meaning")
_ROWS = Table(
    "parameters", "The rows, whose names are matched as headers are.", tuple(PARAMETER_ROWS.values())
)


class _Given(NamedTuple):
    row: int
    name: str | None  # as typed, if it is unknown
    cell: Cell
    unit: Unit


def given_values(sheet: Sheet) -> dict[str, float | str]:
    """The parameters that can be read and need no exchange rate, for other tables to be read with."""
    findings = Findings()
    with findings.collecting():
        given = _given(sheet, findings)
        return _sound(given, _values(sheet, given, {}, findings))
    return {}


def parse_parameters(sheet: Sheet, rates: ExchangeRates, findings: Findings) -> pd.DataFrame:
    """The parameters that are given a value, indexed by row. A blank one keeps its default."""
    given = _given(sheet, findings)
    values = _values(sheet, given, rates, findings)
    columns = {
        "name": pd.array([one.name for one in given], dtype="str"),
        "value": pd.array([v if isinstance(v, float) else None for v in values], dtype="float64"),
        "text": pd.array([v if isinstance(v, str) else None for v in values], dtype="str"),
    }
    frame = pd.DataFrame(columns, index=pd.Index([one.row for one in given], dtype="int64"))
    validate(frame, PARAMETERS, sheet.file, findings, _RULES)
    return frame.loc[[value is not None for value in values]]


def _given(sheet: Sheet, findings: Findings) -> list[_Given]:
    header = find_header(sheet, _AS_TYPED, findings)
    body = read_body(sheet, _AS_TYPED, header, findings)
    note_unread(sheet, _AS_TYPED, header, findings, _GUIDE_COLUMNS)
    title_units(sheet, body.notes, _ROWS, {}, findings)  # Each name has its unit, so this can only warn.
    given = []
    for row in body.rows:
        cells = {name: row.at(at) for name, at in header.positions.items()}
        name, unit = _name(cells["name"])
        cell = cells.get("text") if cells["value"] is None else cells["value"]
        column = parameter_named(name or "")
        if name is None:
            findings.error("the value is missing", "Fill it in", sheet.file, row.number, "name")
        elif cell is None and column and not column.required:  # A template's blank row repeats nothing.
            continue
        for at in header.unit_positions if column and column.unit and cell is not None else ():
            place = sheet.file, row.number, str(header.row.at(at))
            unit = cell_unit(row.at(at), column.unit if column else "", place, findings) + unit
        given.append(_Given(row.number, name, cell, unit))
    return given


def _name(cell: Cell) -> tuple[str | None, Unit]:
    """A parameter's proper name, and the unit that it is typed with, as in carbon_eur_per_t."""
    if cell is None:
        return None, ()
    if rate := re.fullmatch("usdper([a-z]{3})", fold(cell)):
        return f"usd_per_{rate[1]}", ()
    match = column_names(_ROWS).match(cell)
    return (match.names[0], match.unit) if match else (as_text(cell), ())


def _values(
    sheet: Sheet, given: list[_Given], rates: ExchangeRates, findings: Findings
) -> list[float | str | None]:
    notation = Notation(decimal_marks(one.cell for one in given), sheet.points, rates)
    values: list[float | str | None] = []
    for row, name, cell, unit in given:
        value: Any = None
        if column := parameter_named(name or ""):
            (value,) = parse_values([cell], column, notation, [unit])
        if column and value is None and column.required:
            value = Unreadable("the value is missing", f"Fill it in, in {column.unit}")
        if isinstance(value, Unreadable):
            findings.error(f"for {name}, {value.cause}", value.remedy, sheet.file, row, "value")
            value = None
        if column and isinstance(value, str):
            value = next((choice for choice in column.choices if fold(choice) == fold(value)), value)
        values.append(float(value) if isinstance(value, bool) else value)
    return values


def _sound(given: list[_Given], values: list[float | str | None]) -> dict[str, float | str]:
    columns = (parameter_named(one.name or "") for one in given)
    return {
        column.name: value
        for column, value in zip(columns, values, strict=True)
        if column and value is not None and (isinstance(value, str) or not column.breach(value))
    }


def _unknown(row: Mapping[str, Any]) -> Iterator[Fault]:
    remedy = did_you_mean(row["name"][:80], PARAMETER_ROWS)
    if re.search("^(?:[a-z]{3}(?:per|to)?usd|usd(?:per|to)?[a-z]{3,4})$|exchange|^fx", fold(row["name"])):
        remedy = "If it is an exchange rate, write it as usd_per_eur is: the US dollars that 1 EUR buys"
    yield f"{quoted(row['name'])} is an unknown parameter", remedy


def _not_allowed(row: Mapping[str, Any]) -> Iterator[Fault]:
    column: Column = parameter_named(row["name"])  # type: ignore[assignment]
    if column.kind == "text":
        cause, remedy = f"{quoted(row['text'])} is not a choice", did_you_mean(row["text"], column.choices)
    else:
        cause, remedy = breach(column, row["value"])
    yield f"for {column.name}, {cause}", remedy


def _missing(frame: pd.DataFrame) -> Iterator[Fault]:
    for name in checks.missing_parameters(frame):
        yield f"{name} is missing", f"Add a row for it, in {PARAMETER_ROWS[name].unit}"


_RULES = (
    Rule(checks.PARAMETER_KNOWN, "name", _unknown, like="name"),
    Rule(checks.PARAMETER_ALLOWED, "value", _not_allowed),
    Rule(checks.PARAMETERS_COMPLETE, "name", _missing),
)
