"""Simulated annealing over networks. Each move is judged by the cheapest test that can reject it."""

import numpy as np

from lsnd_core.compiled.jit import as_int, entry, kernel
from lsnd_core.compiled.random import below, scramble, uniform
from lsnd_core.costs.kernels import Fleet
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import Flow, copy_flow, post_prices, put_ashore
from lsnd_core.network.search.kernels.handling import (
    allow_ships,
    ration_time,
    scale_time,
    set_limits,
    settle_profit,
)
from lsnd_core.network.search.kernels.inherit import inherit_cargo, inherit_prices, price_at_cost
from lsnd_core.network.search.kernels.routing import Router, route, upper_bound_usd
from lsnd_core.network.search.kernels.services import (
    assign_ships,
    copy_services,
    count_broken_rules,
    measure,
    share_ships,
)
from lsnd_core.network.search.moves.edit import NEW, Edit, compose
from lsnd_core.network.search.moves.propose import propose

_COLD_ROUNDS, _WARM_ROUNDS = 200, 12  # for a flow that starts from nothing, and from the last network's
_FILLS = 10
_CLOSE = 0.5  # of the temperature: a finer estimate would change few decisions
# A walk clings to any network whose estimate is too high, so now and then it checks the one that it is at.
_CHECK_CLOSE, _CHECK_ROUNDS, _MOVES_A_CHECK, _LOTS_A_MOVE = 0.002, 30, 16, 12
_SLACK = 0.2  # A bound is seldom nearer the truth than this share of the change that it promises.


class Workspace:
    """A thread's workspace. Nothing in it outlasts a move."""

    edit: Edit
    router: Router
    flow: Flow


class Walk:
    key: np.uint64  # Move number k draws its random numbers from key + k.
    moves: int
    flows_solved: int
    is_checked: bool
    now: Flow
    best: Flow  # of those that were checked


@entry
def anneal(
    arrays: NetworkArrays,
    fleets: list[Fleet],
    walk: Walk,
    workspace: Workspace,
    moves: int,
    temperature_usd: float,
) -> None:
    for _ in range(moves):
        workspace.edit.rng.state = scramble(walk.key + np.uint64(walk.moves))
        walk.moves += 1
        is_check = not walk.is_checked and walk.moves % (_MOVES_A_CHECK + arrays.lots // _LOTS_A_MOVE) == 0
        if _attempt(arrays, fleets, walk, workspace, temperature_usd, is_check):
            copy_flow(arrays, workspace.flow, walk.now)
            walk.is_checked = is_check
            if is_check and walk.now.profit_usd > walk.best.profit_usd:
                copy_flow(arrays, walk.now, walk.best)


@kernel
def _attempt(
    arrays: NetworkArrays,
    fleets: list[Fleet],
    walk: Walk,
    workspace: Workspace,
    temperature_usd: float,
    is_check: bool,
) -> bool:
    """Whether the next move is taken. If so, the workspace holds its result. A check changes no service."""
    old, edit, new, router = walk.now, workspace.edit, workspace.flow, workspace.router
    edit.proposals = 0
    if not is_check:
        propose(arrays, old, edit)
    if not (is_check or edit.proposals) or not compose(arrays, fleets, old.packed, edit, new.packed):
        return False
    least_usd = -np.inf if is_check else old.profit_usd + temperature_usd * np.log(uniform(edit.rng))
    floor_usd = least_usd + set_limits(arrays, fleets, new)
    if arrays.hours_per_ride:
        for service in range(new.packed.services):
            if is_check:
                scale_time(arrays, new, service, 1.0)
            elif edit.parent[service] == NEW:
                allow_ships(arrays, fleets, new, service, (-1.0, 0.0, 1.0, np.inf)[below(edit.rng, 4)])
                ration_time(arrays, new, service, min(2 * uniform(edit.rng) ** 2, 1.0))
    inherit_prices(arrays, old, edit, new)
    bound_usd = upper_bound_usd(arrays, new, router)
    if bound_usd - _SLACK * abs(bound_usd - old.margin_usd) < floor_usd:
        return False
    walk.flows_solved += 1
    inherit_cargo(arrays, old, edit, new)
    close, rounds = (_CHECK_CLOSE, _CHECK_ROUNDS) if is_check else (_CLOSE, _WARM_ROUNDS)
    margin_usd = route(arrays, new, router, floor_usd, close * temperature_usd, as_int(rounds))
    if margin_usd == -np.inf:
        return False
    new.profit_usd = settle_profit(arrays, fleets, new, margin_usd)
    return bool(new.profit_usd > least_usd)


@entry
def install(
    arrays: NetworkArrays, fleets: list[Fleet], flow: Flow, workspace: Workspace, close_usd: float
) -> None:
    """Give ships and cargo to services of which the flow has only the calls, the class and any lock."""
    packed = flow.packed
    flow.profit_usd = -np.inf
    for service in range(packed.services):
        packed.ships[service], packed.cargo_h[service] = 1, 0.0
        if not (measure(arrays, packed, service) and assign_ships(arrays, fleets, packed, service)):
            return
    for vessel in range(arrays.classes):
        if not share_ships(arrays, fleets, packed, vessel):
            return
    # With handling time, the cargo may have every spare ship at first, and then only those that it has.
    for fill in range(_FILLS if arrays.hours_per_ride else 1):
        copy_services(packed, workspace.flow.packed)
        _fill(arrays, fleets, workspace.flow, workspace.router, fill, close_usd)
        if workspace.flow.profit_usd > flow.profit_usd:
            copy_flow(arrays, workspace.flow, flow)


@kernel
def _fill(
    arrays: NetworkArrays, fleets: list[Fleet], flow: Flow, router: Router, fill: int, close_usd: float
) -> None:
    """Route all cargo afresh. Later fills try ever smaller changes to the time that it takes."""
    flow.margin_usd, flow.extras = 0.0, 0
    for lot in range(arrays.lots):
        flow.lot[lot], flow.teu[lot] = lot, arrays.teu[lot]
        put_ashore(flow, lot)
    set_limits(arrays, fleets, flow)
    for row in range(flow.rows):
        flow.load[row] = flow.price[row] = 0.0
    for service in range(flow.packed.services):
        price_at_cost(arrays, flow, service)
        if arrays.hours_per_ride:
            allow_ships(arrays, fleets, flow, service, 0.0 if fill else np.inf)
        if fill > 1:
            scale_time(arrays, flow, service, 1 + (1 if fill % 2 else -1) * 0.4 ** (fill // 2))
    post_prices(flow)
    upper_bound_usd(arrays, flow, router)
    margin_usd = route(arrays, flow, router, -np.inf, close_usd, as_int(_COLD_ROUNDS))
    flow.profit_usd = settle_profit(arrays, fleets, flow, margin_usd)


@entry
def broken_rules(arrays: NetworkArrays, flow: Flow) -> int:
    return count_broken_rules(arrays, flow.packed)


@entry
def copy(arrays: NetworkArrays, source: Flow, target: Flow) -> None:
    copy_flow(arrays, source, target)
