"""A case with some of its cells set or multiplied.

Values come first, and the one that names fewer rows has the last word. Every factor then multiplies. So the
order in which settings are written means nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from math import nan
from typing import TYPE_CHECKING, Any

import numpy as np

from lsnd_core.model.cells.columns import WHOLE_NUMBERS, read_column, with_column
from lsnd_core.model.cells.rows import Cells, cells_named, rows_of
from lsnd_core.model.constants import Floats
from lsnd_core.model.fuels import price_setting, share_setting
from lsnd_core.model.problem import CANALS, Passages

if TYPE_CHECKING:
    from lsnd_core.model.scenario import Case

Edits = dict[Cells, float | None]  # None blanks the cells

_FUEL_SETTINGS = {"usd_per_t": price_setting, "blend_share": share_setting}


def edited(case: "Case", settings: Mapping[str, Any]) -> tuple["Case", Mapping[str, Any]]:
    """The case as an edited copy of its tables would give it, and the settings that are still to apply.

    Classes and lots keep their positions, so that a design means the same in every scenario.
    """
    if not any(map(cells_named, settings)):
        return case, settings
    columns, left = by_column(case, settings)
    for cells, factor in columns.pop(("parameters", "value"), {}).items():
        own = left.get(cells.row, getattr(case.parameters, cells.row))
        left[cells.row] = own and own * factor
    result = replace(case, keeps_passages=case.passages is not None)
    # In this order, charter_usd_per_day is settled before owned_usd_per_day, which falls back on it.
    for (table, column), edits in sorted(columns.items()):
        values, factors = read_column(case, table, column), np.ones(1)
        for cells in sorted(edits, key=lambda cells: (-rows_of(case, cells).sum(), cells)):
            rows, value = rows_of(case, cells), edits[cells]
            if not cells.is_factor:
                values[rows] = nan if value is None else value
            elif value is not None:
                factors = factors * np.where(rows, value, 1.0)
        scaled = np.isnan(values) & (factors != 1)
        values = np.where(scaled, _default(result, left, table, column), values) * factors
        result = with_column(
            result, table, column, np.floor(values + 0.5) if column in WHOLE_NUMBERS else values
        )
    return _shortest_first(result) if ("distances", "value") in columns else result, left


def by_column(
    case: "Case", settings: Mapping[str, Any]
) -> tuple[dict[tuple[str, str], Edits], dict[str, Any]]:
    """Each column's edits, and the other settings. lng_usd_per_t joins any edits of its column."""
    columns: dict[tuple[str, str], Edits] = defaultdict(dict)
    left = {}
    for name, value in settings.items():
        if cells := cells_named(name):
            columns[cells.table, cells.column][cells] = value
        else:
            left[name] = value
    for column, setting in _FUEL_SETTINGS.items():
        for fuel in case.fuels if ("fuels", column) in columns else ():
            if setting(fuel.name) in left:
                columns["fuels", column][Cells("fuels", fuel.name, column)] = left.pop(setting(fuel.name))
    return dict(columns), left


def held_in(case: "Case", cells: Cells) -> list[float | None]:
    """The distinct values of the cells, with None for a blank."""
    values = np.unique(read_column(case, cells.table, cells.column)[rows_of(case, cells)])
    kind = int if cells.column in WHOLE_NUMBERS else float
    return [None if value != value else kind(value) for value in values.tolist()]


def overlapping(case: "Case", cells: Cells, others: Iterable[Cells]) -> list[Cells]:
    """Those of the same column's `others` that give a value to some of the same rows."""
    rivals = (other for other in others if other != cells and not other.is_factor)
    return [other for other in rivals if (rows_of(case, cells) & rows_of(case, other)).any()]


def _default(case: "Case", settings: Mapping[str, Any], table: str, column: str) -> Floats | float:
    """The number that a blank cell stands for, or NaN if it stands for none."""
    if column == "owned_usd_per_day":
        return read_column(case, table, "charter_usd_per_day")
    if column == "quoted_lcv_mj_per_kg":
        return case.regulation.open_sea_oil.lcv_mj_per_kg
    value = (
        settings.get(column, getattr(case.parameters, column, None)) if table in ("ports", "demand") else None
    )
    return nan if value is None else float(value)


def _shortest_first(case: "Case") -> "Case":
    """Of two passages of one length, the one through fewer canals comes first, and then the first by name."""
    passages = case.all_passages
    starts, ends = np.nonzero(
        (passages.nm[1:] <= passages.nm[:-1]).any(axis=0, where=passages.nm[1:] < np.inf)
    )
    if not len(starts):
        return case
    legs = Passages._make(cube[:, starts, ends] for cube in passages)
    ranks = np.unique(legs.name, return_inverse=True)[1].reshape(legs.name.shape)
    canals = np.sum([legs.canals >> bit & 1 for bit in range(len(CANALS))], axis=0)
    order = np.lexsort((ranks, canals, legs.nm), axis=0)

    def ordered(cube: Any) -> Any:
        copy = cube.copy()
        copy[:, starts, ends] = cube[order, starts, ends]
        return copy

    zones = tuple(zone if zone.nm is None else zone._replace(nm=ordered(zone.nm)) for zone in case.zones)
    return replace(case, all_passages=Passages._make(map(ordered, passages)), zones=zones)
