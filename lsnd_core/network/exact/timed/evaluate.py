"""The best of given services where time matters, over whatever their designs leave open."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lsnd_core.costs.routes import routers
from lsnd_core.model.constants import TIE_USD, Floats
from lsnd_core.model.design import Network
from lsnd_core.model.plan import Plan, Shipment
from lsnd_core.model.problem import Problem
from lsnd_core.network.exact.deployment import best_deployment
from lsnd_core.network.exact.flow import FlowProgram
from lsnd_core.network.exact.options import Option
from lsnd_core.network.exact.rounding import within_co2_limits
from lsnd_core.network.exact.timed.co2 import FINE_USD_PER_T, limits_co2
from lsnd_core.network.exact.timed.fleets import Redeployment, fits_fleet, ways_to_deploy
from lsnd_core.network.exact.timed.network import Deployed, TimedNetwork
from lsnd_core.network.exact.timed.one_service import RideTree
from lsnd_core.network.exact.timed.operate import Operator

Stop = Callable[[], bool]

# Work is in the timed program's count.
_WORK_A_LOT, _LEAST_WORK, _MOST_WORK = 900, 100_000, 5_000_000  # to improve on a timetable that is handed in
_PATIENCE = 5  # attempts in a row that may fail
_FROM_SCRATCH = 4  # times as much of both, without a timetable
MOST_TREE_WORK = 60_000_000  # for one service


class Found(NamedTuple):
    plan: Plan
    profit_usd: float
    bound_usd: float
    last_tonne_usd: float = 0.0  # under a cap


def best_timed(
    problem: Problem, network: Network, hint: Sequence[Shipment], arrivals_h: Floats | None, stop: Stop
) -> Found | None:
    """None if the services cannot be sailed. With `arrivals_h` the work is short, and the bound rough."""
    classes = routers(problem)
    ways = ways_to_deploy(problem, classes, network)
    if not all(ways):
        return None
    first = TimedNetwork(problem, [own[0] for own in ways])
    is_open, is_limited = any(len(own) > 1 for own in ways), limits_co2(problem)
    if not is_open and not fits_fleet(problem, first.services):
        return None
    arrivals_h = None if is_open else arrivals_h
    effort = _FROM_SCRATCH if arrivals_h is None else 1
    work = effort * min(max(_WORK_A_LOT * len(problem.lots.teu), _LEAST_WORK), _MOST_WORK)
    if len(ways) == 1 and not (first.is_hub.any() or problem.prices_lateness):
        operator, bound_usd = _one_service(first, ways[0], hint, arrivals_h, work, stop)
    else:
        timed, bound_usd = first, math.inf
        if is_open or (arrivals_h is None and not first.is_rigid):
            program = _without_time(problem, ways, hint, stop)
            if (found := best_deployment(program, stop)) is None:
                return None
            chosen = found.chosen
            if is_open and is_limited:
                cleaner = within_co2_limits(program, found.teu, problem.parameters.max_co2_t, FINE_USD_PER_T)
                chosen = chosen if cleaner is None else cleaner
            every = [way for own in ways for way in own]
            timed, bound_usd = TimedNetwork(problem, [every[at] for at in chosen]), found.bound_usd
        operator = Operator(timed, hint, arrivals_h, stop)
        if arrivals_h is None:
            operator.hurry()
        if is_open and (problem.is_timed or is_limited):
            operator = Redeployment(operator, ways, 2 * work, stop).search()
        enough_usd = bound_usd if is_open else min(bound_usd, operator.bound_usd())
        operator.improve(work, effort * _PATIENCE, enough_usd - TIE_USD / 2)
        operator.polish()
        bound_usd = bound_usd if is_open else min(enough_usd, operator.bound_usd())
    last_tonne_usd = operator.program.fuel.co2.last_tonne_usd()
    operator.break_ties()
    if not all(router.is_exhaustive for router in classes):
        bound_usd = math.inf
    timed, (profit_usd, operation) = operator.network, operator.best
    profit_usd += timed.limits.fine_usd(timed.speeds(operation.times))
    return Found(operator.plan(), profit_usd, bound_usd, last_tonne_usd)


def _one_service(
    first: TimedNetwork,
    ways: list[Deployed],
    hint: Sequence[Shipment],
    arrivals_h: Floats | None,
    work: float,
    stop: Stop,
) -> tuple[Operator, float]:
    problem, bounds_usd, floor_usd = first.problem, [math.inf], -math.inf
    if len(ways) > 1:
        relaxed = _without_time(problem, [ways], hint, stop)
        bounds_usd = relaxed.solve(np.ones(len(ways), bool), -math.inf, stop).option_bound_usd.tolist()
    if arrivals_h is not None:
        operator = Operator(first, hint, arrivals_h, stop)
        floor_usd = operator.best.profit_usd
    tree = RideTree(problem, ways, bounds_usd, floor_usd)
    bound_usd = tree.search(MOST_TREE_WORK if arrivals_h is None else work, stop)
    if tree.best:
        operator = Operator(tree.best.network, tree.best.cargo, tree.best.arrivals_h, stop)
    operator.polish()
    return operator, bound_usd


def _without_time(
    problem: Problem, ways: list[list[Deployed]], hint: Sequence[Shipment], stop: Stop
) -> FlowProgram:
    """The program in which no cargo is ever late, which bounds the profit."""
    options = [Option(service, way.voyage.trip, way.ships) for service, own in enumerate(ways) for way in own]
    program = FlowProgram(problem, [own[0].rotation for own in ways], options)
    program.start(hint, stop)
    return program
