"""What one more available ship would earn on the same rotations, after its charter."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from lsnd_core.costs.routes import routers
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Design, Network
from lsnd_core.model.plan import Plan
from lsnd_core.model.problem import Problem
from lsnd_core.network.exact.evaluate import best_network
from lsnd_core.network.exact.options import options
from lsnd_core.network.exact.timed.co2 import limits_co2
from lsnd_core.network.exact.timed.fleets import Redeployment, ways_to_deploy
from lsnd_core.network.exact.timed.operate import Operator
from lsnd_core.pricing.statement import price
from lsnd_core.solution import Priced
from lsnd_core.worth.held import at_pool_prices, never, timetabled_as, with_contracts_apart

_MOST_RECLASSED = 20  # services. In a larger network each keeps its class, or this would take minutes.
_TIMED_WORK = 500_000  # for each class, in the timed program's count

Gain = Callable[[Problem, int], float]  # of the problem with one more ship of this class


def one_more_ship_usd(problem: Problem, plan: Plan, locks: Network | None = None) -> list[float | None]:
    """For each class; None where it has no limit. `locks` has what may not change about each service."""
    problem, plan = with_contracts_apart(problem, plan)
    network = locks or tuple(Design(service.rotation) for service in plan.services)
    is_timed = problem.is_timed or limits_co2(problem) or any(design.legs for design in network)
    gain = (_one_change if is_timed and network[1:] else _redeployed)(problem, plan, network)
    gains: list[float | None] = []
    for number, vessel in enumerate(problem.vessels):
        if vessel.available is None:
            gains.append(None)
            continue
        larger = replace(vessel, available=vessel.available + 1)
        more = replace(problem, vessels=(*problem.vessels[:number], larger, *problem.vessels[number + 1 :]))
        usd = gain(more, number) if _most_ships(more, network, number) > vessel.available else 0.0
        gains.append(usd if usd > TIE_USD else 0.0)
    return gains


def _most_ships(problem: Problem, network: Network, vessel: int) -> int:
    """How many of the class the rotations could keep busy."""
    router = routers(problem)[vessel : vessel + 1]
    return sum(
        max((option.ships for option in options(problem, router, service, design)), default=0)
        for service, design in enumerate(network)
    )


def _redeployed(problem: Problem, plan: Plan, network: Network) -> Gain:
    """The best classes, ships, passages, speeds and cargo with the ship, against the best without it."""
    if keeps_classes := len(network) > _MOST_RECLASSED:
        network = tuple(d._replace(vessel=s.vessel) for d, s in zip(network, plan.services, strict=True))
    own_usd = price(problem, plan).profit_usd

    def best_usd(world: Problem, designs: Network) -> float:
        best = best_network(world, designs, hint=plan.cargo)
        return max(own_usd, best.statement.profit_usd) if best else own_usd

    without_usd = cache(lambda: best_usd(problem, network))

    def gain(more: Problem, vessel: int) -> float:
        ships = more.vessels[vessel].available  # It gains only if it sails them all.
        if keeps_classes and ships != 1 + sum(one.ships for one in plan.services if one.vessel == vessel):
            return 0.0
        if (
            len(network) == 1
            and problem.is_timed
            and not _pays_without_time(more, network[0], vessel, own_usd)
        ):
            return 0.0
        usd = best_usd(more, network if network[1:] else (network[0]._replace(vessel=vessel, ships=ships),))
        return usd - without_usd() if usd > own_usd + TIE_USD else 0.0

    return gain


def _pays_without_time(more: Problem, design: Design, vessel: int, to_beat_usd: float) -> bool:
    """A ship lengthens the round trip, so if it would not pay without promises, it does not with them."""
    lots = more.lots._replace(max_transit_days=np.empty(0), late_usd_per_teu_day=np.empty(0))
    given = replace(more.parameters, max_transit_days=None, late_usd_per_teu_day=0.0)
    best = best_network(replace(more, lots=lots, parameters=given), (design._replace(vessel=vessel),))
    if best is None or best.statement.profit_usd <= to_beat_usd:
        return False
    return best.plan.services[0].ships == more.vessels[vessel].available


def _one_change(problem: Problem, plan: Plan, network: Network) -> Gain:
    """One service takes the ship, and any others of its class that are spare.

    Where timetables matter, two searches of all deployments differ by more than a ship is worth.
    """
    priced = Priced(plan, price(problem, plan))

    def gain(more: Problem, vessel: int) -> float:
        world, own = at_pool_prices(more, priced), [s.ships * (s.vessel == vessel) for s in plan.services]
        spare = (more.vessels[vessel].available or 0) - sum(own)
        offered = ways_to_deploy(world, [routers(world)[vessel]], network)
        ways = [
            [way for way in every if way.ships == n + spare] for n, every in zip(own, offered, strict=True)
        ]
        timed, times = timetabled_as(world, priced, network)
        without = Operator(timed, plan.cargo, times[: timed.size], never)
        if (found := Redeployment(without, ways, _TIMED_WORK, never).search()) is without:
            return 0.0
        without.hurry()  # as each trial has
        before, after = (price(more, one.plan()) for one in (without, found))
        return 0.0 if after.faults else after.profit_usd - max(before.profit_usd, priced.statement.profit_usd)

    return gain
