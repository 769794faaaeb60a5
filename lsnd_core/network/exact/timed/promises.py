"""The rows that hold a timetable to what its cargo needs: limits, targets and connections.

Each row may be missed at a price for an hour, so the program always has a solution. A promise that is no
longer made keeps its row, at no price, which spares the simplex a new start.
"""

import numpy as np

from lsnd_core.model.constants import HOURS_PER_WEEK, Floats, Ints
from lsnd_core.network.exact.paths import Paths
from lsnd_core.network.exact.timed.program import TimedProgram

FIRM_USD_PER_H = 1e7  # More than an hour is ever worth.
_NEAR_H = 12.0  # A limit or a target gets its row once a path comes this near to it.


class Promises:
    """Paths are promised with the weekly departures that they take, which makes their hours linear."""

    def __init__(self, program: TimedProgram) -> None:
        self._program, self._network = program, program.network
        self._place: dict[tuple[float, ...], int] = {}
        self._misses: list[int] = []  # for each row, the column of the hours by which it is missed
        self._weeks_h: Floats = np.empty(0)  # [transfer], what its hours are more than its gap
        self._near_h = -1.0 if self._network.is_rigid else _NEAR_H

    def aim(self, times: Floats, short_h: Floats) -> None:
        """Each known path takes the departures that it would here, with connections this much too short."""
        paths = self._program.cargo.paths
        gaps_h = self._network.gaps_h(times, paths)
        self._weeks_h = self._network.transfers_h(gaps_h, short_h[paths.path[paths.onward]]) - gaps_h

    def transfers_h(self, times: Floats) -> Floats:
        gaps_h = self._network.gaps_h(times, self._program.cargo.paths)
        return gaps_h + self._weeks_h if self._network.connects else self._network.transfers_h(gaps_h, 0.0)

    def transit_h(self, times: Floats) -> Floats:
        return self._network.transit_h(times, self._program.cargo.paths, self.transfers_h(times))

    def make(self, times: Floats, teu: Floats, limit_usd: Floats, connection_usd: Floats) -> bool:
        """Replace all promises. Returns whether that took new rows.

        An hour over each path's limit, and an hour short at each transfer, cost as given. `teu` is the cargo
        that pays for each path's lateness.
        """
        network, cargo, highs = self._network, self._program.cargo, self._program.highs
        paths, costs, known = cargo.paths, cargo.costs, len(self._misses)
        hours, lot = self.transit_h(times), paths.lot
        path, column, sign = self._terms(paths)
        fixed_h = hours - np.bincount(path, sign * times[column], len(lot))
        starts = np.searchsorted(path, np.arange(len(lot) + 1)).tolist()
        columns, keys, usd = column.tolist(), [], []
        for most_h, usd_per_h in (
            (costs.limit_h[lot], limit_usd),
            (costs.target_h[lot], teu * costs.late_usd_per_h[lot]),
        ):
            near = np.flatnonzero((usd_per_h > 0) & (hours > most_h - self._near_h) & (self._near_h > 0))
            for number, bound_h in zip(
                near.tolist(), (most_h - fixed_h)[near].round(8).tolist(), strict=True
            ):
                keys.append((bound_h, *columns[starts[number] : starts[number + 1]]))
            usd += usd_per_h[near].tolist()
        if network.connects and self._near_h > 0:
            held = np.flatnonzero(connection_usd)
            onward, weeks = paths.onward[held], np.round(self._weeks_h[held] / HOURS_PER_WEEK)
            bounds_h = HOURS_PER_WEEK * weeks - network.problem.parameters.min_connection_h
            ends = paths.discharge[onward - 1].tolist(), (network.size + paths.load[onward]).tolist()
            keys += zip(bounds_h.tolist(), *ends, strict=True)
            usd += connection_usd[held].tolist()
        self._add_rows([key for key in dict.fromkeys(keys) if key not in self._place])
        prices = np.bincount([self._place[key] for key in keys], usd, len(self._misses)) if keys else 0.0
        prices = np.minimum(prices + np.zeros(len(self._misses)), FIRM_USD_PER_H)
        highs.changeColsCost(len(prices), self._misses, prices)
        hourly_usd = np.bincount(column, sign * teu[path] * costs.usd_per_h, len(times))
        highs.changeColsCost(len(times), np.arange(len(times)), hourly_usd + network.time_usd)
        return len(self._misses) > known

    def _terms(self, paths: Paths) -> tuple[Ints, Ints, Floats]:
        """The times on which the paths' hours depend: each one's path, column and sign."""
        first, last = np.ones((2, len(paths.path)), bool)
        if self._network.connects:  # The times of the calls in between cancel.
            first[paths.onward] = last[paths.onward - 1] = False
        kept = np.column_stack([first, last]).ravel()
        column = np.column_stack([self._network.size + paths.load, paths.discharge]).ravel()[kept]
        return np.repeat(paths.path, 2)[kept], column, np.where(column < self._network.size, 1.0, -1.0)

    def _add_rows(self, keys: list[tuple[float, ...]]) -> None:
        """A key is a bound, and then times. The arrivals among them less the departures keep the bound."""
        if not (count := len(keys)):
            return
        highs, starts, signs = self._program.highs, [], []
        columns: list[float] = []
        first = highs.getNumCol()
        highs.addVars(count, np.zeros(count), np.full(count, np.inf))
        for miss, key in enumerate(keys, first):
            self._place[key] = len(self._misses)
            self._misses.append(miss)
            starts.append(len(columns))
            own = dict.fromkeys(key[1:])
            columns += [*own, miss]
            signs += [key[1:].count(time) * (1.0 if time < self._network.size else -1.0) for time in own] + [
                -1.0
            ]
        highs.addRows(
            count, np.full(count, -np.inf), [key[0] for key in keys], len(columns), starts, columns, signs
        )
