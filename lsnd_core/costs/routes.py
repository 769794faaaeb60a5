"""The routes by which a class may sail a rotation. A route is a passage for each leg.

Routes multiply with the legs, so they are built up a leg at a time, and those that cannot win are dropped.
Let an hour at sea have any price. A passage then costs its fees and, for each mile, the least that fuel and
time can come to. A route that is no dearer than another at every price is no dearer in any number of hours.
"""

import math
from typing import NamedTuple

import numpy as np

from lsnd_core.costs.legs import call_fees_usd, passage_costs
from lsnd_core.costs.rotation import rotation_prices
from lsnd_core.costs.ships import ShipCosts
from lsnd_core.model.constants import Floats, Ints
from lsnd_core.model.design import Design, leg_ends
from lsnd_core.model.problem import Problem

MOST_ROUTES, MOST_TIMED_ROUTES = 256, 32  # of one rotation and class
_PRICES = 12  # of an hour, at which routes are ranked where there are too many


class Route(NamedTuple):
    """The arrays have an entry for each leg."""

    choices: list[int]  # which of its passages each leg takes
    nm: Floats
    eca_nm: Floats
    fees_usd: float  # calls and canals


class Router:
    """Finds the routes of one vessel class."""

    def __init__(self, problem: Problem, vessel: int) -> None:
        self._problem, self.vessel = problem, vessel
        self._passages = np.stack(passage_costs(problem, vessel), axis=-1)  # [choice, from, to, figure]
        self._call_usd = call_fees_usd(problem, vessel)
        self.is_exhaustive = True  # until a route that might have been the best is left out

    def routes(self, design: Design) -> list[Route]:
        """Those that may be the best where only the round trip's hours matter, shortest first."""
        return self._combined(design, self._offered(design), MOST_ROUTES, by_totals=True)

    def timed_routes(self, design: Design) -> list[Route]:
        """Those that may be the best where each leg's hours matter, shortest first."""
        offered = self._offered(design)
        if math.prod(map(len, offered)) > MOST_TIMED_ROUTES and all(map(len, offered)):
            ships = rotation_prices(self._problem, self.vessel, design).legs
            offered = [
                choices[_undominated({ship: self._passages[choices, start, end]})]
                for ship, choices, (start, end) in zip(ships, offered, leg_ends(design.rotation), strict=True)
            ]
            # A passage also shifts the buffer between legs, and a leg may have speeds of its own.
            self.is_exhaustive &= not (self._problem.parameters.buffer_h or design.legs)
        return self._combined(design, offered, MOST_TIMED_ROUTES, by_totals=False)

    def _offered(self, design: Design) -> list[Ints]:
        """The passages of each leg that the class may take and the design allows."""
        passages, offered = self._problem.passages, []
        for leg, (start, end) in enumerate(leg_ends(design.rotation)):
            allowed = np.isfinite(self._passages[:, start, end, 0])
            if passages and design.passages and design.passages[leg] is not None:
                allowed &= passages.name[:, start, end] == design.passages[leg]
            offered.append(np.flatnonzero(allowed))
        return offered

    def _combined(self, design: Design, offered: list[Ints], most: int, *, by_totals: bool) -> list[Route]:
        if not all(map(len, offered)):
            return []
        starts, ends = np.array(leg_ends(design.rotation)).T
        routes = np.array([[choices[0] for choices in offered]])
        open_legs = [leg for leg, choices in enumerate(offered) if len(choices) > 1]
        ships = rotation_prices(self._problem, self.vessel, design).legs if open_legs else []
        alike = {ship: np.array([other == ship for other in ships]) for ship in dict.fromkeys(ships)}
        for leg in open_legs:
            known = len(routes)
            routes = np.repeat(routes, len(offered[leg]), axis=0)
            routes[:, leg] = np.tile(offered[leg], known)
            ways = self._passages[routes, starts, ends]
            totals = {ship: ways[:, legs].sum(axis=1) for ship, legs in alike.items()}
            kept = _undominated(totals) if by_totals else np.argsort(ways[..., 0].sum(axis=1), kind="stable")
            if len(kept) > most:
                likeliest = _likeliest({ship: own[kept] for ship, own in totals.items()}, most)
                kept, self.is_exhaustive = kept[likeliest], False
            routes = routes[kept]
        calls_usd = self._call_usd[starts].sum()
        return [
            Route(choices, nm, eca_nm, float(canal_usd.sum() + calls_usd))
            for choices in routes.tolist()
            for nm, eca_nm, canal_usd in [self._passages[choices, starts, ends].T]
        ]


def _undominated(totals: dict[ShipCosts, Floats]) -> Ints:
    """The routes that no other matches at every price, shortest first.

    `totals` has each route's miles, ECA miles and fees, over the legs that have each set of prices.
    """
    extremes = [values for ship, ways in totals.items() for values in _extremes(ship, ways)]
    order = np.lexsort(extremes[::-1])
    matches = np.logical_and.reduce([values[order, None] <= values[order] for values in extremes])
    kept = order[~np.triu(matches, 1).any(axis=0)]
    nm = np.sum([ways[:, 0] for ways in totals.values()], axis=0)
    return np.asarray(kept[np.argsort(nm[kept], kind="stable")])


def _extremes(ship: ShipCosts, ways: Floats) -> tuple[Floats, ...]:
    """Figures such that a route that has no more of any is no dearer at any price.

    As the price of an hour rises, a mile's cost rises without limit. What an ECA adds to that goes from the
    difference of the bills at the least speed to their difference at the most. So the extremes decide.
    """
    (nm, eca_nm, fees_usd), open_sea, eca = ways.T, ship.open_sea, ship.eca
    open_usd, eca_usd = (
        z.usd_per_nm_kn2 * z.min_kn**2 - ship.idle_usd_per_h / z.min_kn for z in (open_sea, eca)
    )
    slowest_usd = fees_usd + (nm - eca_nm) * open_usd + eca_nm * eca_usd
    if (open_sea.min_kn, open_sea.max_kn) == (eca.min_kn, eca.max_kn):
        more_usd = (eca.usd_per_nm_kn2 - open_sea.usd_per_nm_kn2) * (eca.max_kn**2 - eca.min_kn**2)
        return nm, slowest_usd, slowest_usd + eca_nm * more_usd
    return nm - eca_nm, eca_nm, slowest_usd


def _likeliest(totals: dict[ShipCosts, Floats], most: int) -> Ints:
    """The first route, and those that come nearest to being the cheapest at some price of an hour."""
    dearest = max(ship.open_sea for ship in totals)
    prices = 2 * dearest.usd_per_nm_kn2 * np.linspace(0, 1.5 * dearest.max_kn, _PRICES) ** 3
    usd = np.zeros(1)
    for ship, ways in totals.items():
        nm, eca_nm, fees_usd = ways.T[:, :, None]
        usd = usd + fees_usd
        for miles, zone in (nm - eca_nm, ship.open_sea), (eca_nm, ship.eca):
            kn = np.array([zone.speed_at(price) for price in prices])
            usd = usd + miles * (zone.usd_per_nm_kn2 * kn**2 + (prices - ship.idle_usd_per_h) / kn)
    regret_usd = (usd - usd.min(axis=0)).min(axis=1)
    regret_usd[0] = -1.0
    return np.sort(np.argsort(regret_usd, kind="stable")[:most])


def routers(problem: Problem) -> list[Router]:
    return [Router(problem, vessel) for vessel in range(len(problem.vessels))]
