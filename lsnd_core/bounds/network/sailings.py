"""What one sailing of a leg costs, where a ship can be chartered by the hour."""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsnd_core.costs.legs import call_fees_usd, passage_costs
from lsnd_core.costs.shares import voyage_share
from lsnd_core.costs.ships import ShipCosts, ship_costs
from lsnd_core.model.constants import HOURS_PER_WEEK, Floats
from lsnd_core.model.problem import Problem
from lsnd_core.model.regulation import INSIDE, OUTSIDE, SKIPPED

BARRED_USD = 1e30


class Sailing(NamedTuple):
    """A call and the passage after it. Both arrays are [from, to]."""

    usd: Floats  # BARRED_USD where the class may not go
    hours: Floats


class _Scope(NamedTuple):
    """The legs that may lie on one kind of voyage, such as one into the EEA, and what they then cost."""

    ship: ShipCosts
    port_usd_per_h: Floats  # [from]
    applies: NDArray[np.bool_]  # [from, to]


class ClassSailings:
    """A leg at a skipped port pays the least that any calls around it could make it."""

    def __init__(self, problem: Problem, number: int) -> None:
        self._call_h, self._call_usd = problem.hours_per_call, call_fees_usd(problem, number)
        self._passages, self._scopes = passage_costs(problem, number), []
        scope = np.full(len(problem.ports), OUTSIDE) if problem.port_scope is None else problem.port_scope
        may_be = {False: scope != INSIDE, True: scope != OUTSIDE}
        for starts_inside, ends_inside in product(may_be, may_be):
            if (applies := np.outer(may_be[starts_inside], may_be[ends_inside])).any():
                shares = voyage_share(problem, starts_inside, ends_inside), float(starts_inside)
                at_sea, in_port = (ship_costs(problem, number, share=share) for share in shares)
                port_usd = np.where(scope == SKIPPED, at_sea.still_usd_per_h, in_port.still_usd_per_h)
                self._scopes.append(_Scope(at_sea, port_usd, applies))
        self.least_port_usd_per_h = min(float(each.port_usd_per_h.min()) for each in self._scopes)

    def cheapest(self, extra_usd_per_h: float) -> Sailing:
        """By the best passages and speeds if an hour cost this much more. The extra is not in the cost."""
        usd, hours = np.concatenate(
            [self._by_passage(each, extra_usd_per_h) for each in self._scopes], axis=1
        )
        cheapest = (usd + extra_usd_per_h * hours).argmin(axis=0)[None]
        return Sailing(*(np.take_along_axis(values, cheapest, axis=0)[0] for values in (usd, hours)))

    def _by_passage(self, scope: _Scope, extra_usd_per_h: float) -> tuple[Floats, Floats]:
        (all_nm, eca_nm, canal_usd), ship = self._passages, scope.ship
        barred = (
            np.isinf(all_nm)
            | np.eye(len(self._call_usd), dtype=bool)
            | (ship.max_ships == 0)
            | ~scope.applies
        )
        sea_usd_per_h, hours = ship.ship_usd / HOURS_PER_WEEK, self._call_h[:, None] + np.zeros(barred.shape)
        usd = canal_usd + self._call_usd[:, None] + hours * scope.port_usd_per_h[:, None]
        for zone_nm, zone in (all_nm - eca_nm, ship.open_sea), (eca_nm, ship.eca):
            nm, kn = np.where(barred, 0.0, zone_nm), zone.speed_at(sea_usd_per_h + extra_usd_per_h)
            usd += nm * (zone.usd_per_nm_kn2 * kn**2 + sea_usd_per_h / kn)
            hours += nm / kn
        usd[barred] = BARRED_USD
        return usd, hours
