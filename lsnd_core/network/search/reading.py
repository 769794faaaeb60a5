"""A flow of the kernels, read back as designs, times and cargo."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import Ints
from lsnd_core.model.plan import Ride, Shipment
from lsnd_core.model.problem import Design, Network, Rotation, canonical
from lsnd_core.network.search.kernels.arrays import NetworkArrays, Ticks
from lsnd_core.network.search.kernels.flow import FIRST_COLUMN, Flow


class ServiceTimes(NamedTuple):
    ships: int
    arrival: Ticks
    in_port: Ticks
    at_sea: Ticks


KnownTimes = Mapping[tuple[Rotation, int | None], ServiceTimes]  # by rotation and class


class Found(NamedTuple):
    """A network, and what saves the exact solver from working it all out again."""

    network: Network
    cargo: list[Shipment]
    arrivals_h: list[list[float]] | None  # at each call of each service, where time matters


def designs_of(flow: Flow, locks: Network) -> Network:
    """In the flow's order, with ships left open."""
    packed = flow.packed
    return tuple(
        (locks[lock - 1] if lock else Design(canonical(_rotation(flow, service))))._replace(
            vessel=int(packed.vessel[service])
        )
        for service, lock in enumerate(packed.lock[: packed.services].tolist())
    )


def times_of(flow: Flow, designs: Network) -> KnownTimes:
    return {
        (design.rotation, design.vessel): _times(flow, service, design)
        for service, design in enumerate(designs)
    }


def read(arrays: NetworkArrays, flow: Flow, locks: Network, lot_numbers: Ints) -> Found:
    """Locked services come first, and the largest next."""
    packed, designs = flow.packed, designs_of(flow, locks)

    def rank(service: int) -> tuple[object, ...]:
        lock = int(packed.lock[service])
        return not lock, lock, -int(packed.vessel[service]), designs[service].rotation

    order = sorted(range(packed.services), key=rank)
    places = {
        call: (number, place)
        for number, service in enumerate(order)
        for place, call in enumerate(_calls(flow, service, designs[service]).tolist())
    }
    cargo = []
    for path, calls in enumerate(flow.calls[: arrays.lots + flow.extras].tolist()):
        columns = range(calls[0] - 2, FIRST_COLUMN - 1, -2)
        if rides := tuple(Ride(*places[calls[at]], places[calls[at + 1]][1]) for at in columns):
            cargo.append(Shipment(int(lot_numbers[flow.lot[path]]), float(flow.teu[path]), rides))
    if not arrays.is_timed:
        return Found(tuple(designs[service] for service in order), cargo, None)
    times = [_times(flow, service, designs[service]) for service in order]
    network = tuple(
        designs[service]._replace(ships=own.ships) for service, own in zip(order, times, strict=True)
    )
    return Found(network, cargo, [(own.arrival * arrays.clock.tick_h).tolist() for own in times])


def _rotation(flow: Flow, service: int) -> Rotation:
    return tuple(flow.packed.port[flow.packed.first[service] : flow.packed.first[service + 1]].tolist())


def _calls(flow: Flow, service: int, design: Design) -> Ints:
    """The flow's numbers for the design's calls, which may start elsewhere in the rotation."""
    rotation = _rotation(flow, service)
    turn = next(n for n in range(len(rotation)) if rotation[n:] + rotation[:n] == design.rotation)
    return np.roll(np.arange(len(rotation)), -turn) + int(flow.packed.first[service])


def _times(flow: Flow, service: int, design: Design) -> ServiceTimes:
    calls, timetable = _calls(flow, service, design), flow.timetable
    arrival = timetable.arrival[calls] + timetable.lap[service] * (calls < calls[0])
    return ServiceTimes(
        int(flow.packed.ships[service]), arrival, timetable.in_port[calls], timetable.at_sea[calls]
    )
