"""The cheapest path between all ports at the flow's prices, by Bellman–Ford on sixteen origins at once.

Prices are scaled to whole numbers, so that a path can be traced back from the labels alone.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from lsnd_core.compiled.jit import Indices, kernel, whole
from lsnd_core.compiled.lanes import LANES, add, any_less, fill, least, load, store
from lsnd_core.model.problem import MAX_NETWORK_CALLS, MAX_NETWORK_PORTS, MAX_SERVICES
from lsnd_core.network.search.kernels.arrays import Market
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
def label(market: Market, flow: Flow, labels: Labels) -> None:
    lines = flow.lines
    labels.usd_per_tick = market.top_margin / _TOP_MARGIN
    for port in range(market.ports):
        usd = market.transfer_usd[port]
        labels.transfer[port] = _ticks(labels, usd) if usd < np.inf else _FAR
        labels.first_call[port] = _NONE
    for service in range(lines.services):
        labels.board[service] = _ticks(labels, handling_usd(flow, service))
    for call in range(lines.calls):
        labels.leg[call] = _ticks(labels, flow.price[call])
        labels.next_call[call], labels.first_call[lines.port[call]] = (
            labels.first_call[lines.port[call]],
            call,
        )
    for block in range(-(-market.ports // LANES)):
        ports, calls = block * market.ports, block * lines.calls
        for port in range(market.ports):
            store(labels.ashore, ports + port, fill(_FAR))
        for call in range(lines.calls):
            store(labels.aboard, calls + call, fill(_FAR))
        # Boarding adds the port's transfer cost, which cargo at its origin does not pay.
        for port in range(block * LANES, min((block + 1) * LANES, market.ports)):
            labels.ashore[(ports + port) * LANES + port % LANES] = -labels.transfer[port]
        while _sweep(flow, labels, ports, calls):
            pass


@kernel
def _sweep(flow: Flow, labels: Labels, ports: int, calls: int) -> bool:
    """Sail each service round, and again if that brought cargo past call 0. Say whether any label fell."""
    lines, fell = flow.lines, False
    for service in range(lines.services):
        first, board = whole(lines.first[service]), fill(labels.board[service])
        cost = load(labels.aboard, calls + first)
        for _ in range(2):
            for call in range(first, lines.first[service + 1]):
                port = lines.port[call]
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
def best_surplus(market: Market, labels: Labels, lot: int) -> float:
    """What a TEU of the lot earns on its cheapest path, or 0 ashore."""
    return float(max(market.margin[lot] - labels.ashore[market.label[lot]] * labels.usd_per_tick, 0.0))


@kernel
def trace(market: Market, flow: Flow, labels: Labels, lot: int, path: int) -> bool:
    """Make `path` the lot's best choice, without cargo. False if that takes too many rides."""
    lines, origin, port = flow.lines, whole(market.origin[lot]), whole(market.destination[lot])
    flow.lot[path], flow.teu[path], flow.margin[path] = lot, 0.0, market.margin[lot]
    if best_surplus(market, labels, lot) == 0:
        put_ashore(flow, path)
        return True
    block, lane = origin // LANES * LANES, origin % LANES
    ashore, aboard = block * market.ports + lane, block * lines.calls + lane
    for column in range(FIRST_COLUMN, COLUMNS, 2):
        ticks, leave = whole(labels.ashore[ashore + port * LANES]), whole(labels.first_call[port])
        while labels.aboard[aboard + leave * LANES] != ticks:
            leave = whole(labels.next_call[leave])
        board, ticks = leave, ticks - labels.board[lines.service[leave]]
        while True:
            board = call_before(lines, board)
            port, ticks = whole(lines.port[board]), ticks - labels.leg[board]
            if labels.ashore[ashore + port * LANES] + labels.transfer[port] <= ticks:
                break
        flow.calls[path, column], flow.calls[path, column + 1] = board, leave
        if port == origin:
            flow.calls[path, 0] = column + 2
            return True
        flow.margin[path] -= market.transfer_usd[port]
    return False
