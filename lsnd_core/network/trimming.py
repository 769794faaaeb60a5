"""Bringing a network under a cap by giving up what earns least for its CO2.

A price on CO2 drops all services of about the same worth at once, and so can fall far below the cap.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from lsnd_core.costs.fuel import with_co2_weight
from lsnd_core.model.problem import Design, Network, Problem, Rotation, leg_ends
from lsnd_core.network.exact.evaluate import operate, timetable_h
from lsnd_core.network.search.solve import estimate_profits
from lsnd_core.pricing.rules import rotation_faults
from lsnd_core.solution import Priced, Solution

_FEW_CALLS = 80  # In a larger network, whole services are small enough steps.
_MOST_ESTIMATES = 300


class _Kept(NamedTuple):
    design: Design
    co2_t: float
    arrivals_h: list[float]


def trimmed(problem: Problem, over: Priced, network: Network, weight_usd_per_t: float) -> Solution | None:
    """`network` is the design of a plan that passes the cap. None if nothing can go.

    Cuts are estimated at the weight on CO2, so that what is left sails as slowly as it did.
    """
    uncapped = replace(problem, parameters=replace(problem.parameters, max_co2_t=None))
    weighted, estimates = with_co2_weight(uncapped, weight_usd_per_t), 0
    co2_t = [
        sum(leg.open_co2_t + leg.eca_co2_t + leg.aux_co2_t + leg.idle_co2_t for leg in legs)
        for legs in over.statement.legs
    ]
    kept, (now_usd,) = (
        list(map(_Kept, network, co2_t, timetable_h(over))),
        estimate_profits(weighted, [network]),
    )
    while (
        excess_t := _co2_t(kept) - (problem.parameters.max_co2_t or 0.0)
    ) > 0 and estimates < _MOST_ESTIMATES:
        cuts = [cut for cut in _cuts(problem, kept) if _co2_t(cut) < _co2_t(kept)]
        profits_usd, estimates = estimate_profits(weighted, list(map(_network, cuts))), estimates + len(cuts)
        saved_t = [_co2_t(kept) - _co2_t(cut) for cut in cuts]
        usd_per_t = [
            (now_usd - usd + weight_usd_per_t * t) / min(t, excess_t)
            for usd, t in zip(profits_usd, saved_t, strict=True)
        ]
        if not min(usd_per_t, default=math.inf) < math.inf:
            break
        cheapest = usd_per_t.index(min(usd_per_t))
        kept, now_usd = cuts[cheapest], profits_usd[cheapest]
    if not kept or _network(kept) == network:
        return None
    return operate(
        problem, _network(kept), (), [each.arrivals_h for each in kept] if problem.is_timed else None
    )


def _cuts(problem: Problem, kept: list[_Kept]) -> Iterator[list[_Kept]]:
    """Without a service, or where time has no price without a call. CO2 is taken to go with the miles."""
    by_call = not problem.is_timed and sum(len(each.design.rotation) for each in kept) <= _FEW_CALLS
    for at, (design, co2_t, _) in enumerate(kept):
        if design.locked:
            continue
        yield kept[:at] + kept[at + 1 :]
        for call in range(len(design.rotation) if by_call else 0):
            rotation = design.rotation[:call] + design.rotation[call + 1 :]
            if not any(rotation_faults(problem, rotation)):
                share = _nm(problem, rotation) / max(_nm(problem, design.rotation), 1.0)
                yield [*kept[:at], _Kept(Design(rotation, design.vessel), co2_t * share, []), *kept[at + 1 :]]


def _nm(problem: Problem, rotation: Rotation) -> float:
    return sum(problem.distance_nm.item(ends) for ends in leg_ends(rotation))


def _co2_t(kept: list[_Kept]) -> float:
    return sum(each.co2_t for each in kept)


def _network(kept: list[_Kept]) -> Network:
    return tuple(each.design for each in kept)
