"""What a network earns: its cargo routed and, where time matters, its timetable fitted to that cargo."""

import numpy as np

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.costs.kernels import Fleet
from lsnd_core.model.constants import Floats
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import Flow, is_ashore, list_rows, weigh_lifts
from lsnd_core.network.search.kernels.handling import premiums_usd, settle_profit
from lsnd_core.network.search.kernels.routing import Router, route, upper_bound_usd
from lsnd_core.network.search.kernels.ships import fixed_usd
from lsnd_core.network.search.moves.edit import Edit
from lsnd_core.network.search.timing.retime import Retimer
from lsnd_core.network.search.timing.settle import settle_timetable

_SLACK = 0.2  # A bound is seldom nearer the truth than this share of the change that it promises.
_SLIP_TEU = 1e-5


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
    if arrays.firm_margin:
        margin_usd -= _overbooking_usd(arrays, flow, router)
    return settle_profit(arrays, fleets, flow, margin_usd)


@kernel
def assured_usd(arrays: NetworkArrays, flow: Flow, router: Router) -> float:
    """A profit that the network is sure of: its flow's, with each path cut back until no row overflows.

    It is −∞ if that would leave behind any cargo that is to go at any cost.
    """
    packed, rows, firm, load = flow.packed, router.scratch, router.base, router.push
    usd = -fixed_usd(arrays, packed) - premiums_usd(arrays, flow)
    _sum_use(arrays, flow, router, True, firm)
    _sum_use(arrays, flow, router, False, load)
    for path in range(arrays.lots + flow.extras):
        share, is_firm = 0.0 if is_ashore(flow, path) else 1.0, _is_firm(arrays, flow, path)
        for entry in range(list_rows(flow, path, rows, as_int(0))):
            row = rows[entry]
            room = (
                flow.room[row]
                if row < packed.calls
                else packed.cargo_h[row - packed.calls] / arrays.hours_per_ride
            )
            room, used = (room, firm[row]) if is_firm else (max(room - firm[row], 0.0), load[row])
            share = min(share, room / max(used, 1e-9))
        if is_firm and (1 - share) * flow.teu[path] > _SLIP_TEU:
            return -np.inf
        usd += share * flow.teu[path] * flow.margin[path]
    return usd


@kernel
def _overbooking_usd(arrays: NetworkArrays, flow: Flow, router: Router) -> float:
    """A fine for more contract cargo than fits. Prices alone would take many rounds to show it."""
    teu, firm = 0.0, router.push
    _sum_use(arrays, flow, router, True, firm)
    for row in range(flow.rows):
        teu += max(firm[row] - flow.room[row], 0.0)
    return teu * arrays.firm_margin


@kernel
def _is_firm(arrays: NetworkArrays, flow: Flow, path: int) -> bool:
    return bool(0 < arrays.firm_margin < arrays.margin[flow.lot[path]])


@kernel
def _sum_use(arrays: NetworkArrays, flow: Flow, router: Router, of_firm: bool, use: Floats) -> None:
    """What the cargo that is to go at any cost takes up of each row, or else all other cargo."""
    for row in range(flow.rows):
        use[row] = 0.0
    for path in range(arrays.lots + flow.extras):
        if _is_firm(arrays, flow, path) == of_firm:
            for entry in range(list_rows(flow, path, router.scratch, as_int(0))):
                use[router.scratch[entry]] += flow.teu[path]
            if arrays.lifts_differ:
                weigh_lifts(arrays, flow, path, flow.teu[path], use)
