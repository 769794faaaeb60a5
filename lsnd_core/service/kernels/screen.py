"""Whether a rotation beats a given profit, by the cheapest test that settles it.

First comes the bound that ignores capacity, then the memory of rotations already seen, and only then
the exact pricing, which starts from the leg prices of a similar rotation.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from lsnd_core.compiled.jit import MAX_CALLS, Flags, Indices, kernel
from lsnd_core.compiled.random import scramble
from lsnd_core.costs.kernels import Fleet, plan_voyage
from lsnd_core.model.problem import MAX_PORTS, Floats
from lsnd_core.service.kernels.arrays import Route, Trade, port_after
from lsnd_core.service.kernels.cargo import list_rides
from lsnd_core.service.kernels.exact import Pricer, Trip, best_profit, net_of_cargo

_PORT_SETS = 1 << 12
_HASH_BASE = np.uint64(0x100000001B3)


class Memo:
    """What is known of one rotation and class."""

    key: np.uint64
    profit: float
    exact: bool  # otherwise the profit is an upper bound


class Judge:
    pricings: int
    priced: bool  # whether the last verdict came from the pricer, and so left leg prices behind

    # The legs that had a price in the last rotation to be accepted.
    guides: int
    guide_from: Annotated[Indices, MAX_CALLS]
    guide_to: Annotated[Indices, MAX_CALLS]
    guide_price: Annotated[Floats, MAX_CALLS]

    called: Annotated[Flags, MAX_PORTS]
    port_set_key: Annotated[NDArray[np.uint64], _PORT_SETS]
    port_set_usd: Annotated[Floats, _PORT_SETS]
    trade: Trade
    pricer: Pricer


@kernel
def plan_trip(trade: Trade, fleet: Fleet, route: Route) -> Trip:
    nm = eca_nm = 0.0
    last = route.port[route.calls - 1]
    for call in range(route.calls):
        port = route.port[call]
        nm += trade.nm[last, port]
        eca_nm += trade.eca_nm[last, port]
        last = port
    return Trip(
        plan_voyage(fleet, max(nm - eca_nm, 0.0), eca_nm),
        trade.hours_per_call * route.calls + trade.buffer_h,
        trade.hours_per_teu,
        fleet.call_fee_usd * route.calls,
    )


@kernel
def verdict(
    judge: Judge, fleets: list[Fleet], memos: list[Memo], route: Route, vessel: int, floor: float
) -> float:
    """The best profit of a rotation and class, or −∞ if that is no more than `floor`."""
    fleet = fleets[vessel]
    trip = plan_trip(judge.trade, fleet, route)
    judge.priced = False
    if _all_cargo_usd(judge, fleet, route, vessel) + net_of_cargo(fleet, trip, fleet.free_pace, 0.0) <= floor:
        return -np.inf
    key = _rotation_key(route, vessel)
    memo = memos[key & np.uint64(len(memos) - 1)]
    if memo.key == key and (memo.exact or memo.profit <= floor):
        return memo.profit if memo.profit > floor else -np.inf
    profit = price_route(judge, fleet, route, trip, floor)
    memo.key, memo.profit, memo.exact = key, max(profit, floor), profit > floor
    return profit


@kernel
def price_route(judge: Judge, fleet: Fleet, route: Route, trip: Trip, floor: float) -> float:
    judge.pricings += 1
    judge.priced = True
    list_rides(judge.trade, route, judge.pricer.hold)
    _borrow_prices(judge, route)
    return best_profit(judge.pricer, fleet, trip, floor)


@kernel
def follow(judge: Judge, route: Route) -> None:
    """Let later pricings start from the leg prices of `route`, which has just passed."""
    if judge.priced:
        judge.guides = 0
        for leg in range(route.calls):
            if judge.pricer.free_pace_price[leg] > 0:
                judge.guide_from[judge.guides] = route.port[leg]
                judge.guide_to[judge.guides] = port_after(route, leg)
                judge.guide_price[judge.guides] = judge.pricer.free_pace_price[leg]
                judge.guides += 1


@kernel
def _borrow_prices(judge: Judge, route: Route) -> None:
    """Put each guide's price on the leg that lies nearest to it and has none yet."""
    nm, price = judge.trade.nm, judge.pricer.hold.leg_price
    for leg in range(route.calls):
        price[leg] = 0.0
    for guide in range(judge.guides):
        start, end, nearest, least = judge.guide_from[guide], judge.guide_to[guide], 0, np.inf
        for leg in range(route.calls):
            away = nm[start, route.port[leg]] + nm[end, port_after(route, leg)] + 1e-9 * price[leg]
            if away < least:
                nearest, least = leg, away
        price[nearest] += judge.guide_price[guide]


@kernel
def _all_cargo_usd(judge: Judge, fleet: Fleet, route: Route, vessel: int) -> float:
    """The margin, after the free pace's toll, of all cargo between the called ports."""
    trade, low, high = judge.trade, np.uint64(0), np.uint64(0)
    for call in range(route.calls):
        port = np.uint64(route.port[call])
        bit = np.uint64(1) << (port & np.uint64(63))
        low, high = (low | bit, high) if port < np.uint64(64) else (low, high | bit)
    key = scramble(low ^ scramble(high ^ scramble(np.uint64(vessel))))
    slot = key & np.uint64(_PORT_SETS - 1)
    if judge.port_set_key[slot] != key:
        for origin in range(trade.ports):
            judge.called[origin] = False
        for call in range(route.calls):
            judge.called[route.port[call]] = True
        toll, usd = trade.hours_per_teu * fleet.free_pace**3, 0.0
        for origin in range(trade.ports):
            if judge.called[origin]:
                for lot in range(trade.first_lot[origin], trade.first_lot[origin + 1]):
                    usd += (
                        judge.called[trade.destination[lot]]
                        * trade.teu[lot]
                        * max(trade.margin[lot] - toll, 0.0)
                    )
        judge.port_set_key[slot], judge.port_set_usd[slot] = key, usd
    return float(judge.port_set_usd[slot])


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
