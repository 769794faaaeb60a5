"""Moves that change a few calls, at or near `call`."""

import numpy as np

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.compiled.random import below
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.kernels.services import PackedServices, call_ahead, calls_with
from lsnd_core.network.search.moves.edit import (
    NEW,
    Edit,
    calls_at,
    extend,
    insert,
    propose_copy,
    propose_without,
)
from lsnd_core.network.search.moves.sampling import nearby_gap, place, port_near, underserved_lot

_EXCHANGE_TRIES = 16


@kernel
def add_call(arrays: NetworkArrays, packed: PackedServices, edit: Edit, call: int) -> None:
    port = port_near(arrays, edit.rng, as_int(packed.port[call]))
    place(arrays, edit.rng, propose_copy(edit, packed, call), port, NEW)


@kernel
def serve_lot(arrays: NetworkArrays, flow: Flow, edit: Edit, call: int) -> None:
    proposal, lot = propose_copy(edit, flow.packed, call), underserved_lot(arrays, flow, edit.rng)
    for port in (as_int(arrays.origin[lot]), as_int(arrays.destination[lot])):
        if not calls_at(proposal, port):
            place(arrays, edit.rng, proposal, port, NEW)


@kernel
def replace_call(arrays: NetworkArrays, packed: PackedServices, edit: Edit, call: int, near: int) -> None:
    """Drop one call, and add one near the call `near`."""
    port = port_near(arrays, edit.rng, as_int(packed.port[near]))
    place(arrays, edit.rng, propose_without(edit, packed, call, as_int(1)), port, NEW)


@kernel
def shift_call(arrays: NetworkArrays, packed: PackedServices, edit: Edit, call: int) -> None:
    """Make the call elsewhere in its rotation, or one call sooner or later."""
    proposal, port = propose_without(edit, packed, call, as_int(1)), as_int(packed.port[call])
    if below(edit.rng, 2):
        place(arrays, edit.rng, proposal, port, call)
    else:
        insert(proposal, 1 if below(edit.rng, 2) else proposal.calls - 1, port, call)


@kernel
def shift_stretch(arrays: NetworkArrays, packed: PackedServices, edit: Edit, call: int, copies: bool) -> None:
    """Make a few calls elsewhere in their rotation, or there as well, in either order."""
    rng, calls = edit.rng, calls_with(packed, call)
    count = min(1 + below(rng, 2) + below(rng, 3) + copies * below(rng, 4), calls - 1)
    skipped, direction = 0 if copies else count, 2 * below(rng, 2) - 1
    first, last = call, call_ahead(packed, call, count - 1)
    first, last = (first, last) if direction > 0 else (last, first)
    proposal = propose_without(edit, packed, call, skipped)
    position = nearby_gap(arrays, rng, proposal, as_int(packed.port[first]), as_int(packed.port[last]))
    for ahead in range(count):
        source = call_ahead(packed, first, direction * ahead)
        insert(proposal, position + ahead, as_int(packed.port[source]), NEW if copies else source)


@kernel
def exchange_stretches(arrays: NetworkArrays, packed: PackedServices, edit: Edit, call: int) -> None:
    """Let two stretches of one rotation, which begin and end near each other, change places."""
    rng, calls = edit.rng, calls_with(packed, call)
    count = 1 + below(rng, max(calls // 3, 1))
    between, others, least_nm = 0, 0, np.inf
    for _ in range(_EXCHANGE_TRIES):
        gap, length = below(rng, calls), below(rng, calls // 2 + 1)
        nm = 0.0
        for one, other in ((-1, count + gap - 1), (count, count + gap + length)):
            nm += arrays.apart_nm[
                packed.port[call_ahead(packed, call, one)], packed.port[call_ahead(packed, call, other)]
            ]
        if gap and count + gap + length < calls and nm < least_nm:
            between, others, least_nm = gap, length, nm
    if between:
        proposal = propose_without(edit, packed, call, count + between + others)
        extend(proposal, packed, call_ahead(packed, call, count + between), others, as_int(1))
        extend(proposal, packed, call_ahead(packed, call, count), between, as_int(1))
        extend(proposal, packed, call, count, as_int(1))


@kernel
def reverse_calls(packed: PackedServices, edit: Edit, call: int) -> None:
    count = 2 + below(edit.rng, calls_with(packed, call) - 1)
    extend(
        propose_without(edit, packed, call, count),
        packed,
        call_ahead(packed, call, count - 1),
        count,
        as_int(-1),
    )


@kernel
def hand_over(
    arrays: NetworkArrays, packed: PackedServices, edit: Edit, call: int, count: int, other: int
) -> None:
    """Take `count` calls from their service. That of `other` adds those at ports that are new to it."""
    propose_without(edit, packed, call, count)
    proposal = propose_copy(edit, packed, other)
    for ahead in range(count):
        source = call_ahead(packed, call, ahead)
        if count == 1 or not calls_at(proposal, as_int(packed.port[source])):
            place(arrays, edit.rng, proposal, as_int(packed.port[source]), source)


@kernel
def swap_calls(arrays: NetworkArrays, packed: PackedServices, edit: Edit, call: int, other: int) -> None:
    if packed.port[other] == packed.port[call]:
        other = call_ahead(packed, other, 2 * below(edit.rng, 2) - 1)
    place(arrays, edit.rng, propose_without(edit, packed, call, as_int(1)), as_int(packed.port[other]), other)
    place(arrays, edit.rng, propose_without(edit, packed, other, as_int(1)), as_int(packed.port[call]), call)
