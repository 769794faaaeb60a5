"""Simulated annealing over networks. Each move is judged by the cheapest test that can reject it."""

import numpy as np

from lsnd_core.compiled.jit import entry, kernel, whole
from lsnd_core.compiled.random import below, scramble, uniform
from lsnd_core.costs.kernels import Fleet
from lsnd_core.network.search.kernels.arrays import Market
from lsnd_core.network.search.kernels.flow import Flow, copy_flow, post_prices, put_ashore
from lsnd_core.network.search.kernels.handling import allow_ships, ration_time, scale_time, set_limits, settle
from lsnd_core.network.search.kernels.inherit import inherit_cargo, inherit_prices, price_at_cost
from lsnd_core.network.search.kernels.routing import Router, ceiling_usd, route
from lsnd_core.network.search.kernels.services import (
    copy_lines,
    count_shortcomings,
    man,
    measure,
    share_ships,
)
from lsnd_core.network.search.moves.edit import NEW, Edit, compose
from lsnd_core.network.search.moves.propose import propose

_COLD_ROUNDS, _WARM_ROUNDS = 200, 12  # for a flow that starts from nothing, and from the last network's
_FILLS = 10
_CLOSE = 0.5  # of the heat: a finer estimate would change few decisions
# A walk clings to any network whose estimate is too high, so now and then it checks the one that it is at.
_CHECK_CLOSE, _CHECK_ROUNDS, _MOVES_A_CHECK, _LOTS_A_MOVE = 0.002, 30, 16, 12
_SLACK = 0.2  # A ceiling is seldom nearer the truth than this share of the change that it promises.


class Bench:
    """A thread's workspace. Nothing in it outlasts a move."""

    edit: Edit
    router: Router
    flow: Flow


class Walk:
    key: np.uint64  # Move number k draws its chances from key + k.
    moves: int
    flows_solved: int
    is_checked: bool
    now: Flow
    best: Flow  # of those that were checked


@entry
def anneal(
    market: Market, fleets: list[Fleet], walk: Walk, bench: Bench, moves: int, heat_usd: float
) -> None:
    for _ in range(moves):
        bench.edit.dice.state = scramble(walk.key + np.uint64(walk.moves))
        walk.moves += 1
        is_check = not walk.is_checked and walk.moves % (_MOVES_A_CHECK + market.lots // _LOTS_A_MOVE) == 0
        if _attempt(market, fleets, walk, bench, heat_usd, is_check):
            copy_flow(market, bench.flow, walk.now)
            walk.is_checked = is_check
            if is_check and walk.now.profit_usd > walk.best.profit_usd:
                copy_flow(market, walk.now, walk.best)


@kernel
def _attempt(
    market: Market, fleets: list[Fleet], walk: Walk, bench: Bench, heat_usd: float, is_check: bool
) -> bool:
    """Whether the next move is taken. If so, the bench's flow is its result. A check changes no service."""
    old, edit, new, router = walk.now, bench.edit, bench.flow, bench.router
    edit.drafts = 0
    if not is_check:
        propose(market, old, edit)
    if not (is_check or edit.drafts) or not compose(market, fleets, old.lines, edit, new.lines):
        return False
    least_usd = -np.inf if is_check else old.profit_usd + heat_usd * np.log(uniform(edit.dice))
    floor_usd = least_usd + set_limits(market, fleets, new)
    if market.hours_per_ride:
        for service in range(new.lines.services):
            if is_check:
                scale_time(market, new, service, 1.0)
            elif edit.parent[service] == NEW:
                allow_ships(market, fleets, new, service, (-1.0, 0.0, 1.0, np.inf)[below(edit.dice, 4)])
                ration_time(market, new, service, min(2 * uniform(edit.dice) ** 2, 1.0))
    inherit_prices(market, old, edit, new)
    ceiling = ceiling_usd(market, new, router)
    if ceiling - _SLACK * abs(ceiling - old.margin_usd) < floor_usd:
        return False
    walk.flows_solved += 1
    inherit_cargo(market, old, edit, new)
    close, rounds = (_CHECK_CLOSE, _CHECK_ROUNDS) if is_check else (_CLOSE, _WARM_ROUNDS)
    margin_usd = route(market, new, router, floor_usd, close * heat_usd, whole(rounds))
    if margin_usd == -np.inf:
        return False
    new.profit_usd = settle(market, fleets, new, margin_usd)
    return bool(new.profit_usd > least_usd)


@entry
def install(market: Market, fleets: list[Fleet], flow: Flow, bench: Bench, close_usd: float) -> None:
    """Give ships and cargo to services of which the flow has only the calls, the class and the terms."""
    lines = flow.lines
    flow.profit_usd = -np.inf
    for service in range(lines.services):
        lines.ships[service], lines.cargo_h[service] = 1, 0.0
        if not (measure(market, lines, service) and man(market, fleets, lines, service)):
            return
    for vessel in range(market.classes):
        if not share_ships(market, fleets, lines, vessel):
            return
    # With handling time, the cargo may have every spare ship at first, and then only those that it has.
    for fill in range(_FILLS if market.hours_per_ride else 1):
        copy_lines(lines, bench.flow.lines)
        _fill(market, fleets, bench.flow, bench.router, fill, close_usd)
        if bench.flow.profit_usd > flow.profit_usd:
            copy_flow(market, bench.flow, flow)


@kernel
def _fill(
    market: Market, fleets: list[Fleet], flow: Flow, router: Router, fill: int, close_usd: float
) -> None:
    """Route all cargo afresh. Later fills try ever smaller changes to the time that it takes."""
    flow.margin_usd, flow.extras = 0.0, 0
    for lot in range(market.lots):
        flow.lot[lot], flow.teu[lot] = lot, market.teu[lot]
        put_ashore(flow, lot)
    set_limits(market, fleets, flow)
    for row in range(flow.rows):
        flow.load[row] = flow.price[row] = 0.0
    for service in range(flow.lines.services):
        price_at_cost(market, flow, service)
        if market.hours_per_ride:
            allow_ships(market, fleets, flow, service, 0.0 if fill else np.inf)
        if fill > 1:
            scale_time(market, flow, service, 1 + (1 if fill % 2 else -1) * 0.4 ** (fill // 2))
    post_prices(flow)
    ceiling_usd(market, flow, router)
    margin_usd = route(market, flow, router, -np.inf, close_usd, whole(_COLD_ROUNDS))
    flow.profit_usd = settle(market, fleets, flow, margin_usd)


@entry
def shortcomings(market: Market, flow: Flow) -> int:
    return count_shortcomings(market, flow.lines)


@entry
def copy(market: Market, source: Flow, target: Flow) -> None:
    copy_flow(market, source, target)
