"""Moves that make, part, join or re-equip whole services."""

import numpy as np

from lsnd_core.compiled.jit import kernel, whole
from lsnd_core.compiled.random import below, uniform
from lsnd_core.network.search.kernels.arrays import Market
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.kernels.services import Lines, call_ahead, calls_with, vessel_at
from lsnd_core.network.search.moves.edit import NEW, Edit, begin, extend, insert, redraft, whole_draft
from lsnd_core.network.search.moves.sampling import call_near, detour_nm, needy_lot, place, port_near

_CROSSING_NOISE_NM = 1_000


@kernel
def launch(market: Market, flow: Flow, edit: Edit, replaces: int) -> None:
    """A service for a needy lot, direct or to a port that the network calls at, and a few ports nearby."""
    dice, lines = edit.dice, flow.lines
    draft = begin(edit, lines, replaces, below(dice, market.classes))
    if replaces != NEW and below(dice, 2):
        draft.vessel = lines.vessel[replaces]
    one, other = below(dice, market.ports), below(dice, market.ports)
    if market.lots and below(dice, 16):
        lot = needy_lot(market, flow, dice)
        one, other = whole(market.origin[lot]), whole(market.destination[lot])
    if below(dice, 2):
        one, other = other, one
    if lines.calls and below(dice, 2):
        other = whole(lines.port[call_near(market, lines, dice, one, NEW, 1 + below(dice, 16))])
    place(market, dice, draft, one, NEW)
    place(market, dice, draft, other, NEW)
    for _ in range(below(dice, 5)):
        place(market, dice, draft, port_near(market, dice, whole(draft.port[below(dice, draft.calls)])), NEW)


@kernel
def change_class(market: Market, lines: Lines, edit: Edit, call: int) -> None:
    """Mostly to the next size up or down."""
    draft = whole_draft(edit, lines, call)
    draft.vessel = min(max(draft.vessel + 2 * below(edit.dice, 2) - 1, 0), market.classes - 1)
    if below(edit.dice, 4) == 0:
        draft.vessel = below(edit.dice, market.classes)


@kernel
def swap_classes(lines: Lines, edit: Edit, call: int, other: int) -> None:
    if vessel_at(lines, call) != vessel_at(lines, other):
        whole_draft(edit, lines, call).vessel = vessel_at(lines, other)
        whole_draft(edit, lines, other).vessel = vessel_at(lines, call)


@kernel
def split(market: Market, lines: Lines, edit: Edit, call: int) -> None:
    """Make a service of the calls from `call` on, by choice up to the next visit of the same port."""
    dice, calls = edit.dice, calls_with(lines, call)
    count = 1 + below(dice, calls - 1)
    for ahead in range(2, calls - 1):
        if lines.port[call_ahead(lines, call, ahead)] == lines.port[call] and below(dice, 4):
            count = ahead
    rest = redraft(edit, lines, call, count)
    part = begin(edit, lines, NEW, rest.vessel if below(dice, 2) else below(dice, market.classes))
    extend(part, lines, call, count, whole(1))
    if below(dice, 2):  # The two meet at a port.
        insert(rest, rest.calls, whole(part.port[0]), NEW)
    elif below(dice, 2):
        insert(part, part.calls, whole(rest.port[0]), NEW)


@kernel
def merge(lines: Lines, edit: Edit, call: int, other: int) -> None:
    """Sail one service and then the other, as a figure of eight."""
    extend(whole_draft(edit, lines, call), lines, other, calls_with(lines, other), whole(1))
    redraft(edit, lines, other, calls_with(lines, other))


@kernel
def cross(market: Market, lines: Lines, edit: Edit, call: int, other: int) -> None:
    """Exchange the stretches that begin at two nearby calls, and that end near each other too."""
    count = 1 + below(edit.dice, calls_with(lines, call) - 1)
    last = whole(lines.port[call_ahead(lines, call, count - 1)])
    resume = whole(lines.port[call_ahead(lines, call, count)])
    others, least_nm = 0, np.inf
    for taken in range(calls_with(lines, other)):
        start = whole(lines.port[call_ahead(lines, other, taken - 1)])
        end = whole(lines.port[call_ahead(lines, other, taken)])
        nm = detour_nm(market, vessel_at(lines, call), start, resume, last, end)
        nm += _CROSSING_NOISE_NM * uniform(edit.dice)
        if nm < least_nm:
            others, least_nm = taken, nm
    extend(redraft(edit, lines, call, count), lines, other, others, whole(1))
    extend(redraft(edit, lines, other, others), lines, call, count, whole(1))
