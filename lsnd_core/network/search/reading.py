"""Networks into the kernels' flows, and back out as designs, times and cargo."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import Ints
from lsnd_core.model.design import Design, Network, Rotation, canonical, leg_ends
from lsnd_core.model.plan import Ride, Shipment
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


class Translator(NamedTuple):
    arrays: NetworkArrays
    locks: Network
    lot_numbers: Ints  # the problem's, for each lot of the arrays
    passage_names: list[str]

    def lay_out(self, designs: Sequence[Design], locks: Sequence[int], known: KnownTimes, flow: Flow) -> None:
        """Write the outline that `install` needs. Every design has its class."""
        packed, timetable, calls = flow.packed, flow.timetable, 0
        for service, design in enumerate(designs):
            own, vessel = slice(calls, calls := calls + len(design.rotation)), design.vessel or 0
            packed.port[own], packed.service[own], packed.first[service + 1] = design.rotation, service, calls
            packed.vessel[service], packed.lock[service], packed.ships[service] = vessel, locks[service], 0
            packed.rank[own] = 0
            for leg, (ends, name) in enumerate(
                zip(leg_ends(design.rotation), design.passages or (), strict=False)
            ):
                offered = self._offered(vessel, *ends)
                packed.rank[own.start + leg] = offered.index(name) if name in offered else 0
            timetable.is_guess[service] = (times := known.get((design.rotation, vessel))) is None
            if times:
                (
                    packed.ships[service],
                    timetable.arrival[own],
                    timetable.in_port[own],
                    timetable.at_sea[own],
                ) = times
        packed.services, packed.calls = len(designs), calls

    def designs(self, flow: Flow) -> Network:
        """In the flow's order, with ships left open."""
        return tuple(self._design(flow, service) for service in range(flow.packed.services))

    def times(self, flow: Flow, designs: Network) -> KnownTimes:
        own = enumerate(designs if self.arrays.is_timed else ())
        return {(design.rotation, design.vessel): _times(flow, service, design) for service, design in own}

    def read(self, flow: Flow) -> Found:
        """Locked services come first, and the largest next."""
        arrays, packed, designs = self.arrays, flow.packed, self.designs(flow)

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
                cargo.append(Shipment(int(self.lot_numbers[flow.lot[path]]), float(flow.teu[path]), rides))
        if not arrays.is_timed:
            return Found(tuple(designs[service] for service in order), cargo, None)
        times = [_times(flow, service, designs[service]) for service in order]
        network = tuple(
            designs[service]._replace(ships=own.ships) for service, own in zip(order, times, strict=True)
        )
        return Found(network, cargo, [(own.arrival * arrays.clock.tick_h).tolist() for own in times])

    def _design(self, flow: Flow, service: int) -> Design:
        lock, vessel = flow.packed.lock[service], int(flow.packed.vessel[service])
        design = self.locks[lock - 1] if lock else Design(canonical(_rotation(flow, service)))
        if self.arrays.ranks > 1 and not design.passages:
            legs = zip(
                leg_ends(design.rotation), flow.packed.rank[_calls(flow, service, design)], strict=True
            )
            design = design._replace(
                passages=tuple(self._offered(vessel, *ends)[rank] for ends, rank in legs)
            )
        return design._replace(vessel=vessel)

    def _offered(self, vessel: int, start: int, end: int) -> list[str]:
        """The names of the leg's passages, by rank."""
        arrays = self.arrays
        cells = (
            (np.arange(arrays.ranks) * arrays.classes + vessel) * arrays.ports + start
        ) * arrays.ports + end
        return [self.passage_names[name] for name in arrays.name[cells[np.isfinite(arrays.nm[cells])]]]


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
