"""The ways to run a given rotation: by which class, with how many ships, and what each speed costs."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lsnd_core.costs.rates import Chart
from lsnd_core.model.problem import HOURS_PER_WEEK, Design, Problem, SpeedRule, speed_ranges
from lsnd_core.pricing.rules import SLACK_H, SLACK_KN

_LEAST_PRICE = 1e-15  # Free fuel still needs a finite speed for each price of an hour.


class Zone(NamedTuple):
    nm: float
    usd_per_nm_kn2: float  # main fuel and its carbon
    min_kn: float
    max_kn: float

    def allowed(self, kn: float) -> float:
        return min(max(kn, self.min_kn), self.max_kn)

    def speed_for(self, hours: float) -> float:
        return self.allowed(self.nm / hours) if hours > 0 else self.max_kn

    def speed_at(self, usd_per_h: float) -> float:
        """The speed at which an hour saved costs this much."""
        return self.allowed(math.cbrt(usd_per_h / 2 / self.usd_per_nm_kn2))


class RoundTrip(NamedTuple):
    """A rotation as one class sails it. Its cost is convex in the hours at sea, and falls with them."""

    vessel: int
    capacity_teu: float
    open_sea: Zone
    eca: Zone  # Where the two speeds must be equal, both zones have the trip's mean price of a mile.
    fixed_h: float  # calls, pilotage and buffer
    fixed_usd: float  # calls and canals
    ship_usd: float  # a ship's week, as if it lay idle throughout
    idle_usd_per_h: float

    @property
    def fastest_h(self) -> float:
        return self.open_sea.nm / self.open_sea.max_kn + self.eca.nm / self.eca.max_kn

    @property
    def slowest_h(self) -> float:
        return self.open_sea.nm / self.open_sea.min_kn + self.eca.nm / self.eca.min_kn

    def hours_at(self, usd_per_h: float) -> float:
        """The best hours at sea where an hour in port is worth this much."""
        usd_per_h -= self.idle_usd_per_h
        return sum(zone.nm / zone.speed_at(usd_per_h) for zone in (self.open_sea, self.eca))

    def speeds(self, hours: float) -> tuple[float, float]:
        """The cheapest speeds, in ECAs and outside, that take at most this long."""
        open_sea, eca = self.open_sea, self.eca
        if hours >= self.slowest_h or not self.slowest_h:
            return eca.min_kn, open_sea.min_kn
        ratio = math.cbrt(open_sea.usd_per_nm_kn2 / eca.usd_per_nm_kn2)
        free_kn = (open_sea.nm + eca.nm / ratio) / max(hours, self.fastest_h)
        if ratio == 1 and (open_sea.min_kn, open_sea.max_kn) == (eca.min_kn, eca.max_kn):
            return (eca.allowed(free_kn),) * 2
        eca_kn, open_kn = eca.allowed(ratio * free_kn), free_kn
        # When one speed meets a limit, the other follows from the hours left.
        if eca_kn != ratio * free_kn and open_sea.nm:
            left_h = hours - eca.nm / eca_kn
            open_kn = open_sea.nm / left_h if left_h > 0 else math.inf
        if open_kn != open_sea.allowed(open_kn) and eca.nm:
            eca_kn = eca.speed_for(hours - open_sea.nm / open_sea.allowed(open_kn))
        return eca_kn, max(eca_kn, open_sea.allowed(open_kn))

    def usd(self, ships: int, hours: float) -> float:
        """The week's cost with at most this many hours at sea."""
        usd = self.fixed_usd + ships * self.ship_usd
        for zone, kn in zip((self.eca, self.open_sea), self.speeds(hours), strict=True):
            usd += zone.nm * (zone.usd_per_nm_kn2 * kn * kn - self.idle_usd_per_h / kn)
        return usd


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


def options(problem: Problem, charts: Sequence[Chart], service: int, design: Design) -> Iterator[Option]:
    """Every legal way to run the design, but for fleets that could only add idle ships."""
    given = problem.parameters
    for number, vessel in enumerate(problem.vessels):
        if design.vessel not in (None, number) or not (trip := round_trip(problem, charts, number, design)):
            continue
        # No call lifts more than two shiploads, and no TEU is lifted twice at one call.
        lifts = len(design.rotation) * min(2 * vessel.capacity_teu, problem.lots.teu.sum())
        fewest = _ships(trip.fixed_h + trip.fastest_h)
        most = _ships(trip.fixed_h + trip.slowest_h + lifts * given.hours_per_lift)
        limit = min((n for n in (vessel.available, given.max_ships) if n is not None), default=math.inf)
        for ships in range(fewest, most + 1) if design.ships is None else [design.ships]:
            if fewest <= ships <= limit:
                yield Option(service, trip, ships)


def round_trip(problem: Problem, charts: Sequence[Chart], number: int, design: Design) -> RoundTrip | None:
    """None where drafts, canals or the design's speeds rule the class out."""
    given, vessel, chart = problem.parameters, problem.vessels[number], charts[number]
    legs = design.rotation, design.rotation[1:] + design.rotation[:1]
    nm, eca_nm = float(chart.nm[legs].sum()), float(chart.eca_nm[legs].sum())
    open_kn, eca_kn = speed_ranges(problem.speed_rule, vessel, design)
    if math.isinf(nm) or any(least > most + SLACK_KN / 2 for least, most in (open_kn, eca_kn)):
        return None
    open_usd_per_t, eca_usd_per_t = given.burnt_usd_per_t
    burn = vessel.fuel_t_per_nm_kn2
    open_usd, eca_usd = (max(burn * usd, _LEAST_PRICE) for usd in (open_usd_per_t, eca_usd_per_t))
    # Cheaper fuel inside ECAs would call for more speed there, which the model forbids.
    if nm and (problem.speed_rule != SpeedRule.TWO or (eca_usd < open_usd and open_kn == eca_kn)):
        open_usd = eca_usd = (open_usd * (nm - eca_nm) + eca_usd * eca_nm) / nm
    lying_t_per_day = vessel.aux_fuel_t_per_day + vessel.idle_fuel_t_per_day
    return RoundTrip(
        vessel=number,
        capacity_teu=vessel.capacity_teu,
        open_sea=Zone(max(nm - eca_nm, 0.0), open_usd, *open_kn),
        eca=Zone(eca_nm, eca_usd, *eca_kn),
        fixed_h=len(design.rotation) * given.hours_per_call + given.buffer_h,
        fixed_usd=float(chart.canal_usd[legs].sum() + chart.call_usd[list(design.rotation)].sum()),
        ship_usd=7 * (vessel.charter_usd_per_day + lying_t_per_day * eca_usd_per_t),
        idle_usd_per_h=vessel.idle_fuel_t_per_day / 24 * eca_usd_per_t,
    )


def _ships(hours: float) -> int:
    return max(1, math.ceil((hours - SLACK_H / 2) / HOURS_PER_WEEK))
