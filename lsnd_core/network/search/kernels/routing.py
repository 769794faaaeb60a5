"""The best flow on a network, by an augmented Lagrangian, from whatever flow and prices it has.

Rows may overflow, and a row's price rises with its load. A round gives lots the paths that have become
cheapest, and then sweeps: each split lot shifts cargo towards its cheaper path, and each row's base
price moves to its present one. Margin plus the price of all spare room estimates the best flow's margin,
with an error that is the product of the errors in the loads and in the prices, and so is soon small.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from lsnd_core.compiled.jit import Flags, Indices, as_int, kernel
from lsnd_core.model.constants import MAX_NETWORK_CALLS, MAX_NETWORK_LOTS, Floats
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import (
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
    weigh_lifts,
)
from lsnd_core.network.search.kernels.labels import Labels, label
from lsnd_core.network.search.kernels.tracing import trace

Offsets = NDArray[np.uint32]

# Soft prices move cargo far in few sweeps, and stiff ones end the overflow.
_SOFTEST, _STIFFEST, _STIFFENING = 0.05, 0.5, 1.25
_OVERSHOOT = 1.3
_FIRST_SWEEPS = 3
_SURE_IMBALANCE, _LIKELY_IMBALANCE = (
    0.03,
    0.5,
)  # shares of the imbalance that the true margin lies below the estimate
_SLIVER = 0.0015  # of a ship. A path with less is not worth the next move's time.
_LEAST_TEU = 1e-7
_LEAST_GAIN = 1e-5  # of the mean margin
_ROWS_A_PAIR = COLUMNS * (MAX_NETWORK_CALLS + 1)
_LISTED_ROWS = 2_000_000


class Router:
    labels: Labels
    give: float  # how far a shift goes, as a multiple of teu_per_usd
    per_teu: Annotated[Floats, MAX_ROWS]  # the mean margin over the row's shipload
    found: int  # lots that have a better path
    lot: Annotated[Indices, MAX_NETWORK_LOTS + 1]
    gain_usd: Annotated[Floats, MAX_NETWORK_LOTS + 1]
    rekeyed: Annotated[Flags, MAX_NETWORK_LOTS]
    base: Annotated[Floats, MAX_ROWS]
    stiffness: Annotated[Floats, MAX_ROWS]  # how much a TEU raises the price
    push: Annotated[Floats, MAX_ROWS]  # base + stiffness × (load − room); the price, where above 0
    net: Annotated[Floats, MAX_ROWS]  # zero between uses
    # Each extra path beside its key: from start to end, the rows that they use differently, and by how much.
    listed: int
    start: Annotated[Offsets, MAX_EXTRAS]
    end: Annotated[Offsets, MAX_EXTRAS]
    bonus_usd: Annotated[Floats, MAX_EXTRAS]  # what it earns over the key, before prices
    teu_per_usd: Annotated[Floats, MAX_EXTRAS]  # the TEU that shift its price against the key by 1 USD
    scratch: Annotated[Indices, _ROWS_A_PAIR]
    rows: Annotated[Indices, _LISTED_ROWS + _ROWS_A_PAIR]
    sign: Annotated[NDArray[np.float32], _LISTED_ROWS + _ROWS_A_PAIR]


@kernel
def upper_bound_usd(arrays: NetworkArrays, flow: Flow, router: Router) -> float:
    """No flow earns more than the rent of all room at the flow's prices, plus each lot's best surplus."""
    label(arrays, flow, router.labels)
    usd = 0.0
    for row in range(flow.rows):
        usd += flow.price[row] * flow.room[row]
    for lot in range(arrays.lots):
        usd += arrays.teu[lot] * router.labels.surplus[lot]
    return usd


@kernel
def route(
    arrays: NetworkArrays, flow: Flow, router: Router, floor_usd: float, close_usd: float, rounds: int
) -> float:
    """The best flow's margin to about `close_usd`, or −∞ once it looks unable to pass the floor.

    Call it after upper_bound_usd, whose labels it starts from.
    """
    estimate_usd, imbalance_usd, stiffness = np.inf, 0.0, _SOFTEST
    for row in range(flow.rows):
        router.base[row] = flow.price[row]
        router.per_teu[row] = arrays.mean_margin / _shipload_teu(flow, row)
    _find_gains(arrays, flow, router)
    for done in range(rounds):
        _stiffen(flow, router, stiffness)
        _pair_all(arrays, flow, router, done == 0)
        _take_gains(arrays, flow, router)
        for _ in range(_FIRST_SWEEPS + done // 2):
            _sweep(arrays, flow, router)
        estimate_usd, imbalance_usd = _read_prices(arrays, flow, router), _imbalance_usd(flow, router)
        _prune(arrays, flow, router, _LEAST_TEU)
        label(arrays, flow, router.labels)
        gap_usd = _find_gains(arrays, flow, router)
        if estimate_usd + gap_usd - _SURE_IMBALANCE * imbalance_usd < floor_usd:
            return -np.inf
        if gap_usd + _LIKELY_IMBALANCE * imbalance_usd < close_usd:
            break
        stiffness = min(stiffness * _STIFFENING, _STIFFEST)
    _prune(arrays, flow, router, _SLIVER * arrays.mean_capacity_teu)
    return estimate_usd - _LIKELY_IMBALANCE * imbalance_usd


@kernel
def _imbalance_usd(flow: Flow, router: Router) -> float:
    """About how far overloads, and priced room that stands empty, can put the estimate out."""
    usd = 0.0
    for row in range(flow.rows):
        if flow.price[row] > 0:
            usd += (flow.load[row] - flow.room[row]) ** 2 * router.per_teu[row]
    return usd


@kernel
def _shipload_teu(flow: Flow, row: int) -> float:
    packed = flow.packed
    return float(flow.room[row if row < packed.calls else as_int(packed.first[row - packed.calls])])


@kernel
def _stiffen(flow: Flow, router: Router, share: float) -> None:
    """Let a shipload too many raise a row's price by `share` of the mean margin."""
    router.give = _OVERSHOOT / share
    for row in range(flow.rows):
        router.stiffness[row] = share * router.per_teu[row]
        router.push[row] = router.base[row] + router.stiffness[row] * (flow.load[row] - flow.room[row])


@kernel
def _find_gains(arrays: NetworkArrays, flow: Flow, router: Router) -> float:
    """List the lots whose key path is not their best, and return what they would gain at these prices."""
    found, usd, unlabelled_usd = 0, 0.0, 0.0
    for lot in range(arrays.lots):
        gain = router.labels.surplus[lot] - surplus(flow, lot)
        router.lot[found], router.gain_usd[found] = lot, gain * flow.teu[lot]
        unlabelled_usd -= min(gain, 0.0) * flow.teu[lot]
        found += gain > _LEAST_GAIN * arrays.mean_margin
    for entry in range(found):
        usd += router.gain_usd[entry]
    router.found, flow.unlabelled_usd = found, unlabelled_usd if arrays.is_timed else 0.0
    return usd


@kernel
def _take_gains(arrays: NetworkArrays, flow: Flow, router: Router) -> None:
    """Offer its best path to each lot with a gain worth having. It keeps the path if it uses it."""
    total_usd = 0.0
    for entry in range(router.found):
        total_usd += router.gain_usd[entry]
    least_usd = total_usd / max(2 * router.found, 1)
    for entry in range(router.found):
        extra = flow.extras
        if extra == MAX_EXTRAS or router.listed > _LISTED_ROWS:
            return
        if router.gain_usd[entry] >= least_usd and trace(
            arrays, flow, router.labels, as_int(router.lot[entry]), arrays.lots + extra
        ):
            _pair(arrays, flow, router, extra)
            _balance(arrays, flow, router, extra)
            flow.extras += bool(flow.teu[arrays.lots + extra] > 0)


@kernel
def _pair_all(arrays: NetworkArrays, flow: Flow, router: Router, afresh: bool) -> None:
    if afresh or router.listed > _LISTED_ROWS // 2:
        afresh, router.listed = True, 0
    for extra in range(flow.extras):
        if afresh or router.rekeyed[flow.lot[arrays.lots + extra]]:
            _pair(arrays, flow, router, extra)
    for path in range(arrays.lots, arrays.lots + flow.extras):
        router.rekeyed[flow.lot[path]] = False


@kernel
def _pair(arrays: NetworkArrays, flow: Flow, router: Router, extra: int) -> None:
    """List the rows in which an extra path and its key differ."""
    path, rows, net, at = arrays.lots + extra, router.scratch, router.net, router.listed
    lot = as_int(flow.lot[path])
    router.start[extra] = router.end[extra] = at
    router.bonus_usd[extra] = router.teu_per_usd[extra] = 0.0
    if at > _LISTED_ROWS:  # The path then keeps the cargo that it has.
        return
    own = list_rows(flow, path, rows, as_int(0))
    both = list_rows(flow, lot, rows, own)
    for entry in range(both):
        net[rows[entry]] += 1 if entry < own else -1
    if arrays.lifts_differ:
        weigh_lifts(arrays, flow, path, 1.0, net)
        weigh_lifts(arrays, flow, lot, -1.0, net)
    stiffness = 1e-12
    for entry in range(both):
        row, sign = rows[entry], net[rows[entry]]
        router.rows[at], router.sign[at], net[row] = row, sign, 0
        at += sign != 0
        stiffness += sign * sign * router.per_teu[row]
    router.end[extra] = router.listed = at
    router.bonus_usd[extra] = earning(arrays, flow, path) - earning(arrays, flow, lot)
    router.teu_per_usd[extra] = 1 / stiffness


@kernel
def _balance(arrays: NetworkArrays, flow: Flow, router: Router, extra: int) -> None:
    """Shift cargo between an extra path and its key, until they earn the same or one is empty."""
    path, push, rows = np.uint32(arrays.lots + extra), router.push, router.rows
    lot, gain = flow.lot[path], router.bonus_usd[extra]
    start, end = router.start[extra], router.end[extra]
    for entry in range(start, end):
        gain -= router.sign[entry] * max(push[rows[entry]], 0.0)
    teu = min(max(gain * router.teu_per_usd[extra] * router.give, -flow.teu[path]), flow.teu[lot])
    if teu != 0:
        flow.teu[path] += teu
        flow.teu[lot] -= teu
        flow.margin_usd += teu * router.bonus_usd[extra]
        for entry in range(start, end):
            push[rows[entry]] += teu * (router.sign[entry] * router.stiffness[rows[entry]])


@kernel
def _sweep(arrays: NetworkArrays, flow: Flow, router: Router) -> None:
    for extra in range(flow.extras):
        _balance(arrays, flow, router, extra)
    for row in range(flow.rows):
        overflow, router.base[row] = router.push[row] - router.base[row], max(router.push[row], 0.0)
        router.push[row] = router.base[row] + overflow


@kernel
def _read_prices(arrays: NetworkArrays, flow: Flow, router: Router) -> float:
    """Give the flow its loads and prices, and return the estimate of the best margin."""
    usd = flow.margin_usd
    for row in range(flow.rows):
        overflow_teu = (router.push[row] - router.base[row]) / router.stiffness[row]
        flow.load[row], flow.price[row] = flow.room[row] + overflow_teu, router.base[row]
        usd -= flow.price[row] * overflow_teu
    post_prices(arrays, flow)
    return usd


@kernel
def _prune(arrays: NetworkArrays, flow: Flow, router: Router, least_teu: float) -> None:
    """Drop the extra paths that are empty, and replace the keys that are nearly so."""
    kept = 0
    for extra in range(flow.extras):
        path = arrays.lots + extra
        lot = as_int(flow.lot[path])
        if flow.teu[path] > 4 * flow.teu[lot]:
            copy_path(flow, lot, flow, as_int(MAX_PATHS - 1))
            copy_path(flow, path, flow, lot)
            copy_path(flow, as_int(MAX_PATHS - 1), flow, path)
            router.rekeyed[lot] = True
        is_idle = flow.teu[path] < min(least_teu, flow.teu[lot] + _LEAST_TEU)
        if is_idle or (is_ashore(flow, path) and is_ashore(flow, lot)):
            flow.teu[lot] += flow.teu[path]
            continue
        if kept != extra:
            copy_path(flow, path, flow, arrays.lots + kept)
            router.start[kept], router.end[kept] = router.start[extra], router.end[extra]
            router.bonus_usd[kept] = router.bonus_usd[extra]
            router.teu_per_usd[kept] = router.teu_per_usd[extra]
        kept += 1
    flow.extras = kept
