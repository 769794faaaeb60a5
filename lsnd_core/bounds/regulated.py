"""Bounds under rules on the whole plan, from problems that only price a tonne.

A plan that keeps a cap earns no less if it pays any price for its CO2 and is paid the same for the whole cap.
FuelEU is priced flat, which never overcharges (see costs/fueleu.py). A rating is left out.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from lsnd_core.bounds.network.slots import SlotBound
from lsnd_core.costs.fuel import never_overcharges, with_co2_weight
from lsnd_core.costs.fueleu import flat_usd_per_t, fuels_burnt
from lsnd_core.costs.ships import ship_costs
from lsnd_core.model.problem import Problem, SpeedRule
from lsnd_core.model.regulation import ShadowPrices

_FIRST_WEIGHT_USD, _MOST_WEIGHTS = 50.0, 14
_FORGIVEN = 1e-6  # the share of a cap that a plan may pass it by


def slot_bounds(problem: Problem) -> Iterator[float]:
    """The best bound so far, after each short piece of work."""
    best_usd = math.inf
    for priced in _flat_prices(problem):
        cap_t, tried = problem.parameters.max_co2_t or 0.0, dict[float, float]()
        while (weight := _next_weight(problem, tried)) is not None:
            for usd in SlotBound(with_co2_weight(priced, weight)).bounds():
                tried[weight] = usd + weight * cap_t * (1 + _FORGIVEN)
                yield (best_usd := min(best_usd, tried[weight]))


def as_papers_model(problem: Problem) -> Problem | None:
    """Without regional charges and limits on CO2, or None if the paper's model might then earn less.

    It might where a surplus is sold, or where ECA fuel is the cheaper and each leg is best at its own speed.
    """
    given = problem.parameters
    if not problem.is_regulated:
        return problem
    plain = replace(given, ets_usd_per_t=None, fueleu=False, max_co2_t=None, min_cii_rating=None)
    relaxed = replace(problem, parameters=plain, port_scope=None)
    goes_by_leg = problem.speed_rule == SpeedRule.TWO and any(
        ship_costs(relaxed, number).one_speed for number in range(len(problem.vessels))
    )
    return None if goes_by_leg or (given.fueleu and given.fueleu_surplus_usd_per_t) else relaxed


def _flat_prices(problem: Problem) -> Iterator[Problem]:
    """The problem at each price of FuelEU's balance that is worth a bound."""
    if not problem.parameters.fueleu:
        yield problem
        return
    law, prices = problem.law, [flat_usd_per_t(replace(problem, shadow_prices=ShadowPrices()))]
    if any(law.wtw_g_per_mj(fuel) < law.fueleu_target_g_per_mj for fuel in fuels_burnt(problem)):
        surplus_usd = problem.parameters.fueleu_surplus_usd_per_t
        prices += [surplus_usd, (prices[0] + surplus_usd) / 2]
    each = (
        replace(problem, shadow_prices=ShadowPrices(fueleu_deficit_usd_per_t=usd))
        for usd in dict.fromkeys(prices)
    )
    yield from filter(never_overcharges, each)


def _next_weight(problem: Problem, tried: dict[float, float]) -> float | None:
    """The bound is convex in the weight. Go up until it rises, and then halve the wider side of its least."""
    if not tried:
        return 0.0
    if problem.parameters.max_co2_t is None or len(tried) >= _MOST_WEIGHTS:
        return None
    weights, best = sorted(tried), min(tried, key=tried.__getitem__)
    if best == weights[-1]:
        return max(3 * best, _FIRST_WEIGHT_USD)
    at = weights.index(best)
    other = max(weights[max(at - 1, 0)], weights[at + 1], key=lambda weight: abs(weight - best))
    return (best + other) / 2 if abs(other - best) > max(0.1 * best, _FIRST_WEIGHT_USD / 4) else None
