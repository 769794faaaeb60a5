"""A rotation as a solver sees it: stretches of miles, each with its own price, and hours in port."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lsnd_core.costs.routes import Route
from lsnd_core.costs.ships import ShipCosts, ZoneCosts
from lsnd_core.model.constants import HOURS_PER_WEEK
from lsnd_core.model.plan import Leg
from lsnd_core.model.problem import Problem, Rotation, leg_ends


class Stretch(NamedTuple):
    """Miles that are sailed at one speed."""

    nm: float
    zone: ZoneCosts


def zone_stretches(ship: ShipCosts, nm: float, eca_nm: float) -> tuple[Stretch, ...]:
    """The miles in ECAs, and those on the open sea."""
    eca, open_sea = ship.eca, ship.open_sea
    if ship.one_speed:  # Both zones get the mean price of a mile, and so the same speed.
        share = eca_nm / nm if nm else 0.0
        mean_usd = open_sea.usd_per_nm_kn2 * (1 - share) + eca.usd_per_nm_kn2 * share
        eca, open_sea = eca._replace(usd_per_nm_kn2=mean_usd), open_sea._replace(usd_per_nm_kn2=mean_usd)
    return Stretch(eca_nm, eca), Stretch(max(nm - eca_nm, 0.0), open_sea)


def sailing_h(stretches: Sequence[Stretch], usd_per_h: float) -> float:
    """The hours at the speeds at which an hour saved costs this much."""
    return sum(nm / zone.speed_at(usd_per_h) for nm, zone in stretches)


def cheapest_speeds(stretches: Sequence[Stretch], hours: float) -> list[float]:
    """The speeds that cover the stretches within `hours` for the least bill, or else the top speeds.

    Burn is cubic in speed, so the bill is least when price × speed³ is equal on all stretches, as far as
    their limits allow. Between two prices of an hour at which a speed meets a limit, the hours of the
    other stretches go as price^(−1/3).
    """
    limits = [[2 * zone.usd_per_nm_kn2 * kn**3 for kn in (zone.min_kn, zone.max_kn)] for _, zone in stretches]
    too_slow = [usd for pair in limits for usd in pair if sailing_h(stretches, usd) > hours]
    usd_per_h = max(too_slow, default=0.0)
    free = [each for each, (low, high) in zip(stretches, limits, strict=True) if low <= usd_per_h < high]
    if free_h := sailing_h(free, usd_per_h):
        usd_per_h *= (free_h / (hours - sailing_h(stretches, usd_per_h) + free_h)) ** 3
    return [zone.speed_at(usd_per_h) for _, zone in stretches]


class RoundTrip(NamedTuple):
    """A rotation as one class sails it. Its cost is convex in the hours at sea, and falls with them."""

    vessel: int
    ship: ShipCosts
    choices: list[int]  # each leg's passage
    stretches: tuple[Stretch, ...]  # for `legs`, just those in ECAs and on the open sea
    fixed_h: float  # calls, pilotage and buffer
    fixed_usd: float  # calls and canals
    fastest_h: float  # at sea

    def hours_at(self, usd_per_h: float) -> float:
        """The best hours at sea where an hour in port is worth this much."""
        return sailing_h(self.stretches, usd_per_h - self.ship.idle_usd_per_h)

    def usd(self, ships: int, hours: float) -> float:
        """The week's cost with at most this many hours at sea."""
        idle_usd_per_h = self.ship.idle_usd_per_h
        usd = self.fixed_usd + ships * (self.ship.ship_usd + HOURS_PER_WEEK * idle_usd_per_h)
        for (nm, zone), kn in zip(self.stretches, cheapest_speeds(self.stretches, hours), strict=True):
            usd += nm * (zone.usd_per_nm_kn2 * kn * kn - idle_usd_per_h / kn)
        return usd

    def legs(self, problem: Problem, rotation: Rotation, hours: float) -> tuple[Leg, ...]:
        """The legs that sail at least cost within this many hours."""
        eca_kn, open_kn = cheapest_speeds(self.stretches, hours)
        return tuple(
            Leg(problem.passages_between(*ends)[choice], eca_kn, max(eca_kn, open_kn))
            for ends, choice in zip(leg_ends(rotation), self.choices, strict=True)
        )


def round_trip(problem: Problem, number: int, ship: ShipCosts, route: Route) -> RoundTrip:
    given, nm, eca_nm = problem.parameters, float(route.nm.sum()), float(route.eca_nm.sum())
    stretches = zone_stretches(ship, nm, eca_nm)
    return RoundTrip(
        vessel=number,
        ship=ship,
        choices=route.choices,
        stretches=stretches,
        fixed_h=len(route.choices) * given.hours_per_call + given.buffer_h,
        fixed_usd=route.fees_usd,
        fastest_h=sailing_h(stretches, math.inf),
    )
