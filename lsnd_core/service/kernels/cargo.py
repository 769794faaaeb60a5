"""The cargo problem of one rotation: its lots, the rides open to each, and a price on every leg.

    maximise Σ (margin − toll) × TEU,  with no leg above capacity and no lot above its demand

The toll is what a TEU's port time costs. Whatever the leg prices, capacity × Σ prices plus each lot's
demand × its best gain after those prices is an upper bound; simplex.py lowers it until it is met.
"""

from typing import Annotated

import numpy as np

from lsnd_core.compiled.jit import Indices, kernel
from lsnd_core.model.constants import MAX_PORTS, Floats, Ints
from lsnd_core.service.kernels.arrays import (
    JITTER_USD_PER_TEU,
    MAX_CALLS,
    MAX_LOTS,
    Route,
    ServiceArrays,
    port_after,
)

# A lot stays ashore, or rides from one of its origin's two calls to the next call at its destination.
# Where the origin is called once, the long ride is the short one again, and is never taken.
ASHORE, SHORT, LONG = range(3)
OPTIONS = 3
PIN = -1  # In place of a lot: a stand-in variable that holds a leg at its starting price.
_NOT_CALLED = -1


class CargoProblem:
    legs: int
    lots: int
    capacity_teu: float
    toll: float
    first_call: Annotated[Ints, MAX_PORTS]
    last_call: Annotated[Ints, MAX_PORTS]
    leg_price: Annotated[Floats, MAX_CALLS]
    room_teu: Annotated[Floats, MAX_CALLS]  # with every lot wholly on its chosen option

    # Calls are numbered through two laps, so that no ride wraps and its sum is one subtraction.
    nm_to: Annotated[Floats, 2 * MAX_CALLS + 1]
    price_to: Annotated[Floats, 2 * MAX_CALLS + 1]
    lifted_teu: Annotated[Floats, 2 * MAX_CALLS + 1]

    # The basis, less the slacks of legs with room. Each member moves TEU from its lot's chosen option
    # to another; `inverse` holds their rows of the basis inverse.
    members: int
    member_lot: Annotated[Ints, MAX_CALLS + 1]
    member_option: Annotated[Ints, MAX_CALLS + 1]  # for a pin, its leg
    member_teu: Annotated[Floats, MAX_CALLS + 1]
    inverse: Annotated[Floats, MAX_CALLS + 1, MAX_CALLS]

    source: Annotated[Indices, MAX_LOTS]  # the lot's number in the ServiceArrays
    teu: Annotated[Floats, MAX_LOTS]
    chosen: Annotated[Indices, MAX_LOTS]
    load_call: Annotated[Indices, MAX_LOTS, OPTIONS]
    drop_call: Annotated[Indices, MAX_LOTS, OPTIONS]
    margin: Annotated[Floats, MAX_LOTS, OPTIONS]


@kernel
def list_rides(arrays: ServiceArrays, route: Route, lp: CargoProblem) -> None:
    """Fill the cargo problem with the lots between called ports."""
    _index_calls(arrays, route, lp)
    legs, lot = route.calls, 0
    for origin in range(arrays.ports):
        early, late = lp.first_call[origin], lp.last_call[origin]
        if early == _NOT_CALLED:
            continue
        for source in range(arrays.first_lot[origin], arrays.first_lot[origin + 1]):
            first, last = (
                lp.first_call[arrays.destination[source]],
                lp.last_call[arrays.destination[source]],
            )
            if first == _NOT_CALLED:
                continue
            early_drop, late_drop = _next_call(early, first, last, legs), _next_call(late, first, last, legs)
            swap = lp.nm_to[late_drop] - lp.nm_to[late] < lp.nm_to[early_drop] - lp.nm_to[early]
            _set_ride(lp, lot, SHORT + swap, early, early_drop)
            _set_ride(lp, lot, LONG - swap, late, late_drop)
            lp.source[lot], lp.teu[lot] = source, arrays.teu[source]
            lp.margin[lot, SHORT] = arrays.margin[source]
            # A sliver less for the long ride gives cargo the quicker one where both have room.
            lp.margin[lot, LONG] = arrays.margin[source] - JITTER_USD_PER_TEU * (1 + source * (1 / MAX_LOTS))
            lot += 1
    lp.legs, lp.lots, lp.members = legs, lot, 0


@kernel
def _index_calls(arrays: ServiceArrays, route: Route, lp: CargoProblem) -> None:
    for port in range(arrays.ports):
        lp.first_call[port] = _NOT_CALLED
    for call in range(route.calls):
        port = route.port[call]
        if lp.first_call[port] == _NOT_CALLED:
            lp.first_call[port] = call
        lp.last_call[port] = call
        lp.nm_to[call + 1] = lp.nm_to[call] + arrays.nm[port, port_after(route, call)]
    add_second_lap(lp.nm_to, route.calls)


@kernel
def _next_call(after: int, first: int, last: int, legs: int) -> int:
    """Which of a port's calls comes next; written as arithmetic, since a branch here is unpredictable."""
    return first + (first < after) * (last - first) + (last < after) * (first + legs - last)


@kernel
def _set_ride(lp: CargoProblem, lot: int, option: int, load_call: int, drop_call: int) -> None:
    lp.load_call[lot, option], lp.drop_call[lot, option] = load_call, drop_call


@kernel
def add_second_lap(sum_to: Floats, legs: int) -> None:
    for call in range(1, legs + 1):
        sum_to[legs + call] = sum_to[legs] + sum_to[call]


@kernel
def accumulate(by_leg: Floats, sum_to: Floats, legs: int) -> None:
    total = 0.0
    for leg in range(legs):
        total += by_leg[leg]
        sum_to[leg + 1] = total
    add_second_lap(sum_to, legs)


@kernel
def along(lp: CargoProblem, sum_to: Floats, lot: int, option: int) -> float:
    """A per-leg quantity, summed over an option's legs."""
    return float(sum_to[lp.drop_call[lot, option]] - sum_to[lp.load_call[lot, option]])


@kernel
def gain(lp: CargoProblem, lot: int, option: int) -> float:
    """What a TEU earns on a ride, after the toll and the prices of its legs."""
    return float(lp.margin[lot, option] - lp.toll - along(lp, lp.price_to, lot, option))


@kernel
def choose_options(lp: CargoProblem) -> float:
    """Give each lot its best option at today's leg prices, and return the upper bound that they prove."""
    accumulate(lp.leg_price, lp.price_to, lp.legs)
    bound = lp.capacity_teu * lp.price_to[lp.legs]
    for lot in range(lp.lots):
        short, long = gain(lp, lot, SHORT), gain(lp, lot, LONG)
        lp.chosen[lot] = (max(short, long) > 0) * (SHORT + (long > short))
        bound += lp.teu[lot] * max(short, long, 0.0)
    return float(bound)


@kernel
def lift(lp: CargoProblem, lot: int, option: int, teu: float) -> None:
    lp.lifted_teu[lp.load_call[lot, option]] += teu
    lp.lifted_teu[lp.drop_call[lot, option]] -= teu


@kernel
def take_room(lp: CargoProblem, room_teu: Floats) -> None:
    """Take what has been lifted since the last time out of each leg's room."""
    aboard = 0.0
    for call in range(2 * lp.legs):
        aboard += lp.lifted_teu[call]
        lp.lifted_teu[call] = 0.0
        room_teu[call if call < lp.legs else call - lp.legs] -= aboard


@kernel
def read_cargo(lp: CargoProblem, flows: Floats) -> tuple[float, float]:
    """Write the TEU on each lot's options into `flows`, and return their sum and their margin."""
    for lot in range(lp.lots):
        for option in range(OPTIONS):
            flows[lot, option] = lp.teu[lot] if option == lp.chosen[lot] else 0.0
    for member in range(lp.members):
        lot = lp.member_lot[member]
        if lot != PIN:
            flows[lot, lp.member_option[member]] += lp.member_teu[member]
            flows[lot, lp.chosen[lot]] -= lp.member_teu[member]
    teu = usd = 0.0
    for lot in range(lp.lots):
        teu += flows[lot, SHORT] + flows[lot, LONG]
        usd += flows[lot, SHORT] * lp.margin[lot, SHORT] + flows[lot, LONG] * lp.margin[lot, LONG]
    return teu, usd


@kernel
def set_toll(lp: CargoProblem, toll: float) -> None:
    """Change the toll, and move the leg prices as the last basis says that they will follow."""
    for member in range(lp.members):
        lot = lp.member_lot[member]
        if lot != PIN:
            more_teu = np.int64(lp.member_option[member] != ASHORE) - np.int64(lp.chosen[lot] != ASHORE)
            for leg in range(lp.legs):
                lp.leg_price[leg] -= (toll - lp.toll) * more_teu * lp.inverse[member, leg]
    for leg in range(lp.legs):
        lp.leg_price[leg] = max(lp.leg_price[leg], 0.0)
    lp.toll, lp.members = toll, 0
