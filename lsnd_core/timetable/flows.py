"""Among the flows that earn the same on given services, the one with the fewest late TEU-days, then TEU-days.

One linear program is solved for each aim in turn. Whatever has a price under one aim is held for the next.
"""

import math

import highspy
import numpy as np

from lsnd_core.costs.cargo import margins_usd, transfers_usd
from lsnd_core.highs import Highs, new_highs, run
from lsnd_core.model.constants import Floats
from lsnd_core.model.plan import Plan, Shipment
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.transit import Clock, late_after_days
from lsnd_core.pricing.voyage import SailedLeg, sail
from lsnd_core.timetable.paths import Path, other_paths
from lsnd_core.timetable.waits import spare_h

_NO_PRICE = 1e-6
_LEAST_TEU = 1e-7
_LEAST_GAIN_TEU_DAYS = 0.01


def quickest_cargo(
    problem: Problem, plan: Plan, least_waits_h: list[list[float]]
) -> tuple[Shipment, ...] | None:
    """None if the plan's own is as quick. Speeds stay, so more handling has to fit in the spare hours."""
    voyages = sail(problem, plan)
    clock, fees_usd = Clock(problem, plan, voyages), transfers_usd(problem).tolist()
    in_use = {(one.lot, one.path): one.teu for one in plan.cargo}
    choices = sorted({*in_use, *other_paths(problem, plan, clock)})
    lots = [lot for lot, _ in choices]
    days = np.array([clock.transit_h(path) for _, path in choices]) / 24
    late_days = np.maximum(days - late_after_days(problem.lots)[lots], 0.0)
    usd = margins_usd(problem)[lots] - [
        sum(fees_usd[plan.services[service].rotation[call]] for service, call, _ in path[1:])
        for _, path in choices
    ]
    highs = _program(problem, plan, voyages, least_waits_h, choices)
    teu = _least_in_turn(highs, [aim for aim in (-usd, late_days, days) if aim.any()])
    if teu is None:
        return None
    saved = np.array([in_use.get(choice, 0.0) for choice in choices]) - teu
    if max(saved @ late_days, saved @ days) < _LEAST_GAIN_TEU_DAYS:
        return None
    carried = zip(choices, teu.tolist(), strict=True)
    return tuple(Shipment(lot, amount, path) for (lot, path), amount in carried if amount > _LEAST_TEU)


def _program(
    problem: Problem,
    plan: Plan,
    voyages: list[list[SailedLeg]],
    least_waits_h: list[list[float]],
    choices: list[tuple[int, Path]],
) -> Highs:
    """A column for each choice of path. The rows are each service's legs and handling, and then the lots."""
    lots, lift_h = (
        problem.lots,
        [problem.hours_per_lift[list(one.rotation)].tolist() for one in plan.services],
    )
    limits: list[float] = []
    first_row = []
    for service, legs, least_h, own_h in zip(plan.services, voyages, least_waits_h, lift_h, strict=True):
        first_row.append(len(limits))
        limits += [max(problem.vessels[service.vessel].capacity_teu, leg.aboard_teu) for leg in legs]
        handling_h = np.dot(own_h, [leg.loaded_teu + leg.discharged_teu for leg in legs])
        limits.append(handling_h + spare_h(legs, least_h) if any(own_h) else math.inf)
    columns: list[int] = []
    rows: list[int] = []
    ride_h: dict[int, float] = {}  # by its place among the rows
    for column, (lot, path) in enumerate(choices):
        rows.append(len(limits) + lot)
        for number, load_call, discharge_call in path:
            first, end = first_row[number], first_row[number] + len(voyages[number])
            if load_call < discharge_call:
                rows += [*range(first + load_call, first + discharge_call), end]
            else:
                rows += [*range(first, first + discharge_call), *range(first + load_call, end + 1)]
            ride_h[len(rows) - 1] = lift_h[number][load_call] + lift_h[number][discharge_call]
        columns += [column] * (len(rows) - len(columns))
    upper, count = np.concatenate([limits, lots.teu]), len(choices)
    cells, cell = np.unique(np.array(columns) * len(upper) + rows, return_inverse=True)
    each = np.ones(len(rows))
    each[list(ride_h)] = list(ride_h.values())
    amounts = np.bincount(cell, each)
    starts = np.searchsorted(cells, np.arange(count) * len(upper))
    highs = new_highs(presolve="off", solver="simplex")
    highs.addRows(len(upper), np.full(len(upper), -np.inf), upper, 0, [], [], [])
    most_teu = lots.teu[[lot for lot, _ in choices]]
    highs.addCols(
        count, np.zeros(count), np.zeros(count), most_teu, len(cells), starts, cells % len(upper), amounts
    )
    return highs


def _least_in_turn(highs: Highs, aims: list[Floats]) -> Floats | None:
    """The columns' values with the least cost by each aim in turn, or None if HiGHS finds none."""
    teu = None
    for costs in aims:
        highs.changeColsCost(len(costs), np.arange(len(costs)), costs)
        if run(highs) != highspy.HighsModelStatus.kOptimal:
            break
        solution = highs.getSolution()
        teu, used = np.array(solution.col_value), np.array(solution.row_value)
        held = np.flatnonzero(np.abs(solution.col_dual) > _NO_PRICE)
        highs.changeColsBounds(len(held), held, teu[held], teu[held])
        for row in np.flatnonzero(np.abs(solution.row_dual) > _NO_PRICE).tolist():
            highs.changeRowBounds(row, used[row], used[row])
    return teu
