"""A bound on every network's profit: ships are chartered by the hour and filled by the slot.

Each class sails each leg any number of times a week, whole or not, by any passage and at any speeds. It
leaves a port as often as it arrives, within its fleet's hours. A port's share of cargo served is at most its
calls. Cargo takes any path and changes ship for nothing.
Every network is such a plan, at no less than its profit.

HiGHS suggests prices for those rules, from a program whose columns are generated. The bound is computed from
the prices alone, so it holds for any.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import highspy
import numpy as np

from lsnd_core.bounds.network.sailings import BARRED_USD, ClassSailings
from lsnd_core.costs.cargo import margins_usd, rejection_usd
from lsnd_core.highs import new_highs, run
from lsnd_core.model.constants import HOURS_PER_WEEK, Floats, Ints
from lsnd_core.model.problem import Problem
from lsnd_core.network.exact.paths import shorten

_NEAR = 1e-5  # The program stops within this share of the cargo's margins from its bound.
_ROUNDING = 1e-11  # allowed for, as a share of the same
_MOST_ROUNDS = 400
_ITERATIONS_A_RUN = 2000  # HiGHS returns after these, to be stopped.
_MOST_COLUMNS = 2000  # of each kind, in a round
_STEPS = 0.3, 1.0  # from the best prices so far towards the program's, until one finds a column
_TIE_USD = 1e-8  # a leg, so that no path goes round in free circles

_Entries = tuple[Ints, Ints, Floats]  # columns, rows and amounts


class _Prices(NamedTuple):
    """In the order of the program's rows."""

    hour: Floats  # [class], for its fleet being limited
    ship: Floats  # [class, port], for a ship's leaving, and paid back on its arrival
    origin: Floats  # [port], for all its exports, and paid back for each call
    destination: Floats


class _Sailings(NamedTuple):
    """Arrays of [class, from, to], at the best speeds for some prices."""

    usd: Floats
    hours: Floats
    net_usd: Floats  # with the prices


class SlotBound:
    def __init__(self, problem: Problem) -> None:
        self._problem, given, lots = problem, problem.parameters, problem.lots
        self._ports, self._classes = len(problem.ports), len(problem.vessels)
        self._by_class = [ClassSailings(problem, number) for number in range(self._classes)]
        self._capacity_teu = np.array([vessel.capacity_teu for vessel in problem.vessels])
        most_ships = given.max_services * (given.max_ships or math.inf)
        ships = [most_ships if v.available is None else min(most_ships, v.available) for v in problem.vessels]
        self._fleet_h = HOURS_PER_WEEK * np.array(ships, float)
        self._most_sailings = float(given.max_calls_per_port * given.max_services)  # of one leg
        hour_usd = min(each.least_port_usd_per_h for each in self._by_class)
        handling_h = problem.hours_per_lift[lots.origin] + problem.hours_per_lift[lots.destination]
        self._margin_usd = margins_usd(problem) - handling_h * hour_usd
        self._shares = [  # of its port's exports, and imports, that a TEU of each lot is
            1 / np.maximum(np.bincount(end, lots.teu, self._ports), 1.0)[end]
            for end in (lots.origin, lots.destination)
        ]
        self._rejection_usd = rejection_usd(problem)
        self._size_usd = float(lots.teu @ np.abs(self._margin_usd)) + self._rejection_usd + 1.0
        self._origin_row = self._classes * (1 + self._ports)
        self._lot_row = self._origin_row + 2 * self._ports
        self._highs = new_highs(presolve="off", solver="simplex", simplex_iteration_limit=_ITERATIONS_A_RUN)
        upper = np.concatenate([self._fleet_h, np.zeros(self._lot_row - self._classes), lots.teu])
        lower = np.full(len(upper), -np.inf)
        lower[self._classes : self._origin_row] = 0.0
        self._highs.addRows(len(upper), lower, upper, 0, [], [], [])

    def bounds(self) -> Iterator[float]:
        """The best bound so far, after each short piece of work, until it can fall no further."""
        best_usd, reached_usd = math.inf, -math.inf
        best = duals = np.zeros(self._highs.getNumRow())
        for _ in range(_MOST_ROUNDS):
            columns = self._highs.getNumCol()
            for step in _STEPS:
                trial = best + step * (duals - best)
                bound_usd = self._bound_and_extend(trial, duals)
                if bound_usd < best_usd:
                    best_usd, best = bound_usd, trial
                yield best_usd
                if self._highs.getNumCol() > columns:
                    break
            if self._highs.getNumCol() == columns or best_usd <= reached_usd + _NEAR * self._size_usd:
                return
            while (status := run(self._highs)) == highspy.HighsModelStatus.kIterationLimit:
                yield best_usd
            if status != highspy.HighsModelStatus.kOptimal:
                return
            duals = -np.array(self._highs.getSolution().row_dual)
            reached_usd = -self._highs.getObjectiveValue() - self._rejection_usd

    def _bound_and_extend(self, trial: Floats, duals: Floats) -> float:
        """The bound at the trial prices. What is best at them is added, if it gains at the program's."""
        lots, prices = self._problem.lots, self._prices(trial)
        sailings = self._sailings(prices)
        slot_usd = np.maximum(sailings.net_usd, 0.0) / self._capacity_teu[:, None, None]
        path_usd = slot_usd.min(axis=0) + _TIE_USD
        first_stop = shorten(path_usd, [(port, 0.0) for port in range(self._ports)])
        gains = self._margin_usd - path_usd[lots.origin, lots.destination] + _TIE_USD * self._ports
        gains -= (
            prices.origin[lots.origin] * self._shares[0]
            + prices.destination[lots.destination] * self._shares[1]
        )
        self._add_cargo(np.flatnonzero(gains > 0), first_stop, slot_usd.argmin(axis=0), sailings, duals)
        self._add_empty_sailings(sailings, duals)
        return float(
            lots.teu @ np.maximum(gains, 0.0)
            - self._most_sailings * np.minimum(sailings.net_usd, 0.0).sum()
            + prices.hour @ np.where(np.isinf(self._fleet_h), 0.0, self._fleet_h)
            - self._rejection_usd
            + _ROUNDING * self._size_usd
        )

    def _prices(self, duals: Floats) -> _Prices:
        hour, ship, ends = np.split(duals[: self._lot_row], [self._classes, self._origin_row])
        hour = np.where(np.isinf(self._fleet_h), 0.0, np.maximum(hour, 0.0))
        return _Prices(hour, ship.reshape(self._classes, -1), *np.maximum(ends, 0.0).reshape(2, -1))

    def _sailings(self, prices: _Prices) -> _Sailings:
        each = zip(self._by_class, prices.hour.tolist(), strict=True)
        usd, hours = np.stack([own.cheapest(usd_per_h) for own, usd_per_h in each], axis=1)
        net_usd = usd + prices.hour[:, None, None] * hours - (prices.origin + prices.destination)[:, None]
        return _Sailings(usd, hours, net_usd + prices.ship[:, :, None] - prices.ship[:, None, :])

    def _add_cargo(
        self, lot: Ints, first_stop: Ints, carrier: Ints, sailings: _Sailings, duals: Floats
    ) -> None:
        lots, columns = self._problem.lots, np.arange(len(lot))
        gains = self._margin_usd[lot]
        entries = [
            (columns, self._lot_row + lot, np.ones(len(lot))),
            (columns, self._origin_row + lots.origin[lot], self._shares[0][lot]),
            (columns, self._origin_row + self._ports + lots.destination[lot], self._shares[1][lot]),
        ]
        at, end = lots.origin[lot], lots.destination[lot]
        while len(columns):
            stop = first_stop[at, end]
            leg = carrier[at, stop], at, stop
            share = 1 / self._capacity_teu[leg[0]]
            gains[columns] -= share * sailings.usd[leg]
            entries += [(columns, row, share * amount) for row, amount in self._entries(leg, sailings)]
            columns, at, end = (values[stop != end] for values in (columns, stop, end))
        self._add(gains, lots.teu[lot], np.inf, entries, duals)

    def _add_empty_sailings(self, sailings: _Sailings, duals: Floats) -> None:
        """The cheapest out of each port and into it, for each class."""
        net_usd = sailings.net_usd
        cheapest = net_usd == net_usd.min(axis=2, keepdims=True)
        cheapest |= net_usd == net_usd.min(axis=1, keepdims=True)
        leg = np.nonzero(cheapest & (sailings.usd < BARRED_USD))
        entries = [(np.arange(len(leg[0])), row, amount) for row, amount in self._entries(leg, sailings)]
        self._add(-sailings.usd[leg], 1.0, self._most_sailings, entries, duals)

    def _entries(self, leg: tuple[Ints, ...], sailings: _Sailings) -> list[tuple[Ints, Floats]]:
        """The rows that one sailing of each leg counts in, and by how much."""
        vessel, start, end = leg
        one, ship_row = np.ones(len(start)), self._classes + vessel * self._ports
        calls = [(self._origin_row + offset + start, -one) for offset in (0, self._ports)]
        return [(vessel, sailings.hours[leg]), (ship_row + start, one), (ship_row + end, -one), *calls]

    def _add(
        self, gains: Floats, sizes: Floats | float, upper: float, entries: list[_Entries], duals: Floats
    ) -> None:
        """Add the columns that would gain most at the program's prices, if taken in these sizes."""
        column, row, amount = map(np.concatenate, zip(*entries, strict=True))
        promise_usd = sizes * (gains - np.bincount(column, duals[row] * amount, len(gains)))
        wanted = promise_usd > 1e-9 * self._size_usd
        wanted[np.argsort(-promise_usd, kind="stable")[_MOST_COLUMNS:]] = False
        cells, cell = np.unique((column * len(duals) + row)[wanted[column]], return_inverse=True)
        column, row, amount = *np.divmod(cells, len(duals)), np.bincount(cell, amount[wanted[column]])
        starts, count = np.searchsorted(column, np.flatnonzero(wanted)), wanted.sum()
        limits = np.zeros(count), np.full(count, upper)
        self._highs.addCols(count, -gains[wanted], *limits, len(row), starts, row, amount)
