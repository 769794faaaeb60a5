"""Which move the search tries next."""

import numpy as np

from lsnd_core.compiled.jit import kernel, whole
from lsnd_core.compiled.random import below
from lsnd_core.network.search.kernels.arrays import Market
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.kernels.services import Lines, call_ahead, calls_with
from lsnd_core.network.search.moves import calls as call_moves
from lsnd_core.network.search.moves import services as service_moves
from lsnd_core.network.search.moves.edit import NEW, Edit, redraft
from lsnd_core.network.search.moves.sampling import call_near

LAUNCH, ADD, SERVE, DROP, DROP_STRETCH, REPLACE, SHIFT, REVERSE, CLASS, SPLIT, RELAUNCH, TRADE = range(12)
HAND_OVER, SWAP, CROSS, MERGE, SWAP_CLASSES, ABSORB = range(12, 18)  # These change two services.

_CHANCES = {
    LAUNCH: 8,
    ADD: 40,
    SERVE: 10,
    DROP: 20,
    DROP_STRETCH: 4,
    REPLACE: 20,
    SHIFT: 12,
    REVERSE: 4,
    CLASS: 8,
    SPLIT: 6,
    RELAUNCH: 3,
    TRADE: 10,
    HAND_OVER: 20,
    SWAP: 10,
    CROSS: 6,
    MERGE: 2,
    SWAP_CLASSES: 3,
    ABSORB: 1,
}
_WHEEL = np.repeat(list(_CHANCES), list(_CHANCES.values()))


@kernel
def propose(market: Market, flow: Flow, edit: Edit) -> None:
    """Draft one or two services, or none where the move drawn does not apply."""
    lines, dice = flow.lines, edit.dice
    move = whole(_WHEEL[below(dice, len(_WHEEL))])
    if move == LAUNCH or not lines.calls:
        service_moves.launch(market, flow, edit, NEW)
        return
    call = below(dice, lines.calls)
    service = whole(lines.service[call])
    if lines.terms[service]:  # A locked service can only change a class that it leaves open.
        service_moves.change_class(market, lines, edit, call)
    elif move < HAND_OVER:
        _change_one(market, flow, edit, move, call)
    else:
        other = call_near(
            market, lines, dice, whole(lines.port[call]), service, 2 + below(dice, 2 * lines.services)
        )
        if other >= 0 and not lines.terms[lines.service[other]]:
            _change_two(market, lines, edit, move, call, other)


@kernel
def _change_one(market: Market, flow: Flow, edit: Edit, move: int, call: int) -> None:
    lines, dice, calls = flow.lines, edit.dice, calls_with(flow.lines, call)
    if move == ADD:
        call_moves.add_call(market, lines, edit, call)
    elif move == SERVE:
        call_moves.serve_lot(market, flow, edit, call)
    elif move == DROP:
        redraft(edit, lines, call, whole(1))
    elif move == DROP_STRETCH:
        redraft(edit, lines, call, min(2 + below(dice, 3), calls))
    elif move == REPLACE:
        call_moves.replace_call(market, lines, edit, call, call)
    elif move == TRADE:
        call_moves.replace_call(market, lines, edit, call, call_ahead(lines, call, below(dice, calls)))
    elif move == SHIFT:
        call_moves.shift_call(market, lines, edit, call)
    elif move == REVERSE:
        call_moves.reverse_calls(lines, edit, call)
    elif move == CLASS:
        service_moves.change_class(market, lines, edit, call)
    elif move == SPLIT:
        service_moves.split(market, lines, edit, call)
    elif below(dice, 2):
        service_moves.launch(market, flow, edit, whole(lines.service[call]))
    else:
        redraft(edit, lines, call, calls)


@kernel
def _change_two(market: Market, lines: Lines, edit: Edit, move: int, call: int, other: int) -> None:
    if move == HAND_OVER:
        call_moves.hand_over(market, lines, edit, call, 1 if below(edit.dice, 4) else 2, other)
    elif move == ABSORB:
        call_moves.hand_over(market, lines, edit, call, calls_with(lines, call), other)
    elif move == SWAP:
        call_moves.swap_calls(market, lines, edit, call, other)
    elif move == CROSS:
        service_moves.cross(market, lines, edit, call, other)
    elif move == MERGE:
        service_moves.merge(lines, edit, call, other)
    else:
        service_moves.swap_classes(lines, edit, call, other)
