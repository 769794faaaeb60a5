"""Reads a table of port pairs, as a matrix or with a row for each, to its long form."""

import re

import pandas as pd

from lsnd.errors import did_you_mean
from lsnd.inputs.case.checks.consistency import CONTRACT_RULE
from lsnd.inputs.case.names import Names
from lsnd.inputs.case.pairs.matrices import check_diagonal, matrix_entries, matrix_header, port_in
from lsnd.inputs.findings import Findings, Unreadable
from lsnd.inputs.tables.body import read_body
from lsnd.inputs.tables.cells import Sheet
from lsnd.inputs.tables.currencies import ExchangeRates
from lsnd.inputs.tables.headers import find_header, note_unread
from lsnd.inputs.tables.sheets import Entries, entries_of, typed_frame
from lsnd.inputs.tables.text import quoted
from lsnd.inputs.tables.validation import validate
from lsnd.inputs.tables.values import is_dash
from lsnd.schemas.table import Table
from lsnd_core.model.problem import CANALS


def parse_pairs(
    sheet: Sheet, table: Table, ports: Names, rates: ExchangeRates, findings: Findings
) -> pd.DataFrame:
    """The long form without its diagonal. It is indexed by row, and its extra `label` is the column."""
    if header := matrix_header(sheet, table, ports):
        entries = matrix_entries(sheet, table, header, ports, findings)
    else:
        entries = _long_entries(sheet, table, ports, findings)
    resolvers = {"origin": ports.respell, "destination": ports.respell, "canals": _canals}
    frame = typed_frame(sheet, table, entries, findings, resolvers, rates)
    frame["label"] = entries.labels or "value"
    rules = [ports.rule(end, "ports") for end in table.key[:2]] + [CONTRACT_RULE] * (table.name == "demand")
    validate(frame, table, sheet.file, findings, rules)
    return frame


def _canals(text: str) -> str | Unreadable | None:
    """In one spelling and order."""
    typed = [word for word in re.findall(r"[^\W_]+", text.casefold()) if word not in ("canal", "and", "none")]
    for word in typed:
        if word not in CANALS:
            return Unreadable(f"{quoted(word)} is an unknown canal", did_you_mean(word, CANALS))
    return " ".join(canal for canal in CANALS if canal in typed) or None


def _long_entries(sheet: Sheet, table: Table, ports: Names, findings: Findings) -> Entries:
    header = find_header(sheet, table, findings)
    note_unread(sheet, table, header, findings)
    body, rows = read_body(sheet, table, header, findings), []
    for row in body.rows:
        origin, destination = (port_in(row.at(header.positions[end]), ports) for end in table.key[:2])
        value = row.at(header.positions["value"])
        # A blank leaves a pair out. Only a blank demand would then go unnoticed, so it has to be typed.
        left_out = table.name != "demand" if value is None else is_dash(value)
        if left_out and "min_teu" in header.positions:
            contract = row.at(header.positions["min_teu"])
            if contract is not None and re.search("[1-9]", str(contract)):
                remedy = "Give the demand, which includes the contract, or clear min_teu"
                findings.error(
                    "the lot has a contract and no demand", remedy, sheet.file, row.number, "value"
                )
        if origin and origin == destination:
            check_diagonal(value, origin, (sheet.file, row.number, "value"), findings)
        elif not (origin and destination and left_out):
            rows.append(row)
    return entries_of(sheet, table, header, body._replace(rows=rows), findings)
