"""Random changes to a rotation. A move edits freely, and `tidy` then says whether the result is legal."""

from typing import Annotated

import numpy as np

from lsnd_core.compiled.jit import Indices, kernel
from lsnd_core.compiled.random import RandomStream, below
from lsnd_core.model.constants import MAX_PORTS
from lsnd_core.service.kernels.arrays import Route, ServiceArrays, port_after

INSERT, REMOVE, REPLACE, REVERSE, SHIFT, SWAP, REPEAT, CUT, DETOUR, EXCHANGE, RECLASS = range(11)
# Each kind stands here as often as it should be tried.
MIX = np.repeat(
    [INSERT, REMOVE, REPLACE, REVERSE, SHIFT, SWAP, REPEAT, CUT, DETOUR, EXCHANGE, RECLASS],
    [14, 10, 10, 14, 26, 6, 5, 4, 4, 5, 2],
)


class Mover:
    rng: RandomStream
    times_called: Annotated[Indices, MAX_PORTS]
    piece: Route


@kernel
def mutate(mover: Mover, arrays: ServiceArrays, route: Route, kind: int) -> None:
    rng, piece = mover.rng, mover.piece
    turn(route, below(rng, route.calls), piece)  # Every move below may now start at the last call.
    last = route.calls - 1
    if kind == INSERT:
        piece.calls, piece.port[0] = 1, below(rng, arrays.ports)
        _place(mover, arrays, route)
    elif kind == REMOVE:
        route.calls -= 1
    elif kind == REPLACE:
        piece.calls, piece.port[0] = 1, below(rng, arrays.ports)
        if below(rng, 2):
            route.port[last] = piece.port[0]
        else:
            route.calls -= 1
            _place(mover, arrays, route)
    elif kind == REVERSE:
        reverse(route, route.calls - 1 - _length(rng, last), route.calls)
    elif kind in (SHIFT, REPEAT):
        take_end(route, _length(rng, last), piece)
        if kind == REPEAT:  # A second visit to a region, which small moves would have to climb to.
            route.calls += piece.calls
        if below(rng, 2):
            reverse(piece, 0, piece.calls)
        _place(mover, arrays, route)
    elif kind == SWAP:
        other = below(rng, last)
        route.port[other], route.port[last] = route.port[last], route.port[other]
    elif kind == CUT:
        route.calls -= _length(rng, last)
    elif kind == DETOUR:  # Out to a port and back, or out to two: often neither pays alone.
        piece.calls, piece.port[0] = 2, below(rng, arrays.ports)
        piece.port[1] = _near(mover, arrays, piece.port[0])
        _place(mover, arrays, route)
    elif kind == EXCHANGE:
        _exchange(mover, route)


@kernel
def _length(rng: RandomStream, most: int) -> int:
    """Mostly short, sometimes anything."""
    return 1 + below(rng, most if below(rng, 4) == 0 else min(most, 1 + below(rng, 4)))


@kernel
def _near(mover: Mover, arrays: ServiceArrays, port: int) -> int:
    nearest, least = 0, np.inf
    for _ in range(1 + arrays.ports // 2):
        other = below(mover.rng, arrays.ports)
        if other != port and arrays.nm[port, other] < least:
            nearest, least = other, arrays.nm[port, other]
    return nearest


@kernel
def _place(mover: Mover, arrays: ServiceArrays, route: Route) -> None:
    """Insert the piece at the least detour among a few places drawn at random."""
    head, tail = mover.piece.port[0], mover.piece.port[mover.piece.calls - 1]
    best, least = 0, np.inf
    for _ in range(1 + below(mover.rng, 1 + route.calls // 2)):
        call = below(mover.rng, route.calls)
        before, after = route.port[call], port_after(route, call)
        detour = arrays.nm[before, head] + arrays.nm[tail, after] - arrays.nm[before, after]
        if detour < least and before != head and after != tail:
            best, least = call, detour
    insert(route, best + 1, mover.piece)


@kernel
def _exchange(mover: Mover, route: Route) -> None:
    """Let two stretches trade places, as when two loops swap the ports that they serve on one coast."""
    first = _length(mover.rng, route.calls - 1)
    second = _length(mover.rng, route.calls - first)
    end = first + second + below(mover.rng, route.calls - first - second + 1)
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
def tidy(mover: Mover, arrays: ServiceArrays, route: Route) -> bool:
    """Drop a port's third call and a call that repeats the one before; say whether a rotation is left."""
    for port in range(arrays.ports):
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
    for port in range(arrays.ports):
        missed += arrays.must_call[port] and mover.times_called[port] == 0
    return route.calls >= 2 and missed == 0
