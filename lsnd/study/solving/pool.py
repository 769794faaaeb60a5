"""Picking, from the winners of other scenarios, those that are worth trying in this one."""

import math
from collections.abc import Mapping, Sequence

from lsnd.study.plans.designs import identity
from lsnd_core.model.problem import TIE_USD, Design, Network, Problem, canonical
from lsnd_core.service.engine import Engine
from lsnd_core.service.solve import preferred, price_legal_rotations

# A network's quote is close but not exact, so the few that come near the plan in hand are priced exactly.
_MOST_RIVALS, _NEAR_SHARE = 4, 0.005


def best_start(problem: Problem, pool: Sequence[Network]) -> Network | None:
    if problem.keep_rotation or not pool:
        return None
    if problem.is_network:
        return next(iter(_quoted_above(problem, pool, -math.inf)), None)
    rotations = [network[0].rotation for network in pool if len(network) == 1]
    best = preferred(problem, price_legal_rotations(problem, Engine(problem), rotations))
    return (Design(best.rotation),) if best else None


def rivals(
    problem: Problem, pool: Sequence[Network], held: Network | None, held_usd: float | None
) -> list[Network]:
    """Those that may be preferred to the plan in hand. For one service a quote is exact, and decides."""
    if problem.keep_rotation:
        return []
    if not problem.is_network:
        own = [(Design(design.rotation),) for design in held or ()]
        best = best_start(problem, [*own, *pool])
        return [best] if best and best not in own else []
    others = {identity(network): network for network in pool}
    if held is not None:
        others.pop(identity(held), None)
    near_usd = -math.inf if held_usd is None else held_usd - _NEAR_SHARE * abs(held_usd) - TIE_USD
    return _quoted_above(problem, list(others.values()), near_usd)[:_MOST_RIVALS]


def preferred_network(problem: Problem, profits: Mapping[Network, float]) -> Network:
    """The most profitable. Among ties, today's rotations, and then the least canonical form."""

    def rotations(network: Network) -> list[tuple[int, ...]]:
        return sorted(canonical(design.rotation) for design in network)

    top_usd, today = max(profits.values()), rotations(problem.today)
    tied = [network for network, usd in profits.items() if usd >= top_usd - TIE_USD]
    return min(tied, key=lambda network: (rotations(network) != today, identity(network)))


def _quoted_above(problem: Problem, pool: Sequence[Network], floor_usd: float) -> list[Network]:
    """The best first."""
    from lsnd_core.network.search.solve import estimate_profits

    quoted = sorted(zip(estimate_profits(problem, pool), pool, strict=True), key=lambda pair: -pair[0])
    return [network for usd, network in quoted if usd > floor_usd]
