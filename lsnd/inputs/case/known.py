"""What one table of a case needs from the others to be read: names, exchange rates and a limit."""

from collections.abc import Mapping
from typing import NamedTuple

from lsnd.inputs.case.names import Names, port_names, without_spaces
from lsnd.inputs.case.parameter_values import exchange_rates
from lsnd.inputs.case.parameters import given_values
from lsnd.inputs.findings import Findings
from lsnd.inputs.tables.body import read_body
from lsnd.inputs.tables.cells import Sheet
from lsnd.inputs.tables.currencies import ExchangeRates
from lsnd.inputs.tables.headers import find_header
from lsnd.inputs.tables.values import as_text
from lsnd.schemas.case import PORTS_WITH_OPTIONAL_ECA, VESSELS
from lsnd.schemas.table import Table
from lsnd_core.model.constants import MAX_NETWORK_PORTS
from lsnd_core.model.parameters import Parameters


class Known(NamedTuple):
    ports: Names | None  # None, like vessels, while their table cannot be read
    vessels: Names | None
    rates: ExchangeRates
    max_calls_per_port: float


def known_from(sheets: Mapping[str, Sheet]) -> Known:
    """It passes over whatever is wrong, which each table's own validation reports."""
    listed = _texts(sheets, PORTS_WITH_OPTIONAL_ECA, "port", "name") or []
    ports = port_names((without_spaces(code), name) for code, name in listed if code)
    classes = _texts(sheets, VESSELS, "vessel_class")
    values = given_values(sheets["parameters"]) if "parameters" in sheets else {}
    return Known(
        ports if 2 <= len(ports.names) <= MAX_NETWORK_PORTS else None,
        None if classes is None else Names("vessel class", (name for (name,) in classes if name)),
        exchange_rates(values),
        float(values.get("max_calls_per_port", Parameters.max_calls_per_port)),
    )


def _texts(sheets: Mapping[str, Sheet], table: Table, *names: str) -> list[list[str | None]] | None:
    unheard = Findings()
    with unheard.collecting():
        if sheet := sheets.get(table.name):
            header = find_header(sheet, table, unheard)
            positions = [header.positions.get(name) for name in names]
            rows = read_body(sheet, table, header, unheard).rows
            cells = ([None if at is None else row.at(at) for at in positions] for row in rows)
            return [[None if cell is None else as_text(cell) for cell in row] for row in cells]
    return None
