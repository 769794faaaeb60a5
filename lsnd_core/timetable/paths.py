"""The paths that cargo might take instead of its own, at the same cost."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

import numpy as np

from lsnd_core.costs.cargo import margins_usd, transfers_usd
from lsnd_core.model.constants import SLACK_TEU
from lsnd_core.model.design import Rotation
from lsnd_core.model.plan import Plan, Ride
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.transit import Clock
from lsnd_core.pricing.voyage import sail

Path = tuple[Ride, ...]

_PATHS_SEEN, _PATHS_KEPT = 16, 4  # of those with the same transfer fees as a path in use
_MOST_RIDES = 4  # A longer path is left as it is.


@lru_cache(32)
def direct_rides(*rotations: Rotation) -> dict[tuple[int, int], list[Ride]]:
    """By the ports at its ends, each ride that passes neither on its way."""
    rides = defaultdict(list)
    for number, rotation in enumerate(rotations):
        for load_call, origin in enumerate(rotation):
            passed = {origin}
            for call in (*range(load_call + 1, len(rotation)), *range(load_call)):
                if (port := rotation[call]) == origin:
                    break
                if port not in passed:
                    passed.add(port)
                    rides[origin, port].append(Ride(number, load_call, call))
    return dict(rides)


def may_tie(problem: Problem, plan: Plan) -> bool:
    """Whether a quicker flow is worth looking for, which a grid cannot afford to do for every plan.

    It is if some cargo changes ship or has a quicker ride, or could make room for a lot that pays alike.
    """
    if any(len(one.path) > 1 for one in plan.cargo):
        return True
    voyages, lots = sail(problem, plan), problem.lots
    clock, rides = Clock(problem, plan, voyages), direct_rides(*(one.rotation for one in plan.services))
    options = [
        rides.get(ends, ()) for ends in zip(lots.origin.tolist(), lots.destination.tolist(), strict=True)
    ]
    margins, left_teu, carried = margins_usd(problem).round(6).tolist(), lots.teu.tolist(), defaultdict(list)
    for lot, teu, (ride,) in plan.cargo:
        if any(
            clock.transit_h((other,)) < clock.transit_h((ride,)) for other in options[lot] if other != ride
        ):
            return True
        left_teu[lot] -= teu
        carried[margins[lot]].append((lot, ride))

    def full_legs(ride: Ride) -> set[tuple[int, int]]:
        legs, vessel = voyages[ride.service], problem.vessels[plan.services[ride.service].vessel]
        steps = range((ride.discharge_call - ride.load_call) % len(legs))
        calls = ((ride.load_call + step) % len(legs) for step in steps)
        return {
            (ride.service, call) for call in calls if legs[call].aboard_teu >= vessel.capacity_teu - SLACK_TEU
        }

    return any(
        full_legs(wanted) <= full_legs(taken)
        for lot, teu in enumerate(left_teu)
        if teu > SLACK_TEU
        for rival, taken in carried[margins[lot]]
        if rival != lot
        for wanted in options[lot]
    )


def other_paths(problem: Problem, plan: Plan, clock: Clock) -> Iterator[tuple[int, Path]]:
    """Every lot's direct rides, and the quickest few paths that pay the same fees as one that it takes."""
    rides, fees_usd = direct_rides(*(one.rotation for one in plan.services)), transfers_usd(problem).tolist()
    ends = list(zip(problem.lots.origin.tolist(), problem.lots.destination.tolist(), strict=True))
    for lot in np.flatnonzero(margins_usd(problem) > 0).tolist():
        yield from ((lot, (ride,)) for ride in rides.get(ends[lot], ()))
    hubs = defaultdict(list)  # by the port that cargo comes from, and the fee
    for origin, port in rides:
        if math.isfinite(fees_usd[port]):
            hubs[origin, fees_usd[port]].append(port)

    def paths(origin: int, fees: tuple[float, ...], destination: int) -> Iterator[Path]:
        if not fees:
            yield from ((ride,) for ride in rides.get((origin, destination), ()))
            return
        for hub in hubs.get((origin, fees[0]), ()):
            for onward in paths(hub, fees[1:], destination) if hub != destination else ():
                yield from ((ride, *onward) for ride in rides[origin, hub])

    for lot, fees in {
        (lot, tuple(fees_usd[plan.services[service].rotation[call]] for service, call, _ in path[1:]))
        for lot, _, path in plan.cargo
        if 1 < len(path) <= _MOST_RIDES
    }:
        seen = islice(paths(ends[lot][0], fees, ends[lot][1]), _PATHS_SEEN)
        yield from ((lot, path) for path in sorted(seen, key=clock.transit_h)[:_PATHS_KEPT])
