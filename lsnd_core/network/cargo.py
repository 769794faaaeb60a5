"""The cargo's side of the flow program: a column for each path that has been worth trying."""

import numpy as np

from lsnd_core.highs import Highs
from lsnd_core.model import Floats, Ints, Problem
from lsnd_core.network.paths import RIDE_NM, Calls, Paths
from lsnd_core.network.tariff import margins_usd
from lsnd_core.plan import Shipment

_LEAST_GAIN_USD = 1e-6  # a TEU
_LEAST_TEU = 1e-8


class Cargo:
    """The program's first rows are its legs, and then each service's hours of handling.

    Most lots only ever need one path, whose upper bound is the demand. A lot gets a row with its second.
    """

    def __init__(self, problem: Problem, calls: Calls, highs: Highs) -> None:
        self._calls, self._highs = calls, highs
        self._teu, self._margin_usd = problem.lots.teu, margins_usd(problem)
        self._ride_h = 2 * problem.parameters.hours_per_lift
        self._lot_row, self._first_column = np.full(len(self._teu), -1), np.full(len(self._teu), -1)
        none = np.empty(0, np.int64)
        self._paths = Paths(none, none, none, none)
        self.columns: Ints = none
        self.gain_usd: Floats = np.empty(0)  # [path], a TEU
        self.nm: Floats = np.empty(0)
        self._path, self._row, self._amount = none, none, np.empty(0)  # the matrix, without the lots' rows

    def improve(self, prices: Floats) -> tuple[float, Paths]:
        """The most that all cargo could gain at these prices of rows, and the new paths that it takes."""
        legs = len(self._calls.nm)
        cheapest = self._calls.cheapest(prices[:legs], self._ride_h * prices[legs:])
        best_usd = self._margin_usd - self._calls.lot_usd(cheapest)
        charges = np.bincount(self._path, prices[self._row] * self._amount, len(self.columns))
        known_usd = np.zeros_like(best_usd)
        np.maximum.at(known_usd, self._paths.lot, self.gain_usd - charges)
        lots = np.flatnonzero((best_usd > known_usd + _LEAST_GAIN_USD) & (self._teu > 0))
        return float(self._teu @ np.maximum(best_usd, known_usd)), self._calls.trace(cheapest, lots)

    def add(self, paths: Paths) -> None:
        calls, count = self._calls, len(paths.lot)
        if not count:
            return
        changes = np.flatnonzero(np.diff(paths.path, prepend=-1) == 0)
        transfers_usd = np.bincount(paths.path[changes], calls.transfer_usd[paths.load[changes]], count)
        gain_usd = self._margin_usd[paths.lot] - transfers_usd
        path, row = calls.legs(paths)
        nm = np.bincount(path, calls.nm[row], count) + RIDE_NM * np.bincount(paths.path)
        if self._ride_h:
            path = np.concatenate([path, paths.path])
            row = np.concatenate([row, len(calls.nm) + calls.service[paths.load]])
        rows = len(calls.nm) + len(calls.length)
        entries, times = np.unique(path * rows + row, return_counts=True)
        path, row = np.divmod(entries, rows)
        amount = times * np.where(row < len(calls.nm), 1.0, self._ride_h)
        columns = self._add_columns(paths.lot, gain_usd, path, row, amount)
        known = len(self.columns)
        joined = zip(self._paths, paths._replace(path=paths.path + known), strict=True)
        self._paths = Paths(*map(np.concatenate, joined))
        self.columns, self.nm = np.append(self.columns, columns), np.append(self.nm, nm)
        self.gain_usd = np.append(self.gain_usd, gain_usd)
        self._path, self._row = np.append(self._path, path + known), np.append(self._row, row)
        self._amount = np.append(self._amount, amount)

    def use(self, teu: Floats, weights: Floats | float = 1.0) -> Floats:
        """The load on each leg and then each service's hours of handling, with `teu` on the paths."""
        rows = len(self._calls.nm) + len(self._calls.length)
        return np.bincount(self._row, (teu * weights)[self._path] * self._amount, rows).astype(float)

    def carried(self, values: Floats) -> Floats:
        """The TEU on each path, from the values of the program's columns."""
        teu = values[self.columns]
        return np.where(teu > _LEAST_TEU, teu, 0.0)

    def shipments(self, teu: Floats) -> tuple[Shipment, ...]:
        return tuple(sorted(self._calls.shipments(self._paths, teu), key=lambda each: (each.lot, each.path)))

    def _add_columns(self, lot: Ints, gain_usd: Floats, path: Ints, row: Ints, amount: Floats) -> Ints:
        highs, count = self._highs, len(lot)
        shared = (np.bincount(lot, minlength=len(self._teu)) + (self._first_column >= 0)) > 1
        new = np.flatnonzero(shared & (self._lot_row < 0))
        self._lot_row[new] = highs.getNumRow() + np.arange(len(new))
        first = self._first_column[new]
        old = first[first >= 0]
        starts = np.cumsum(first >= 0) - (first >= 0)
        highs.addRows(
            len(new), np.full(len(new), -np.inf), self._teu[new], len(old), starts, old, np.ones(len(old))
        )
        rowed = np.flatnonzero(self._lot_row[lot] >= 0)
        path, row = np.append(path, rowed), np.append(row, self._lot_row[lot[rowed]])
        amount = np.append(amount, np.ones(len(rowed)))
        order = np.argsort(path, kind="stable")
        starts = np.searchsorted(path[order], np.arange(count))
        columns: Ints = highs.getNumCol() + np.arange(count)
        highs.addCols(
            count, -gain_usd, np.zeros(count), self._teu[lot], len(row), starts, row[order], amount[order]
        )
        self._first_column[lot] = columns
        return columns
