"""Simulated annealing over networks. Each move is judged by the cheapest test that can reject it.

Move number k depends only on the walk's key, on k and on the network that the walk is at. So several threads
can try the next moves at once, and take the first that passes, which is just what one thread would do.
"""

from typing import Annotated

import numpy as np

from lsnd_core.compiled.atomics import fetch_add, fetch_min
from lsnd_core.compiled.jit import Flags, as_int, entry, kernel
from lsnd_core.compiled.random import RandomStream, below, scramble, uniform
from lsnd_core.costs.kernels import Fleet
from lsnd_core.model.constants import Ints
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import Flow, copy_flow
from lsnd_core.network.search.kernels.handling import (
    allow_ships,
    emitted_t,
    premiums_usd,
    ration_time,
    scale_time,
    set_limits,
)
from lsnd_core.network.search.kernels.inherit import inherit_cargo, inherit_prices
from lsnd_core.network.search.kernels.install import FILLS, equip, start_afresh
from lsnd_core.network.search.kernels.pricing import Workspace, assured_usd, may_reach, price_flow
from lsnd_core.network.search.kernels.ships import count_broken_rules
from lsnd_core.network.search.moves.changes import keep_within_changes
from lsnd_core.network.search.moves.edit import NEW, compose
from lsnd_core.network.search.moves.propose import propose, propose_operation
from lsnd_core.network.search.timing.guess import guess_timetable

# What a call of `anneal` is to do. One entry serves them all, as each entry compiles the whole search again.
ALONE, AS_ONE_OF_A_TEAM, INSTALL = range(3)
MOST_TEAM_MOVES = 4096

_COLD_ROUNDS, _WARM_ROUNDS = 200, 12  # for a flow that starts from nothing, and from the last network's
_CLOSE = 0.5  # of the temperature: a finer estimate would change few decisions
# A walk clings to any network whose estimate is too high, so now and then it checks the one that it is at.
_CHECK_CLOSE, _CHECK_ROUNDS, _MOVES_A_CHECK, _LOTS_A_MOVE = 0.002, 30, 16, 12
_RATIONING, _RATION_STEP = 0.9, 0.12  # how often a move changes the cargo's hours, and by what share at most


class Walk:
    key: np.uint64
    moves: int
    flows_solved: int
    is_checked: bool
    keeps_rotations: bool  # and so changes only ships, timetables and passages
    next_move: Annotated[Ints, 1]  # for a thread to try
    last_move: Annotated[Ints, 1]  # the first that passed, or else the last that may be tried
    solved_flow: Annotated[Flags, MOST_TEAM_MOVES]  # for each move of a team's round
    assured_usd: float
    now: Flow
    best: Flow  # of those that were checked
    assured: Flow  # the one that is sure of the most profit


@entry
def anneal(
    arrays: NetworkArrays,
    fleets: list[Fleet],
    walk: Walk,
    workspace: Workspace,
    task: int,
    temperature_usd: float,
) -> None:
    """Try moves up to the walk's `last_move`. A team stops at the first that passes; see `finish_round`."""
    if task == INSTALL:
        _install(arrays, fleets, walk.now, workspace, temperature_usd)
        return
    workspace.move = 0
    while True:
        move = walk.moves + 1 if task == ALONE else fetch_add(walk.next_move, 1)
        if move > (walk.last_move[0] if task == ALONE else fetch_add(walk.last_move, 0)):
            return
        walk.solved_flow[move % MOST_TEAM_MOVES] = False
        passed = _attempt(arrays, fleets, walk, workspace, move, temperature_usd)
        if task == ALONE:
            walk.moves = move
            walk.flows_solved += walk.solved_flow[move % MOST_TEAM_MOVES]
            if passed:
                _take(arrays, walk, workspace)
        elif passed:
            workspace.move = move
            fetch_min(walk.last_move, move)


@entry
def finish_round(arrays: NetworkArrays, walk: Walk, workspace: Workspace) -> None:
    """Once a team has returned, with the workspace of the move that passed first, or with any."""
    for move in range(walk.moves + 1, walk.last_move[0] + 1):
        walk.flows_solved += walk.solved_flow[move % MOST_TEAM_MOVES]
    walk.moves = walk.last_move[0]
    if workspace.move == walk.moves:
        _take(arrays, walk, workspace)


@kernel
def _is_check(arrays: NetworkArrays, walk: Walk, move: int) -> bool:
    return not walk.is_checked and move % (_MOVES_A_CHECK + arrays.lots // _LOTS_A_MOVE) == 0


@kernel
def _take(arrays: NetworkArrays, walk: Walk, workspace: Workspace) -> None:
    copy_flow(arrays, workspace.flow, walk.now)
    walk.is_checked = _is_check(arrays, walk, walk.moves)
    if walk.is_checked and _merit_usd(arrays, walk.now) > _merit_usd(arrays, walk.best):
        copy_flow(arrays, walk.now, walk.best)
        if walk.now.profit_usd > walk.assured_usd:
            usd = assured_usd(arrays, walk.now, workspace.router)
            if usd > walk.assured_usd:
                walk.assured_usd = usd
                copy_flow(arrays, walk.now, walk.assured)


@kernel
def _merit_usd(arrays: NetworkArrays, flow: Flow) -> float:
    """A walk may pass a soft cap on its way, but it remembers the best network that keeps it."""
    is_over = arrays.charges.fine_usd_per_t > 0 and emitted_t(arrays, flow) > arrays.charges.cap_t
    return float(flow.profit_usd - is_over * arrays.broken_rule_usd / 2)


@kernel
def _attempt(
    arrays: NetworkArrays,
    fleets: list[Fleet],
    walk: Walk,
    workspace: Workspace,
    move: int,
    temperature_usd: float,
) -> bool:
    """Whether the move is taken. If so, the workspace holds its result. A check changes no service."""
    old, edit, new, is_check = walk.now, workspace.edit, workspace.flow, _is_check(arrays, walk, move)
    edit.rng.state = scramble(walk.key + np.uint64(move))
    edit.proposals, edit.hurried_legs, edit.keeps_calls, edit.switches_passage = 0, 0, False, False
    if walk.keeps_rotations and not is_check:
        propose_operation(arrays, old, edit)
    elif not is_check:
        propose(arrays, old, edit)
    may_change_calls = arrays.today.limits_changes and edit.proposals > 0 and not edit.keeps_calls
    if may_change_calls and not keep_within_changes(arrays, old.packed, edit):
        return False
    if not (is_check or edit.proposals) or not compose(arrays, fleets, old.packed, edit, new.packed):
        return False
    least_usd = -np.inf if is_check else old.profit_usd + temperature_usd * np.log(uniform(edit.rng))
    floor_usd = least_usd + set_limits(arrays, fleets, new)
    for service in range(new.packed.services if arrays.hours_per_ride else 0):
        if is_check:
            scale_time(arrays, new, service, 1.0)
        elif edit.parent[service] == NEW:
            _vary_cargo_time(arrays, fleets, new, service, edit.rng)
    if arrays.is_timed:
        guess_timetable(arrays, fleets, old, edit, new, workspace.retimer.legs, workspace.retimer.lifted_teu)
        workspace.thrift = 1.5 * uniform(edit.rng) ** 2
    inherit_prices(arrays, old, edit, new)
    if not may_reach(arrays, old, workspace, floor_usd + premiums_usd(arrays, new)):
        return False
    walk.solved_flow[move % MOST_TEAM_MOVES] = True
    inherit_cargo(arrays, old, edit, new)
    close, rounds = (_CHECK_CLOSE, _CHECK_ROUNDS) if is_check else (_CLOSE, _WARM_ROUNDS)
    new.profit_usd = price_flow(arrays, fleets, workspace, floor_usd, close * temperature_usd, as_int(rounds))
    return bool(new.profit_usd > least_usd)


@kernel
def _vary_cargo_time(
    arrays: NetworkArrays, fleets: list[Fleet], flow: Flow, service: int, rng: RandomStream
) -> None:
    """Under transit limits less cargo may earn more, as its hours in port make better cargo too slow."""
    if not arrays.is_timed:
        allow_ships(arrays, fleets, flow, service, (-1.0, 0.0, 1.0, np.inf)[below(rng, 4)])
    elif flow.packed.cargo_h[service] and uniform(rng) < _RATIONING:
        scale_time(arrays, flow, service, 1 + _RATION_STEP * (2 * uniform(rng) - 1) * uniform(rng))
        return
    ration_time(arrays, flow, service, min(2 * uniform(rng) ** 2, 1.0))


@kernel
def _install(
    arrays: NetworkArrays, fleets: list[Fleet], flow: Flow, workspace: Workspace, close_usd: float
) -> None:
    """Give ships, times and cargo to services of which the flow has only an outline."""
    flow.profit_usd, workspace.thrift, new = -np.inf, 0.3, workspace.flow
    if not equip(arrays, fleets, flow):
        return
    for fill in range(FILLS if arrays.hours_per_ride and not arrays.is_timed else 1):
        start_afresh(arrays, fleets, flow, workspace, fill)
        may_reach(arrays, new, workspace, -np.inf)
        new.profit_usd = price_flow(arrays, fleets, workspace, -np.inf, close_usd, as_int(_COLD_ROUNDS))
        if new.profit_usd > flow.profit_usd:
            copy_flow(arrays, new, flow)


@entry
def broken_rules(arrays: NetworkArrays, flow: Flow) -> int:
    return count_broken_rules(arrays, flow.packed)


@entry
def copy(arrays: NetworkArrays, source: Flow, target: Flow) -> None:
    copy_flow(arrays, source, target)
