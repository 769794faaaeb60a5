"""Moves that trade transit time against ships, fuel and calls."""

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.compiled.random import RandomStream, below
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.kernels.services import PackedServices, call_ahead, calls_with
from lsnd_core.network.search.moves.edit import Edit, propose_copy, propose_without
from lsnd_core.network.search.moves.sampling import underserved_lot


@kernel
def change_times(arrays: NetworkArrays, flow: Flow, edit: Edit) -> None:
    """Add or remove a ship, hurry the stretch on which valuable cargo is too slow, or just retime."""
    packed, rng = flow.packed, edit.rng
    call, kind = below(rng, packed.calls), below(rng, 8)
    if kind >= 4:
        call, edit.hurried_legs = _stretch_of_lot(arrays, flow, rng, call)
    propose_copy(edit, packed, call).more_ships = (-1, 1, 0, 0, 0, 0, 0, -1)[kind]
    edit.keeps_calls = True


@kernel
def skip_call(arrays: NetworkArrays, flow: Flow, edit: Edit, call: int) -> None:
    """Drop a call that holds up valuable cargo."""
    board, legs = _stretch_of_lot(arrays, flow, edit.rng, call)
    call = call_ahead(flow.packed, board, 1 + below(edit.rng, max(legs - 1, 1)))
    if not flow.packed.lock[flow.packed.service[call]]:
        propose_without(edit, flow.packed, call, as_int(1))


@kernel
def _stretch_of_lot(arrays: NetworkArrays, flow: Flow, rng: RandomStream, call: int) -> tuple[int, int]:
    """The first call and the legs of a ride from an underserved lot's origin, or to its destination."""
    packed, lot = flow.packed, underserved_lot(arrays, flow, rng)
    from_origin = below(rng, 2)
    origin, destination = as_int(arrays.origin[lot]), as_int(arrays.destination[lot])
    call = _call_at(packed, rng, origin if from_origin else destination, call)
    direction, calls = 2 * from_origin - 1, calls_with(packed, call)
    legs = 1 + below(rng, calls - 1)
    for ahead in range(calls - 1, 0, -1):
        if packed.port[call_ahead(packed, call, direction * ahead)] == (
            destination if from_origin else origin
        ):
            legs = ahead
    return call if from_origin else call_ahead(packed, call, -legs), legs


@kernel
def _call_at(packed: PackedServices, rng: RandomStream, port: int, otherwise: int) -> int:
    chosen, seen = otherwise, 0
    for call in range(packed.calls):
        if packed.port[call] == port:
            seen += 1
            chosen = chosen if below(rng, seen) else call
    return chosen
