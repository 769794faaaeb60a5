"""A class's prices along one rotation, where the share that pays regional charges differs from leg to leg."""

from typing import NamedTuple

from lsnd_core.costs.shares import shares_of
from lsnd_core.costs.ships import ShipCosts, ship_costs
from lsnd_core.model.constants import HOURS_PER_WEEK
from lsnd_core.model.design import Design
from lsnd_core.model.problem import Problem


class RotationPrices(NamedTuple):
    """Spare hours are waited where they cost least. Every other hour is priced as an extra over those."""

    ship: ShipCosts  # on the legs where waiting costs least
    legs: list[ShipCosts]
    port_extra_usd_per_h: list[float]  # [call]; negative at a port that pays less than any leg
    call_h: list[float]  # before any cargo is handled

    @property
    def wait_extra_usd_per_h(self) -> list[float]:
        return [leg.still_usd_per_h - self.ship.still_usd_per_h for leg in self.legs]

    def sea_extra_usd_per_h(self, leg: ShipCosts) -> float:
        return (leg.ship_usd - self.ship.ship_usd) / HOURS_PER_WEEK


def rotation_prices(problem: Problem, number: int, design: Design) -> RotationPrices:
    calls, legs = shares_of(problem, design.rotation)
    ships = {share: ship_costs(problem, number, design, share) for share in {*calls, *legs}}
    least = min((ships[share] for share in sorted(set(legs))), key=lambda ship: ship.still_usd_per_h)
    in_port = [ships[share].still_usd_per_h - least.still_usd_per_h for share in calls]
    call_h = [problem.hours_per_call.item(port) for port in design.rotation]
    return RotationPrices(least, [ships[share] for share in legs], in_port, call_h)
