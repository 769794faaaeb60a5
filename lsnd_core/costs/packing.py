"""The classes' costs as the records that kernels read."""

import math
from collections.abc import Sequence

from lsnd_core.compiled.jit import new_array
from lsnd_core.costs.kernels import Fleet
from lsnd_core.costs.regional import Charges
from lsnd_core.costs.ships import ZoneCosts, ship_costs
from lsnd_core.model.constants import HOURS_PER_WEEK
from lsnd_core.model.design import Design
from lsnd_core.model.problem import Problem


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


def pack_charges(problem: Problem, charges: Charges) -> None:
    """Fill a new record."""
    if problem.port_scope is not None:
        charges.apply, charges.scope[: len(problem.ports)] = True, problem.port_scope
    for number in range(len(problem.vessels)):
        free = charged = ship_costs(problem, number)
        for halves, share in enumerate((0.0, problem.law.one_end_share, 1.0) if charges.apply else ()):
            charged = ship_costs(problem, number, share=share)
            zones = (charged.open_sea, free.open_sea), (charged.eca, free.eca)
            charges.root[number, halves] = [
                math.cbrt(own.usd_per_nm_kn2 / base.usd_per_nm_kn2) for own, base in zones
            ]
        charges.usd_per_h[number] = (charged.ship_usd - free.ship_usd) / HOURS_PER_WEEK
        charges.idle_usd_per_h[number] = charged.idle_usd_per_h - free.idle_usd_per_h
        if math.isfinite((co2 := free.co2).most_t_per_nm):
            charges.counts_co2, charges.most_co2_t_per_nm[number] = True, co2.most_t_per_nm
        charges.co2_t_per_nm_kn2[number] = co2.open_t_per_nm_kn2, co2.eca_t_per_nm_kn2
        charges.co2_t_per_h[number], charges.idle_co2_t_per_h[number] = co2.t_per_h, co2.idle_t_per_h
    if cap := problem.shadow_prices.cap:
        charges.counts_co2 = True
        charges.cap_t, charges.weight_usd_per_t, charges.fine_usd_per_t = cap


def _zone(zone: ZoneCosts) -> tuple[float, ...]:
    return zone.usd_per_nm_kn2, (2 * zone.usd_per_nm_kn2) ** (-1 / 3), zone.min_kn, zone.max_kn
