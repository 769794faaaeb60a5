"""The cheapest path between all ports at the flow's prices, by Bellman–Ford on sixteen origins at once.

Prices are scaled to whole numbers, so that a path can be traced back from the labels alone.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from lsnd_core.compiled.jit import Indices, as_int, kernel
from lsnd_core.compiled.lanes import LANES, add, any_less, fill, least, load, store
from lsnd_core.model.constants import MAX_NETWORK_CALLS, MAX_NETWORK_PORTS, MAX_SERVICES
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import COLUMNS, FIRST_COLUMN, Flow, handling_usd, put_ashore
from lsnd_core.network.search.kernels.services import call_before

Ticks = NDArray[np.int32]

_TOP_MARGIN = 1 << 27  # in ticks. No path that costs more matters.
_FAR = 1 << 29
_BLOCKS = -(-MAX_NETWORK_PORTS // LANES)
_NONE = 65_535


class Labels:
    """Tables have a row for each block of origins and each port or call, and a lane for each origin."""

    usd_per_tick: float
    leg: Annotated[Ticks, MAX_NETWORK_CALLS]
    board: Annotated[Ticks, MAX_SERVICES]
    transfer: Annotated[Ticks, MAX_NETWORK_PORTS]
    first_call: Annotated[Indices, MAX_NETWORK_PORTS]  # the calls at a port, as a linked list
    next_call: Annotated[Indices, MAX_NETWORK_CALLS]
    ashore: Annotated[Ticks, _BLOCKS * MAX_NETWORK_PORTS * LANES]  # the cost of reaching a port
    aboard: Annotated[Ticks, _BLOCKS * MAX_NETWORK_CALLS * LANES]  # and of arriving at a call


@kernel
def _ticks(labels: Labels, usd: float) -> int:
    """At least 1, so that among equal paths the one with fewest legs and rides wins."""
    return int(min(max(usd, 0.0) / labels.usd_per_tick, _TOP_MARGIN)) + 1


@kernel
def label(arrays: NetworkArrays, flow: Flow, labels: Labels) -> None:
    packed = flow.packed
    labels.usd_per_tick = arrays.top_margin / _TOP_MARGIN
    for port in range(arrays.ports):
        usd = arrays.transfer_usd[port]
        labels.transfer[port] = _ticks(labels, usd) if usd < np.inf else _FAR
        labels.first_call[port] = _NONE
    for service in range(packed.services):
        labels.board[service] = _ticks(labels, handling_usd(flow, service))
    for call in range(packed.calls):
        labels.leg[call] = _ticks(labels, flow.price[call])
        labels.next_call[call], labels.first_call[packed.port[call]] = (
            labels.first_call[packed.port[call]],
            call,
        )
    for block in range(-(-arrays.ports // LANES)):
        ports, calls = block * arrays.ports, block * packed.calls
        for port in range(arrays.ports):
            store(labels.ashore, ports + port, fill(_FAR))
        for call in range(packed.calls):
            store(labels.aboard, calls + call, fill(_FAR))
        # Boarding adds the port's transfer cost, which cargo at its origin does not pay.
        for port in range(block * LANES, min((block + 1) * LANES, arrays.ports)):
            labels.ashore[(ports + port) * LANES + port % LANES] = -labels.transfer[port]
        while _sweep(flow, labels, ports, calls):
            pass


@kernel
def _sweep(flow: Flow, labels: Labels, ports: int, calls: int) -> bool:
    """Sail each service round, and again if that brought cargo past call 0. Say whether any label fell."""
    packed, fell = flow.packed, False
    for service in range(packed.services):
        first, board = as_int(packed.first[service]), fill(labels.board[service])
        cost = load(labels.aboard, calls + first)
        for _ in range(2):
            for call in range(first, packed.first[service + 1]):
                port = packed.port[call]
                store(labels.aboard, calls + call, cost)
                ashore = load(labels.ashore, ports + port)
                fell |= any_less(cost, ashore)
                store(labels.ashore, ports + port, least(ashore, cost))
                boarding = add(add(ashore, fill(labels.transfer[port])), board)
                cost = add(least(cost, boarding), fill(labels.leg[call]))
            if not any_less(cost, load(labels.aboard, calls + first)):
                break
    return fell


@kernel
def best_surplus(arrays: NetworkArrays, labels: Labels, lot: int) -> float:
    """What a TEU of the lot earns on its cheapest path, or 0 ashore."""
    return float(max(arrays.margin[lot] - labels.ashore[arrays.label[lot]] * labels.usd_per_tick, 0.0))


@kernel
def trace(arrays: NetworkArrays, flow: Flow, labels: Labels, lot: int, path: int) -> bool:
    """Make `path` the lot's best choice, without cargo. False if that takes too many rides."""
    packed, origin, port = flow.packed, as_int(arrays.origin[lot]), as_int(arrays.destination[lot])
    flow.lot[path], flow.teu[path], flow.margin[path] = lot, 0.0, arrays.margin[lot]
    if best_surplus(arrays, labels, lot) == 0:
        put_ashore(flow, path)
        return True
    block, lane = origin // LANES * LANES, origin % LANES
    ashore, aboard = block * arrays.ports + lane, block * packed.calls + lane
    for column in range(FIRST_COLUMN, COLUMNS, 2):
        ticks, leave = as_int(labels.ashore[ashore + port * LANES]), as_int(labels.first_call[port])
        while labels.aboard[aboard + leave * LANES] != ticks:
            leave = as_int(labels.next_call[leave])
        board, ticks = leave, ticks - labels.board[packed.service[leave]]
        while True:
            board = call_before(packed, board)
            port, ticks = as_int(packed.port[board]), ticks - labels.leg[board]
            if labels.ashore[ashore + port * LANES] + labels.transfer[port] <= ticks:
                break
        flow.calls[path, column], flow.calls[path, column + 1] = board, leave
        if port == origin:
            flow.calls[path, 0] = column + 2
            return True
        flow.margin[path] -= arrays.transfer_usd[port]
    return False
