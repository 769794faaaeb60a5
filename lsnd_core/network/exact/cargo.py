"""The paths that have been worth trying, and their columns in the flow program.

Prices and use are arrays over what cargo competes for: each leg's slots, then each service's handling hours.
"""

import numpy as np

from lsnd_core.costs.cargo import margins_usd, usual_margins_usd
from lsnd_core.highs import Highs
from lsnd_core.model.constants import Floats, Ints
from lsnd_core.model.problem import Problem
from lsnd_core.network.exact.paths import Calls, Paths

_LEAST_GAIN_USD = 1e-6  # a TEU
_LEAST_TEU = 1e-8


class KnownPaths:
    def __init__(self, problem: Problem, calls: Calls) -> None:
        self.calls, self.demand_teu, self.margin_usd = calls, problem.lots.teu, margins_usd(problem)
        self.usual_usd = usual_margins_usd(problem)
        self.lift_h, self.takes_time = problem.hours_per_lift[calls.port], problem.cargo_takes_time  # [call]
        self.legs, self.resources = len(calls.nm), len(calls.nm) + len(calls.length)
        self.paths = Paths(*[np.empty(0, np.int64)] * 4)
        self.gain_usd: Floats = np.empty(0)  # [path], a TEU, after transfers and lifts
        self.lift_usd: Floats = np.zeros(self.legs)  # [call], the extra for the time that a TEU takes there
        self._rides = calls.rides(self.paths.load, self.paths.discharge)

    def add(self, paths: Paths) -> None:
        changes = paths.onward
        fees = np.bincount(paths.path[changes], self.calls.transfer_usd[paths.load[changes]], len(paths.lot))
        self.gain_usd = np.append(
            self.gain_usd, self.margin_usd[paths.lot] - fees - _lifts_usd(paths, self.lift_usd)
        )
        self.paths = self.paths.joined(paths)
        self._rides = self.calls.rides(self.paths.load, self.paths.discharge)

    def charge_lifts(self, lift_usd: Floats) -> None:
        self.gain_usd = self.gain_usd - _lifts_usd(self.paths, lift_usd - self.lift_usd)
        self.lift_usd = lift_usd

    def on_all_paths(self, teu: Floats) -> Floats:
        """An earlier flow, with nothing on the paths found since."""
        return np.append(teu, np.zeros(len(self.gain_usd) - len(teu)))

    def whose_hours(self, calls: Ints) -> Ints:
        """The resource that a lift at each of these calls takes up."""
        return self.legs + self.calls.service[calls]

    def charges(self, prices: Floats) -> Floats:
        """What a TEU pays on each path."""
        each = self._rides.sums(prices[: self.legs])
        if self.takes_time:
            each += self._ride_h() * prices[self.legs + self._rides.service]
        return np.bincount(self.paths.path, each, len(self.gain_usd)).astype(float, copy=False)

    def use(self, teu: Floats) -> Floats:
        """What this much cargo on each path takes up."""
        each = teu[self.paths.path]
        hours = np.zeros(self.resources - self.legs)
        if self.takes_time:
            hours += np.bincount(self._rides.service, each * self._ride_h(), len(hours))
        return np.append(self._rides.loads(each), hours)

    def _ride_h(self) -> Floats:
        return np.asarray(self.lift_h[self.paths.load] + self.lift_h[self.paths.discharge])

    def better(self, prices: Floats, most: int | None = None) -> tuple[float, Paths]:
        """The most that all cargo could gain at these prices, and the `most` new paths that add most."""
        lift_usd = self.lift_usd + self.lift_h * prices[self.legs + self.calls.service]
        cheapest = self.calls.cheapest(prices[: self.legs], lift_usd)
        best_usd = self.margin_usd - self.calls.lot_usd(cheapest)
        known_usd = np.zeros_like(best_usd)
        np.maximum.at(known_usd, self.paths.lot, self.gain_usd - self.charges(prices))
        lots = np.flatnonzero((best_usd > known_usd + _LEAST_GAIN_USD) & (self.demand_teu > 0))
        added_usd = self.demand_teu[lots] * (best_usd - known_usd)[lots]
        lots = np.sort(lots[np.argsort(-added_usd, kind="stable")[:most]])
        return float(self.demand_teu @ np.maximum(best_usd, known_usd)), self.calls.trace(cheapest, lots)


def _lifts_usd(paths: Paths, lift_usd: Floats) -> Floats:
    each = lift_usd[paths.load] + lift_usd[paths.discharge]
    return np.bincount(paths.path, each, len(paths.lot)).astype(float, copy=False)


class PathColumns:
    """Each known path is a column of a program whose first rows are the slots and hours.

    Most lots only ever need one path, whose upper bound is the demand. A lot gets a row with its second.
    """

    def __init__(self, known: KnownPaths, highs: Highs) -> None:
        self._known, self._highs = known, highs
        self._lot_row = np.full(len(known.demand_teu), -1)
        self.columns: Ints = np.empty(0, np.int64)

    def add(self, paths: Paths) -> None:
        if not (count := len(paths.lot)):
            return
        known = self._known
        self._add_rows(paths.lot)
        known.add(paths)
        shared = np.flatnonzero(self._lot_row[paths.lot] >= 0)
        entries = [known.calls.legs(paths), (shared, self._lot_row[paths.lot[shared]])]
        amounts = np.ones(sum(len(row) for _, row in entries))
        if known.takes_time:
            lifts = np.append(paths.load, paths.discharge)
            entries.append((np.tile(paths.path, 2), known.whose_hours(lifts)))
            amounts = np.append(amounts, known.lift_h[lifts])
        rows = self._highs.getNumRow()
        cells, cell = np.unique(np.concatenate([p * rows + r for p, r in entries]), return_inverse=True)
        (path, row), amount = np.divmod(cells, rows), np.bincount(cell, amounts)
        self.columns = np.append(self.columns, self._highs.getNumCol() + np.arange(count))
        limits, starts = (np.zeros(count), known.demand_teu[paths.lot]), np.searchsorted(path, range(count))
        self._highs.addCols(count, -known.gain_usd[-count:], *limits, len(row), starts, row, amount)

    @property
    def highs(self) -> Highs:
        return self._highs

    def charge_lifts(self, lift_usd: Floats) -> None:
        if not np.array_equal(lift_usd, self._known.lift_usd):
            self._known.charge_lifts(lift_usd)
            self._highs.changeColsCost(len(self.columns), self.columns, -self._known.gain_usd)

    def carried(self, values: Floats) -> Floats:
        """The TEU on each path, from the values of the program's columns."""
        teu = values[self.columns]
        return np.where(teu > _LEAST_TEU, teu, 0.0)

    def _add_rows(self, coming: Ints) -> None:
        known_lot, demand_teu = self._known.paths.lot, self._known.demand_teu
        paths = np.bincount(np.append(known_lot, coming), minlength=len(demand_teu))
        lots = np.flatnonzero((paths > 1) & (self._lot_row < 0))
        self._lot_row[lots] = self._highs.getNumRow() + np.arange(len(lots))
        old = np.flatnonzero(np.isin(known_lot, lots))
        old = old[np.argsort(known_lot[old])]
        limits = np.full(len(lots), -np.inf), demand_teu[lots]
        starts = known_lot[old].searchsorted(lots)
        self._highs.addRows(len(lots), *limits, len(old), starts, self.columns[old], np.ones(len(old)))
