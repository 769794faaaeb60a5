"""A rotation leg by leg, as a solver sees it where each leg has a speed and a wait of its own."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from lsnd_core.costs.rotation import rotation_prices
from lsnd_core.costs.round_trip import RoundTrip, fixed_extra_usd, round_trip, shares_of_miles
from lsnd_core.costs.routes import Route
from lsnd_core.costs.stretches import Stretch, sailing_h, zone_stretches
from lsnd_core.model.constants import SLACK_KN, Floats, Ints
from lsnd_core.model.design import Design, LegDesign
from lsnd_core.model.problem import Problem, SpeedRule


class Runs(NamedTuple):
    """Runs at sea whose hours are chosen one by one: each is a leg, or a whole service that keeps one speed.

    The arrays are of [run, stretch], with the miles in ECAs first and those on the open sea second.
    """

    nm: Floats
    usd_per_nm_kn2: Floats
    min_kn: Floats
    max_kn: Floats
    t_per_nm_kn2: Floats  # of CO2

    def only(self, runs: Ints) -> "Runs":
        return Runs(*(values[runs] for values in self))

    def hours(self, kn: Floats) -> Floats:
        return np.asarray((self.nm / kn).sum(axis=-1))

    def fuel_usd(self, kn: Floats) -> Floats:
        return np.asarray((self.nm * self.usd_per_nm_kn2 * kn * kn).sum(axis=-1))

    def co2_t(self, kn: Floats) -> Floats:
        return np.asarray((self.nm * self.t_per_nm_kn2 * kn * kn).sum(axis=-1))

    def speeds_at(self, usd_per_h: Floats) -> Floats:
        """The speeds at which an hour saved costs this much fuel."""
        return np.clip(np.cbrt(usd_per_h[..., None] / 2 / self.usd_per_nm_kn2), self.min_kn, self.max_kn)

    def usd_per_h(self, hours: Floats) -> Floats:
        """What an hour saved costs each run at the cheapest speeds within `hours`; see `cheapest_speeds`."""
        low, high = (2 * self.usd_per_nm_kn2 * kn**3 for kn in (self.min_kn, self.max_kn))
        limits = np.concatenate([low.T, high.T])
        too_slow = np.where(self.hours(self.speeds_at(limits)) > hours, limits, 0.0).max(axis=0)
        each_h = self.nm / self.speeds_at(too_slow)
        free_h = (each_h * ((low <= too_slow[:, None]) & (too_slow[:, None] < high))).sum(axis=1)
        left_h = hours - each_h.sum(axis=1) + free_h
        return np.asarray(too_slow * np.divide(free_h, left_h, np.ones_like(free_h), where=free_h > 0) ** 3)


class Voyage(NamedTuple):
    """A design as one class sails it by one route."""

    trip: RoundTrip  # What it costs if only the whole round trip's hours matter.
    runs: Runs
    run: Ints  # [leg]
    share: Floats  # [leg], of its run's hours
    least_wait_h: Floats  # [leg]
    idle_usd_per_h: Floats  # [run], which an hour at sea saves over an hour of waiting there


def voyage(problem: Problem, number: int, route: Route, design: Design) -> Voyage | None:
    """None where speeds or the fleet rule the class out."""
    given = design.legs or (LegDesign(),) * len(design.rotation)
    fixed = [
        (leg.speed_eca_kn or design.speed_eca_kn, leg.speed_open_kn or design.speed_open_kn) for leg in given
    ]
    prices = {
        kn: rotation_prices(problem, number, design._replace(speed_eca_kn=kn[0], speed_open_kn=kn[1]))
        for kn in dict.fromkeys(fixed)
    }
    ships = [prices[kn].legs[leg] for leg, kn in enumerate(fixed)]
    if not all(ship.max_ships for ship in ships):
        return None
    trip, nm, share = round_trip(problem, number, prices[fixed[0]], route), route.nm, shares_of_miles(route)
    idle_usd_per_h = np.array([ship.idle_usd_per_h for ship in ships])
    least_wait_h = np.maximum([leg.waiting_h or 0.0 for leg in given], problem.parameters.buffer_h * share)
    if problem.speed_rule == SpeedRule.ONE:
        least = max(ship.eca.min_kn for ship in ships)
        most = min(ship.eca.max_kn for ship in ships)
        if least > most + SLACK_KN / 2:
            return None
        runs = [
            tuple(
                each._replace(zone=each.zone._replace(min_kn=least, max_kn=most)) for each in trip.stretches
            )
        ]
        run, idle_usd_per_h = np.zeros(len(nm), np.int64), np.array([share @ idle_usd_per_h])
    else:
        runs = [
            zone_stretches(ship, all_nm, eca_nm, trip.prices.sea_extra_usd_per_h(ship))
            for ship, all_nm, eca_nm in zip(ships, nm, route.eca_nm, strict=True)
        ]
        run, share = np.arange(len(nm)), np.ones(len(nm))
    miles: dict[Stretch, float] = defaultdict(float)
    for stretch in (stretch for pair in runs for stretch in pair):
        miles[stretch._replace(nm=0.0)] += stretch.nm
    stretches = tuple(alike._replace(nm=total) for alike, total in miles.items())
    trip = trip._replace(
        stretches=stretches,
        fixed_h=math.fsum(trip.prices.call_h) + float(least_wait_h.sum()),
        fixed_extra_usd=fixed_extra_usd(trip.prices, least_wait_h),
        fastest_h=sailing_h(stretches, np.inf),
    )
    table = np.array([[(each.nm, *each.zone, each.t_per_nm_kn2) for each in pair] for pair in runs])
    return Voyage(trip, Runs(*table.transpose(2, 0, 1)), run, share, least_wait_h, idle_usd_per_h)
