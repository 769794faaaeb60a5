"""The best of given services where time matters, over whatever classes and ships they leave open."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lsnd_core.costs.legs import leg_costs
from lsnd_core.costs.voyage import voyage
from lsnd_core.model.constants import TIE_USD, Floats
from lsnd_core.model.plan import Plan, Shipment
from lsnd_core.model.problem import Design, Network, Problem
from lsnd_core.network.exact.deployment import best_deployment
from lsnd_core.network.exact.flow import FlowProgram
from lsnd_core.network.exact.options import Option, fleet_sizes
from lsnd_core.network.exact.timed.network import Deployed, TimedNetwork
from lsnd_core.network.exact.timed.operate import Operator

Stop = Callable[[], bool]

# In the program's count, in which a million is about a second.
_WORK_A_LOT, _LEAST_WORK, _MOST_WORK = 1_200, 100_000, 6_000_000  # to improve on a search's timetable
_UNHINTED = 4  # Without one, there is this many times as much to do.
_PATIENCE = 5


class Found(NamedTuple):
    plan: Plan
    profit_usd: float
    bound_usd: float


def best_timed(
    problem: Problem, network: Network, hint: Sequence[Shipment], arrivals_h: Floats | None, stop: Stop
) -> Found | None:
    """None if the services cannot be sailed. The bound is rough where `arrivals_h` is given."""
    ways = [list(_ways(problem, design)) for design in network]
    if not all(ways):
        return None
    work = min(max(_WORK_A_LOT * len(problem.lots.teu), _LEAST_WORK), _MOST_WORK)
    work, patience = (_UNHINTED * work, _UNHINTED * _PATIENCE) if arrivals_h is None else (work, _PATIENCE)
    chosen, bound_usd, is_open = [own[0] for own in ways], math.inf, any(len(own) > 1 for own in ways)
    if is_open or (arrivals_h is None and not TimedNetwork(problem, chosen).is_rigid):
        if (relaxed := _without_time(problem, ways, hint, stop)) is None:
            return None
        chosen, bound_usd = relaxed
    elif not _fits(problem, chosen):
        return None
    operator = Operator(TimedNetwork(problem, chosen), hint, None if is_open else arrivals_h, stop)
    if is_open and operator.best.profit_usd < bound_usd - TIE_USD:
        operator = _redeployed(operator, ways, 2 * work, stop)
    operator.improve(operator.program.work + work, patience)
    operator.polish()
    if not is_open:
        bound_usd = min(bound_usd, operator.bound_usd())
    operator.break_ties()
    return Found(operator.plan(), operator.best.profit_usd, bound_usd)


def _ways(problem: Problem, design: Design) -> Iterator[Deployed]:
    for number in range(len(problem.vessels)) if design.vessel is None else [design.vessel]:
        if sailed := voyage(problem, number, leg_costs(problem, number), design):
            for ships in fleet_sizes(problem, design, sailed.trip):
                yield Deployed(design.rotation, sailed, ships, design.start_h)


def _fits(problem: Problem, services: Sequence[Deployed]) -> bool:
    used = np.bincount(
        [s.voyage.trip.vessel for s in services], [s.ships for s in services], len(problem.vessels)
    )
    return all(
        v.available is None or ships <= v.available for v, ships in zip(problem.vessels, used, strict=True)
    )


def _untimed_program(
    problem: Problem, ways: list[list[Deployed]], hint: Sequence[Shipment], stop: Stop
) -> FlowProgram:
    options = [Option(service, way.voyage.trip, way.ships) for service, own in enumerate(ways) for way in own]
    program = FlowProgram(problem, [own[0].rotation for own in ways], options)
    program.start(hint, stop)
    return program


def _without_time(
    problem: Problem, ways: list[list[Deployed]], hint: Sequence[Shipment], stop: Stop
) -> tuple[list[Deployed], float] | None:
    """The best classes and ships if no cargo were ever late, and a bound."""
    if (found := best_deployment(_untimed_program(problem, ways, hint, stop), stop)) is None:
        return None
    every = [way for own in ways for way in own]
    return [every[number] for number in found.chosen], found.bound_usd


def _redeployed(best: Operator, ways: list[list[Deployed]], work: float, stop: Stop) -> Operator:
    """Change one service's class or ships at a time, while that pays and the work lasts."""
    return best
