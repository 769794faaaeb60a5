"""Which passage each leg of a changed service takes."""

import numpy as np

from lsnd_core.compiled.jit import Indices, as_int, kernel
from lsnd_core.compiled.random import RandomStream, below
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.services import (
    PackedServices,
    call_after,
    call_before,
    leg_cell,
    passage_cell,
)


@kernel
def has_choice(arrays: NetworkArrays, packed: PackedServices, call: int) -> bool:
    return bool(arrays.ranks > 1 and arrays.nm[passage_cell(arrays, packed, call, as_int(1))] < np.inf)


@kernel
def inherit_passages(
    arrays: NetworkArrays, old: PackedServices, source: Indices, new: PackedServices, rng: RandomStream
) -> None:
    """For the newest service. An old leg keeps its passage, and a new one mostly its neighbour's."""
    for call in range(as_int(new.first[new.services - 1]), new.calls):
        new.rank[call] = 0
        if not has_choice(arrays, new, call):
            continue
        start, end = as_int(source[call]), as_int(source[call_after(new, call)])
        model = start if start < old.calls else call_before(old, end) if end < old.calls else -1
        is_same = start < old.calls and call_after(old, start) == end
        if is_same or (model >= 0 and below(rng, 4)):
            _take_named(arrays, new, call, as_int(arrays.name[leg_cell(arrays, old, model)]))
        elif below(rng, 4) == 0:
            _take_another(arrays, new, call, rng)


@kernel
def switch_passage(arrays: NetworkArrays, packed: PackedServices, rng: RandomStream) -> None:
    """Send the newest service's first leg another way, and sometimes the other legs that went its way too."""
    first = as_int(packed.first[packed.services - 1])
    before = arrays.name[leg_cell(arrays, packed, first)]
    _take_another(arrays, packed, first, rng)
    for call in range(first + 1, packed.calls if below(rng, 3) == 0 else 0):
        if arrays.name[leg_cell(arrays, packed, call)] == before:
            _take_named(arrays, packed, call, as_int(arrays.name[leg_cell(arrays, packed, first)]))


@kernel
def _take_named(arrays: NetworkArrays, packed: PackedServices, call: int, name: int) -> None:
    for rank in range(arrays.ranks):
        at = passage_cell(arrays, packed, call, rank)
        if arrays.name[at] == name and arrays.nm[at] < np.inf:
            packed.rank[call] = rank


@kernel
def _take_another(arrays: NetworkArrays, packed: PackedServices, call: int, rng: RandomStream) -> None:
    ranks = 0
    for rank in range(arrays.ranks):
        ranks += arrays.nm[passage_cell(arrays, packed, call, rank)] < np.inf
    packed.rank[call] = (packed.rank[call] + 1 + below(rng, max(ranks - 1, 0))) % max(ranks, 1)
