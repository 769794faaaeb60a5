"""Rotations between the best lone service under a cap and the nearest over it.

The best under the cap need not be the best at any price on CO2, and then no round of the search ends on it.
But its profit at any such price, with the whole cap paid back, bounds what it earns under the cap.
"""

from collections.abc import Iterator

from lsnd_core.costs.fuel import with_co2_weight
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.problem import Design, Problem, Rotation, canonical, leg_ends
from lsnd_core.network.exact.evaluate import best_network, operate, without_co2_limits
from lsnd_core.solution import Solution

_MOST_PRICINGS = 4  # under the cap itself


def priced_between(
    problem: Problem,
    under: Rotation,
    over: Rotation,
    ports: set[int],
    weight_usd_per_t: float,
    to_beat_usd: float,
) -> Iterator[Solution]:
    """The likeliest of them under the cap, for as long as one may earn more. `ports` may be added."""
    weighted = with_co2_weight(without_co2_limits(problem), weight_usd_per_t)
    paid_back_usd = weight_usd_per_t * (problem.parameters.max_co2_t or 0.0)
    rotations = set(map(canonical, _between(problem, under, over, ports))) - {
        canonical(under),
        canonical(over),
    }
    bounds = [
        (found.statement.profit_usd + paid_back_usd, rotation)
        for rotation in rotations
        if problem.must_call <= set(rotation) and (found := best_network(weighted, (Design(rotation),)))
    ]
    for bound_usd, rotation in sorted(bounds, reverse=True)[:_MOST_PRICINGS]:
        if bound_usd > to_beat_usd + TIE_USD and (solution := operate(problem, (Design(rotation),))).best:
            to_beat_usd = max(to_beat_usd, solution.best.statement.profit_usd)
            yield solution


def _between(problem: Problem, under: Rotation, over: Rotation, ports: set[int]) -> Iterator[Rotation]:
    """`over` with a call fewer, and `under` with one more of these ports where that adds fewest miles."""
    yield from (over[:call] + over[call + 1 :] for call in range(len(over)))
    nm = problem.distance_nm
    for port in ports - set(under):
        detours = sorted(
            (nm[a, port] + nm[port, b] - nm[a, b], at) for at, (a, b) in enumerate(leg_ends(under), 1)
        )
        yield from ((*under[:at], port, *under[at:]) for _, at in detours[:2])
