"""Good paths between all ports at the flow's prices, by Bellman–Ford on sixteen origins at once.

A label is a whole number, so that a path can be traced back from the labels alone. Without transit limits it
is the path's cost, and one pass finds the cheapest paths. With them, its high bits, the key, are cost + value
of time × transit time, and its low bits are the transit time. There are then several passes, each with its
own value of time, and a lot takes the best of their paths that keeps its limit.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from lsnd_core.compiled.jit import Flags, Indices, as_int, kernel
from lsnd_core.compiled.lanes import LANES, add, any_less, fill, least, load, store
from lsnd_core.model.constants import MAX_NETWORK_CALLS, MAX_NETWORK_LOTS, MAX_NETWORK_PORTS, Floats
from lsnd_core.network.search.kernels.arrays import MAX_PASSES, TIME_BITS, NetworkArrays
from lsnd_core.network.search.kernels.flow import Flow, handling_usd
from lsnd_core.network.search.kernels.services import call_before
from lsnd_core.network.search.kernels.timetable import connection_slack

Wholes = NDArray[np.int32]

DEAREST = 1 << 28  # No path with a larger label matters.
NO_CALL = 65_535
_FAR = 1 << 29
_DEAREST_LIFT = DEAREST // 2
_BLOCKS = MAX_PASSES * -(-MAX_NETWORK_PORTS // LANES)
_MOST_LINKS = 1_000_000


class Labels:
    """Tables have a row for each pass, block of origins and port or call, and a lane for each origin."""

    first_call: Annotated[Indices, MAX_NETWORK_PORTS]  # the calls at a port, as a linked list
    next_call: Annotated[Indices, MAX_NETWORK_CALLS]
    transfer: Annotated[Wholes, MAX_PASSES, MAX_NETWORK_PORTS]
    # Cargo that boards at a call is put aboard as of the arrival there, so it is credited the stay in port.
    board: Annotated[Wholes, MAX_PASSES, MAX_NETWORK_CALLS]
    leg: Annotated[Wholes, MAX_PASSES, MAX_NETWORK_CALLS]  # from the arrival at a call to that at the next
    ashore: Annotated[Wholes, _BLOCKS * MAX_NETWORK_PORTS * LANES]  # on reaching a port
    aboard: Annotated[Wholes, _BLOCKS * MAX_NETWORK_CALLS * LANES]  # on arriving at a call
    surplus: Annotated[Floats, MAX_NETWORK_LOTS]  # what a TEU of each lot earns on its best path, or 0
    best_pass: Annotated[Flags, MAX_NETWORK_LOTS]
    # With timed connections: the calls from which cargo can change to each call, and what the wait adds.
    first_link: Annotated[Wholes, MAX_NETWORK_CALLS + 1]
    link_call: Annotated[Indices, _MOST_LINKS]
    link: Annotated[Wholes, MAX_PASSES, _MOST_LINKS]


@kernel
def blocks_of(arrays: NetworkArrays) -> int:
    return int(-(-arrays.ports // LANES))


@kernel
def label(arrays: NetworkArrays, flow: Flow, labels: Labels) -> None:
    packed = flow.packed
    for port in range(arrays.ports):
        labels.first_call[port] = NO_CALL
    for call in range(packed.calls):
        labels.next_call[call] = labels.first_call[packed.port[call]]
        labels.first_call[packed.port[call]] = call
    if arrays.clock.times_connections:
        _link_calls(arrays, flow, labels)
    for number in range(arrays.passes):
        _price_steps(arrays, flow, labels, number)
        for block in range(blocks_of(arrays)):
            _label_block(arrays, flow, labels, number, block)
        _read_surpluses(arrays, labels, number)


@kernel
def _keys_per_tick(arrays: NetworkArrays, number: int) -> int:
    """−1 where labels hold no time."""
    return as_int(arrays.keys_per_tick[number]) if arrays.is_timed else -1


@kernel
def _step(keys: float, ticks: int, keys_per_tick: int) -> int:
    """What a cost, in keys, and a time add to a label."""
    keys = min(max(keys, 0.0), DEAREST)
    if keys_per_tick < 0:
        return int(keys) + 1  # Among equal paths, the one with fewest legs and rides wins.
    return min(((int(keys + 0.5) + keys_per_tick * ticks) << TIME_BITS) + ticks, DEAREST)


@kernel
def _price_steps(arrays: NetworkArrays, flow: Flow, labels: Labels, number: int) -> None:
    packed, timetable, no_time = flow.packed, flow.timetable, as_int(0)
    keys_per_usd, keys_per_tick = 1 / arrays.usd_per_key[number], _keys_per_tick(arrays, number)
    for port in range(arrays.ports):
        usd = arrays.transfer_usd[port]
        step = _step(usd * keys_per_usd, arrays.clock.transfer, keys_per_tick)
        labels.transfer[number, port] = step if usd < np.inf else _FAR
    for service in range(packed.services):
        ride = _step(handling_usd(flow, service) * keys_per_usd, no_time, keys_per_tick)
        for call in range(packed.first[service], packed.first[service + 1]):
            stay = _step(0.0, as_int(timetable.in_port[call]), keys_per_tick) if arrays.is_timed else 0
            leg = _step(flow.price[call] * keys_per_usd, as_int(timetable.at_sea[call]), keys_per_tick)
            labels.board[number, call] = labels.transfer[number, packed.port[call]] + ride - stay
            labels.leg[number, call] = stay + leg
    for call in range(packed.calls if arrays.lifts_differ else 0):
        # A label aboard includes the price of discharge at that call, and the next leg gives it back.
        keys = handling_usd(flow, as_int(packed.service[call])) * keys_per_usd
        lift = min(_step(keys * arrays.lift_share[packed.port[call]], no_time, keys_per_tick), _DEAREST_LIFT)
        labels.board[number, call] += 2 * lift - _step(keys, no_time, keys_per_tick)
        labels.leg[number, call] -= lift
        labels.leg[number, call_before(packed, call)] += lift


@kernel
def _link_calls(arrays: NetworkArrays, flow: Flow, labels: Labels) -> None:
    packed, links = flow.packed, 0
    for call in range(packed.calls):
        port = packed.port[call]
        other = as_int(labels.first_call[port]) if arrays.transfer_usd[port] < np.inf else NO_CALL
        while other != NO_CALL and links < _MOST_LINKS:
            if other != call:
                wait = max(connection_slack(arrays.clock, packed, flow.timetable, other, call), 0)
                for number in range(arrays.passes):
                    labels.link[number, links] = _step(0.0, wait, _keys_per_tick(arrays, number))
                labels.link_call[links] = other
                links += 1
            other = as_int(labels.next_call[other])
        labels.first_link[call + 1] = links


@kernel
def _label_block(arrays: NetworkArrays, flow: Flow, labels: Labels, number: int, block: int) -> None:
    table = number * blocks_of(arrays) + block
    ports, calls = table * arrays.ports, table * flow.packed.calls
    for port in range(arrays.ports):
        store(labels.ashore, ports + port, fill(_FAR))
    for call in range(flow.packed.calls):
        store(labels.aboard, calls + call, fill(_FAR))
    # Boarding adds the port's transfer, which cargo at its origin does not make.
    for port in range(block * LANES, min((block + 1) * LANES, arrays.ports)):
        labels.ashore[(ports + port) * LANES + port % LANES] = -labels.transfer[number, port]
    if arrays.clock.times_connections:
        while _sweep_connections(flow, labels, number, ports, calls):
            pass
        for call in range(flow.packed.calls):
            row = ports + flow.packed.port[call]
            store(labels.ashore, row, least(load(labels.ashore, row), load(labels.aboard, calls + call)))
    else:
        while _sweep(flow, labels, number, ports, calls):
            pass


@kernel
def _sweep(flow: Flow, labels: Labels, number: int, ports: int, calls: int) -> bool:
    """Sail each service round, and again if that brought cargo past call 0. Say whether any label fell."""
    packed, fell, board, leg = flow.packed, False, labels.board[number], labels.leg[number]
    for service in range(packed.services):
        first, end = packed.first[service], packed.first[service + 1]
        cost = load(labels.aboard, calls + first)
        for _ in range(2):
            for at in range(first, end):
                call = np.uint64(at)
                row = ports + packed.port[call]
                store(labels.aboard, calls + at, cost)
                ashore = load(labels.ashore, row)
                fell |= any_less(cost, ashore)
                store(labels.ashore, row, least(ashore, cost))
                cost = add(least(cost, add(ashore, fill(board[call]))), fill(leg[call]))
            if not any_less(cost, load(labels.aboard, calls + first)):
                break
    return fell


@kernel
def _sweep_connections(flow: Flow, labels: Labels, number: int, ports: int, calls: int) -> bool:
    """The same where a transfer's time depends on both calls. Meanwhile `ashore` holds only the origins."""
    packed, fell, wait = flow.packed, False, labels.link[number]
    for service in range(packed.services):
        first = packed.first[service]
        cost = load(labels.aboard, calls + first)
        for _ in range(2):
            for call in range(first, packed.first[service + 1]):
                fell |= any_less(cost, load(labels.aboard, calls + call))
                store(labels.aboard, calls + call, cost)
                ashore = load(labels.ashore, ports + packed.port[call])
                for link in range(np.uint32(labels.first_link[call]), np.uint32(labels.first_link[call + 1])):
                    landed = least(load(labels.aboard, calls + labels.link_call[link]), fill(_FAR))
                    ashore = least(ashore, add(landed, fill(wait[np.uint32(link)])))
                boarding = add(ashore, fill(labels.board[number, call]))
                cost = add(least(cost, boarding), fill(labels.leg[number, call]))
            if not any_less(cost, load(labels.aboard, calls + first)):
                break
    return fell


@kernel
def _read_surpluses(arrays: NetworkArrays, labels: Labels, number: int) -> None:
    usd_per_key, clock = arrays.usd_per_key[number], arrays.clock
    if not arrays.is_timed:
        for lot in range(arrays.lots):
            usd = arrays.margin[lot] - labels.ashore[arrays.label[lot]] * usd_per_key
            labels.surplus[lot] = max(usd, 0.0)
        return
    offset = np.uint32(number * blocks_of(arrays) * arrays.ports * LANES)
    keys_per_tick = arrays.keys_per_tick[number]
    for lot in range(arrays.lots):
        found = labels.ashore[offset + arrays.label[lot]]
        ticks = found & ((1 << TIME_BITS) - 1)
        # One key more than the rounded cost keeps a path from seeming better than itself.
        usd = arrays.margin[lot] - ((found >> TIME_BITS) - keys_per_tick * ticks + 1) * usd_per_key
        usd -= clock.late_usd[lot] * max(ticks - clock.target[lot], 0)
        usd *= (ticks <= clock.limit[lot]) & (found < _FAR - _DEAREST_LIFT)
        known_usd = labels.surplus[lot] if number else 0.0
        labels.best_pass[lot] += (usd > known_usd) * (number - labels.best_pass[lot])
        labels.surplus[lot] = max(usd, known_usd)
