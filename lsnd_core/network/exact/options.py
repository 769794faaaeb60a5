"""The ways to run a given rotation: by which class, with how many ships, and what each speed costs."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lsnd_core.costs.legs import LegCosts
from lsnd_core.costs.round_trip import RoundTrip, round_trip
from lsnd_core.costs.ships import ship_costs
from lsnd_core.model.constants import HOURS_PER_WEEK, SLACK_H
from lsnd_core.model.problem import Design, Problem


class Option(NamedTuple):
    """A class and a number of ships for one of the network's services."""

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


def options(problem: Problem, legs: Sequence[LegCosts], service: int, design: Design) -> Iterator[Option]:
    """Every legal way to run the design, but for fleets that could only add idle ships."""
    for number in range(len(problem.vessels)) if design.vessel is None else [design.vessel]:
        ship = ship_costs(problem, number, design)
        if trip := round_trip(problem, number, ship, legs[number], design.rotation):
            yield from (Option(service, trip, ships) for ships in fleet_sizes(problem, design, trip))


def fleet_sizes(problem: Problem, design: Design, trip: RoundTrip) -> list[int]:
    # No call lifts more than two shiploads, and no TEU is lifted twice at one call.
    lifts = len(design.rotation) * min(2 * trip.ship.capacity_teu, problem.lots.teu.sum())
    fewest = _ships(trip.fixed_h + trip.fastest_h)
    most = _ships(trip.fixed_h + trip.hours_at(0.0) + lifts * problem.parameters.hours_per_lift)
    sizes = range(fewest, most + 1) if design.ships is None else [design.ships]
    return [ships for ships in sizes if fewest <= ships <= trip.ship.max_ships]


def _ships(hours: float) -> int:
    return max(1, math.ceil((hours - SLACK_H / 2) / HOURS_PER_WEEK))
