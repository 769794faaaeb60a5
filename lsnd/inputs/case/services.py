"""A services table, whether it is a case's or a plan to price."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from lsnd.inputs.case.names import Names, split_rotation
from lsnd.inputs.findings import Findings
from lsnd.inputs.tables.cells import Row, Sheet
from lsnd.inputs.tables.sheets import Resolver, parse_table
from lsnd.inputs.tables.text import fold
from lsnd.inputs.tables.validation import Fault, Rule
from lsnd.schemas.case import SERVICES
from lsnd.schemas.checks import calls_at
from lsnd.schemas.table import Table
from lsnd_core.pricing.rules import call_faults


def parse_services(
    sheet: Sheet,
    ports: Names,
    vessels: Names | None,
    max_calls: float,
    findings: Findings,
    table: Table = SERVICES,
) -> pd.DataFrame:
    """The services, indexed by row, with rotations as space-separated codes."""
    resolvers: dict[str, Resolver] = {"rotation": partial(_in_codes, ports)}
    rules = [
        Rule(calls_at(ports.names), "rotation", partial(_unknown_calls, ports), like="port", clears=True)
    ]
    if vessels:
        resolvers["vessel_class"] = vessels.respell
        rules.append(vessels.rule("vessel_class", "vessels"))
    frame = parse_table(_rejoined(sheet), table, findings, resolvers, rules=rules, warn_unread=True)
    for row, rotation in zip(frame.index, frame["rotation"], strict=True):
        for fault in call_faults(rotation.split(), max_calls) if isinstance(rotation, str) else ():
            remedy = "Change the rotation" + ", or raise max_calls_per_port" * ("the limit" in fault)
            findings.error(fault, remedy, sheet.file, row, "rotation")
    return frame


def _rejoined(sheet: Sheet) -> Sheet:
    """A rotation typed into a CSV with bare commas falls into many cells. As the last column, it can."""
    header = next((row for row in sheet.rows if fold(row.cells[-1]) == "rotation"), None)
    if header is None or not sheet.delimiter:
        return sheet
    last = len(header.cells) - 1
    rows = [
        Row(number, [*cells[:last], ", ".join(map(str, filter(None, cells[last:]))) or None])
        if number > header.number and len(cells) > last
        else Row(number, cells)
        for number, cells in sheet.rows
    ]
    return replace(sheet, rows=rows)


def _in_codes(ports: Names, rotation: str) -> str:
    """A rotation with an unknown port stays as it is typed, for its check to refuse."""
    calls = [ports.find(call) or "" for call in split_rotation(rotation, ports)]
    if len(calls) > 1 and calls[0] == calls[-1] != "":  # closed by repeating its first port
        calls.pop()
    return " ".join(calls) if all(calls) else rotation


def _unknown_calls(ports: Names, service: Mapping[str, Any]) -> list[Fault]:
    calls = dict.fromkeys(split_rotation(service["rotation"], ports))
    return [ports.unknown(call) for call in calls if not ports.find(call)]
