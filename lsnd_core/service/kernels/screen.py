"""Whether a rotation beats a given profit, by the cheapest test that settles it.

First comes the bound that ignores capacity, then the memory of rotations already seen, and only then
the exact pricing, which starts from the leg prices of a similar rotation.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from lsnd_core.compiled.jit import Flags, Indices, kernel
from lsnd_core.compiled.random import scramble
from lsnd_core.costs.kernels import Fleet, plan_voyage
from lsnd_core.model.constants import MAX_PORTS, Floats
from lsnd_core.service.kernels.arrays import MAX_CALLS, Route, ServiceArrays, port_after
from lsnd_core.service.kernels.cargo import list_rides
from lsnd_core.service.kernels.exact import Pricer, Trip, best_profit, net_of_cargo

_PORT_SETS = 1 << 12
_HASH_BASE = np.uint64(0x100000001B3)


class Memo:
    """What is known of one rotation and class."""

    key: np.uint64
    profit: float
    exact: bool  # otherwise the profit is an upper bound


class Screening:
    pricings: int
    priced: bool  # whether the last screening reached the pricer, and so left leg prices behind

    # The legs that had a price in the last rotation to be accepted.
    guides: int
    guide_from: Annotated[Indices, MAX_CALLS]
    guide_to: Annotated[Indices, MAX_CALLS]
    guide_price: Annotated[Floats, MAX_CALLS]

    called: Annotated[Flags, MAX_PORTS]
    port_set_key: Annotated[NDArray[np.uint64], _PORT_SETS]
    port_set_usd: Annotated[Floats, _PORT_SETS]
    arrays: ServiceArrays
    pricer: Pricer


@kernel
def plan_trip(arrays: ServiceArrays, fleet: Fleet, route: Route) -> Trip:
    nm = eca_nm = 0.0
    last = route.port[route.calls - 1]
    for call in range(route.calls):
        port = route.port[call]
        nm += arrays.nm[last, port]
        eca_nm += arrays.eca_nm[last, port]
        last = port
    return Trip(
        plan_voyage(fleet, max(nm - eca_nm, 0.0), eca_nm),
        arrays.hours_per_call * route.calls + arrays.buffer_h,
        arrays.hours_per_teu,
        fleet.call_fee_usd * route.calls,
    )


@kernel
def screen_move(
    screening: Screening, fleets: list[Fleet], memos: list[Memo], route: Route, vessel: int, floor: float
) -> float:
    """The best profit of a rotation and class, or −∞ if that is no more than `floor`."""
    fleet = fleets[vessel]
    trip = plan_trip(screening.arrays, fleet, route)
    screening.priced = False
    if (
        _all_cargo_usd(screening, fleet, route, vessel) + net_of_cargo(fleet, trip, fleet.free_pace, 0.0)
        <= floor
    ):
        return -np.inf
    key = _rotation_key(route, vessel)
    memo = memos[key & np.uint64(len(memos) - 1)]
    if memo.key == key and (memo.exact or memo.profit <= floor):
        return memo.profit if memo.profit > floor else -np.inf
    profit = price_route(screening, fleet, route, trip, floor)
    memo.key, memo.profit, memo.exact = key, max(profit, floor), profit > floor
    return profit


@kernel
def price_route(screening: Screening, fleet: Fleet, route: Route, trip: Trip, floor: float) -> float:
    screening.pricings += 1
    screening.priced = True
    list_rides(screening.arrays, route, screening.pricer.lp)
    _borrow_prices(screening, route)
    return best_profit(screening.pricer, fleet, trip, floor)


@kernel
def keep_leg_prices(screening: Screening, route: Route) -> None:
    """Let later pricings start from the leg prices of `route`, which has just passed."""
    if screening.priced:
        screening.guides = 0
        for leg in range(route.calls):
            if screening.pricer.free_pace_price[leg] > 0:
                screening.guide_from[screening.guides] = route.port[leg]
                screening.guide_to[screening.guides] = port_after(route, leg)
                screening.guide_price[screening.guides] = screening.pricer.free_pace_price[leg]
                screening.guides += 1


@kernel
def _borrow_prices(screening: Screening, route: Route) -> None:
    """Put each guide's price on the leg that lies nearest to it and has none yet."""
    nm, price = screening.arrays.nm, screening.pricer.lp.leg_price
    for leg in range(route.calls):
        price[leg] = 0.0
    for guide in range(screening.guides):
        start, end, nearest, least = screening.guide_from[guide], screening.guide_to[guide], 0, np.inf
        for leg in range(route.calls):
            away = nm[start, route.port[leg]] + nm[end, port_after(route, leg)] + 1e-9 * price[leg]
            if away < least:
                nearest, least = leg, away
        price[nearest] += screening.guide_price[guide]


@kernel
def _all_cargo_usd(screening: Screening, fleet: Fleet, route: Route, vessel: int) -> float:
    """The margin, after the free pace's toll, of all cargo between the called ports."""
    arrays, low, high = screening.arrays, np.uint64(0), np.uint64(0)
    for call in range(route.calls):
        port = np.uint64(route.port[call])
        bit = np.uint64(1) << (port & np.uint64(63))
        low, high = (low | bit, high) if port < np.uint64(64) else (low, high | bit)
    key = scramble(low ^ scramble(high ^ scramble(np.uint64(vessel))))
    slot = key & np.uint64(_PORT_SETS - 1)
    if screening.port_set_key[slot] != key:
        for origin in range(arrays.ports):
            screening.called[origin] = False
        for call in range(route.calls):
            screening.called[route.port[call]] = True
        toll, usd = arrays.hours_per_teu * fleet.free_pace**3, 0.0
        for origin in range(arrays.ports):
            if screening.called[origin]:
                for lot in range(arrays.first_lot[origin], arrays.first_lot[origin + 1]):
                    usd += (
                        screening.called[arrays.destination[lot]]
                        * arrays.teu[lot]
                        * max(arrays.margin[lot] - toll, 0.0)
                    )
        screening.port_set_key[slot], screening.port_set_usd[slot] = key, usd
    return float(screening.port_set_usd[slot])


@kernel
def _canonical_start(route: Route) -> int:
    """The call from which the cycle reads least. Its least port may be called twice."""
    start = 0
    for call in range(1, route.calls):
        if route.port[call] < route.port[start]:
            start = call
    for call in range(start + 1, route.calls):
        if route.port[call] == route.port[start] and _reads_less(route, call, start):
            return call
    return start


@kernel
def _reads_less(route: Route, start: int, other_start: int) -> bool:
    for offset in range(route.calls):
        port, other = (
            route.port[(start + offset) % route.calls],
            route.port[(other_start + offset) % route.calls],
        )
        if port != other:
            return bool(port < other)
    return False


@kernel
def _rotation_key(route: Route, vessel: int) -> np.uint64:
    start, key = _canonical_start(route), scramble(np.uint64(vessel))
    for call in range(start, route.calls):
        key = (key ^ np.uint64(route.port[call])) * _HASH_BASE
    for call in range(start):
        key = (key ^ np.uint64(route.port[call])) * _HASH_BASE
    return scramble(key)
