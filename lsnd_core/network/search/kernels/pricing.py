"""What a network earns: its cargo routed and, where time matters, its timetable fitted to that cargo."""

import numpy as np

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.costs.kernels import Fleet
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import Flow, list_rows
from lsnd_core.network.search.kernels.handling import premiums_usd, settle_profit
from lsnd_core.network.search.kernels.routing import Router, route, upper_bound_usd
from lsnd_core.network.search.kernels.ships import fixed_usd
from lsnd_core.network.search.moves.edit import Edit
from lsnd_core.network.search.timing.retime import Retimer
from lsnd_core.network.search.timing.settle import settle_timetable

_SLACK = 0.2  # A bound is seldom nearer the truth than this share of the change that it promises.


class Workspace:
    """A thread's workspace. Nothing in it outlasts a move."""

    move: int
    thrift: float  # see `retime`
    edit: Edit
    router: Router
    retimer: Retimer
    flow: Flow


@kernel
def may_reach(arrays: NetworkArrays, old: Flow, workspace: Workspace, floor_usd: float) -> bool:
    """Whether the workspace's cargo could earn the floor, judged by its prices alone."""
    bound_usd = upper_bound_usd(arrays, workspace.flow, workspace.router) + old.unlabelled_usd
    return bool(bound_usd - _SLACK * abs(bound_usd - old.margin_usd) >= floor_usd)


@kernel
def price_flow(
    arrays: NetworkArrays,
    fleets: list[Fleet],
    workspace: Workspace,
    floor_usd: float,
    close_usd: float,
    rounds: int,
) -> float:
    """The profit of the workspace's network, or −∞ if margin less premiums looks unable to pass the floor.

    Call it after `may_reach`, whose labels it starts from.
    """
    flow, router, margin_usd = workspace.flow, workspace.router, 0.0
    for attempt in range(2):
        needed_usd = floor_usd + premiums_usd(arrays, flow)
        if attempt and upper_bound_usd(arrays, flow, router) + flow.unlabelled_usd < needed_usd:
            return -np.inf
        margin_usd = route(arrays, flow, router, needed_usd, close_usd, rounds)
        if margin_usd == -np.inf or (arrays.is_timed and margin_usd < needed_usd):
            return -np.inf
        if not arrays.is_timed or (attempt and not arrays.hours_per_ride):
            break
        lost_usd = settle_timetable(arrays, fleets, flow, workspace.retimer, workspace.thrift)
        margin_usd -= lost_usd
        if lost_usd <= close_usd / 2:  # Otherwise the room that was freed is worth filling again.
            break
    return settle_profit(arrays, fleets, flow, margin_usd)


@kernel
def assured_usd(arrays: NetworkArrays, flow: Flow, router: Router) -> float:
    """A profit that the network is sure of: its flow's, with each path cut back until no row overflows."""
    packed, rows, load = flow.packed, router.scratch, router.push
    usd = -fixed_usd(arrays, packed) - premiums_usd(arrays, flow)
    for row in range(flow.rows):
        load[row] = 0.0
    for path in range(arrays.lots + flow.extras):
        for entry in range(list_rows(flow, path, rows, as_int(0))):
            load[rows[entry]] += flow.teu[path]
    for path in range(arrays.lots + flow.extras):
        share = 1.0
        for entry in range(list_rows(flow, path, rows, as_int(0))):
            row = rows[entry]
            room = (
                flow.room[row]
                if row < packed.calls
                else packed.cargo_h[row - packed.calls] / arrays.hours_per_ride
            )
            share = min(share, room / max(load[row], 1e-9))
        usd += share * flow.teu[path] * flow.margin[path]
    return usd
