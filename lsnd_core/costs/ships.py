"""What a vessel class costs at a scenario's prices, and how many of its ships may sail how fast."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from lsnd_core.costs.fuel import usd_per_quoted_t
from lsnd_core.model.constants import HOURS_PER_WEEK, SLACK_KN
from lsnd_core.model.design import Design
from lsnd_core.model.problem import Problem, SpeedRule, Vessel

_LEAST_PRICE = 1e-15  # Free fuel still needs a finite speed for each price of an hour.
_NOTHING_FIXED = Design(())


class ZoneCosts(NamedTuple):
    """The open sea, or the ECAs."""

    usd_per_nm_kn2: float  # The main engine's bill for a mile is this times speed squared.
    min_kn: float
    max_kn: float

    def allowed(self, kn: float) -> float:
        return min(max(kn, self.min_kn), self.max_kn)

    def speed_at(self, usd_per_h: float) -> float:
        """The speed at which an hour saved costs this much."""
        return self.allowed(math.cbrt(usd_per_h / 2 / self.usd_per_nm_kn2))


class Emissions(NamedTuple):
    """A ship's CO2."""

    open_t_per_nm_kn2: float
    eca_t_per_nm_kn2: float
    t_per_h: float
    idle_t_per_h: float  # on top of that, for each hour not sailing
    most_t_per_nm: float  # over a round trip; infinite unless its rating is a rule


class ShipCosts(NamedTuple):
    capacity_teu: float
    ship_usd: float  # a week's charter and auxiliary fuel
    idle_usd_per_h: float  # on top of that, for each hour not sailing
    min_ships: int
    max_ships: float  # on one service; infinite without a limit, and 0 if the class cannot be used
    one_speed: bool  # whether a leg's two zones must have the same speed
    open_sea: ZoneCosts
    eca: ZoneCosts
    co2: Emissions

    @property
    def still_usd_per_h(self) -> float:
        """All that an hour in port or waiting costs."""
        return self.ship_usd / HOURS_PER_WEEK + self.idle_usd_per_h


class Ownership(NamedTuple):
    """What owning ships adds to a class's weekly cost, in which `ShipCosts` has every ship as chartered."""

    ships: int
    idle_usd: float  # if none of them sails
    saving_usd: float  # for each that sails, in place of lying idle while another is chartered

    def usd(self, sailing: float) -> float:
        """Convex in the ships that sail, unless the saving is negative."""
        return self.idle_usd - self.saving_usd * min(sailing, self.ships)


def ownership(vessel: Vessel) -> Ownership:
    own_usd = vessel.charter_usd_per_day if vessel.owned_usd_per_day is None else vessel.owned_usd_per_day
    saving_usd = 7 * (vessel.charter_usd_per_day + vessel.idle_usd_per_day - own_usd) * bool(vessel.owned)
    return Ownership(vessel.owned, 7 * vessel.idle_usd_per_day * vessel.owned, saving_usd)


def ownership_usd(problem: Problem, fleets: Iterable[tuple[int, int]]) -> float:
    """Over all classes, where each service sails with a class and a number of ships."""
    sailing = [0] * len(problem.vessels)
    for number, ships in fleets:
        sailing[number] += ships
    return sum(map(Ownership.usd, map(ownership, problem.vessels), sailing))


def ship_costs(
    problem: Problem, number: int, fixed: Design = _NOTHING_FIXED, share: float = 0.0
) -> ShipCosts:
    """The class's costs, within whatever the design fixes, where `share` of its burn pays regional charges.

    All of them are linear in the share.
    """
    vessel = problem.vessels[number]
    open_fuel, eca_fuel = problem.fuels_of(vessel)
    open_usd, eca_usd = (usd_per_quoted_t(problem, fuel, share) for fuel in (open_fuel, eca_fuel))
    open_co2, eca_co2 = (fuel.co2_t_per_t * fuel.t_per_quoted_t for fuel in (open_fuel, eca_fuel))
    t_per_nm_kn2 = vessel.main_fuel_t_per_day / 24 / vessel.design_speed_kn**3
    open_kn, eca_kn = _speed_ranges(problem.speed_rule, vessel, fixed)
    limits = vessel.available, problem.parameters.max_ships, fixed.ships
    max_ships = min((limit for limit in limits if limit is not None), default=math.inf)
    has_speeds = all(least <= most + SLACK_KN / 2 for least, most in (open_kn, eca_kn))
    can_sail = has_speeds and open_fuel.allowed and eca_fuel.allowed
    return ShipCosts(
        capacity_teu=vessel.capacity_teu,
        ship_usd=7 * (vessel.charter_usd_per_day + vessel.aux_fuel_t_per_day * eca_usd),
        idle_usd_per_h=vessel.idle_fuel_t_per_day / 24 * eca_usd,
        min_ships=fixed.ships or 1,
        max_ships=max_ships if can_sail and fixed.vessel in (None, number) else 0,
        # Cheaper fuel inside ECAs would call for more speed there, which the model forbids.
        one_speed=problem.speed_rule != SpeedRule.TWO or (eca_usd < open_usd and open_kn == eca_kn),
        open_sea=ZoneCosts(max(t_per_nm_kn2 * open_usd, _LEAST_PRICE), *open_kn),
        eca=ZoneCosts(max(t_per_nm_kn2 * eca_usd, _LEAST_PRICE), *eca_kn),
        co2=Emissions(
            t_per_nm_kn2 * open_co2,
            t_per_nm_kn2 * eca_co2,
            vessel.aux_fuel_t_per_day / 24 * eca_co2,
            vessel.idle_fuel_t_per_day / 24 * eca_co2,
            _most_t_per_nm(problem, vessel),
        ),
    )


def _most_t_per_nm(problem: Problem, vessel: Vessel) -> float:
    law, rating = problem.law, problem.parameters.min_cii_rating
    if rating is None or not vessel.dwt:
        return math.inf
    return law.cii_ratio(rating) * law.cii_required(vessel.dwt) * vessel.dwt / 1e6


def _speed_ranges(rule: SpeedRule, vessel: Vessel, fixed: Design) -> tuple[tuple[float, float], ...]:
    """The least and most speed on the open sea and in ECAs. A range that is upside down is empty."""
    least, most = vessel.min_speed_kn, vessel.max_speed_kn
    if rule == SpeedRule.DESIGN:
        least, most = max(least, vessel.design_speed_kn), min(most, vessel.design_speed_kn)
    eca_kn, open_kn = fixed.speed_eca_kn, fixed.speed_open_kn
    open_range = max(least, eca_kn or least, open_kn or least), min(most, open_kn or most)
    eca_range = max(least, eca_kn or least), min(most, eca_kn or most, open_kn or most)
    if rule == SpeedRule.TWO:
        return open_range, eca_range
    return ((open_range[0], eca_range[1]),) * 2
