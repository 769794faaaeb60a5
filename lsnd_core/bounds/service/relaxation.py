"""A linear program that every plan of a class and an itinerary satisfies at no more than its cost.

It counts how often each leg of a network is sailed, and forgets in which order. Cargo is in shiploads,
distance in thousands of miles and time in weeks, which keeps the coefficients near 1.
"""

from collections.abc import Iterator

import numpy as np

from lsnd_core.bounds.program import Program, Row
from lsnd_core.bounds.service.regions import Mask
from lsnd_core.bounds.service.rotations import rotation_rows, whole_ranges
from lsnd_core.bounds.service.stays import view
from lsnd_core.bounds.service.stops import Network
from lsnd_core.bounds.service.tangents import Costs
from lsnd_core.model.constants import HOURS_PER_WEEK, Floats, Ints
from lsnd_core.model.problem import Problem

NM = 1000.0  # the unit of distance


class Relaxation:
    def __init__(self, problem: Problem, network: Network, costs: Costs) -> None:
        self.network, self.costs = network, costs
        self.stays = [view(network, stay) for stay in range(len(network.itinerary))]
        self.demand = network.teu / costs.capacity_teu
        self._gains, self._upper = [np.zeros(network.columns)], [whole_ranges(problem, network, costs)[1]]
        self._gains[0][[network.calls, network.ships]] = -costs.call_fee_usd, -costs.ship_usd
        self._longest = 2 * problem.distance_nm.max(axis=1).sum() / NM
        # The miles in each zone that are sailed at each corner of the broken line under the fuel curve.
        self.open_miles = self._columns(-costs.open_usd * costs.kn2 * NM, self._longest)
        self.eca_miles = self._columns(-costs.eca_usd * costs.kn2 * NM, self._longest)
        self.carried = self._columns(
            network.margin_usd[network.lot] * costs.capacity_teu, np.minimum(self.demand, 2)[network.lot]
        )
        rows = [*rotation_rows(network), *self._time_rows(problem), *self._demand_rows(), *self._hold_rows()]
        self.program = Program(np.concatenate(self._gains), np.concatenate(self._upper), rows)

    def restrict(self, lower: Floats, upper: Floats, corners: range) -> None:
        miles = np.zeros(len(self.open_miles))
        miles[corners.start : corners.stop] = self._longest
        self.program.restrict(
            np.concatenate([lower, np.zeros(2 * len(miles))]), np.concatenate([upper, miles, miles])
        )

    def _columns(self, gains: Floats, upper: Floats | float) -> Ints:
        first = sum(map(len, self._gains))
        self._gains.append(gains)
        self._upper.append(np.broadcast_to(upper, gains.shape))
        return np.arange(first, first + len(gains))

    def _time_rows(self, problem: Problem) -> Iterator[Row]:
        net, given = self.network, problem.parameters
        ends = net.port[net.tail], net.port[net.head]
        eca_nm = problem.eca_nm[ends]
        open_nm = problem.distance_nm[ends] - eca_nm
        yield Row([(net.sailed, open_nm / NM), (self.open_miles, -1)], equal=True)
        yield Row([(net.sailed, eca_nm / NM), (self.eca_miles, -1)], equal=True)
        hours: list[tuple[Ints | int, Floats | float]] = [
            (self.open_miles, self.costs.hours_per_nm * NM),
            (self.eca_miles, self.costs.hours_per_nm * NM),
            (net.calls, 2 * given.pilotage_h),
            (self.carried, 2 * given.hours_per_lift * self.costs.capacity_teu),
            (net.ships, -HOURS_PER_WEEK),
        ]
        yield Row([(columns, h / HOURS_PER_WEEK) for columns, h in hours], -given.buffer_h / HOURS_PER_WEEK)

    def _demand_rows(self) -> Iterator[Row]:
        """Cargo is limited by demand, and needs a call at both its ends. Cuts say so lot by lot."""
        net = self.network
        for lot in np.flatnonzero(np.bincount(net.lot) > 1):
            served = net.served[net.port[net.origin[net.first_ride[lot]]]]
            yield Row([(self.carried[net.lot == lot], 1), (served, -self.demand[lot])])
        for stop, called in enumerate(net.called):
            for rides in net.origin == stop, net.destination == stop:
                if rides.any():
                    yield Row([(self.carried[rides], 1), (called, -min(self._shiploads(rides), 2))])

    def _hold_rows(self) -> Iterator[Row]:
        """There is room for a shipload on leaving each stay, or with one stay, each call. Cuts say more."""
        net, stays = self.network, len(self.network.itinerary)
        if stays > 1:
            for stay in range(stays):
                yield Row([(self.carried[(stay - net.stay[net.origin]) % stays < net.span], 1)], 1)
            return
        for stop, visits in enumerate(net.visits):
            for rides in net.origin == stop, net.destination == stop:
                if self._shiploads(rides) > 1:
                    yield Row([(self.carried[rides], 1), (visits, -1)])

    def _shiploads(self, rides: Mask) -> float:
        """The demand of the lots that have one of these rides."""
        return float(self.demand[np.unique(self.network.lot[rides])].sum())
