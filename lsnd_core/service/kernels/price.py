"""Prices for rotations that Python names."""

import numpy as np

from lsnd_core.compiled.jit import Indices, entry, kernel
from lsnd_core.costs.kernels import Fleet, sail
from lsnd_core.model.constants import TIE_USD, Floats, Ints
from lsnd_core.service.kernels.arrays import Route
from lsnd_core.service.kernels.screen import (
    Memo,
    Screening,
    keep_leg_prices,
    plan_trip,
    price_route,
    screen_move,
)


@entry
def price_rotations(
    screening: Screening,
    fleets: list[Fleet],
    memos: list[Memo],
    route: Route,
    ports: Indices,
    ends: Ints,
    floor: float,
    within_usd: float,
    profits: Floats,
    vessels: Ints,
) -> None:
    """Each rotation's best class and profit; −∞ for one that is no more than `floor`, or that is more
    than `within_usd` below an earlier one. The rotations lie end to end in `ports`."""
    start = 0
    for number in range(len(ends)):
        _read_route(ports, start, ends[number], route)
        start, profits[number] = ends[number], -np.inf
        for vessel in range(len(fleets) - 1, -1, -1):  # The largest first, as it most often sets the bar.
            bar = max(floor, profits[number] - TIE_USD / 2)
            profit = screen_move(screening, fleets, memos, route, vessel, bar)
            if profit > -np.inf:
                profits[number], vessels[number] = profit, vessel
                keep_leg_prices(screening, route)
        floor = max(floor, profits[number] - within_usd)


@entry
def price_plan(
    screening: Screening, fleet: Fleet, route: Route, ports: Indices
) -> tuple[float, float, float]:
    """The ships, ECA speed and open-sea speed of a feasible rotation; its cargo is left in the pricer.

    It starts from no leg prices, so that the plan does not depend on what was priced before.
    """
    _read_route(ports, 0, len(ports), route)
    trip, pricer = plan_trip(screening.arrays, fleet, route), screening.pricer
    screening.guides, pricer.keep_cargo = 0, True
    price_route(screening, fleet, route, trip, -np.inf)
    pricer.keep_cargo = False
    sailing = sail(fleet, trip.voyage, pricer.pace)
    return pricer.ships, sailing.eca_kn, sailing.open_kn


@kernel
def _read_route(ports: Indices, start: int, end: int, route: Route) -> None:
    route.calls = end - start
    for call in range(route.calls):
        route.port[call] = ports[start + call]
