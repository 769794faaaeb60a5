"""The cargo problem of one rotation: its lots, the rides open to each, and a price on every leg.

    maximise Σ (margin − toll) × TEU,  with no leg above capacity and no lot above its demand

The toll is what a TEU's port time costs. Whatever the leg prices, capacity × Σ prices plus each lot's
demand × its best gain after those prices is an upper bound; simplex.py lowers it until it is met.
"""

from typing import Annotated

import numpy as np

from lsnd_core.compiled.jit import MAX_CALLS, MAX_LOTS, Indices, kernel
from lsnd_core.model.problem import MAX_PORTS, Floats, Ints
from lsnd_core.service.kernels.arrays import JITTER_USD_PER_TEU, Route, Trade, port_after

# A lot stays ashore, or rides from one of its origin's two calls to the next call at its destination.
# Where the origin is called once, the long ride is the short one again, and is never taken.
ASHORE, SHORT, LONG = range(3)
OPTIONS = 3
PIN = -1  # In place of a lot: a stand-in variable that holds a leg at its starting price.
_NOT_CALLED = -1


class Hold:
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

    source: Annotated[Indices, MAX_LOTS]  # the lot's number in the trade
    teu: Annotated[Floats, MAX_LOTS]
    chosen: Annotated[Indices, MAX_LOTS]
    load_call: Annotated[Indices, MAX_LOTS, OPTIONS]
    drop_call: Annotated[Indices, MAX_LOTS, OPTIONS]
    margin: Annotated[Floats, MAX_LOTS, OPTIONS]


@kernel
def list_rides(trade: Trade, route: Route, hold: Hold) -> None:
    """Fill the hold with the lots between called ports."""
    _index_calls(trade, route, hold)
    legs, lot = route.calls, 0
    for origin in range(trade.ports):
        early, late = hold.first_call[origin], hold.last_call[origin]
        if early == _NOT_CALLED:
            continue
        for source in range(trade.first_lot[origin], trade.first_lot[origin + 1]):
            first, last = (
                hold.first_call[trade.destination[source]],
                hold.last_call[trade.destination[source]],
            )
            if first == _NOT_CALLED:
                continue
            early_drop, late_drop = _next_call(early, first, last, legs), _next_call(late, first, last, legs)
            swap = hold.nm_to[late_drop] - hold.nm_to[late] < hold.nm_to[early_drop] - hold.nm_to[early]
            _set_ride(hold, lot, SHORT + swap, early, early_drop)
            _set_ride(hold, lot, LONG - swap, late, late_drop)
            hold.source[lot], hold.teu[lot] = source, trade.teu[source]
            hold.margin[lot, SHORT] = trade.margin[source]
            # A sliver less for the long ride gives cargo the quicker one where both have room.
            hold.margin[lot, LONG] = trade.margin[source] - JITTER_USD_PER_TEU * (1 + source * (1 / MAX_LOTS))
            lot += 1
    hold.legs, hold.lots, hold.members = legs, lot, 0


@kernel
def _index_calls(trade: Trade, route: Route, hold: Hold) -> None:
    for port in range(trade.ports):
        hold.first_call[port] = _NOT_CALLED
    for call in range(route.calls):
        port = route.port[call]
        if hold.first_call[port] == _NOT_CALLED:
            hold.first_call[port] = call
        hold.last_call[port] = call
        hold.nm_to[call + 1] = hold.nm_to[call] + trade.nm[port, port_after(route, call)]
    add_second_lap(hold.nm_to, route.calls)


@kernel
def _next_call(after: int, first: int, last: int, legs: int) -> int:
    """Which of a port's calls comes next; written as arithmetic, since a branch here is unpredictable."""
    return first + (first < after) * (last - first) + (last < after) * (first + legs - last)


@kernel
def _set_ride(hold: Hold, lot: int, option: int, load_call: int, drop_call: int) -> None:
    hold.load_call[lot, option], hold.drop_call[lot, option] = load_call, drop_call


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
def along(hold: Hold, sum_to: Floats, lot: int, option: int) -> float:
    """A per-leg quantity, summed over an option's legs."""
    return float(sum_to[hold.drop_call[lot, option]] - sum_to[hold.load_call[lot, option]])


@kernel
def gain(hold: Hold, lot: int, option: int) -> float:
    """What a TEU earns on a ride, after the toll and the prices of its legs."""
    return float(hold.margin[lot, option] - hold.toll - along(hold, hold.price_to, lot, option))


@kernel
def choose_options(hold: Hold) -> float:
    """Give each lot its best option at today's leg prices, and return the upper bound that they prove."""
    accumulate(hold.leg_price, hold.price_to, hold.legs)
    bound = hold.capacity_teu * hold.price_to[hold.legs]
    for lot in range(hold.lots):
        short, long = gain(hold, lot, SHORT), gain(hold, lot, LONG)
        hold.chosen[lot] = (max(short, long) > 0) * (SHORT + (long > short))
        bound += hold.teu[lot] * max(short, long, 0.0)
    return float(bound)


@kernel
def lift(hold: Hold, lot: int, option: int, teu: float) -> None:
    hold.lifted_teu[hold.load_call[lot, option]] += teu
    hold.lifted_teu[hold.drop_call[lot, option]] -= teu


@kernel
def take_room(hold: Hold, room_teu: Floats) -> None:
    """Take what has been lifted since the last time out of each leg's room."""
    aboard = 0.0
    for call in range(2 * hold.legs):
        aboard += hold.lifted_teu[call]
        hold.lifted_teu[call] = 0.0
        room_teu[call if call < hold.legs else call - hold.legs] -= aboard


@kernel
def read_cargo(hold: Hold, flows: Floats) -> tuple[float, float]:
    """Write the TEU on each lot's options into `flows`, and return their sum and their margin."""
    for lot in range(hold.lots):
        for option in range(OPTIONS):
            flows[lot, option] = hold.teu[lot] if option == hold.chosen[lot] else 0.0
    for member in range(hold.members):
        lot = hold.member_lot[member]
        if lot != PIN:
            flows[lot, hold.member_option[member]] += hold.member_teu[member]
            flows[lot, hold.chosen[lot]] -= hold.member_teu[member]
    teu = usd = 0.0
    for lot in range(hold.lots):
        teu += flows[lot, SHORT] + flows[lot, LONG]
        usd += flows[lot, SHORT] * hold.margin[lot, SHORT] + flows[lot, LONG] * hold.margin[lot, LONG]
    return teu, usd


@kernel
def set_toll(hold: Hold, toll: float) -> None:
    """Change the toll, and move the leg prices as the last basis says that they will follow."""
    for member in range(hold.members):
        lot = hold.member_lot[member]
        if lot != PIN:
            more_teu = np.int64(hold.member_option[member] != ASHORE) - np.int64(hold.chosen[lot] != ASHORE)
            for leg in range(hold.legs):
                hold.leg_price[leg] -= (toll - hold.toll) * more_teu * hold.inverse[member, leg]
    for leg in range(hold.legs):
        hold.leg_price[leg] = max(hold.leg_price[leg], 0.0)
    hold.toll, hold.members = toll, 0
