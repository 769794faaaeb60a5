"""What in a valid grid is unlikely to be meant: an axis that changes nothing, or a value far from usual."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from lsnd.errors import Finding
from lsnd.inputs.grid.clashes import override
from lsnd.schemas.axes import AXES, is_factor
from lsnd.schemas.parameters import USUAL_VALUES
from lsnd.study.scenarios.expand import is_number, label, own_value, rising
from lsnd_core.model.cells.rows import cells_named, rows_of
from lsnd_core.model.problem import CANALS, Problem, SpeedRule
from lsnd_core.model.scenario import Case, Settings, apply

_FAR_OFF = 100
_LARGE_FACTOR = 20  # From here on, it may be a percentage without its sign.
_MOST_TEXTS = 32  # values of a text axis that are tried


def doubts(case: Case, scenarios: Sequence[Settings]) -> Iterator[Finding]:
    setting: dict[str, list[Settings]] = defaultdict(list)
    for settings in scenarios:
        for axis in settings:
            setting[axis].append(settings)
    for axis, having in setting.items():
        values = [settings[axis] for settings in _outermost(having, axis)]
        numbers = [settings for settings in having if is_number(settings[axis])]
        yield from _far_off(axis, [settings[axis] for settings in _outermost(numbers, axis)])
        is_varied = len(values) > 1 and len(having) == len(scenarios)
        if not is_varied and all(value == own_value(case, axis, setting) for value in values):
            continue
        if not _matters(case, axis, having, values, against_own=not is_varied):
            cause = f"{axis} changes nothing, as each of its values makes the same problem to solve"
            yield Finding(cause, _remedy(axis))
    yield from _cut_contracts(case, setting)
    yield from _released(case, setting.get("closed_ports", []))


def _cut_contracts(case: Case, setting: dict[str, list[Settings]]) -> Iterator[Finding]:
    """A contract that is asked for, and is larger than its lot."""
    for axis, having in setting.items():
        cells, numbers = cells_named(axis), [settings for settings in having if is_number(settings[axis])]
        if not (cells and cells.column == "min_teu" and not cells.is_factor and numbers):
            continue
        most = max(numbers, key=lambda settings: settings[axis])
        offered = apply(case, most).lots.teu[rows_of(case, cells)]
        if (least := offered.min(initial=math.inf)) < most[axis]:
            cause = f"{axis} is {most[axis]:,g} TEU, and is cut to the {least:,g} that a lot offers"
            demand = cells._replace(column="value")
            yield Finding(cause, f"If the contract brings new cargo, also raise {demand}, which includes it")


def _released(case: Case, closing: list[Settings]) -> Iterator[Finding]:
    """What the case demands of a port, and a scenario that closes it lets off."""
    for code in sorted({code for settings in closing for code in settings["closed_ports"]}):
        port, lots = case.ports.index(code), case.lots
        contracts = np.count_nonzero(
            (lots.min_teu > 0) & ((lots.origin == port) | (lots.destination == port))
        )
        duties = ["contract" if contracts == 1 else f"{contracts:,} contracts"] * bool(contracts)
        duties += ["must_call"] * (port in case.must_call)
        if duties:
            cause = f"where {code} is closed, no plan is held to its {' or its '.join(duties)}"
            yield Finding(
                cause, "Allow for that in comparing profits; rejection_usd_per_teu prices lost cargo"
            )


def _remedy(axis: str) -> str:
    meaning = AXES[axis].meaning.removesuffix(".")
    if (cells := cells_named(axis)) and cells.is_factor:
        return (
            f"See whether its cells are blank or 0, and if so set {cells._replace(is_factor=False)} instead"
        )
    return f"Remove it, or see whether the case overrides it or has no use for it ({meaning})"


def _far_off(axis: str, values: list[Any]) -> Iterator[Finding]:
    if is_factor(AXES[axis]) and (most := max(values)) >= _LARGE_FACTOR:
        yield Finding(
            f"{axis} multiplies by {most:g}", f"If that is a percentage, write {most:g}% with its sign"
        )
    usual = USUAL_VALUES.get(axis.rpartition(".")[2])
    for value in values if usual else ():
        if value and not 1 / _FAR_OFF < value / usual < _FAR_OFF:
            cause = f"{axis} is {value:g}, where about {usual:g} {AXES[axis].unit} is usual"
            yield Finding(cause, "Check its unit, and that no comma or point was meant to mark thousands")


def _outermost(scenarios: list[Settings], axis: str) -> list[Settings]:
    """Of those that set an axis, one at each of its ends, or one for each of its texts."""
    having = [settings for settings in scenarios if axis in settings]
    if having and AXES[axis].kind != "text":
        having = [end(having, key=lambda settings: rising(settings[axis])) for end in (min, max)]
    return list({label(settings[axis]): settings for settings in having}.values())[:_MOST_TEXTS]


def _matters(case: Case, axis: str, having: list[Settings], values: list[Any], against_own: bool) -> bool:
    """Whether the axis's values give different problems, in any of the outermost scenarios that set it."""
    for settings in _extremes(having):
        tried = [override(settings, {axis: value}) for value in values]
        tried += [{name: value for name, value in settings.items() if name != axis}] * against_own
        first, *others = (_in_effect(apply(case, one)) for one in tried)
        if not all(_same(first, other) for other in others):
            return True
    return False


def _extremes(scenarios: list[Settings]) -> Iterator[Settings]:
    yield from scenarios[:1] + scenarios[1:][-1:]
    for axis in dict.fromkeys(axis for settings in scenarios for axis in settings):
        yield from _outermost(scenarios, axis)


def _in_effect(problem: Problem) -> dict[str, Any]:
    """All that a problem holds, with each default replaced by the values that it leads to.

    Whatever is not named here is compared as it stands, so a new parameter is never wrongly called idle.
    """
    given, lots, terminals, passages = problem.parameters, problem.lots, problem.terminals, problem.passages
    held = {field.name: getattr(problem, field.name) for field in fields(problem)} | vars(given)
    # These have done their work once the problem is built.
    for name in ("parameters", "new_eca_nm", "max_transit_days", "late_usd_per_teu_day", "co2_t_per_t_fuel"):
        del held[name]
    del held["year"], held["eca_zones"], held["rejection_usd_per_teu"]
    for name, own in (("pilotage_h", problem.hours_per_call), ("handling_teu_per_h", problem.hours_per_lift)):
        held[name] = own
        del held[f"port_{name}"]
    if not (problem.is_regulated or any(vessel.dwt for vessel in problem.vessels)):
        del held["law"]
    held["fuels"] = repr([problem.fuels_of(vessel) for vessel in problem.vessels if problem.has_own_fuels])
    if not given.fueleu:
        del held["fueleu_surplus_usd_per_t"], held["fueleu_penalty_years"]
    held |= {"open_sea_co2_t_per_t_fuel": given.open_sea_co2, "eca_co2_t_per_t_fuel": given.eca_co2}
    for name, ports in (("load_usd_per_teu", lots.origin), ("discharge_usd_per_teu", lots.destination)):
        if terminals is not None and not np.isnan(getattr(terminals, name)[ports]).any():
            del held[name]
    fleets = (math.inf if vessel.available is None else vessel.available for vessel in problem.vessels)
    held["max_ships"] = tuple(min(fleet, given.max_ships or math.inf) for fleet in fleets)
    if terminals is None or np.isinf(terminals.transship_usd_per_teu).all():
        del held["min_connection_h"], held["fixed_transfer_h"]
    elif given.fixed_transfer_h is not None:
        del held["min_connection_h"]
    used = 0 if passages is None else np.bitwise_or.reduce(passages.canals, axis=None)
    canals = {bit: canal for bit, canal in enumerate(CANALS) if used >> bit & 1}
    held["closed_canals"] = problem.closed_canals.intersection(canals.values())
    held["vessels"] = tuple(
        replace(vessel, canal_fees_usd=tuple(vessel.canal_fees_usd[bit] for bit in canals))
        for own in problem.vessels
        for vessel in [own if own.owned else replace(own, owned_usd_per_day=None, idle_usd_per_day=0.0)]
    )
    if passages is None or len(passages.nm) == 1:
        del held["passage_rule"]
    eca_nm = problem.eca_nm if passages is None else passages.eca_nm[np.isfinite(passages.nm)]
    if not eca_nm.any():
        held["speed_rule"] = SpeedRule.ONE if problem.speed_rule is SpeedRule.TWO else problem.speed_rule
        if not any(vessel.aux_fuel_t_per_day or vessel.idle_fuel_t_per_day for vessel in problem.vessels):
            del held["eca_fuel_usd_per_t"], held["eca_co2_t_per_t_fuel"], held["eca_sulphur_share"]
    return held


def _same(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if isinstance(one, np.ndarray):
        return np.array_equal(one, other, equal_nan=one.dtype.kind == "f")
    if isinstance(one, dict):
        return one.keys() == other.keys() and all(_same(one[name], other[name]) for name in one)
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    return bool(one == other)
