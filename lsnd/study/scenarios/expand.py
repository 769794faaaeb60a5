"""A grid, expanded to its scenarios."""

import itertools
import logging
import math
import random
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from lsnd.errors import Finding
from lsnd.inputs.findings import Findings
from lsnd.inputs.grid.clashes import clashes, override
from lsnd.inputs.grid.read import Grid
from lsnd.inputs.grid.sections import Span
from lsnd.inputs.tables.text import quoted
from lsnd.schemas.axes import AXES, is_factor
from lsnd.study.ids import as_json, content_id
from lsnd.text import count
from lsnd_core.model.cells.edits import by_column, held_in, overlapping
from lsnd_core.model.cells.rows import Cells, cells_named
from lsnd_core.model.fuels import fuel_settings
from lsnd_core.model.methods import DEFAULT_METHOD
from lsnd_core.model.scenario import Case, Settings, eca_zones

BASE = "base"
AS_GIVEN = "as given"  # where the case lies on an axis whose cells hold no one value

_log = logging.getLogger(__name__)


class Scenario(NamedTuple):
    name: str
    settings: dict[str, Any]

    @property
    def id(self) -> str:
        return content_id(self.name, self.settings, digits=16)


def expand(grid: Grid, case: Case) -> list[Scenario]:
    """Every scenario, in the grid's order. One without a name of its own is dropped if it repeats another.

    Raises InputError for settings that clash and for a name used twice.
    """
    findings, scenarios = Findings(), dict[str, Scenario]()
    seen: set[str] = set()
    for (own_name, changes), varied in itertools.product(list(_listed(grid)), list(_crossed(grid.vary))):
        settings = override(grid.base, changes | varied)
        meaning = as_json(effective(case, settings))
        if own_name is None and meaning in seen:
            continue
        seen.add(meaning)
        name = ", ".join(filter(None, (own_name or describe(changes), describe(varied)))) or BASE
        for cause, remedy in clashes(settings, case):
            findings.errors.add(Finding(cause, remedy, f"scenario {quoted(name)}"))
        if name in scenarios:
            findings.errors.add(Finding("the name is used twice", "Rename one", f"scenario {quoted(name)}"))
        scenarios[name] = Scenario(name, settings)
    findings.raise_errors()
    if fewer := [s for s in scenarios.values() if s.settings.get("max_services", math.inf) < len(case.today)]:
        where = count(len(fewer), "scenario")
        _log.warning(
            f"In {where}, max_services is too low to keep all of today's {len(case.today)} services."
        )
    return list(scenarios.values())


def describe(settings: Settings) -> str:
    return ", ".join(
        f"{axis}={'none' if value is None else label(value)}" for axis, value in settings.items()
    )


def label(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return "+".join(value) or "none"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "unset" if value is None else str(value)


def own_value(case: Case, axis: str, beside: Collection[str] = ()) -> Any:
    """Where the case itself lies on an axis, whatever the axes `beside` it are set to."""
    if is_factor(AXES[axis]):
        return 1.0
    if cells := cells_named(axis):
        return _own_cells(case, cells, beside)
    if axis not in AXES:
        return fuel_settings(case.fuels).get(axis)
    with_eca = [port for port, miles in zip(case.ports, case.port_eca_nm, strict=True) if miles > 0]
    own = {"eca_count": len(with_eca), "eca_ports": with_eca, "closed_canals": [], "method": DEFAULT_METHOD}
    own |= {"eca_zones": sorted(zone.key for zone in eca_zones(case, {})), "closed_ports": []}
    return own[axis] if axis in own else getattr(case.parameters, axis)


def _own_cells(case: Case, cells: Cells, beside: Collection[str]) -> Any:
    rivals = by_column(case, dict.fromkeys(beside))[0].get((cells.table, cells.column), {})
    held = held_in(case, cells)
    if len(held) > 1 or overlapping(case, cells, rivals):
        return AS_GIVEN
    return held[0] if held else None  # Another run's case may lack the row.


def is_number(value: object) -> bool:
    return isinstance(value, int | float)


def rising(value: Any) -> tuple[bool, Any]:
    """A sort key for an axis of numbers. A limit that is unset comes after every one."""
    return (False, value) if is_number(value) else (True, label(value))


def effective(case: Case, settings: Settings) -> dict[str, Any]:
    """The settings that change something. No ECAs always does, as it also clears eca_distances."""
    return {
        axis: value
        for axis, value in settings.items()
        if value != own_value(case, axis, settings)
        or (axis in ("eca_count", "eca_ports") and not value)
        or _follows_others(axis, settings)
    }


def _follows_others(axis: str, settings: Settings) -> bool:
    """Whether another setting moves what the axis would be if it were not set, as a blend's price."""

    def is_of_fuels(name: str) -> bool:
        return name not in AXES and (not cells_named(name) or name.startswith("fuels."))

    if axis in ("eca_count", "eca_ports"):
        return any(name.startswith("ports.") and ".eca_nm" in name for name in settings)
    if axis == "eca_zones":
        return not settings.keys().isdisjoint(("year", "eca_count", "eca_ports"))
    return is_of_fuels(axis) and sum(map(is_of_fuels, settings)) > 1


def _listed(grid: Grid) -> Iterator[tuple[str | None, dict[str, Any]]]:
    yield from grid.scenarios
    if grid.one_at_a_time or not (grid.scenarios or grid.product or grid.sample):
        yield None, {}
    for axis, values in grid.one_at_a_time.items():
        yield from ((None, {axis: value}) for value in values)
    if grid.product:
        yield from ((None, settings) for settings in _crossed(grid.product))
    yield from ((None, settings) for settings in _latin_hypercube(grid))


def _crossed(axes: dict[str, list[Any]]) -> Iterator[dict[str, Any]]:
    return (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))


def _latin_hypercube(grid: Grid) -> Iterator[dict[str, Any]]:
    """Cut each axis into as many slices as there are scenarios, and use every slice once."""
    generator, count = random.Random(grid.sample_seed), grid.sample_count
    columns = {}
    for axis, values in sorted(grid.sample.items()):
        # Of the generator's methods, random() alone is stable over Pythons.
        slices = sorted(range(count), key=lambda _: generator.random())
        columns[axis] = [_pick(axis, values, (piece + generator.random()) / count) for piece in slices]
    return ({axis: columns[axis][row] for axis in grid.sample} for row in range(count))


def _pick(axis: str, values: Span | list[Any], share: float) -> Any:
    if not isinstance(values, Span):
        return values[int(share * len(values))]
    if AXES[axis].kind == "integer":
        return int(values.low + share * (values.high - values.low + 1))
    return float(f"{values.low + share * (values.high - values.low):.7g}")
