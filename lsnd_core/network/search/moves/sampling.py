"""Sampling ports by nearness, lots by their unserved margin, and places in a rotation by their detour."""

import numpy as np

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.compiled.random import RandomStream, below, uniform
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import Flow, surplus
from lsnd_core.network.search.kernels.services import PackedServices, cell
from lsnd_core.network.search.moves.edit import Proposal, insert

_LOT_TRIES = 16
_NOISE_NM = 200  # Detours much shorter than this count as alike.


@kernel
def any_class(arrays: NetworkArrays, rng: RandomStream) -> int:
    """Seldom one that is far too dear to be of use."""
    if arrays.likely_classes < arrays.classes and below(rng, 32):
        return as_int(arrays.likely_class[below(rng, arrays.likely_classes)])
    return below(rng, arrays.classes)


@kernel
def port_near(arrays: NetworkArrays, rng: RandomStream, port: int) -> int:
    """Another port. The k-th nearest comes with a chance of about 1/k."""
    rank = int(arrays.ports ** uniform(rng))
    return as_int(arrays.nearest[port, min(max(rank, 1), arrays.ports - 1)])


@kernel
def underserved_lot(arrays: NetworkArrays, flow: Flow, rng: RandomStream) -> int:
    """A lot, drawn by what it now loses to transfers, to full legs or by staying ashore."""
    lot = 0
    for _ in range(_LOT_TRIES):
        share, lot, last = uniform(rng), 0, arrays.lots - 1
        while lot < last:
            middle = (lot + last) // 2
            lot, last = (middle + 1, last) if arrays.share_so_far[middle] < share else (lot, middle)
        if uniform(rng) * arrays.margin[lot] > surplus(flow, lot):
            break
    return lot


@kernel
def call_near(
    arrays: NetworkArrays, packed: PackedServices, rng: RandomStream, port: int, shun: int, tries: int
) -> int:
    """The nearest to `port` of some calls drawn from services other than `shun`, or −1."""
    chosen, least_nm = -1, np.inf
    for _ in range(tries):
        call = below(rng, packed.calls)
        if packed.service[call] != shun and arrays.apart_nm[port, packed.port[call]] < least_nm:
            chosen, least_nm = call, arrays.apart_nm[port, packed.port[call]]
    return chosen


@kernel
def detour_nm(arrays: NetworkArrays, vessel: int, start: int, enter: int, leave: int, end: int) -> float:
    """The miles added by sailing start to enter, and leave to end, in place of start to end."""
    nm = arrays.nm[cell(arrays, vessel, start, enter)] + arrays.nm[cell(arrays, vessel, leave, end)]
    return float(nm - arrays.nm[cell(arrays, vessel, start, end)])


@kernel
def nearby_gap(arrays: NetworkArrays, rng: RandomStream, proposal: Proposal, first: int, last: int) -> int:
    """Where calls from `first` to `last` make a short detour, though not always the shortest."""
    position, least_nm = proposal.calls, np.inf
    for call in range(proposal.calls):
        start, end = (
            as_int(proposal.port[call - 1 if call else proposal.calls - 1]),
            as_int(proposal.port[call]),
        )
        if start != first and last != end:
            nm = detour_nm(arrays, proposal.vessel, start, first, last, end)
            nm = (max(nm, 0.0) + _NOISE_NM) * (1 + 2 * uniform(rng))
            if nm < least_nm:
                position, least_nm = call, nm
    return position


@kernel
def place(arrays: NetworkArrays, rng: RandomStream, proposal: Proposal, port: int, source: int) -> None:
    insert(proposal, nearby_gap(arrays, rng, proposal, port, port), port, source)
