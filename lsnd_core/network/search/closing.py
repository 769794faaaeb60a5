"""From a search's estimates to the exact plan of its best network."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.plan import Ride
from lsnd_core.model.problem import Design, Network, Problem, canonical, leg_ends
from lsnd_core.network.exact.evaluate import best_network
from lsnd_core.network.search.engine import Engine
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.reading import Found
from lsnd_core.pricing.rules import rotation_faults
from lsnd_core.solution import Priced, preferred

_FINALISTS = 3
_MOVES_A_PRICING, _MOST_PRICINGS = 8_000, 24  # for a lone service whose cargo takes time
_BATCH = 4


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
        found = engine.translator.read(flow)
        if found.network not in seen:
            seen.add(found.network)
            yield (priced := _price(engine.problem, found))
            top_usd = max(top_usd, priced.statement.profit_usd if priced else -math.inf)


def pricings_to_polish(problem: Problem, moves: int) -> int:
    """Estimates are rough where cargo takes time. One service is quick to price exactly instead."""
    is_rough = problem.parameters.max_services == 1 and problem.parameters.hours_per_lift > 0
    is_free = not any(design.locked for design in problem.today)
    return min(moves // _MOVES_A_PRICING, _MOST_PRICINGS) if is_rough and is_free else 0


def polish(engine: Engine, flows: Sequence[Flow], pricings: int, threads: int) -> Priced | None:
    """Price the best flow of each fleet, and then neighbours of the best plan, for so many pricings."""
    problem, fleets = engine.problem, {}
    for flow in filter(engine.is_legal, flows):
        fleets.setdefault((int(flow.packed.vessel[0]), int(flow.packed.ships[0])), flow)
    tried: set[Network] = set()

    def untried(found: Found) -> bool:
        network = tuple(each._replace(rotation=canonical(each.rotation)) for each in found.network)
        return not (network in tried or tried.add(network))  # type: ignore[func-returns-value]

    best, waiting = None, filter(untried, map(engine.translator.read, list(fleets.values())[: pricings // 3]))
    with ThreadPoolExecutor(threads) as executor:
        batch = list(waiting)
        while batch:
            leader = preferred([best, *executor.map(lambda found: _price(problem, found), batch)])
            if leader and leader is not best:
                best, waiting = leader, filter(untried, _neighbours(problem, leader))
            batch = list(islice(waiting, max(min(_BATCH, pricings - len(tried)), 0)))
    return best


def _price(problem: Problem, found: Found) -> Priced | None:
    return best_network(problem, found.network, hint=found.cargo, arrivals_h=found.arrivals_h)


def _neighbours(problem: Problem, priced: Priced) -> Iterator[Found]:
    """A ship more or less, and then two calls in the other order, those that add fewest miles first."""
    (service,), (legs,), cargo = priced.plan.services, priced.statement.legs, list(priced.plan.cargo)
    rotation, calls, nm = service.rotation, len(service.rotation), problem.distance_nm
    arrivals_h = [leg.arrival_h for leg in legs]
    names = [leg.passage.name for leg in service.legs]
    design = Design(rotation, service.vessel, service.ships if problem.is_timed else None)
    design = design._replace(passages=tuple(names) if problem.passages else None)
    for ships in (service.ships + 1, service.ships - 1) if problem.is_timed and service.ships > 1 else ():
        scaled_h = [hours * min(ships / service.ships, 1.0) for hours in arrivals_h]
        yield Found((design._replace(ships=ships),), cargo, [scaled_h])

    def detour_nm(call: int) -> float:
        before, one, two, after = (rotation[(call + ahead) % calls] for ahead in range(-1, 3))
        return float(
            nm[before, two] + nm[two, one] + nm[one, after] - nm[before, one] - nm[one, two] - nm[two, after]
        )

    for call in sorted(range(calls), key=detour_nm):
        swap = {call: (call + 1) % calls, (call + 1) % calls: call}
        swapped = tuple(rotation[swap.get(at, at)] for at in range(calls))
        if not any(rotation_faults(problem, swapped)):
            moved = [
                each._replace(
                    path=tuple(Ride(0, swap.get(on, on), swap.get(off, off)) for _, on, off in each.path)
                )
                for each in cargo
            ]
            offered = [{way.name for way in problem.passages_between(*ends)} for ends in leg_ends(swapped)]
            kept = tuple(name if name in own else None for name, own in zip(names, offered, strict=True))
            changed = design._replace(rotation=swapped, passages=kept if problem.passages else None)
            yield Found((changed,), moved, [arrivals_h] if problem.is_timed else None)
