"""Which cells a setting names."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from lsnd_core.model.scenario import Case

Mask = NDArray[np.bool_]

EVERY = "*"
OF_LOTS = ("demand", "rates")
OF_PASSAGES = ("distances", "eca_distances")


class Cells(NamedTuple):
    """One column of some rows."""

    table: str
    row: str
    column: str
    is_factor: bool = False

    def __str__(self) -> str:
        return f"{self.table}.{self.row}.{self.column}{'_factor' * self.is_factor}"


class Lane(NamedTuple):
    """The rows between two ports, either of which may be EVERY; with a `name`, only those that bear it."""

    origin: str
    destination: str
    name: str = ""

    def __str__(self) -> str:
        return f"{self.origin}-{self.destination}" + f".{self.name}" * bool(self.name)


@lru_cache(maxsize=4096)
def cells_named(setting: str) -> Cells | None:
    """None for any other setting. The row is all between the first dot and the last."""
    table, _, rest = setting.partition(".")
    row, _, column = rest.rpartition(".")
    return Cells(table, row, column.removesuffix("_factor"), column.endswith("_factor")) if row else None


def lane_readings(row: str) -> Iterator[Lane]:
    """Each way to read CNSHA-NLRTM or CNSHA-NLRTM.reefer, since codes and names may hold dots and hyphens."""
    for end in [len(row), *(at for at, mark in enumerate(row) if mark == ".")]:
        for middle in (at for at, mark in enumerate(row[:end]) if mark == "-"):
            yield Lane(row[:middle], row[middle + 1 : end], row[end + 1 :])


def row_names(case: "Case", table: str) -> list[str]:
    """The keys of a table's rows. For one of pairs, the names of its trades and lots, or of its passages."""
    if table in OF_LOTS:
        return sorted({*case.trades, *case.lots.name} - {""})
    if table in OF_PASSAGES:
        return sorted(set(case.all_passages.name.ravel().tolist()) - {""})
    return {
        "ports": list(case.ports),
        "vessels": [vessel.name for vessel in case.vessels],
        "services": list(case.service_names),
        "fuels": [fuel.name for fuel in case.fuels],
        "regulation": [figure for figure, steps in case.regulation.figures.items() for _ in steps],
    }[table]


def rows_of(case: "Case", cells: Cells) -> Mask:
    """True for each row that is named, in the shape of the table's columns."""
    key = cells.table, cells.row
    if key not in case.rows_found:
        case.rows_found[key] = _find(case, *key)
    return case.rows_found[key]


def _find(case: "Case", table: str, row: str) -> Mask:
    if table not in OF_LOTS + OF_PASSAGES:
        return np.array([row in (name, EVERY) for name in row_names(case, table)], dtype=bool)
    named = _on_lane(case, table, Lane(EVERY, EVERY, "" if row == EVERY else row))
    ends = {*case.ports, EVERY}
    lanes = [lane for lane in lane_readings(row) if lane.origin in ends and lane.destination in ends]
    return named if named.any() or not lanes else _on_lane(case, table, lanes[0])


def _on_lane(case: "Case", table: str, lane: Lane) -> Mask:
    """A lot goes one way, and a passage both."""
    origins, destinations = (np.array([end in (port, EVERY) for port in case.ports]) for end in lane[:2])
    if table in OF_LOTS:
        found: Mask = origins[case.lots.origin] & destinations[case.lots.destination]
        names: list[Sequence[str]] = [own for own in (case.trades, case.lots.name) if own]
    else:
        legs = np.outer(origins, destinations) & ~np.eye(len(case.ports), dtype=bool)
        found = (legs | legs.T) & np.isfinite(case.all_passages.nm)
        names = [case.all_passages.name.ravel().tolist()]
    if not lane.name:
        return found
    bearing, wanted = np.zeros(found.size, dtype=bool), lane.name.casefold()
    for own in names:
        bearing |= [name.casefold() == wanted for name in own]
    return found & bearing.reshape(found.shape)
