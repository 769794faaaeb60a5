"""Moves that make, part, join or re-equip whole services."""

import numpy as np

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.compiled.random import below, uniform
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.kernels.services import PackedServices, call_ahead, calls_with, vessel_at
from lsnd_core.network.search.moves.edit import (
    NEW,
    Edit,
    begin,
    extend,
    insert,
    propose_copy,
    propose_without,
)
from lsnd_core.network.search.moves.sampling import (
    any_class,
    call_near,
    detour_nm,
    place,
    port_near,
    underserved_lot,
)

_CROSSING_NOISE_NM = 1_000


@kernel
def launch(arrays: NetworkArrays, flow: Flow, edit: Edit, replaces: int) -> None:
    """A service for an underserved lot, direct or to a port already called, and a few ports nearby."""
    rng, packed = edit.rng, flow.packed
    proposal = begin(edit, packed, replaces, any_class(arrays, rng))
    if replaces != NEW and below(rng, 2):
        proposal.vessel = packed.vessel[replaces]
    one, other = below(rng, arrays.ports), below(rng, arrays.ports)
    if arrays.lots and below(rng, 16):
        lot = underserved_lot(arrays, flow, rng)
        one, other = as_int(arrays.origin[lot]), as_int(arrays.destination[lot])
    if below(rng, 2):
        one, other = other, one
    if packed.calls and below(rng, 2):
        other = as_int(packed.port[call_near(arrays, packed, rng, one, NEW, 1 + below(rng, 16))])
    place(arrays, rng, proposal, one, NEW)
    place(arrays, rng, proposal, other, NEW)
    for _ in range(below(rng, 5)):
        place(
            arrays,
            rng,
            proposal,
            port_near(arrays, rng, as_int(proposal.port[below(rng, proposal.calls)])),
            NEW,
        )


@kernel
def change_class(arrays: NetworkArrays, packed: PackedServices, edit: Edit, call: int) -> None:
    """Mostly to the next size up or down."""
    proposal = propose_copy(edit, packed, call)
    proposal.vessel = min(max(proposal.vessel + 2 * below(edit.rng, 2) - 1, 0), arrays.classes - 1)
    if below(edit.rng, 4) == 0:
        proposal.vessel = any_class(arrays, edit.rng)


@kernel
def swap_classes(packed: PackedServices, edit: Edit, call: int, other: int) -> None:
    if vessel_at(packed, call) != vessel_at(packed, other):
        propose_copy(edit, packed, call).vessel = vessel_at(packed, other)
        propose_copy(edit, packed, other).vessel = vessel_at(packed, call)


@kernel
def split(arrays: NetworkArrays, packed: PackedServices, edit: Edit, call: int) -> None:
    """Make a service of the calls from `call` on, by choice up to the next visit of the same port."""
    rng, calls = edit.rng, calls_with(packed, call)
    count = 1 + below(rng, calls - 1)
    for ahead in range(2, calls - 1):
        if packed.port[call_ahead(packed, call, ahead)] == packed.port[call] and below(rng, 4):
            count = ahead
    rest = propose_without(edit, packed, call, count)
    part = begin(edit, packed, NEW, rest.vessel if below(rng, 2) else any_class(arrays, rng))
    extend(part, packed, call, count, as_int(1))
    if below(rng, 2):  # The two meet at a port.
        insert(rest, rest.calls, as_int(part.port[0]), NEW)
    elif below(rng, 2):
        insert(part, part.calls, as_int(rest.port[0]), NEW)


@kernel
def merge(packed: PackedServices, edit: Edit, call: int, other: int) -> None:
    """Sail one service and then the other, as a figure of eight."""
    extend(propose_copy(edit, packed, call), packed, other, calls_with(packed, other), as_int(1))
    propose_without(edit, packed, other, calls_with(packed, other))


@kernel
def cross(arrays: NetworkArrays, packed: PackedServices, edit: Edit, call: int, other: int) -> None:
    """Exchange the stretches that begin at two nearby calls, and that end near each other too."""
    count = 1 + below(edit.rng, calls_with(packed, call) - 1)
    last = as_int(packed.port[call_ahead(packed, call, count - 1)])
    resume = as_int(packed.port[call_ahead(packed, call, count)])
    others, least_nm = 0, np.inf
    for taken in range(calls_with(packed, other)):
        start = as_int(packed.port[call_ahead(packed, other, taken - 1)])
        end = as_int(packed.port[call_ahead(packed, other, taken)])
        nm = detour_nm(arrays, vessel_at(packed, call), start, resume, last, end)
        nm += _CROSSING_NOISE_NM * uniform(edit.rng)
        if nm < least_nm:
            others, least_nm = taken, nm
    extend(propose_without(edit, packed, call, count), packed, other, others, as_int(1))
    extend(propose_without(edit, packed, other, others), packed, call, count, as_int(1))
