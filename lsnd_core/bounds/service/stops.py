"""The stops, legs and rides that an itinerary allows, and their columns in a relaxation.

A stop is a port in one stay, so a finer itinerary knows at which of a port's two calls a box is landed.
"""

from itertools import product

import numpy as np

from lsnd_core.bounds.service.itineraries import Itinerary, next_split
from lsnd_core.bounds.service.regions import Mask, Region, clusters
from lsnd_core.costs.cargo import margins_usd
from lsnd_core.model.constants import Ints
from lsnd_core.model.problem import Problem


class Network:
    """The whole-number columns come first, so that the tree holds their ranges as one array."""

    def __init__(self, problem: Problem, itinerary: Itinerary) -> None:
        self.itinerary = itinerary
        stops = [(stay, port) for stay, ports in enumerate(itinerary) for port in sorted(ports)]
        self.stay, self.port = np.array(stops).T
        self.stops = len(self.port)
        stays_on = (self.stay[None] - self.stay[:, None]) % len(itinerary)
        self.tail, self.head = np.nonzero((stays_on <= 1) & (self.port[None] != self.port[:, None]))
        self._list_rides(problem)
        self.split = next_split(problem, itinerary)
        self._list_regions(problem)

        self.columns = 0
        self.called = self._take(self.stops)  # 0 or 1
        self.served = np.array([self._served(port) for port in range(len(problem.ports))])  # in any stay
        self.exits = self._take(len(self.regions))  # how often the ship leaves each region
        self.visits = self.exits[: self.stops]
        self.calls, self.ships = self._take(2).tolist()
        self.sailed = self._take(len(self.tail))  # 0, 1 or 2 times
        self.stays = np.array([self.exits_of(s, ports) for s, ports in enumerate(itinerary)], np.int64)

    def exits_of(self, stay: int, ports: Region) -> int:
        """The column that counts how often the ship leaves these ports of a stay."""
        return int(self.exits[(self.regions == self._within(ports, stay)).all(axis=1).argmax()])

    def legs_out(self, inside: Mask) -> Mask:
        return inside[..., self.tail] & ~inside[..., self.head]

    def _list_rides(self, problem: Problem) -> None:
        """A ride takes a paying lot between stops at its two ports, and ends `span` stays further on."""
        lots, margins, stays = problem.lots, margins_usd(problem), len(self.itinerary)
        stops = [np.flatnonzero(self.port == port).tolist() for port in range(len(problem.ports))]
        stay = self.stay.tolist()
        rides = [
            (lot, origin, destination, span)
            for lot in np.flatnonzero((margins > 0) & (lots.teu > 0)).tolist()
            for origin, destination in product(stops[lots.origin[lot]], stops[lots.destination[lot]])
            # With several stays, going all the way round differs from staying within one.
            for span in range((stay[destination] - stay[origin]) % stays, stays + (stays > 1), stays)
        ]
        numbers, self.origin, self.destination, self.span = np.array(rides, np.int64).reshape(-1, 4).T
        used, self.first_ride, self.lot = np.unique(numbers, return_index=True, return_inverse=True)
        self.teu, self.margin_usd = lots.teu[used], margins[used]
        local = {ride[1:3]: number for number, ride in enumerate(rides) if stays > 1 and ride[3] == 0}
        opposites = [(number, local[ends[::-1]]) for ends, number in local.items() if ends[::-1] in local]
        self.opposite_rides = np.array(opposites, np.int64).reshape(-1, 2).T

    def _list_regions(self, problem: Problem) -> None:
        """Whether the ship crosses an ocean once or twice matters far more than between which ports, and a
        column for each region lets the tree ask just that."""
        groups = [*clusters(problem.distance_nm), *self.itinerary, *(self.split.sides if self.split else ())]
        masks = list(np.eye(self.stops, dtype=bool))
        masks += [self._within(ports, stay) for stay in range(len(self.itinerary)) for ports in groups]
        masks += [self._within(ports, None) for ports in groups]
        self.regions: Mask = np.array(list({mask.tobytes(): mask for mask in masks if mask.any()}.values()))

    def _within(self, ports: Region, stay: int | None) -> Mask:
        inside = np.array([port in ports for port in self.port.tolist()])
        return inside if stay is None else inside & (self.stay == stay)

    def _served(self, port: int) -> int:
        columns = self.called[self.port == port]
        return int(columns[0] if len(columns) == 1 else self._take(1)[0])

    def _take(self, count: int) -> Ints:
        self.columns += count
        return np.arange(self.columns - count, self.columns)
