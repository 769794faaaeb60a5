"""From a search's estimates to the exact plan of its best network."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Design, Network, canonical, leg_ends
from lsnd_core.model.plan import Service
from lsnd_core.model.problem import Problem
from lsnd_core.network.exact.evaluate import best_network
from lsnd_core.network.search.effort import has_rough_fleet
from lsnd_core.network.search.engine import Engine
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.solution import Priced, preferred

_FINALISTS = 3
_MOVES_A_PRICING, _MOST_PRICINGS = 8_000, 24  # for a lone service whose cargo takes time
_BATCH = 4
_MOVES_A_REFIT, _MOST_REFIT_CALLS = 100_000, 16  # Only then is it a small part of the work.


def price_finalists(engine: Engine, flows: Sequence[Flow]) -> Iterator[Priced | None]:
    """The exact plans of the best few flows, as far as they are too close to call by their estimates."""
    ranked = sorted(filter(engine.is_legal, flows), key=lambda flow: -flow.profit_usd)
    seen: set[Network] = set()
    top_usd = -math.inf
    for flow in ranked:
        if (
            len(seen) == _FINALISTS
            or flow.profit_usd + abs(ranked[0].profit_usd - top_usd) < top_usd - TIE_USD
        ):
            return
        network, cargo, arrivals_h = engine.translator.read(flow)
        if network not in seen:
            seen.add(network)
            yield (priced := best_network(engine.problem, network, hint=cargo, arrivals_h=arrivals_h))
            top_usd = max(top_usd, priced.statement.profit_usd if priced else -math.inf)


def refitted(problem: Problem, best: Priced | None, moves: int) -> Priced | None:
    """The best plan's rotation and class, with ships and passages chosen exactly."""
    if not (best and has_rough_fleet(problem) and moves >= _MOVES_A_REFIT):
        return None
    (service,) = best.plan.services
    if len(service.rotation) > _MOST_REFIT_CALLS:
        return None
    return best_network(problem, (Design(service.rotation, service.vessel),))


def pricings_to_polish(problem: Problem, moves: int) -> int:
    """Estimates are rough where cargo takes time and ships follow it, but one service is quick to price."""
    given = problem.parameters
    is_rough = given.max_services == 1 and problem.cargo_takes_time and not problem.is_timed
    is_free = not any(design.locked for design in problem.today)
    return min(moves // _MOVES_A_PRICING, _MOST_PRICINGS) if is_rough and is_free else 0


def polish(engine: Engine, flows: Sequence[Flow], pricings: int, threads: int) -> Priced | None:
    """Price the best flow of each class, and then neighbours of the best plan, for so many pricings."""
    problem, best = engine.problem, None
    by_class = {int(flow.packed.vessel[0]): flow for flow in reversed(flows) if engine.is_legal(flow)}
    waiting = [engine.translator.read(flow).network for flow in by_class.values()]
    tried: set[Network] = set()
    with ThreadPoolExecutor(threads) as executor:
        while batch := [each for each in waiting if each not in tried][: min(_BATCH, pricings - len(tried))]:
            tried.update(batch)
            leader = preferred([best, *executor.map(partial(best_network, problem), batch)])
            if leader and leader is not best:
                best, waiting = (
                    leader,
                    [*waiting[: len(by_class)], *_neighbours(problem, leader.plan.services[0])],
                )
    return best


def _neighbours(problem: Problem, service: Service) -> Iterator[Network]:
    """With two calls in the other order, those that add fewest miles first."""
    rotation, nm = service.rotation, problem.distance_nm
    turns = [rotation[call:] + rotation[:call] for call in range(len(rotation))]
    swapped = {canonical((turn[1], turn[0], *turn[2:])) for turn in turns}
    for each in sorted(swapped, key=lambda each: (sum(nm[ends] for ends in leg_ends(each)), each)):
        yield (Design(each, service.vessel),)
