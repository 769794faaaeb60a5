"""A rotation as a solver sees it: stretches of miles, each with its own price, and hours in port."""

import math
from collections import defaultdict
from operator import mul
from typing import NamedTuple

import numpy as np

from lsnd_core.costs.rotation import RotationPrices
from lsnd_core.costs.routes import Route
from lsnd_core.costs.ships import ShipCosts
from lsnd_core.costs.stretches import Stretch, at_one_speed, cheapest_speeds, sailing_h, zone_stretches
from lsnd_core.model.constants import HOURS_PER_WEEK, Floats
from lsnd_core.model.design import Rotation, leg_ends
from lsnd_core.model.plan import Leg
from lsnd_core.model.problem import Problem, SpeedRule


class RoundTrip(NamedTuple):
    """A rotation as one class sails it. Its cost is convex in the hours at sea, and falls with them."""

    vessel: int
    prices: RotationPrices
    choices: list[int]  # each leg's passage
    stretches: tuple[Stretch, ...]  # for `legs`, in pairs: in ECAs and on the open sea
    pair: list[int]  # [leg]
    fixed_h: float  # calls, pilotage and buffer
    fixed_usd: float  # calls and canals
    fixed_extra_usd: float  # for where the fixed hours are spent
    fastest_h: float  # at sea

    @property
    def ship(self) -> ShipCosts:
        return self.prices.ship

    def hours_at(self, usd_per_h: float) -> float:
        """The best hours at sea where an hour in port is worth this much."""
        return sailing_h(self.stretches, usd_per_h - self.ship.idle_usd_per_h)

    def usd(self, ships: int, hours: float) -> float:
        """The week's cost with at most this many hours at sea, before any extra for handling cargo."""
        idle_usd_per_h = self.ship.idle_usd_per_h
        usd = (
            self.fixed_usd
            + self.fixed_extra_usd
            + ships * (self.ship.ship_usd + HOURS_PER_WEEK * idle_usd_per_h)
        )
        for (nm, zone, _, extra_usd), kn in zip(self.stretches, self._speeds(hours), strict=True):
            usd += nm * (zone.usd_per_nm_kn2 * kn * kn + (extra_usd - idle_usd_per_h) / kn)
        return usd

    def co2_t(self, ships: int, hours: float) -> float:
        """The week's CO2 at the speeds of `usd`."""
        co2 = self.ship.co2
        return HOURS_PER_WEEK * ships * (co2.t_per_h + co2.idle_t_per_h) + sum(
            each.nm * (each.t_per_nm_kn2 * kn * kn - co2.idle_t_per_h / kn)
            for each, kn in zip(self.stretches, self._speeds(hours), strict=True)
        )

    @property
    def most_co2_t(self) -> float:
        """What the rating allows; infinite where it is no rule."""
        nm = sum(each.nm for each in self.stretches)
        return self.ship.co2.most_t_per_nm * nm if nm else math.inf

    def legs(self, problem: Problem, rotation: Rotation, hours: float) -> tuple[Leg, ...]:
        """The legs that sail at least cost within this many hours."""
        kn = self._speeds(hours)
        return tuple(
            Leg(problem.passages_between(*ends)[choice], kn[2 * pair], max(kn[2 * pair : 2 * pair + 2]))
            for ends, choice, pair in zip(leg_ends(rotation), self.choices, self.pair, strict=True)
        )

    def _speeds(self, hours: float) -> list[float]:
        return cheapest_speeds(self.stretches, hours, -self.ship.idle_usd_per_h)


def round_trip(problem: Problem, number: int, prices: RotationPrices, route: Route) -> RoundTrip:
    given, pair = problem.parameters, [0] * len(route.choices)
    stretches: tuple[Stretch, ...] = ()
    for at, legs in enumerate(_sailed_alike(problem, prices)):
        ship, nm, eca_nm = prices.legs[legs[0]], float(route.nm[legs].sum()), float(route.eca_nm[legs].sum())
        stretches += zone_stretches(ship, nm, eca_nm, prices.sea_extra_usd_per_h(ship))
        for leg in legs:
            pair[leg] = at
    if problem.speed_rule == SpeedRule.ONE:
        stretches, pair = at_one_speed(stretches), [0] * len(pair)
    return RoundTrip(
        vessel=number,
        prices=prices,
        choices=route.choices,
        stretches=stretches,
        pair=pair,
        fixed_h=math.fsum(prices.call_h) + given.buffer_h,
        fixed_usd=route.fees_usd,
        fixed_extra_usd=fixed_extra_usd(prices, given.buffer_h * shares_of_miles(route)),
        fastest_h=sailing_h(stretches, math.inf),
    )


def shares_of_miles(route: Route) -> Floats:
    nm = route.nm
    return nm / nm.sum() if nm.sum() else np.full(len(nm), 1 / len(nm))


def fixed_extra_usd(prices: RotationPrices, least_wait_h: Floats) -> float:
    in_port_usd = sum(map(mul, prices.call_h, prices.port_extra_usd_per_h), 0.0)
    return in_port_usd + float(least_wait_h @ prices.wait_extra_usd_per_h)


def _sailed_alike(problem: Problem, prices: RotationPrices) -> list[list[int]]:
    """The legs that have the same prices, and so the same speeds.

    Where ECA fuel is the cheaper, a leg's price depends on its miles in ECAs. The paper's model has one pair
    of speeds even then.
    """
    goes_by_leg = problem.is_regulated and problem.speed_rule == SpeedRule.TWO
    alike: dict[object, list[int]] = defaultdict(list)
    for leg, ship in enumerate(prices.legs):
        alike[leg if goes_by_leg and ship.one_speed else ship].append(leg)
    return list(alike.values())
