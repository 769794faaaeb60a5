"""A service's timetable for the cargo that it has: the valuable promises kept, at little cost in fuel.

Promises are taken in order of worth. One is kept if it agrees with those before it, which a table of the
largest z[b] − z[a] that they allow tells at once, and if it is worth the fuel. Hildreth's method then finds
the speeds nearest to the cheapest ones that keep them all, and a last step makes them exact in whole ticks.
"""

from typing import Annotated

import numpy as np

from lsnd_core.compiled.jit import Indices, as_int, kernel
from lsnd_core.costs.kernels import Fleet
from lsnd_core.model.constants import MAX_NETWORK_CALLS, Floats
from lsnd_core.network.search.kernels.arrays import NetworkArrays, Ticks
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.kernels.timetable import stamp
from lsnd_core.network.search.timing.legs import Legs, read_legs, set_premium, share_cheaply
from lsnd_core.network.search.timing.promises import MAX_PROMISES, NO_WINDOW, Promises, list_promises

_NODES = MAX_NETWORK_CALLS + 1  # the calls, and then the clock
_RULES = MAX_PROMISES + MAX_NETWORK_CALLS
_FREE = 1 << 24
_SWEEPS = 12


class Retimer:
    legs: Legs
    promises: Promises
    lifted_teu: Annotated[Floats, MAX_NETWORK_CALLS]
    widest: Annotated[Ticks, _NODES * _NODES]  # the largest z[b] − z[a] allowed, by a × nodes + b
    z: Annotated[Floats, _NODES]
    cheapest_z: Annotated[Floats, _NODES]
    give: Annotated[Floats, _NODES]  # up to each call, the share of any change in time that legs take
    rounded: Annotated[Ticks, _NODES]
    exact: Annotated[Ticks, _NODES]
    rules: int  # the promises kept that others do not imply
    board: Annotated[Indices, _RULES]
    leave: Annotated[Indices, _RULES]
    most: Annotated[Floats, _RULES]
    push: Annotated[Floats, _RULES]  # each rule's multiplier


@kernel
def retime(
    arrays: NetworkArrays, fleet: Fleet, flow: Flow, service: int, retimer: Retimer, thrift: float
) -> None:
    """A promise is kept if it is worth `thrift` × its fuel. Below 1, that allows for others gaining too."""
    legs, promises, timetable = retimer.legs, retimer.promises, flow.timetable
    read_legs(arrays, fleet, flow, service, legs)
    list_promises(arrays, flow, service, legs, promises)
    share_cheaply(arrays, fleet, legs)
    _begin(legs, retimer)
    # An hour's price rises by three times the share by which a leg is hurried.
    slowest_pace = fleet.open_sea.min_kn / fleet.open_sea.kn_per_pace
    usd_per_tick2 = thrift * 1.5 * max(legs.even_pace, slowest_pace) ** 3 * arrays.clock.tick_h
    usd_per_tick2 /= timetable.lap[service]
    for rank in range(promises.count):
        _consider(legs, retimer, as_int(promises.order[rank]), usd_per_tick2)
    for _ in range(_SWEEPS):
        moved = 0.0
        for rule in range(retimer.rules):
            moved += abs(_relax(legs, retimer, rule))
        if moved < 0.5:
            break
    _round(legs, retimer)
    z = retimer.exact
    for leg in range(legs.count):
        share = z[leg + 1] - z[leg] if leg + 1 < legs.count else z[0] + legs.spare - z[leg]
        timetable.at_sea[legs.first_call + leg] = legs.fastest[leg] + share
    start = timetable.arrival[legs.first_call] + z[0] - z[legs.count]
    stamp(flow.packed, timetable, service, start % arrays.clock.week)
    set_premium(arrays, fleet, flow, service, legs)
    timetable.is_guess[service] = False


@kernel
def _begin(legs: Legs, retimer: Retimer) -> None:
    """Start from the cheapest speeds, with the one rule that no leg is quicker than top speed allows."""
    nodes, ticks = legs.count + 1, 0.0
    retimer.z[0] = retimer.give[0] = 0.0
    for leg in range(legs.count):
        ticks += legs.fastest[leg] + legs.share[leg]
    for leg in range(legs.count):
        retimer.z[leg + 1] = retimer.z[leg] + legs.share[leg]
        retimer.give[leg + 1] = retimer.give[leg] + (legs.fastest[leg] + legs.share[leg]) / ticks
        retimer.board[leg], retimer.leave[leg] = (leg + 1) % legs.count, leg
        retimer.most[leg], retimer.push[leg] = legs.spare, 0.0
    retimer.rules = legs.count
    for one in range(nodes):
        retimer.cheapest_z[one] = retimer.z[one]
        for other in range(nodes):
            is_clock = one != other and max(one, other) == legs.count
            retimer.widest[one * nodes + other] = _FREE if is_clock else legs.spare * (other > one)


@kernel
def _between(values: Floats, whole: float, board: int, leave: int) -> float:
    return float(values[leave] - values[board] + whole * (leave < board))


@kernel
def _consider(legs: Legs, retimer: Retimer, promise: int, usd_per_tick2: float) -> None:
    promises, nodes, spare = retimer.promises, legs.count + 1, float(legs.spare)
    board, leave, most = (
        as_int(promises.board[promise]),
        as_int(promises.leave[promise]),
        promises.most[promise],
    )
    width, has_window = most - legs.spare * (leave < board), promises.earliest[promise] != NO_WINDOW
    is_implied = retimer.widest[board * nodes + leave] <= width
    if retimer.widest[leave * nodes + board] + width < 0 or (is_implied and not has_window):
        return
    over = _between(retimer.z, spare, board, leave) - most
    if over > 0:
        at_first = max(_between(retimer.cheapest_z, spare, board, leave) - most, over)
        inside = _between(retimer.give, 1.0, board, leave)
        fuel_usd = usd_per_tick2 * over * (2 * at_first - over) / (inside * (1 - inside))
        if promises.worth_usd[promise] < fuel_usd:
            return
    if has_window:
        _narrow(retimer, nodes, board, legs.count, as_int(-promises.earliest[promise]))
        _narrow(retimer, nodes, legs.count, leave, as_int(promises.latest[promise]))
    if not is_implied:
        _narrow(retimer, nodes, board, leave, width)
        rule, retimer.rules = retimer.rules, retimer.rules + 1
        retimer.board[rule], retimer.leave[rule], retimer.most[rule], retimer.push[rule] = (
            board,
            leave,
            most,
            0,
        )
        _relax(legs, retimer, rule)


@kernel
def _narrow(retimer: Retimer, nodes: int, start: int, end: int, width: int) -> None:
    """Add the rule z[end] − z[start] ≤ width, unless it contradicts the others."""
    widest, onward = retimer.widest, np.uint64(end * nodes)
    if widest[end * nodes + start] + width < 0:
        return
    for one in range(nodes):
        row, through = np.uint64(one * nodes), widest[one * nodes + start] + width
        if through < widest[one * nodes + end]:
            for other in range(np.uint64(nodes)):
                widest[row + other] = min(widest[row + other], through + widest[onward + other])


@kernel
def _relax(legs: Legs, retimer: Retimer, rule: int) -> float:
    """Move ticks off the ride until it keeps its rule, or give back what is no longer needed."""
    board, leave, z, give = as_int(retimer.board[rule]), as_int(retimer.leave[rule]), retimer.z, retimer.give
    ticks = max(_between(z, float(legs.spare), board, leave) - retimer.most[rule], -retimer.push[rule])
    if ticks:
        retimer.push[rule] += ticks
        inside, change = _between(give, 1.0, board, leave), 0.0
        for leg in range(legs.count - 1):
            is_aboard = (leg >= board) + (leg < leave) + (leave < board) == 2
            change += (give[leg + 1] - give[leg]) * (-ticks / inside if is_aboard else ticks / (1 - inside))
            z[leg + 1] += change
    return float(ticks)


@kernel
def _round(legs: Legs, retimer: Retimer) -> None:
    """Whole ticks that keep every rule: midway between the nearest such times before and after."""
    nodes, rounded, shift = legs.count + 1, retimer.rounded, 0.0
    for call in range(legs.count):
        shift += (retimer.promises.used[call] - retimer.z[call]) / legs.count
    for call in range(legs.count):
        rounded[call] = np.floor(retimer.z[call] + shift + 0.5)
    rounded[legs.count] = 0
    for one in range(nodes):
        early = late = as_int(rounded[one])
        for other in range(nodes):
            early = min(early, rounded[other] + retimer.widest[other * nodes + one])
            late = max(late, rounded[other] - retimer.widest[one * nodes + other])
        retimer.exact[one] = (early + late) >> 1
