"""The exact solver's own cargo program, set up for one plan with its design held.

Where cargo takes no time in port, the timetable is held to the minute. Where it does, a ship makes up the
time of one more lift in the cheapest way that keeps the plan's promises: it waits less, or sails faster.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from lsnd_core.costs.fueleu import PoolPricing
from lsnd_core.costs.routes import routers
from lsnd_core.model.constants import Floats
from lsnd_core.model.design import Design, Network
from lsnd_core.model.plan import Plan, Shipment
from lsnd_core.model.problem import Problem
from lsnd_core.network.contracts import with_priced_contracts
from lsnd_core.network.exact.cargo import KnownPaths, PathColumns
from lsnd_core.network.exact.evaluate import held_to, timetable_h
from lsnd_core.network.exact.flow import FlowProgram
from lsnd_core.network.exact.options import options
from lsnd_core.network.exact.paths import Calls
from lsnd_core.network.exact.timed.cargo import TimedPaths, clock_of
from lsnd_core.network.exact.timed.co2 import limits_co2
from lsnd_core.network.exact.timed.fleets import ways_to_deploy
from lsnd_core.network.exact.timed.network import GRACE_H, TimedNetwork
from lsnd_core.network.exact.timed.operate import EXACT_USD
from lsnd_core.network.exact.timed.program import TimedProgram
from lsnd_core.network.exact.timed.settle import Settler
from lsnd_core.pricing.statement import price
from lsnd_core.solution import Priced

_Way = TypeVar("_Way")


class HeldFlow(NamedTuple):
    """A program whose first rows are what cargo competes for: each leg's slots, and then hours in port."""

    cargo: KnownPaths
    columns: PathColumns
    paths_for: Callable[[Problem], KnownPaths]  # none yet, on the same timetable, for other demand


def held_flow(problem: Problem, plan: Plan, given: Network | None) -> HeldFlow:
    """`given` has, for each service, the speeds, waits and start hour that the user fixed."""
    problem, plan = with_contracts_apart(problem, plan)
    priced = Priced(plan, price(problem, plan))
    problem = at_pool_prices(problem, priced)
    given = given or tuple(Design(service.rotation) for service in plan.services)
    hours_differ_by_leg = limits_co2(problem) or any(design.legs for design in given)
    if problem.is_timed or (problem.cargo_takes_time and hours_differ_by_leg):
        return _timed(problem, priced, given)
    return _untimed(problem, plan, _held(problem, plan, given))


def with_contracts_apart(problem: Problem, plan: Plan) -> tuple[Problem, Plan]:
    """Both as solvers have them, with each contract's minimum as a lot of its own."""
    if not problem.has_contracts:
        return problem, plan
    owed_teu, cargo = problem.lots.min_teu.tolist(), []
    contract = len(owed_teu) + np.cumsum(problem.lots.min_teu > 0) - 1
    for lot, teu, path in plan.cargo:
        firm_teu = min(teu, owed_teu[lot])
        owed_teu[lot] -= firm_teu
        cargo += [Shipment(contract.item(lot), firm_teu, path), Shipment(lot, teu - firm_teu, path)]
    return with_priced_contracts(problem), plan._replace(cargo=tuple(one for one in cargo if one.teu > 0))


def at_pool_prices(problem: Problem, priced: Priced) -> Problem:
    """With FuelEU's charge for a tonne more of each fuel in this plan."""
    pricing = PoolPricing(problem, 0.0)
    pricing.follow(priced.statement.fueleu_intensity_g_per_mj)
    return pricing.problem


def timetabled_as(problem: Problem, priced: Priced, given: Network) -> tuple[TimedNetwork, Floats]:
    """The plan's services as the timed program has them, and their timetable."""
    ways = ways_to_deploy(problem, routers(problem), _held(problem, priced.plan, given))
    timed = TimedNetwork(problem, _only_ways(ways))
    arrivals_h = np.concatenate(timetable_h(priced))
    stays_h = [leg.departure_h - leg.arrival_h for legs in priced.statement.legs for leg in legs]
    return timed, timed.anchored(np.append(arrivals_h, arrivals_h + stays_h))


def never() -> bool:
    return False


def _held(problem: Problem, plan: Plan, given: Network) -> Network:
    return tuple(held_to(problem, *pair) for pair in zip(given, plan.services, strict=True))


def _only_ways(ways: list[list[_Way]]) -> list[_Way]:
    if not all(ways):
        raise ArithmeticError("the solver cannot sail this plan's services")
    return [own[0] for own in ways]


def _untimed(problem: Problem, plan: Plan, network: Network) -> HeldFlow:
    classes = routers(problem)
    ways = _only_ways([list(options(problem, classes, at, design)) for at, design in enumerate(network)])
    program = FlowProgram(problem, [design.rotation for design in network], ways)
    program.start(plan.cargo, never)
    program.solve(np.ones(len(ways), bool), -math.inf, never)
    return HeldFlow(
        program.cargo, program.columns, lambda other: KnownPaths(other, Calls(other, program.rotations))
    )


def _timed(problem: Problem, priced: Priced, given: Network) -> HeldFlow:
    timed, times = timetabled_as(problem, priced, given)
    program = TimedProgram(timed, clock_of(timed, times))
    cargo = program.cargo
    program.paths.add(timed.calls.paths_of(priced.plan.cargo))
    if problem.cargo_takes_time:
        settler = Settler(program, never)
        times, teu, _ = settler.settle(times, timed.calls.teu_of(priced.plan.cargo), EXACT_USD).operation
        cargo.go_by(clock_of(timed, times))
        settler.keep(times, teu, cargo.on_time, np.full(len(cargo.on_time), GRACE_H))
    return HeldFlow(
        cargo, program.paths, lambda other: TimedPaths(TimedNetwork(other, timed.services), cargo.clock)
    )
