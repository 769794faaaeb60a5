"""The ways to run a given rotation: by which class and route, with how many ships, and at what cost."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lsnd_core.costs.rotation import rotation_prices
from lsnd_core.costs.round_trip import RoundTrip, round_trip
from lsnd_core.costs.routes import Router
from lsnd_core.costs.ships import ownership
from lsnd_core.model.constants import HOURS_PER_WEEK, SLACK_H
from lsnd_core.model.design import Design
from lsnd_core.model.problem import Problem


class Option(NamedTuple):
    """A class, a route and a number of ships for one of the network's services."""

    service: int
    trip: RoundTrip
    ships: int

    @property
    def free_h(self) -> float:
        """The hours to share between sailing and handling cargo."""
        return HOURS_PER_WEEK * self.ships - self.trip.fixed_h

    def handling_at(self, usd_per_h: float) -> float:
        """The hours to leave for handling, where each is worth this much."""
        return max(0.0, self.free_h - self.trip.hours_at(usd_per_h))

    def usd(self, handling_h: float) -> float:
        return self.trip.usd(self.ships, self.free_h - handling_h)

    def co2_t(self, handling_h: float) -> float:
        return self.trip.co2_t(self.ships, self.free_h - handling_h)


def options(problem: Problem, routers: Sequence[Router], service: int, design: Design) -> Iterator[Option]:
    """Every legal way to run the design, but for routes that cannot win and fleets with idle ships."""
    for router in routers:
        if design.vessel not in (None, router.vessel):
            continue
        if not (prices := rotation_prices(problem, router.vessel, design)).ship.max_ships:
            continue
        by_ships: dict[int, list[Option]] = defaultdict(list)
        for route in router.routes(design):
            trip = round_trip(problem, router.vessel, prices, route)
            for ships in fleet_sizes(problem, design, trip):
                by_ships[ships].append(Option(service, trip, ships))
        for _, rivals in sorted(by_ships.items()):
            # Where cargo takes no time, the ships settle the hours at sea, and so the route.
            is_settled = len(rivals) > 1 and not problem.cargo_takes_time
            yield from [min(rivals, key=lambda option: option.usd(0.0))] if is_settled else rivals


def fleet_sizes(problem: Problem, design: Design, trip: RoundTrip) -> list[int]:
    # No call lifts more than two shiploads, and no TEU is lifted twice at one call.
    lifts = min(2 * trip.ship.capacity_teu, problem.lots.teu.sum())
    handling_h = lifts * problem.hours_per_lift[list(design.rotation)].sum()
    fewest = _ships(trip.fixed_h + trip.fastest_h)
    most = _ships(trip.fixed_h + trip.hours_at(0.0) + handling_h)
    if (owned := ownership(problem.vessels[trip.vessel])).saving_usd > trip.ship.ship_usd:
        most = max(most, owned.ships)  # They cost more lying idle than waiting on a service.
    sizes = range(fewest, most + 1) if design.ships is None else [design.ships]
    return [ships for ships in sizes if fewest <= ships <= trip.ship.max_ships]


def _ships(hours: float) -> int:
    return max(1, math.ceil((hours - SLACK_H / 2) / HOURS_PER_WEEK))
