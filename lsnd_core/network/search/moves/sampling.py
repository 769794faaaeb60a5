"""Random choices that lean towards what is likely to pay."""

import numpy as np

from lsnd_core.compiled.jit import kernel, whole
from lsnd_core.compiled.random import Dice, below, uniform
from lsnd_core.network.search.kernels.arrays import Market
from lsnd_core.network.search.kernels.flow import Flow, surplus
from lsnd_core.network.search.kernels.services import Lines, cell
from lsnd_core.network.search.moves.edit import Draft, insert

_NEEDY_TRIES = 16
_NOISE_NM = 200  # Detours much shorter than this count as alike.


@kernel
def port_near(market: Market, dice: Dice, port: int) -> int:
    """Another port. The k-th nearest comes with a chance of about 1/k."""
    rank = int(market.ports ** uniform(dice))
    return whole(market.nearest[port, min(max(rank, 1), market.ports - 1)])


@kernel
def needy_lot(market: Market, flow: Flow, dice: Dice) -> int:
    """A lot, drawn by what it now loses to transfers, to full legs or by staying ashore."""
    lot = 0
    for _ in range(_NEEDY_TRIES):
        share, lot, last = uniform(dice), 0, market.lots - 1
        while lot < last:
            middle = (lot + last) // 2
            lot, last = (middle + 1, last) if market.share_so_far[middle] < share else (lot, middle)
        if uniform(dice) * market.margin[lot] > surplus(flow, lot):
            break
    return lot


@kernel
def call_near(market: Market, lines: Lines, dice: Dice, port: int, shun: int, tries: int) -> int:
    """The nearest to `port` of some calls drawn from services other than `shun`, or −1."""
    chosen, least_nm = -1, np.inf
    for _ in range(tries):
        call = below(dice, lines.calls)
        if lines.service[call] != shun and market.apart_nm[port, lines.port[call]] < least_nm:
            chosen, least_nm = call, market.apart_nm[port, lines.port[call]]
    return chosen


@kernel
def detour_nm(market: Market, vessel: int, start: int, enter: int, leave: int, end: int) -> float:
    """The miles added by sailing start to enter, and leave to end, in place of start to end."""
    nm = market.nm[cell(market, vessel, start, enter)] + market.nm[cell(market, vessel, leave, end)]
    return float(nm - market.nm[cell(market, vessel, start, end)])


@kernel
def place(market: Market, dice: Dice, draft: Draft, port: int, source: int) -> None:
    """Insert a call where the detour is short, though not always where it is shortest."""
    position, least_nm = draft.calls, np.inf
    for call in range(draft.calls):
        start, end = whole(draft.port[call - 1 if call else draft.calls - 1]), whole(draft.port[call])
        if start != port != end:
            nm = detour_nm(market, draft.vessel, start, port, port, end)
            nm = (nm + _NOISE_NM) * (1 + 2 * uniform(dice))
            if nm < least_nm:
                position, least_nm = call, nm
    insert(draft, position, port, source)
