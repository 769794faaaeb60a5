"""A first flow for an edited network: the prices and the cargo of the old one, as far as they still apply."""

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import (
    FIRST_COLUMN,
    Flow,
    earning,
    handling_usd,
    post_prices,
    put_ashore,
    ride_share,
    time_path,
)
from lsnd_core.network.search.kernels.services import call_after, leg_cell, length
from lsnd_core.network.search.moves.edit import NEW, Edit


@kernel
def inherit_prices(arrays: NetworkArrays, old: Flow, edit: Edit, new: Flow) -> None:
    """Any prices give a valid bound and a valid start. These guesses make them tight and quick."""
    packed = new.packed
    for service in range(packed.services):
        parent = edit.parent[service]
        if new.rows > packed.calls:
            ride_usd = 0.0 if parent == NEW else handling_usd(old, as_int(parent))
            new.price[packed.calls + service] = max(ride_usd - new.ride_usd[service], 0.0)
        if parent == NEW:
            price_at_cost(arrays, new, service)
            _share_old_prices(old, edit, new, service, arrays.top_margin)
        else:
            for call in range(packed.first[service], packed.first[service + 1]):
                new.price[call] = old.price[edit.source[call]]


@kernel
def price_at_cost(arrays: NetworkArrays, flow: Flow, service: int) -> None:
    """Price each leg at its share, by miles, of what a slot on the service costs."""
    packed = flow.packed
    miles = packed.open_nm[service] + packed.eca_nm[service] + 1
    for call in range(packed.first[service], packed.first[service + 1]):
        leg = leg_cell(arrays, packed, as_int(call))
        flow.price[call] = packed.usd[service] / flow.room[call] * (arrays.nm[leg] + 1e-3) / miles


@kernel
def _share_old_prices(old: Flow, edit: Edit, new: Flow, service: int, most_usd: float) -> None:
    """Scale the prices between two calls that were close before, so that the trip costs as it did."""
    packed, before = new.packed, old.packed
    for call in range(as_int(packed.first[service]), packed.first[service + 1]):
        board = as_int(edit.source[call])
        if board == NEW:
            continue
        later, guessed_usd = call_after(packed, call), new.price[call]
        while edit.source[later] == NEW:
            later, guessed_usd = call_after(packed, later), guessed_usd + new.price[later]
        leave, calls = as_int(edit.source[later]), length(before, as_int(before.service[board]))
        if before.service[board] != before.service[leave] or (leave - board) % calls > max(calls // 2, 2):
            continue
        usd = max(old.leave_usd[leave] - old.leave_usd[board] + old.lap_usd[board] * (leave <= board), 0.0)
        leg = call
        while True:
            new.price[leg] = min(new.price[leg] * usd / max(guessed_usd, 1e-9), most_usd)
            leg = call_after(packed, leg)
            if leg == later:
                break


@kernel
def inherit_cargo(arrays: NetworkArrays, old: Flow, edit: Edit, new: Flow) -> None:
    """Keep each path whose rides still exist, overloaded or not, and put the rest ashore."""
    packed, usd = new.packed, 0.0
    for call in range(old.packed.calls):
        edit.heir[call] = NEW
    for call in range(packed.calls):
        if edit.source[call] != NEW:
            edit.heir[edit.source[call]] = call
    for row in range(new.rows + 1):
        new.load[row] = 0.0
    for path in range(arrays.lots + old.extras):
        new.lot[path], new.teu[path], new.margin[path] = old.lot[path], old.teu[path], old.margin[path]
        new.calls[path, 0], column = old.calls[path, 0], FIRST_COLUMN
        while column < new.calls[path, 0]:
            board, leave = edit.heir[old.calls[path, column]], edit.heir[old.calls[path, column + 1]]
            if board == NEW or leave == NEW or packed.service[board] != packed.service[leave]:
                put_ashore(new, path)
            new.calls[path, column], new.calls[path, column + 1] = board, leave
            column += 2
        usd += _count_path(arrays, new, path)
    new.extras = old.extras
    _sum_loads(arrays, new, usd)


@kernel
def recount_cargo(arrays: NetworkArrays, flow: Flow) -> float:
    """After a change of timetable, put ashore what has become too slow, and return the margin lost."""
    usd = lost_usd = 0.0
    for row in range(flow.rows + 1):
        flow.load[row] = 0.0
    for path in range(arrays.lots + flow.extras):
        margin = flow.margin[path]
        usd += _count_path(arrays, flow, path)
        lost_usd += flow.teu[path] * (margin - flow.margin[path])
    _sum_loads(arrays, flow, usd)
    return lost_usd


@kernel
def _count_path(arrays: NetworkArrays, flow: Flow, path: int) -> float:
    if arrays.is_timed and not time_path(arrays, flow, path):
        put_ashore(flow, path)
    _mark_load(arrays, flow, path)
    return float(flow.teu[path] * earning(arrays, flow, path))


@kernel
def _sum_loads(arrays: NetworkArrays, flow: Flow, margin_usd: float) -> None:
    for row in range(1, flow.rows):
        flow.load[row] += flow.load[row - 1]
    flow.margin_usd = margin_usd
    post_prices(arrays, flow)


@kernel
def _mark_load(arrays: NetworkArrays, flow: Flow, path: int) -> None:
    """Note the rows at which the path's cargo comes aboard and leaves. A running sum then gives the loads."""
    packed, steps, teu, column = flow.packed, flow.load, flow.teu[path], FIRST_COLUMN
    while column < flow.calls[path, 0]:
        board, leave = flow.calls[path, column], flow.calls[path, column + 1]
        service = packed.service[board]
        steps[board] += teu
        steps[leave] -= teu
        if leave < board:
            steps[packed.first[service]] += teu
            steps[packed.first[service + 1]] -= teu
        if flow.rows > packed.calls:
            handled_teu = teu * ride_share(arrays, flow, path, column)
            steps[packed.calls + service] += handled_teu
            steps[packed.calls + service + 1] -= handled_teu
        column += 2
