"""Which move the search tries next."""

import numpy as np

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.compiled.random import below, uniform
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.kernels.services import PackedServices, call_ahead, calls_with
from lsnd_core.network.search.moves import calls as call_moves
from lsnd_core.network.search.moves import services as service_moves
from lsnd_core.network.search.moves.edit import NEW, Edit, propose_copy, propose_without
from lsnd_core.network.search.moves.passages import has_choice
from lsnd_core.network.search.moves.sampling import call_near
from lsnd_core.network.search.moves.transit import change_times, skip_call

LAUNCH, ADD, SERVE, DROP, DROP_STRETCH, REPLACE, SHIFT, REVERSE, CLASS, SPLIT, RELAUNCH, REPLACE_ANYWHERE = (
    range(12)
)
HAND_OVER, SWAP, CROSS, MERGE, SWAP_CLASSES, ABSORB = range(12, 18)  # These change two services.

_WEIGHTS = {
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
    REPLACE_ANYWHERE: 10,
    HAND_OVER: 20,
    SWAP: 10,
    CROSS: 6,
    MERGE: 2,
    SWAP_CLASSES: 3,
    ABSORB: 1,
}
# Shares of all moves, for the kinds that pay only with transit times, passages or one long service.
_TIMES, _SKIPS, _STRETCHES = 0.12, 0.03, 0.12
_WHEEL = np.repeat(list(_WEIGHTS), list(_WEIGHTS.values()))


@kernel
def propose(arrays: NetworkArrays, flow: Flow, edit: Edit) -> None:
    """Propose one or two services, or none where the move drawn does not apply."""
    packed, rng = flow.packed, edit.rng
    move = as_int(_WHEEL[below(rng, len(_WHEEL))])
    if move == LAUNCH or not packed.calls:
        service_moves.launch(arrays, flow, edit, NEW)
        return
    call = below(rng, packed.calls)
    service, draw = as_int(packed.service[call]), uniform(rng)
    if draw < _TIMES and (arrays.is_timed or arrays.ranks > 1):
        propose_operation(arrays, flow, edit)
    elif arrays.is_timed and draw < _TIMES + _SKIPS:
        skip_call(arrays, flow, edit, call)
    elif (
        draw > 1 - _STRETCHES and (arrays.is_timed or arrays.most_services == 1) and not packed.lock[service]
    ):
        if below(rng, 3):
            call_moves.shift_stretch(arrays, packed, edit, call, below(rng, 2) == 0)
        else:
            call_moves.exchange_stretches(arrays, packed, edit, call)
    elif packed.lock[service]:  # A locked service can only change a class that it leaves open.
        service_moves.change_class(arrays, packed, edit, call)
    elif move < HAND_OVER:
        _change_one(arrays, flow, edit, move, call)
    else:
        other = call_near(
            arrays, packed, rng, as_int(packed.port[call]), service, 2 + below(rng, 2 * packed.services)
        )
        if other >= 0 and not packed.lock[packed.service[other]]:
            _change_two(arrays, packed, edit, move, call, other)


@kernel
def propose_operation(arrays: NetworkArrays, flow: Flow, edit: Edit) -> None:
    """Keep a service's calls and class, and change a passage, its ships or its times."""
    packed = flow.packed
    first = below(edit.rng, packed.calls)
    for ahead in range(
        packed.calls if arrays.ranks > 1 and (not arrays.is_timed or below(edit.rng, 3) == 0) else 0
    ):
        call = (first + ahead) % packed.calls
        if has_choice(arrays, packed, call) and not arrays.keeps_passages[packed.lock[packed.service[call]]]:
            propose_copy(edit, packed, call)
            edit.keeps_calls = edit.switches_passage = True
            return
    if arrays.is_timed:
        change_times(arrays, flow, edit)


@kernel
def _change_one(arrays: NetworkArrays, flow: Flow, edit: Edit, move: int, call: int) -> None:
    packed, rng, calls = flow.packed, edit.rng, calls_with(flow.packed, call)
    if move == ADD:
        call_moves.add_call(arrays, packed, edit, call)
    elif move == SERVE:
        call_moves.serve_lot(arrays, flow, edit, call)
    elif move == DROP:
        propose_without(edit, packed, call, as_int(1))
    elif move == DROP_STRETCH:
        propose_without(edit, packed, call, min(2 + below(rng, 3), calls))
    elif move == REPLACE:
        call_moves.replace_call(arrays, packed, edit, call, call)
    elif move == REPLACE_ANYWHERE:
        call_moves.replace_call(arrays, packed, edit, call, call_ahead(packed, call, below(rng, calls)))
    elif move == SHIFT:
        call_moves.shift_call(arrays, packed, edit, call)
    elif move == REVERSE:
        call_moves.reverse_calls(packed, edit, call)
    elif move == CLASS:
        service_moves.change_class(arrays, packed, edit, call)
    elif move == SPLIT:
        service_moves.split(arrays, packed, edit, call)
    elif below(rng, 2):
        service_moves.launch(arrays, flow, edit, as_int(packed.service[call]))
    else:
        propose_without(edit, packed, call, calls)


@kernel
def _change_two(
    arrays: NetworkArrays, packed: PackedServices, edit: Edit, move: int, call: int, other: int
) -> None:
    if move == HAND_OVER:
        call_moves.hand_over(arrays, packed, edit, call, 1 if below(edit.rng, 4) else 2, other)
    elif move == ABSORB:
        call_moves.hand_over(arrays, packed, edit, call, calls_with(packed, call), other)
    elif move == SWAP:
        call_moves.swap_calls(arrays, packed, edit, call, other)
    elif move == CROSS:
        service_moves.cross(arrays, packed, edit, call, other)
    elif move == MERGE:
        service_moves.merge(packed, edit, call, other)
    else:
        service_moves.swap_classes(packed, edit, call, other)
