"""What the cargo aboard one service asks of its timetable, most valuable first.

Let z[i] be the spare ticks that the service has used up on reaching call i. A ride from call a to call b
keeps its limit if z[b] − z[a] is small enough. With timed connections, a ride that meets another ship instead
needs z[a] late enough and z[b] early enough, which is the same kind of rule against a fixed point, the clock.
"""

from typing import Annotated

import numpy as np

from lsnd_core.compiled.jit import Indices, as_int, kernel
from lsnd_core.model.constants import MAX_NETWORK_CALLS, Floats
from lsnd_core.network.search.kernels.arrays import NetworkArrays, Ticks
from lsnd_core.network.search.kernels.flow import FIRST_COLUMN, Flow, surplus, transit_ticks
from lsnd_core.network.search.kernels.timetable import connection_slack
from lsnd_core.network.search.timing.legs import Legs

MAX_PROMISES = 60_000
NO_WINDOW = -(1 << 20)
_REPLACED = 0.7  # Other cargo would pay about this share of the prices of the slots that a lost path frees.
_LATE_HOURS = 48  # Cargo that is on time is valued as if it would be this late.


class Promises:
    count: int
    used: Annotated[Ticks, MAX_NETWORK_CALLS + 1]  # z as the timetable stands
    board: Annotated[Indices, MAX_PROMISES]
    leave: Annotated[Indices, MAX_PROMISES]
    most: Annotated[Ticks, MAX_PROMISES]  # spare ticks on the ride
    earliest: Annotated[Ticks, MAX_PROMISES]  # z at boarding, or NO_WINDOW
    latest: Annotated[Ticks, MAX_PROMISES]  # z on leaving
    worth_usd: Annotated[Floats, MAX_PROMISES]
    order: Annotated[Indices, MAX_PROMISES]


@kernel
def list_promises(arrays: NetworkArrays, flow: Flow, service: int, legs: Legs, promises: Promises) -> None:
    """Also charge each leg for the late cargo aboard."""
    promises.count = promises.used[0] = 0
    for leg in range(legs.count):
        promises.used[leg + 1] = (
            promises.used[leg] + flow.timetable.at_sea[legs.first_call + leg] - legs.fastest[leg]
        )
    for path in range(arrays.lots + flow.extras):
        rides = 0
        for column in range(FIRST_COLUMN, flow.calls[path, 0], 2):
            rides += flow.packed.service[flow.calls[path, column]] == service
        if rides and flow.teu[path] > 0:
            _promise_path(arrays, flow, path, service, rides, legs, promises)
    _sort_by_worth(promises)


@kernel
def _promise_path(
    arrays: NetworkArrays, flow: Flow, path: int, service: int, rides: int, legs: Legs, promises: Promises
) -> None:
    clock, lot, teu = arrays.clock, flow.lot[path], flow.teu[path]
    ticks, late_usd_per_h = transit_ticks(arrays, flow, path), teu * clock.late_usd[lot] / clock.tick_h
    worth_usd = teu * (_REPLACED * max(surplus(flow, path), 0.0) + (1 - _REPLACED) * flow.margin[path])
    for column in range(FIRST_COLUMN, flow.calls[path, 0], 2):
        leg, leave = (
            flow.calls[path, column] - legs.first_call,
            flow.calls[path, column + 1] - legs.first_call,
        )
        if flow.packed.service[flow.calls[path, column]] != service:
            continue
        _promise(arrays, flow, path, column, (clock.limit[lot] - ticks) // rides, worth_usd, legs, promises)
        if late_usd_per_h and ticks <= clock.target[lot]:
            slack, usd = (clock.target[lot] - ticks) // rides, min(late_usd_per_h * _LATE_HOURS, worth_usd)
            _promise(arrays, flow, path, column, slack, usd, legs, promises)
        while late_usd_per_h and ticks > clock.target[lot] and leg != leave:
            legs.late_usd_per_h[leg] += late_usd_per_h
            leg = (leg + 1) % legs.count


@kernel
def _promise(
    arrays: NetworkArrays,
    flow: Flow,
    path: int,
    column: int,
    slack: int,
    worth_usd: float,
    legs: Legs,
    promises: Promises,
) -> None:
    """One ride, on a path that may take `slack` ticks longer."""
    clock, calls, used, at = arrays.clock, flow.calls[path], promises.used, promises.count
    board, leave = calls[column] - legs.first_call, calls[column + 1] - legs.first_call
    most = used[leave] - used[board] + used[legs.count] * (leave < board)
    promises.earliest[at] = NO_WINDOW
    if clock.times_connections and calls[0] > FIRST_COLUMN + 2:
        if slack >= clock.week + legs.spare and not clock.prices_lateness:  # It can afford to miss a ship.
            return
        before = after = slack
        if column + 2 < calls[0]:
            before = connection_slack(
                clock, flow.packed, flow.timetable, as_int(calls[column + 3]), as_int(calls[column])
            )
        if column > FIRST_COLUMN:
            onward = as_int(calls[column - 2])
            after = connection_slack(clock, flow.packed, flow.timetable, as_int(calls[column + 1]), onward)
        promises.earliest[at], promises.latest[at] = used[board] - before, used[leave] + after
        slack = before + after
    elif most + slack >= legs.spare:  # No timetable could break it.
        return
    promises.board[at], promises.leave[at], promises.most[at] = board, leave, most + slack
    promises.worth_usd[at], promises.order[at] = worth_usd, at
    promises.count += at + 1 < MAX_PROMISES


@kernel
def _sort_by_worth(promises: Promises) -> None:
    """Shell's sort, as a kernel cannot allocate."""
    order, worth_usd, gap = promises.order, promises.worth_usd, promises.count
    while gap > 1:
        gap = max(gap * 3 // 8, 1)
        for at in range(gap, promises.count):
            entry, place = order[at], at
            while place >= gap and worth_usd[order[np.uint64(place - gap)]] < worth_usd[entry]:
                order[place], place = order[place - gap], place - gap
            order[place] = entry
