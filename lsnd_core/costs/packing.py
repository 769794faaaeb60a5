"""The classes' costs as the records that kernels read."""

from collections.abc import Sequence

from lsnd_core.compiled.jit import new_array
from lsnd_core.costs.kernels import Fleet
from lsnd_core.costs.ships import ZoneCosts, ship_costs
from lsnd_core.model.constants import HOURS_PER_WEEK
from lsnd_core.model.problem import Design, Problem


def pack_fleets(problem: Problem, designs: Sequence[Design]) -> list[Fleet]:
    """A fleet for each class within what the first design fixes, then the same for each other design."""
    classes = len(problem.vessels)
    fleets = new_array(Fleet, len(designs) * classes)
    for at in range(len(fleets)):
        ship = ship_costs(problem, at % classes, designs[at // classes])
        fleets[at] = (  # type: ignore[call-overload]
            ship.capacity_teu,
            problem.vessels[at % classes].call_fee_usd,
            ship.ship_usd,
            ship.idle_usd_per_h,
            (ship.ship_usd / HOURS_PER_WEEK) ** (1 / 3),
            ship.min_ships,
            ship.max_ships,
            ship.one_speed,
            _zone(ship.open_sea),
            _zone(ship.eca),
        )
    return fleets


def _zone(zone: ZoneCosts) -> tuple[float, ...]:
    return zone.usd_per_nm_kn2, (2 * zone.usd_per_nm_kn2) ** (-1 / 3), zone.min_kn, zone.max_kn
