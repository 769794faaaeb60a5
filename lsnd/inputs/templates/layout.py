"""A case's tables as rows of cells, laid out for a person to edit."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lsnd.inputs.case.parameter_values import parameter_values
from lsnd.inputs.templates.reference import describe, is_pair_table
from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.parameters import PARAMETER_ROWS, parameter_named
from lsnd.schemas.table import Column, Table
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
    used = {column.name for column in table.columns if _is_used(frame[column.name], column)}
    if is_pair_table(table) and used <= {"origin", "destination", "value"}:
        return _matrix(frame, ports, absent=0 if table.name == "demand" else None)
    if table.name in ("distances", "eca_distances"):
        frame = _one_way(frame[table.names])
    offered = {column.name for column in table.columns if network or not column.network} - set(ZONE_COLUMNS)
    shown = sorted(
        (name for name in table.names if name in offered | used), key=lambda name: name not in table.key
    )
    return [shown, *_rows(frame[shown])]


def _is_used(cells: "pd.Series[Any]", column: Column) -> bool:
    return bool(cells.any() if column.kind == "boolean" else cells.notna().any())


def _rows(frame: pd.DataFrame) -> Cells:
    columns = ([None if pd.isna(value) else _cell(value) for value in frame[name].tolist()] for name in frame)
    return [list(row) for row in zip(*columns, strict=True)]


def _parameters(given: dict[str, float | str]) -> Cells:
    """Every parameter, so that the optional ones only need a value."""
    grid: Cells = [["name", "value", "unit", "needed", "meaning"]]
    for column in filter(None, map(parameter_named, {**PARAMETER_ROWS, **given})):
        grid.append([column.name, _cell(given.get(column.name)), *describe(column)[2:]])
    return grid


def _matrix(pairs: pd.DataFrame, ports: list[str], absent: int | None) -> Cells:
    values = {(port, port): 0 for port in ports}
    values |= {(a, b): value for a, b, value in _rows(pairs[["origin", "destination", "value"]])}
    return [["origin", *ports], *([a, *(values.get((a, b), absent) for b in ports)] for a in ports)]


def _one_way(legs: pd.DataFrame) -> pd.DataFrame:
    """Without the return legs that say nothing new, so that a distance is corrected in one place."""
    is_return = legs["origin"] > legs["destination"]
    outward = legs.assign(
        origin=legs["origin"].mask(is_return, legs["destination"]),
        destination=legs["destination"].mask(is_return, legs["origin"]),
    )
    return legs[~(is_return & outward.duplicated(keep=False))]


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else None
    return int(value) if isinstance(value, float) and value.is_integer() else value
