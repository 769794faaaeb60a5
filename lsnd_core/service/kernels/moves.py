"""Random changes to a rotation. A move edits freely, and `tidy` then says whether the result is legal."""

from typing import Annotated

import numpy as np

from lsnd_core.compiled.jit import Indices, kernel
from lsnd_core.compiled.random import Dice, below
from lsnd_core.model.problem import MAX_PORTS
from lsnd_core.service.kernels.arrays import Route, Trade, port_after

INSERT, REMOVE, REPLACE, REVERSE, SHIFT, SWAP, REPEAT, CUT, DETOUR, EXCHANGE, RECLASS = range(11)
# Each kind stands here as often as it should be tried.
MIX = np.repeat(
    [INSERT, REMOVE, REPLACE, REVERSE, SHIFT, SWAP, REPEAT, CUT, DETOUR, EXCHANGE, RECLASS],
    [14, 10, 10, 14, 26, 6, 5, 4, 4, 5, 2],
)


class Mover:
    dice: Dice
    times_called: Annotated[Indices, MAX_PORTS]
    piece: Route


@kernel
def mutate(mover: Mover, trade: Trade, route: Route, kind: int) -> None:
    dice, piece = mover.dice, mover.piece
    turn(route, below(dice, route.calls), piece)  # Every move below may now start at the last call.
    last = route.calls - 1
    if kind == INSERT:
        piece.calls, piece.port[0] = 1, below(dice, trade.ports)
        _place(mover, trade, route)
    elif kind == REMOVE:
        route.calls -= 1
    elif kind == REPLACE:
        piece.calls, piece.port[0] = 1, below(dice, trade.ports)
        if below(dice, 2):
            route.port[last] = piece.port[0]
        else:
            route.calls -= 1
            _place(mover, trade, route)
    elif kind == REVERSE:
        reverse(route, route.calls - 1 - _length(dice, last), route.calls)
    elif kind in (SHIFT, REPEAT):
        take_end(route, _length(dice, last), piece)
        if kind == REPEAT:  # A second visit to a region, which small moves would have to climb to.
            route.calls += piece.calls
        if below(dice, 2):
            reverse(piece, 0, piece.calls)
        _place(mover, trade, route)
    elif kind == SWAP:
        other = below(dice, last)
        route.port[other], route.port[last] = route.port[last], route.port[other]
    elif kind == CUT:
        route.calls -= _length(dice, last)
    elif kind == DETOUR:  # Out to a port and back, or out to two: often neither pays alone.
        piece.calls, piece.port[0] = 2, below(dice, trade.ports)
        piece.port[1] = _near(mover, trade, piece.port[0])
        _place(mover, trade, route)
    elif kind == EXCHANGE:
        _exchange(mover, route)


@kernel
def _length(dice: Dice, most: int) -> int:
    """Mostly short, sometimes anything."""
    return 1 + below(dice, most if below(dice, 4) == 0 else min(most, 1 + below(dice, 4)))


@kernel
def _near(mover: Mover, trade: Trade, port: int) -> int:
    nearest, least = 0, np.inf
    for _ in range(1 + trade.ports // 2):
        other = below(mover.dice, trade.ports)
        if other != port and trade.nm[port, other] < least:
            nearest, least = other, trade.nm[port, other]
    return nearest


@kernel
def _place(mover: Mover, trade: Trade, route: Route) -> None:
    """Insert the piece at the least detour among a few places drawn at random."""
    head, tail = mover.piece.port[0], mover.piece.port[mover.piece.calls - 1]
    best, least = 0, np.inf
    for _ in range(1 + below(mover.dice, 1 + route.calls // 2)):
        call = below(mover.dice, route.calls)
        before, after = route.port[call], port_after(route, call)
        detour = trade.nm[before, head] + trade.nm[tail, after] - trade.nm[before, after]
        if detour < least and before != head and after != tail:
            best, least = call, detour
    insert(route, best + 1, mover.piece)


@kernel
def _exchange(mover: Mover, route: Route) -> None:
    """Let two stretches trade places, as when two loops swap the ports that they serve on one coast."""
    first = _length(mover.dice, route.calls - 1)
    second = _length(mover.dice, route.calls - first)
    end = first + second + below(mover.dice, route.calls - first - second + 1)
    reverse(route, 0, end)
    reverse(route, 0, second)
    reverse(route, second, end - first)
    reverse(route, end - first, end)


@kernel
def turn(route: Route, start: int, scratch: Route) -> None:
    """Renumber the calls from `start`."""
    for call in range(route.calls):
        scratch.port[call] = scratch.port[route.calls + call] = route.port[call]
    for call in range(route.calls):
        route.port[call] = scratch.port[start + call]


@kernel
def reverse(route: Route, start: int, end: int) -> None:
    for offset in range((end - start) // 2):
        one, other = start + offset, end - 1 - offset
        route.port[one], route.port[other] = route.port[other], route.port[one]


@kernel
def take_end(route: Route, length: int, piece: Route) -> None:
    route.calls -= length
    piece.calls = length
    for call in range(length):
        piece.port[call] = route.port[route.calls + call]


@kernel
def insert(route: Route, at: int, piece: Route) -> None:
    for call in range(route.calls - 1, at - 1, -1):
        route.port[call + piece.calls] = route.port[call]
    for call in range(piece.calls):
        route.port[at + call] = piece.port[call]
    route.calls += piece.calls


@kernel
def tidy(mover: Mover, trade: Trade, route: Route) -> bool:
    """Drop a port's third call and a call that repeats the one before; say whether a rotation is left."""
    for port in range(trade.ports):
        mover.times_called[port] = 0
    kept = 0
    for call in range(route.calls):
        port = route.port[call]
        if mover.times_called[port] < 2 and (kept == 0 or route.port[kept - 1] != port):
            mover.times_called[port] += 1
            route.port[kept] = port
            kept += 1
    route.calls = kept - (kept > 1 and route.port[kept - 1] == route.port[0])
    missed = 0
    for port in range(trade.ports):
        missed += trade.must_call[port] and mover.times_called[port] == 0
    return route.calls >= 2 and missed == 0
