"""Classes, routes and ships for a network under time: from the best without time, by changes that pay."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from lsnd_core.costs.routes import Router
from lsnd_core.costs.voyage import voyage
from lsnd_core.model.constants import TIE_USD, Floats
from lsnd_core.model.design import Design
from lsnd_core.model.problem import Problem
from lsnd_core.network.exact.options import fleet_sizes
from lsnd_core.network.exact.timed.cargo import TimedPaths, clock_of
from lsnd_core.network.exact.timed.network import Deployed, TimedNetwork
from lsnd_core.network.exact.timed.operate import Operator

Change = tuple[int, Deployed]  # a service, and another way to deploy it

_WORK_A_CALL = 30  # to set a network up


def ways_to_deploy(
    problem: Problem, routers: Sequence[Router], network: Sequence[Design]
) -> list[list[Deployed]]:
    """For each service, every class, route and number of ships that can sail it."""
    return [
        [
            Deployed(design.rotation, sailed, ships, design.start_h)
            for router in routers
            if design.vessel in (None, router.vessel)
            for route in router.timed_routes(design)
            if (sailed := voyage(problem, router.vessel, route, design))
            for ships in fleet_sizes(problem, design, sailed.trip)
        ]
        for design in network
    ]


def fits_fleet(problem: Problem, services: Sequence[Deployed]) -> bool:
    return all(
        sum(each.ships for each in services if each.voyage.trip.vessel == number) <= vessel.available
        for number, vessel in enumerate(problem.vessels)
        if vessel.available is not None
    )


def _is_near(way: Deployed, now: Deployed) -> bool:
    """Within a ship of the same number or, with new passages on one or two legs, of the same pace."""
    trip, old = way.voyage.trip, now.voyage.trip
    changed = sum(one != other for one, other in zip(trip.choices, old.choices, strict=True))
    if not changed or trip.vessel != old.vessel:
        return abs(way.ships - now.ships) <= 1
    paced = round(now.ships * (trip.fixed_h + trip.fastest_h) / (old.fixed_h + old.fastest_h))
    return changed <= 2 and min(paced, now.ships) - 1 <= way.ships <= max(paced, now.ships) + 1


class Redeployment:
    """Changes are ranked at the current prices of slots, and the likeliest are tried in full."""

    def __init__(
        self, best: Operator, ways: list[list[Deployed]], work: float, stop: Callable[[], bool]
    ) -> None:
        self._best, self._ways, self._work_left, self._stop = best, ways, work, stop
        self._problem = best.network.problem

    def search(self) -> Operator:
        while not self._spent() and any(map(self._pays, self._trials())):
            pass
        return self._best

    def _trials(self) -> Iterator[list[Deployed]]:
        """The likely changes together, then the likelier half and so on, and then each change alone."""
        ranked = sorted(self._estimates(), key=lambda pair: -pair[0])
        likely: dict[int, Deployed] = {}
        for usd, (service, way) in ranked:
            if (
                usd > 0
                and service not in likely
                and fits_fleet(self._problem, self._with(likely | {service: way}))
            ):
                likely[service] = way
        while len(likely) > 1:
            yield self._with(likely)
            likely = dict(list(likely.items())[: len(likely) // 2])
        alone = (self._with({service: way}) for _, (service, way) in ranked if not self._spent())
        yield from (services for services in alone if fits_fleet(self._problem, services))

    def _estimates(self) -> Iterator[tuple[float, Change]]:
        for service, now in enumerate(self._best.network.services):
            near = [way for way in self._ways[service] if way is not now and _is_near(way, now)]
            now_usd = self._estimate_usd(service, now) if near else 0.0
            for way in near:
                if not self._spent():
                    yield self._estimate_usd(service, way) - now_usd, (service, way)

    def _estimate_usd(self, service: int, way: Deployed) -> float:
        network = TimedNetwork(self._problem, self._with({service: way}))
        times, prices = self._timetable(network, [service]), self._best.best.operation.prices
        cargo = TimedPaths(network, clock_of(network, times)._replace(times=None))
        usd = cargo.better(prices, 0)[0] + prices[: network.size] @ network.capacity_teu
        self._work_left -= _WORK_A_CALL * network.size + cargo.work
        return float(usd - network.cost_usd(times))

    def _pays(self, services: list[Deployed]) -> bool:
        if self._spent():
            return False
        network, now = TimedNetwork(self._problem, services), self._best.network.services
        times = self._timetable(network, [at for at, way in enumerate(services) if way is not now[at]])
        trial = Operator(network, self._best.plan().cargo, times[: network.size], self._stop, mends=False)
        trial.hurry()
        self._work_left -= _WORK_A_CALL * network.size + trial.program.work
        if pays := trial.best.profit_usd > self._best.best.profit_usd + TIE_USD:
            self._best = trial
        return pays

    def _timetable(self, network: TimedNetwork, changed: list[int]) -> Floats:
        """The best timetable so far, but with these services sailing steadily from the same start."""
        times, size, first = self._best.best.operation.times, network.size, network.calls.first
        steady = network.steady(times[size:] - times[:size])
        steady = network.shifted(steady, times[first] - steady[first])
        return np.where(np.tile(np.isin(network.calls.service, changed), 2), steady, times)

    def _with(self, changes: dict[int, Deployed]) -> list[Deployed]:
        return [changes.get(service, way) for service, way in enumerate(self._best.network.services)]

    def _spent(self) -> bool:
        return self._work_left <= 0 or self._stop()
