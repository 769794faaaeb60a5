"""The parameters table, where each row has a kind and limits of its own."""

from dataclasses import replace

import pandas as pd

from lsnd.inputs.case.names import Names
from lsnd.inputs.findings import Findings
from lsnd.inputs.tables.cells import Sheet
from lsnd.inputs.tables.headers import data_rows, find_header
from lsnd.inputs.tables.numbers import Unreadable, decimal_marks
from lsnd.inputs.tables.sheets import note_currency, typed_frame
from lsnd.inputs.tables.text import fold
from lsnd.inputs.tables.validation import breach, validate
from lsnd.inputs.tables.values import parse_values
from lsnd.schemas.case import PARAMETERS
from lsnd.schemas.parameters import PARAMETER_ROWS

_NAMES_ONLY = replace(PARAMETERS, columns=PARAMETERS.columns[:1])


def parse_parameters(sheet: Sheet, findings: Findings) -> pd.DataFrame:
    """The parameters that are given a value, indexed by row. A blank one keeps its default."""
    header = find_header(sheet, PARAMETERS, findings)
    name_at, value_at = header.positions["name"], header.positions["value"]
    rows = data_rows(sheet, PARAMETERS, header, findings)
    numbers, cells = [row.number for row in rows], [row.at(value_at) for row in rows]
    known = Names("parameter", PARAMETER_ROWS)
    folded = {fold(name): name for name in PARAMETER_ROWS}
    resolvers = {"name": lambda text: folded.get(fold(text)) or known.unknown(text)}
    frame = typed_frame(
        sheet, _NAMES_ONLY, {"name": [r.at(name_at) for r in rows]}, numbers, findings, resolvers
    )
    marks = decimal_marks(cells)
    values: list[object] = []
    for name, cell, row in zip(frame["name"], cells, numbers, strict=True):
        column = PARAMETER_ROWS.get(name)
        value = parse_values([cell], column, marks, points=sheet.points)[0] if column else None
        if column and isinstance(value, float) and column.breach(value):
            value = Unreadable(*breach(column, value))
        if column and value is None and column.required:
            value = Unreadable("the value is missing", f"Fill it in, in {column.unit}")
        if isinstance(value, Unreadable):
            findings.error(f"for {name}, {value.cause}", value.remedy, sheet.file, row, "value")
        values.append(None if isinstance(value, Unreadable) else value)
    frame["value"] = pd.Series(values, index=frame.index, dtype="float64")
    filled = frame.loc[[cell is not None for cell in cells]]  # A template's blank row repeats nothing.
    validate(filled, PARAMETERS, sheet.file, lambda at, name: (int(filled.index[at]), name), findings)
    note_currency(sheet.file, cells, numbers, findings)
    for name, column in PARAMETER_ROWS.items():
        if column.required and name not in set(frame["name"]):
            findings.error(f"{name} is missing", f"Add a row for it, in {column.unit}", sheet.file)
    return frame.dropna()
