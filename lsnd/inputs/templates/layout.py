"""A case's tables as rows of cells, laid out for a person to edit."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lsnd.inputs.case.convert import records
from lsnd.inputs.case.parameter_values import parameter_values
from lsnd.inputs.templates.reference import describe, is_pair_table
from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.parameters import PARAMETER_ROWS, parameter_named
from lsnd.schemas.table import Table
from lsnd.schemas.zones import ZONE_COLUMNS

Cells = list[list[Any]]  # the header, then the rows; cells are text, numbers or None


def lay_out(tables: Mapping[str, pd.DataFrame]) -> dict[str, Cells]:
    """The columns for networks appear where they hold something, and all through a case of many services."""
    ports = tables["ports"]["port"].tolist()
    parameters = parameter_values(tables["parameters"])
    network = float(parameters.get("max_services", 1)) > 1
    return {
        name: _parameters(parameters)
        if name == "parameters"
        else _table_cells(tables[name], table, ports, network)
        for name, table in CASE_TABLES.items()
        if name in tables
    }


def _table_cells(frame: pd.DataFrame, table: Table, ports: list[str], network: bool) -> Cells:
    rows = [{name: _cell(value) for name, value in row.items()} for row in records(frame)]
    used = {name for name in table.names if any(row[name] is not None for row in rows)}
    if is_pair_table(table) and used <= {"origin", "destination", "value"}:
        return _matrix(rows, ports, absent=0 if table.name == "demand" else None)
    if table.name in ("distances", "eca_distances"):
        rows = _one_way(rows)
    shown = [column.name for column in table.columns if network or not column.network or column.name in used]
    shown = [name for name in shown if name in used or name not in ZONE_COLUMNS]
    shown.sort(key=lambda name: name not in table.key)
    return [shown, *([row[name] for name in shown] for row in rows)]


def _parameters(given: dict[str, float | str]) -> Cells:
    """Every parameter, so that the optional ones only need a value."""
    grid: Cells = [["name", "value", "unit", "needed", "meaning"]]
    for column in filter(None, map(parameter_named, {**PARAMETER_ROWS, **given})):
        grid.append([column.name, _cell(given.get(column.name)), *describe(column)[2:]])
    return grid


def _matrix(rows: list[dict[str, Any]], ports: list[str], absent: int | None) -> Cells:
    values = {(port, port): 0 for port in ports}
    values |= {(row["origin"], row["destination"]): row["value"] for row in rows}
    return [["origin", *ports], *([a, *(values.get((a, b), absent) for b in ports)] for a in ports)]


def _one_way(legs: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Without the return legs that say nothing new, so that a distance is corrected in one place."""
    said = {(leg["origin"], leg["destination"], leg["passage"]): leg for leg in legs}
    return [
        leg
        for (a, b, passage), leg in said.items()
        if a < b or said.get((b, a, passage)) != leg | {"origin": b, "destination": a}
    ]


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else None
    return int(value) if isinstance(value, float) and value.is_integer() else value
