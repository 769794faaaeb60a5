"""Axes that name cells of the case, as TABLE.ROW.COLUMN: their rows found, and what they leave checked."""

from collections.abc import Iterator
from itertools import permutations

from lsnd.errors import did_you_mean
from lsnd.inputs.case.checks.consistency import vessel_faults
from lsnd.inputs.case.names import Names
from lsnd.inputs.case.regulation.checks import figure_fault
from lsnd.inputs.findings import Unreadable
from lsnd.inputs.tables.text import fold, quoted
from lsnd.schemas.axes import AXES, axis_named, cell_columns, table_named
from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.parameters import PARAMETER_ROWS, rate_currency
from lsnd.schemas.zones import ZONE_COLUMNS
from lsnd_core.model.cells.edits import by_column, edited, held_in, overlapping
from lsnd_core.model.cells.rows import (
    EVERY,
    OF_LOTS,
    OF_PASSAGES,
    Cells,
    Lane,
    cells_named,
    lane_readings,
    row_names,
    rows_of,
)
from lsnd_core.model.fuels import fuel_key
from lsnd_core.model.scenario import Case, Settings

_ROWS = {
    "ports": "port",
    "vessels": "vessel class",
    "services": "service",
    "fuels": "fuel",
    "regulation": "legal figure",
    **dict.fromkeys(OF_LOTS, "trade or lot"),
    **dict.fromkeys(OF_PASSAGES, "passage"),
}
_BOUND_TOGETHER = [
    ("vessels", column)
    for column in ("min_speed_kn", "design_speed_kn", "max_speed_kn", "owned", "available")
]
_FORM = "Write TABLE.ROW.COLUMN, such as ports.DEHAM.call_fee_usd or demand.*.value_factor"


def axis_in(case: Case | None, name: object) -> str | Unreadable:
    """The axis in its one spelling, with its row as the case has it. Without a case, any row will do."""
    if (axis := axis_named(name)) is None:
        return unknown_axis(str(name))
    cells = cells_named(axis.name)
    if case is None or cells is None or cells.table == "parameters":
        return axis.name
    if isinstance(row := _row(case, cells), Unreadable):
        return row
    if cells.column in ZONE_COLUMNS and not case.zones:
        remedy = "Use eca_distances, or the ports' eca_nm"
        return Unreadable("the case's distances have no miles in any zone", remedy)
    if cells.table == "fuels" and row != EVERY and not cells.is_factor:
        own = f"{fuel_key(row)}_{cells.column}"  # lng_usd_per_t is the same axis as fuels.LNG.usd_per_t.
        return own if axis_named(own) else str(cells._replace(row=row))
    return str(cells._replace(row=row))


def unknown_axis(name: str) -> Unreadable:
    cause = f"{quoted(name, 100)} is not an axis or a parameter"
    typed_table, dot, rest = name.partition(".")
    row, _, typed_column = rest.rpartition(".")
    if not dot:
        return Unreadable(cause, did_you_mean(name[:80], AXES))
    if not (table := table_named(typed_table)):
        return Unreadable(
            f"{cause}: there is no table {quoted(typed_table)}", did_you_mean(typed_table, CASE_TABLES)
        )
    if not row.strip():
        return Unreadable(f"{cause}: it needs a row and a column", _FORM)
    numbers = [column.name for column in cell_columns(table)]
    if table.name == "parameters" and fold(typed_column) in ("value", "valuefactor"):
        return _unknown_parameter(cause, row.strip())
    if fold(typed_column).removesuffix("factor") in map(fold, set(table.names) - set(numbers)):
        cause += f": a scenario cannot change the {quoted(typed_column)} of {table.name}"
        return Unreadable(cause, f"Use one of {', '.join(numbers)}, or edit a copy of the case")
    columns = [name + ending for ending in ("", "_factor") for name in numbers]
    return Unreadable(
        f"{cause}: {table.name} has no column {quoted(typed_column)}", did_you_mean(typed_column, columns)
    )


def _unknown_parameter(cause: str, row: str) -> Unreadable:
    if rate_currency(row.lower()):
        return Unreadable(
            f"{cause}: an exchange rate is used up in reading the case", "Edit a copy of the case"
        )
    if (known := axis_named(row)) and known.name in PARAMETER_ROWS:
        return Unreadable(f"{cause}: {known.name} takes no factor", f"Set {known.name} itself")
    return Unreadable(f"{cause}: there is no parameter {quoted(row)}", did_you_mean(row, PARAMETER_ROWS))


def _row(case: Case, cells: Cells) -> str | Unreadable:
    table, typed = cells.table, cells.row
    names = Names(_ROWS[table], row_names(case, table))
    if table in ("services", "fuels") and not names.names:
        return Unreadable(f"the case has no {table} table", "Add one, or remove the axis")
    if typed == EVERY and table == "regulation":
        return Unreadable("the legal figures have no unit in common", "Name one of them")
    if found := EVERY if typed == EVERY else names.find(typed):
        return found
    if table in OF_LOTS + OF_PASSAGES:
        return _lane(case, cells, names)
    return names.unknown(typed)


def _lane(case: Case, cells: Cells, names: Names) -> str | Unreadable:
    ports = Names("port", (*case.ports, EVERY))
    readings = list(lane_readings(cells.row))
    found = [
        lane for lane in readings if ports.find(lane.origin.strip()) and ports.find(lane.destination.strip())
    ]
    if len(found) > 1:
        pairs = " or ".join(f"{lane.origin} to {lane.destination}" for lane in found)
        return Unreadable(
            f"{quoted(cells.row)} may be {pairs}", "Name its rows in the table, and use that name"
        )
    if not found:
        return _no_lane(cells, readings, ports, names)
    ends, name = [ports.respell(end.strip()) for end in found[0][:2]], found[0].name
    if name and not names.find(name):
        return names.unknown(name) if names.names else Unreadable(f"the case names no {names.what}", _FORM)
    if cells.table in OF_PASSAGES:
        ends.sort(key=lambda end: (end == EVERY, end))  # It means both ways, and so has one spelling.
    lane = Lane(ends[0], ends[1], name and names.respell(name))
    row = (lane.name or EVERY) if ends == [EVERY, EVERY] else str(lane)
    if rows_of(case, cells._replace(row=row)).any():
        return row
    what = f"{names.what} {quoted(lane.name)}" if name else "demand" if cells.table in OF_LOTS else "leg"
    back = cells._replace(row=str(Lane(ends[1], ends[0], lane.name)))
    remedy = f"Did you mean {back.row}? Otherwise add" if rows_of(case, back).any() else "Add"
    start, end = ("any port" if port == EVERY else port for port in ends)
    return Unreadable(f"the case has no {what} from {start} to {end}", f"{remedy} its row to the case")


def _no_lane(cells: Cells, readings: list[Lane], ports: Names, names: Names) -> Unreadable:
    for lane in sorted(readings, key=lambda lane: len(lane.destination)):
        for known, other in permutations(lane[:2]):
            if ports.find(known):
                return ports.unknown(other)
    if port := ports.find(cells.row):
        cause = f"{port} is a port, and a row of {cells.table} has two"
        return Unreadable(cause, f"Write {port}-* for all from it, or *-{port} for all to it")
    if names.names:
        return names.unknown(cells.row)
    column = "the column trade of demand" if cells.table in OF_LOTS else "the column passage of distances"
    cause = f"{quoted(cells.row)} is no pair of ports, and the case names no {names.what}"
    return Unreadable(cause, f"Write a pair such as {'-'.join(ports.names[:2])}, or fill in {column}")


def cell_faults(case: Case, settings: Settings) -> Iterator[Unreadable]:
    """Values that contend for a cell, and results that the table would refuse."""
    columns, _ = by_column(case, settings)
    columns.pop(("parameters", "value"), None)
    for edits in columns.values():
        for cells in (cells for cells in edits if not cells.is_factor):
            for rival in overlapping(case, cells, edits):
                one, other = rows_of(case, cells), rows_of(case, rival)
                is_nested = one.sum() != other.sum() and ((one <= other).all() or (other <= one).all())
                if cells < rival and edits[cells] != edits[rival] and not is_nested:
                    cause = f"{cells} and {rival} give the same cell two values, and neither is the narrower"
                    yield Unreadable(cause, "Keep one, or name rows that do not overlap")
    factors = list(filter(_may_pass_a_limit, filter(None, map(cells_named, settings))))
    if not factors and columns.keys().isdisjoint(_BOUND_TOGETHER):
        return
    result, left = edited(case, settings)
    for cells in factors:
        yield from _out_of_range(result, left, cells)
    for vessel in (new for old, new in zip(case.vessels, result.vessels, strict=True) if new != old):
        for cause, remedy in vessel_faults(vars(vessel)):
            yield Unreadable(f"for {vessel.name}, {cause}", remedy)


def _may_pass_a_limit(cells: Cells) -> bool:
    """No factor is negative, so a limit of 0 is safe from them."""
    column = AXES[str(cells._replace(is_factor=False)) if cells.table != "parameters" else cells.row]
    return cells.table == "regulation" or (
        cells.is_factor and bool(column.at_least or column.at_most or column.below)
    )


def _out_of_range(case: Case, left: Settings, cells: Cells) -> Iterator[Unreadable]:
    is_parameter = cells.table == "parameters"
    column = AXES[cells.row if is_parameter else str(cells._replace(is_factor=False))]
    for value in [left[cells.row]] if is_parameter else held_in(case, cells):
        if value is None:
            continue
        if limit := column.breach(value):
            yield Unreadable(
                f"{cells} makes it {value:.12g}, which is out of range", f"Keep the result {limit}"
            )
            return
        if cells.table == "regulation" and (fault := figure_fault(cells.row, value)):
            yield Unreadable(*fault)
            return
