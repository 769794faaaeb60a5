"""The best of given services at one set of prices for fuel, by the program that suits the problem."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from lsnd_core.costs.routes import routers
from lsnd_core.model.design import Network
from lsnd_core.model.plan import Plan, Service, Shipment
from lsnd_core.model.problem import Problem
from lsnd_core.network.exact.deployment import best_deployment
from lsnd_core.network.exact.flow import FlowProgram
from lsnd_core.network.exact.options import options
from lsnd_core.network.exact.timed.co2 import limits_co2
from lsnd_core.network.exact.timed.evaluate import Found, best_timed
from lsnd_core.pricing import rules
from lsnd_core.pricing.statement import price
from lsnd_core.timetable.finish import timetabled
from lsnd_core.timetable.turning import Turn


def best_at_prices(
    problem: Problem,
    network: Network,
    hint: Sequence[Shipment],
    arrivals_h: Sequence[Sequence[float]] | None,
    stop: Callable[[], bool],
) -> Found | None:
    """None if the services cannot be sailed. Where no plan keeps a limit on CO2, it is the nearest."""
    rotations = [design.rotation for design in network]
    outline = Plan(tuple(Service(rotation, 0, 0, ()) for rotation in rotations), ())
    if any(rules.network_faults(problem, outline)) or any(
        any(rules.rotation_faults(problem, rotation)) for rotation in rotations
    ):
        return None
    if not network:
        profit_usd = price(problem, outline).profit_usd
        return Found(outline, profit_usd, profit_usd)
    turn = Turn(network)
    network, hint = turn.network, turn.cargo(hint)
    if problem.is_timed or limits_co2(problem) or any(design.legs for design in network):
        arrivals = None if arrivals_h is None else np.concatenate(turn.arrivals_h(arrivals_h))
        found = best_timed(problem, network, hint, arrivals, stop)
    elif found := _best_untimed(problem, network, hint, stop):
        found = found._replace(plan=timetabled(problem, found.plan, network))
    return found and found._replace(plan=turn.back(problem, found.plan))


def _best_untimed(
    problem: Problem, network: Network, hint: Sequence[Shipment], stop: Callable[[], bool]
) -> Found | None:
    classes = routers(problem)
    ways = [list(options(problem, classes, service, design)) for service, design in enumerate(network)]
    if not all(ways):
        return None
    program = FlowProgram(
        problem, [design.rotation for design in network], [way for own in ways for way in own]
    )
    program.start(hint, stop)
    if (found := best_deployment(program, stop)) is None:
        return None
    is_exhaustive = all(router.is_exhaustive for router in classes)
    return Found(*program.plan(found.chosen, found.teu), found.bound_usd if is_exhaustive else math.inf)
