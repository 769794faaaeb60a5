"""The cheapest paths between all ports at once, at given prices for legs and lifts.

Calls are numbered through all services in turn, and a leg has the number of the call that it leaves.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsnd_core.costs.cargo import transfers_usd
from lsnd_core.model.constants import Floats, Ints
from lsnd_core.model.design import Rotation
from lsnd_core.model.plan import Ride, Shipment
from lsnd_core.model.problem import Problem

_TIE_USD_PER_NM = 1e-11  # Of two paths that cost the same, the shorter wins.
_RIDE_NM = 1000.0  # In such a tie, a change of ship is as bad as this many miles.


class Paths(NamedTuple):
    """Paths for some lots. Each is a run of rides, in order."""

    lot: Ints  # [path]
    path: Ints  # [ride], ascending
    load: Ints  # [ride], a call
    discharge: Ints

    @property
    def onward(self) -> Ints:
        """The rides that follow a transfer."""
        return np.flatnonzero(self.path[1:] == self.path[:-1]) + 1

    def joined(self, others: "Paths") -> "Paths":
        renumbered = others._replace(path=others.path + len(self.lot))
        return Paths(*map(np.concatenate, zip(self, renumbered, strict=True)))

    def only(self, kept: NDArray[np.bool_]) -> "Paths":
        rides = kept[self.path]
        return Paths(
            self.lot[kept], (kept.cumsum() - 1)[self.path[rides]], self.load[rides], self.discharge[rides]
        )


class Rides(NamedTuple):
    """Rides, laid out for adding up along their legs."""

    load: Ints
    discharge: Ints
    service: Ints
    round_the_end: Ints  # the service, where the ride passes its call 0; else the number of services
    first_call: Ints  # [service]
    leg_service: Ints  # [leg]

    def sums(self, leg_values: Floats) -> Floats:
        before = np.cumsum(np.append(0.0, leg_values))
        whole = np.append(np.add.reduceat(leg_values, self.first_call), 0.0)
        sums: Floats = before[self.discharge] - before[self.load] + whole[self.round_the_end]
        return sums

    def loads(self, teu: Floats) -> Floats:
        """What each leg carries, with this much on each ride."""
        legs = len(self.leg_service)
        lifted = np.bincount(self.load, teu, legs) - np.bincount(self.discharge, teu, legs)
        carried_over = np.bincount(self.round_the_end, teu, len(self.first_call) + 1)
        loads: Floats = np.cumsum(lifted, dtype=float) + carried_over[self.leg_service]
        return loads


class Cheapest(NamedTuple):
    """Arrays of [from, to] over the ports called, with a last row and column for all other ports."""

    usd: Floats
    first_stop: Ints
    ride: Ints  # the cheapest without a transfer


class Calls:
    """A network's calls, and every ride between two of them."""

    def __init__(self, problem: Problem, rotations: Sequence[Rotation]) -> None:
        self._rotations, self._lots = rotations, problem.lots
        self.length = np.array([len(rotation) for rotation in rotations])
        self.first = np.cumsum(self.length) - self.length
        self.service = np.repeat(np.arange(len(rotations)), self.length)
        port = np.concatenate(rotations)
        self.port: Ints = port
        next_port = np.concatenate([rotation[1:] + rotation[:1] for rotation in rotations])
        self.nm: Floats = problem.distance_nm[port, next_port]
        self._port_transfer_usd = transfers_usd(problem)
        self.transfer_usd: Floats = self._port_transfer_usd[port]
        called, stop, times = np.unique(port, return_inverse=True, return_counts=True)
        self._stop, self._size = stop, len(called) + 1
        stops = np.full(len(problem.ports), len(called))
        stops[called] = np.arange(len(called))
        self._origin, self._destination = stops[problem.lots.origin], stops[problem.lots.destination]
        fees = self._port_transfer_usd[called]
        self._hubs = [(int(hub), float(fees[hub])) for hub in np.flatnonzero(np.isfinite(fees) & (times > 1))]
        load, step = runs_of(self.length[self.service])
        discharge = self.ahead(load, step)
        pair = stop[load] * self._size + stop[discharge]
        rides = np.flatnonzero(stop[load] != stop[discharge])
        rides = rides[np.argsort(pair[rides], kind="stable")]
        self._rides, self._pair = self.rides(load[rides], discharge[rides]), pair[rides]
        self._pairs, self._pair_start = np.unique(self._pair, return_index=True)
        self._tie_usd = _TIE_USD_PER_NM * (self._rides.sums(self.nm) + _RIDE_NM)

    @property
    def work(self) -> int:
        """The array entries that finding the cheapest paths visits."""
        return len(self._hubs) * self._size**2

    def legs_of(self, service: int) -> range:
        return range(self.first[service], self.first[service] + self.length[service])

    def rides(self, load: Ints, discharge: Ints) -> Rides:
        service = self.service[load]
        round_the_end = np.where(discharge < load, service, len(self.length))
        return Rides(load, discharge, service, round_the_end, self.first, self.service)

    def path_nm(self, paths: Paths) -> Floats:
        """Each path's length, with something added for each ride."""
        each = self.rides(paths.load, paths.discharge).sums(self.nm) + _RIDE_NM
        return np.bincount(paths.path, each, len(paths.lot)).astype(float)

    def cheapest(self, leg_usd: Floats, lift_usd: Floats) -> Cheapest:
        """`lift_usd` is what loading or discharging a TEU costs at each call, and may be negative."""
        size, rides = self._size, self._rides
        each = np.maximum(rides.sums(leg_usd), 0.0) + (lift_usd[rides.load] + lift_usd[rides.discharge])
        each += self._tie_usd
        hubs = self._hubs
        if lift_usd.min() < 0:  # No transfer may pay, or cargo would go round for ever.
            least_usd = np.zeros(size)
            np.minimum.at(least_usd, self._stop, lift_usd)
            hubs = [(hub, max(fee, -2 * least_usd.item(hub))) for hub, fee in hubs]
        usd, ride = np.full(size * size, np.inf), np.zeros(size * size, np.int64)
        usd[self._pairs] = np.minimum.reduceat(each, self._pair_start)
        best = np.flatnonzero(each == usd[self._pair])
        ride[self._pair[best]] = best
        square = usd.reshape(size, size)
        return Cheapest(square, shorten(square, hubs), ride.reshape(size, size))

    def lot_usd(self, cheapest: Cheapest) -> Floats:
        """What each lot's cheapest path costs a TEU; infinite where it has none."""
        usd: Floats = cheapest.usd[self._origin, self._destination]
        return usd

    def trace(self, cheapest: Cheapest, lots: Ints) -> Paths:
        """The cheapest path of each of these lots, which must have one."""
        path, at, end = np.arange(len(lots)), self._origin[lots], self._destination[lots]
        paths, rides = [path[:0]], [path[:0]]
        while len(path):
            stop = cheapest.first_stop[at, end]
            paths.append(path)
            rides.append(cheapest.ride[at, stop])
            path, at, end = (values[stop != end] for values in (path, stop, end))
        path = np.concatenate(paths)
        order = np.argsort(path, kind="stable")
        ride = np.concatenate(rides)[order]
        return Paths(lots, path[order], self._rides.load[ride], self._rides.discharge[ride])

    def legs(self, paths: Paths) -> tuple[Ints, Ints]:
        """Each leg that the paths cross: the path, and the leg."""
        ride, step = runs_of((paths.discharge - paths.load) % self.length[self.service[paths.load]])
        return paths.path[ride], self.ahead(paths.load[ride], step)

    def paths_of(self, cargo: Sequence[Shipment]) -> Paths:
        """The shipments' distinct paths, but for those that this network does not offer."""
        kept = self._offered(cargo)
        rides = [(number, *ride) for number, (_, path) in enumerate(kept) for ride in path]
        path, service, load, discharge = np.array(rides, np.int64).reshape(-1, 4).T
        lots = np.array([lot for lot, _ in kept], np.int64)
        return Paths(lots, path, self.first[service] + load, self.first[service] + discharge)

    def teu_of(self, cargo: Sequence[Shipment]) -> Floats:
        """What the shipments carry on each of their `paths_of`."""
        return np.array(list(self._offered(cargo).values()), float)

    def shipments(self, paths: Paths, teu: Floats) -> Iterator[Shipment]:
        """The paths that carry anything."""
        service = self.service[paths.load]
        first = self.first[service]
        rides = np.column_stack([service, paths.load - first, paths.discharge - first])
        starts = np.searchsorted(paths.path, np.arange(len(paths.lot) + 1)).tolist()
        for path in np.flatnonzero(teu).tolist():
            own = rides[starts[path] : starts[path + 1]].tolist()
            yield Shipment(paths.lot.item(path), teu.item(path), tuple(map(Ride._make, own)))

    def _offered(self, cargo: Sequence[Shipment]) -> dict[tuple[int, tuple[Ride, ...]], float]:
        teu: dict[tuple[int, tuple[Ride, ...]], float] = defaultdict(float)
        for shipment in cargo:
            if self._offers(shipment.lot, shipment.path):
                teu[shipment.lot, shipment.path] += shipment.teu
        return teu

    def _offers(self, lot: int, path: tuple[Ride, ...]) -> bool:
        ends = []
        for service, load, discharge in path:
            rotation = self._rotations[service] if 0 <= service < len(self._rotations) else ()
            if load == discharge or not (0 <= load < len(rotation) and 0 <= discharge < len(rotation)):
                return False
            ends.append((rotation[load], rotation[discharge]))
        return (
            bool(ends)
            and (ends[0][0], ends[-1][1]) == (self._lots.origin[lot], self._lots.destination[lot])
            and all(
                off == on and self._port_transfer_usd[on] < np.inf for (_, off), (on, _) in pairwise(ends)
            )
        )

    def ahead(self, call: Ints, steps: Ints | int) -> Ints:
        service = self.service[call]
        ahead: Ints = self.first[service] + (call - self.first[service] + steps) % self.length[service]
        return ahead


def shorten(usd: Floats, hubs: Sequence[tuple[int, float]]) -> Ints:
    """Lower each cost in [from, to] to its cheapest path's through these hubs, each of which takes a fee.

    Returns each path's first stop. The method is Floyd and Warshall's.
    """
    first_stop = np.tile(np.arange(len(usd)), (len(usd), 1))
    for hub, fee in hubs:
        through = (usd[:, hub] + fee)[:, None] + usd[hub]
        better = through < usd
        np.copyto(usd, through, where=better)
        np.copyto(first_stop, first_stop[:, hub, None].copy(), where=better)
    return first_stop


def runs_of(lengths: Ints) -> tuple[Ints, Ints]:
    """For runs of these lengths laid end to end, each entry's run and its place within it."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]
