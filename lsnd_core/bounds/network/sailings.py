"""What one sailing of a leg costs, where a ship can be chartered by the hour."""

from typing import NamedTuple

import numpy as np

from lsnd_core.costs.ships import ShipCosts
from lsnd_core.model.constants import HOURS_PER_WEEK, Floats

BARRED_USD = 1e30


class Sailing(NamedTuple):
    """A call and the passage after it. Both arrays are [from, to]."""

    usd: Floats  # BARRED_USD where the class may not go
    hours: Floats


def port_usd_per_h(ship: ShipCosts) -> float:
    return ship.ship_usd / HOURS_PER_WEEK + ship.idle_usd_per_h


def cheapest_sailing(
    call_h: float, ship: ShipCosts, passages: tuple[Floats, ...], call_usd: Floats, extra_usd_per_h: float
) -> Sailing:
    """By the passages and speeds that would be cheapest if an hour cost this much more.

    `passages` are the class's `passage_costs`. The extra is not in the cost.
    """
    all_nm, eca_nm, canal_usd = passages
    barred = np.isinf(all_nm) | np.eye(len(call_usd), dtype=bool) | (ship.max_ships == 0)
    sea_usd_per_h, hours = ship.ship_usd / HOURS_PER_WEEK, np.full(barred.shape, call_h, float)
    usd = canal_usd + call_usd[:, None] + hours * port_usd_per_h(ship)
    for zone_nm, zone in (all_nm - eca_nm, ship.open_sea), (eca_nm, ship.eca):
        nm, kn = np.where(barred, 0.0, zone_nm), zone.speed_at(sea_usd_per_h + extra_usd_per_h)
        usd += nm * (zone.usd_per_nm_kn2 * kn**2 + sea_usd_per_h / kn)
        hours += nm / kn
    usd[barred] = BARRED_USD
    cheapest = (usd + extra_usd_per_h * hours).argmin(axis=0)[None]
    return Sailing(*(np.take_along_axis(values, cheapest, axis=0)[0] for values in (usd, hours)))
