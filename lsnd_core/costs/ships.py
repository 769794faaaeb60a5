"""What a vessel class costs at a scenario's prices, and how many of its ships may sail how fast."""

import math
from typing import NamedTuple

from lsnd_core.costs.fuel import fuel_prices
from lsnd_core.model.constants import SLACK_KN
from lsnd_core.model.problem import Design, Problem, SpeedRule, Vessel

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


class ShipCosts(NamedTuple):
    capacity_teu: float
    ship_usd: float  # a week's charter and auxiliary fuel
    idle_usd_per_h: float  # on top of that, for each hour not sailing
    min_ships: int
    max_ships: float  # on one service; infinite without a limit, and 0 if the class cannot be used
    one_speed: bool  # whether a leg's two zones must have the same speed
    open_sea: ZoneCosts
    eca: ZoneCosts


def ship_costs(problem: Problem, number: int, fixed: Design = _NOTHING_FIXED) -> ShipCosts:
    """The class's costs, within whatever the design fixes."""
    vessel, (open_usd, eca_usd) = problem.vessels[number], fuel_prices(problem)
    t_per_nm_kn2 = vessel.main_fuel_t_per_day / 24 / vessel.design_speed_kn**3
    open_kn, eca_kn = _speed_ranges(problem.speed_rule, vessel, fixed)
    limits = vessel.available, problem.parameters.max_ships, fixed.ships
    max_ships = min((limit for limit in limits if limit is not None), default=math.inf)
    has_speeds = all(least <= most + SLACK_KN / 2 for least, most in (open_kn, eca_kn))
    return ShipCosts(
        capacity_teu=vessel.capacity_teu,
        ship_usd=7 * (vessel.charter_usd_per_day + vessel.aux_fuel_t_per_day * eca_usd),
        idle_usd_per_h=vessel.idle_fuel_t_per_day / 24 * eca_usd,
        min_ships=fixed.ships or 1,
        max_ships=max_ships if has_speeds and fixed.vessel in (None, number) else 0,
        # Cheaper fuel inside ECAs would call for more speed there, which the model forbids.
        one_speed=problem.speed_rule != SpeedRule.TWO or (eca_usd < open_usd and open_kn == eca_kn),
        open_sea=ZoneCosts(max(t_per_nm_kn2 * open_usd, _LEAST_PRICE), *open_kn),
        eca=ZoneCosts(max(t_per_nm_kn2 * eca_usd, _LEAST_PRICE), *eca_kn),
    )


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
