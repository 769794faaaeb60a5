"""Moves that change a few calls, at or near `call`."""

from lsnd_core.compiled.jit import kernel, whole
from lsnd_core.compiled.random import below
from lsnd_core.network.search.kernels.arrays import Market
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.kernels.services import Lines, call_ahead, calls_with
from lsnd_core.network.search.moves.edit import NEW, Edit, calls_at, extend, insert, redraft, whole_draft
from lsnd_core.network.search.moves.sampling import needy_lot, place, port_near


@kernel
def add_call(market: Market, lines: Lines, edit: Edit, call: int) -> None:
    port = port_near(market, edit.dice, whole(lines.port[call]))
    place(market, edit.dice, whole_draft(edit, lines, call), port, NEW)


@kernel
def serve_lot(market: Market, flow: Flow, edit: Edit, call: int) -> None:
    draft, lot = whole_draft(edit, flow.lines, call), needy_lot(market, flow, edit.dice)
    for port in (whole(market.origin[lot]), whole(market.destination[lot])):
        if not calls_at(draft, port):
            place(market, edit.dice, draft, port, NEW)


@kernel
def replace_call(market: Market, lines: Lines, edit: Edit, call: int, near: int) -> None:
    """Drop one call, and add one near the call `near`."""
    port = port_near(market, edit.dice, whole(lines.port[near]))
    place(market, edit.dice, redraft(edit, lines, call, whole(1)), port, NEW)


@kernel
def shift_call(market: Market, lines: Lines, edit: Edit, call: int) -> None:
    """Make the call elsewhere in its rotation, or one call sooner or later."""
    draft, port = redraft(edit, lines, call, whole(1)), whole(lines.port[call])
    if below(edit.dice, 2):
        place(market, edit.dice, draft, port, call)
    else:
        insert(draft, 1 if below(edit.dice, 2) else draft.calls - 1, port, call)


@kernel
def reverse_calls(lines: Lines, edit: Edit, call: int) -> None:
    count = 2 + below(edit.dice, calls_with(lines, call) - 1)
    extend(redraft(edit, lines, call, count), lines, call_ahead(lines, call, count - 1), count, whole(-1))


@kernel
def hand_over(market: Market, lines: Lines, edit: Edit, call: int, count: int, other: int) -> None:
    """Take `count` calls from their service. That of `other` adds those at ports that are new to it."""
    redraft(edit, lines, call, count)
    draft = whole_draft(edit, lines, other)
    for ahead in range(count):
        source = call_ahead(lines, call, ahead)
        if count == 1 or not calls_at(draft, whole(lines.port[source])):
            place(market, edit.dice, draft, whole(lines.port[source]), source)


@kernel
def swap_calls(market: Market, lines: Lines, edit: Edit, call: int, other: int) -> None:
    if lines.port[other] == lines.port[call]:
        other = call_ahead(lines, other, 2 * below(edit.dice, 2) - 1)
    place(market, edit.dice, redraft(edit, lines, call, whole(1)), whole(lines.port[other]), other)
    place(market, edit.dice, redraft(edit, lines, other, whole(1)), whole(lines.port[call]), call)
