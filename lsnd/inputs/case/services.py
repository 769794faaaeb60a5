"""A services table, whether it is a case's or a plan to price."""

from dataclasses import replace

import pandas as pd

from lsnd.inputs.case.names import Names, split_rotation
from lsnd.inputs.findings import Findings
from lsnd.inputs.tables.cells import Row, Sheet
from lsnd.inputs.tables.sheets import parse_table
from lsnd.inputs.tables.text import fold
from lsnd.schemas.case import SERVICES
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
    frame = parse_table(
        _rejoined(sheet), table, findings, {"vessel_class": vessels.resolve} if vessels else {}
    )
    rotations = [
        _rotation(text, ports, max_calls, sheet.file, row, findings) if isinstance(text, str) else None
        for row, text in zip(frame.index, frame["rotation"], strict=True)
    ]
    return frame.assign(rotation=pd.array(rotations, dtype="str"))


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


def _rotation(
    text: str, ports: Names, max_calls: float, file: str, row: int, findings: Findings
) -> str | None:
    typed = split_rotation(text, ports)
    unknown = [call for call in dict.fromkeys(typed) if not ports.find(call)]
    for call in unknown:
        findings.error(*ports.unknown(call), file, row, "rotation", like="port")
    if unknown:
        return None
    calls = [str(ports.find(call)) for call in typed]
    if len(calls) > 1 and calls[0] == calls[-1]:  # closed by repeating its first port
        calls.pop()
    for fault in call_faults(calls, max_calls):
        remedy = "Change the rotation" + ", or raise max_calls_per_port" * ("the limit" in fault)
        findings.error(fault, remedy, file, row, "rotation")
    return " ".join(calls)
