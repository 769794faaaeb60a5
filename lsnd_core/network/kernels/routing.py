"""The best flow on a network, by an augmented Lagrangian, from whatever flow and prices it has.

Rows may overflow, and a row's price rises with its load. A round gives lots the paths that have become
cheapest, and then sweeps: each split lot shifts cargo towards its cheaper path, and each row's base
price moves to its present one. Margin plus the price of all spare room estimates the best flow's margin,
with an error that is the product of the errors in the loads and in the prices, and so is soon small.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from lsnd_core.kernels.jit import Flags, Indices, kernel, whole
from lsnd_core.model import MAX_NETWORK_CALLS, MAX_NETWORK_LOTS, Floats
from lsnd_core.network.kernels.flow import (
    COLUMNS,
    MAX_EXTRAS,
    MAX_PATHS,
    MAX_ROWS,
    Flow,
    copy_path,
    earning,
    is_ashore,
    list_rows,
    post_prices,
    surplus,
)
from lsnd_core.network.kernels.labels import Labels, best_surplus, label, trace
from lsnd_core.network.kernels.market import Market

Offsets = NDArray[np.uint32]

_LEAST_TEU = 1e-7
_LEAST_GAIN = 1e-5  # of the mean margin
_ROWS_A_PAIR = COLUMNS * (MAX_NETWORK_CALLS + 1)
_LISTED_ROWS = 2_000_000


class Router:
    labels: Labels
    rounds: int
    work: int
    found: int  # lots that have a better path
    lot: Annotated[Indices, MAX_NETWORK_LOTS + 1]
    gain_usd: Annotated[Floats, MAX_NETWORK_LOTS + 1]
    rekeyed: Annotated[Flags, MAX_NETWORK_LOTS]
    base: Annotated[Floats, MAX_ROWS]
    stiffness: Annotated[Floats, MAX_ROWS]  # how much a TEU raises the price
    push: Annotated[Floats, MAX_ROWS]  # base + stiffness × (load − room); the price, where above 0
    net: Annotated[NDArray[np.int16], MAX_ROWS]  # zero between uses
    # Each extra path beside its key: rows[start:middle] are its own, and rows[middle:end] the key's own.
    listed: int
    start: Annotated[Offsets, MAX_EXTRAS]
    middle: Annotated[Offsets, MAX_EXTRAS]
    end: Annotated[Offsets, MAX_EXTRAS]
    bonus_usd: Annotated[Floats, MAX_EXTRAS]  # what it earns over the key, before prices
    teu_per_usd: Annotated[Floats, MAX_EXTRAS]  # the shift that evens out a dollar between the two
    scratch: Annotated[Indices, _ROWS_A_PAIR]
    rows: Annotated[Indices, _LISTED_ROWS + _ROWS_A_PAIR]


@kernel
def ceiling_usd(market: Market, flow: Flow, router: Router) -> float:
    """No flow earns more than the rent of all room at the flow's prices, plus each lot's best surplus."""
    label(market, flow, router.labels)
    usd = 0.0
    for row in range(flow.rows):
        usd += flow.price[row] * flow.room[row]
    for lot in range(market.lots):
        usd += market.teu[lot] * best_surplus(market, router.labels, lot)
    return usd


@kernel
def route(
    market: Market, flow: Flow, router: Router, floor_usd: float, close_usd: float, rounds: int
) -> float:
    """The best flow's margin to about `close_usd`, or −∞ once it looks unable to pass the floor.

    Call it after ceiling_usd, whose labels it starts from.
    """
    softness, estimate_usd = market.knob[20], np.inf
    for row in range(flow.rows):
        router.base[row] = flow.price[row]
    _find_gains(market, flow, router)
    for done in range(rounds):
        router.rounds += 1
        _stiffen(market, flow, router, min(softness * market.knob[30] ** done, market.knob[31]))
        _pair_all(market, flow, router, done == 0)
        _take_gains(market, flow, router)
        for _ in range(int(market.knob[24])):
            _sweep(market, flow, router)
        before_usd, estimate_usd = estimate_usd, _read_prices(flow, router)
        drift_usd = abs(estimate_usd - before_usd) if done else 0.0
        _prune(market, flow, router)
        label(market, flow, router.labels)
        gap_usd = _find_gains(market, flow, router)
        if estimate_usd + market.knob[26] * gap_usd + market.knob[27] * drift_usd < floor_usd:
            return -np.inf
        if done and gap_usd + drift_usd + market.knob[28] * _unrest_usd(flow, router) < close_usd:
            break
    return estimate_usd


@kernel
def _unrest_usd(flow: Flow, router: Router) -> float:
    """The worth of the cargo that overflows, and of the priced room that stands empty."""
    usd = 0.0
    for row in range(flow.rows):
        usd += flow.price[row] * abs(flow.load[row] - flow.room[row])
    return usd


@kernel
def _stiffen(market: Market, flow: Flow, router: Router, share: float) -> None:
    """Let a shipload too many raise a row's price by `share` of the mean margin."""
    lines = flow.lines
    for row in range(flow.rows):
        leg = row if row < lines.calls else whole(lines.first[row - lines.calls])
        router.stiffness[row] = share * market.mean_margin / flow.room[leg]
        router.push[row] = router.base[row] + router.stiffness[row] * (flow.load[row] - flow.room[row])


@kernel
def _find_gains(market: Market, flow: Flow, router: Router) -> float:
    """List the lots whose key path is not their best, and return what they would gain at these prices."""
    found, usd = 0, 0.0
    for lot in range(market.lots):
        gain = best_surplus(market, router.labels, lot) - surplus(flow, lot)
        router.lot[found], router.gain_usd[found] = lot, gain * flow.teu[lot]
        found += gain > _LEAST_GAIN * market.mean_margin
    for entry in range(found):
        usd += router.gain_usd[entry]
    router.found = found
    return usd


@kernel
def _take_gains(market: Market, flow: Flow, router: Router) -> None:
    """Offer its best path to each lot with a gain worth having. It keeps the path if it uses it."""
    total_usd = 0.0
    for entry in range(router.found):
        total_usd += router.gain_usd[entry]
    least_usd = market.knob[25] * total_usd / max(router.found, 1)
    for entry in range(router.found):
        extra = flow.extras
        if extra == MAX_EXTRAS or router.listed > _LISTED_ROWS:
            return
        if router.gain_usd[entry] >= least_usd and trace(
            market, flow, router.labels, whole(router.lot[entry]), market.lots + extra
        ):
            _pair(market, flow, router, extra)
            _balance(market, flow, router, extra)
            router.work += 4
            flow.extras += bool(flow.teu[market.lots + extra] > 0)


@kernel
def _pair_all(market: Market, flow: Flow, router: Router, afresh: bool) -> None:
    if afresh or router.listed > _LISTED_ROWS // 2:
        afresh, router.listed = True, 0
    for extra in range(flow.extras):
        if afresh or router.rekeyed[flow.lot[market.lots + extra]]:
            _pair(market, flow, router, extra)
        else:
            _weigh(market, router, extra)
    for path in range(market.lots, market.lots + flow.extras):
        router.rekeyed[flow.lot[path]] = False


@kernel
def _pair(market: Market, flow: Flow, router: Router, extra: int) -> None:
    """List the rows in which an extra path and its key differ."""
    path, rows, net, at = market.lots + extra, router.scratch, router.net, router.listed
    lot = whole(flow.lot[path])
    router.start[extra] = router.middle[extra] = router.end[extra] = at
    router.bonus_usd[extra] = router.teu_per_usd[extra] = 0.0
    if at > _LISTED_ROWS:  # The path then keeps the cargo that it has.
        return
    own = list_rows(flow, path, rows, whole(0))
    both = list_rows(flow, lot, rows, own)
    for entry in range(both):
        net[rows[entry]] += 1 if entry < own else -1
    for entry in range(own):
        router.rows[at], differs = rows[entry], net[rows[entry]] > 0
        net[rows[entry]] -= differs
        at += differs
    router.middle[extra] = at
    for entry in range(own, both):
        router.rows[at], differs = rows[entry], net[rows[entry]] < 0
        net[rows[entry]] += differs
        at += differs
    router.end[extra] = router.listed = at
    router.bonus_usd[extra] = earning(flow, path) - earning(flow, lot)
    _weigh(market, router, extra)


@kernel
def _weigh(market: Market, router: Router, extra: int) -> None:
    stiffness = 1e-12
    for entry in range(router.start[extra], router.end[extra]):
        row = router.rows[entry]
        stiffness += router.stiffness[row] * (1.0 if router.push[row] > 0 else market.knob[21])
    router.teu_per_usd[extra] = market.knob[22] / stiffness


@kernel
def _balance(market: Market, flow: Flow, router: Router, extra: int) -> None:
    """Shift cargo between an extra path and its key, until they earn the same or one is empty."""
    path, push, rows = np.uint32(market.lots + extra), router.push, router.rows
    lot, gain = flow.lot[path], router.bonus_usd[extra]
    start, middle, end = router.start[extra], router.middle[extra], router.end[extra]
    for entry in range(start, middle):
        gain -= max(push[rows[entry]], 0.0)
    for entry in range(middle, end):
        gain += max(push[rows[entry]], 0.0)
    teu = min(max(gain * router.teu_per_usd[extra], -flow.teu[path]), flow.teu[lot])
    if teu != 0:
        flow.teu[path] += teu
        flow.teu[lot] -= teu
        flow.margin_usd += teu * router.bonus_usd[extra]
        for entry in range(start, middle):
            push[rows[entry]] += teu * router.stiffness[rows[entry]]
        for entry in range(middle, end):
            push[rows[entry]] -= teu * router.stiffness[rows[entry]]


@kernel
def _sweep(market: Market, flow: Flow, router: Router) -> None:
    for extra in range(flow.extras):
        _balance(market, flow, router, extra)
    router.work += flow.extras
    for row in range(flow.rows):
        overflow, router.base[row] = router.push[row] - router.base[row], max(router.push[row], 0.0)
        router.push[row] = router.base[row] + overflow


@kernel
def _read_prices(flow: Flow, router: Router) -> float:
    """Give the flow its loads and prices, and return the estimate of the best margin."""
    usd = flow.margin_usd
    for row in range(flow.rows):
        overflow_teu = (router.push[row] - router.base[row]) / router.stiffness[row]
        flow.load[row], flow.price[row] = flow.room[row] + overflow_teu, router.base[row]
        usd -= flow.price[row] * overflow_teu
    post_prices(flow)
    return usd


@kernel
def _prune(market: Market, flow: Flow, router: Router) -> None:
    """Drop the extra paths that are empty, and replace the keys that are nearly so."""
    kept = 0
    for extra in range(flow.extras):
        path = market.lots + extra
        lot = whole(flow.lot[path])
        if flow.teu[path] > 4 * flow.teu[lot]:
            copy_path(flow, lot, flow, whole(MAX_PATHS - 1))
            copy_path(flow, path, flow, lot)
            copy_path(flow, whole(MAX_PATHS - 1), flow, path)
            router.rekeyed[lot] = True
        if flow.teu[path] < _LEAST_TEU or (is_ashore(flow, path) and is_ashore(flow, lot)):
            flow.teu[lot] += flow.teu[path]
            continue
        if kept != extra:
            copy_path(flow, path, flow, market.lots + kept)
            router.start[kept], router.middle[kept] = router.start[extra], router.middle[extra]
            router.end[kept], router.bonus_usd[kept] = router.end[extra], router.bonus_usd[extra]
        kept += 1
    flow.extras = kept
