"""The fuel bills in the timetable's program: each is convex in its run's hours, and is held by tangents.

A tangent is a column: the hours, beyond the quickest, over which it is the highest. So the program never
overstates a bill, and more tangents are added where it understates one.
"""

import numpy as np

from lsnd_core.highs import Highs
from lsnd_core.model.constants import Floats, Ints
from lsnd_core.network.exact.paths import runs_of
from lsnd_core.network.exact.timed.co2 import Co2Rows
from lsnd_core.network.exact.timed.network import TimedNetwork

_FIRST_TANGENTS = 10


class FuelTangents:
    def __init__(self, network: TimedNetwork, highs: Highs, leg_rows: Ints) -> None:
        """Each of `leg_rows` holds a leg's hours, less those of its tangents, at or above its quickest."""
        self._network, self._highs, runs = network, highs, network.runs
        sailed = network.share > 0
        self._rows, self._shares = leg_rows[sailed], network.share[sailed]
        self._legs = np.bincount(network.run[sailed], minlength=len(runs.nm))
        self._least_h, self._most_h = runs.hours(runs.max_kn), runs.hours(runs.min_kn)
        self._top_usd = runs.fuel_usd(runs.max_kn)
        self.top_speed_usd = float(self._top_usd.sum() - network.idle_usd_per_h @ self._least_h)
        self._columns: Ints = np.empty(0, np.int64)
        self._run: Ints = np.empty(0, np.int64)
        self._points = np.empty((3, 0))  # each tangent's hours, bill, and saving for an hour more
        self._spans_h = np.empty((2, 0))  # from and to which hours each is the highest
        self.co2 = Co2Rows(network.limits, highs, runs.max_kn)
        self._free = np.flatnonzero(self._most_h > self._least_h)
        hours = np.geomspace(self._least_h[self._free], self._most_h[self._free], _FIRST_TANGENTS)
        self._add(np.tile(self._free, _FIRST_TANGENTS), hours.ravel())

    def refine(self, times: Floats, within_usd: float) -> bool:
        """Add tangents round this timetable, unless its bills are already known to within this in all."""
        if not len(self._free):
            return False
        runs, hours = self._network.runs, self._network.run_hours(times)
        bills_usd = runs.fuel_usd(runs.speeds_at(runs.usd_per_h(hours)))
        at_h, usd, saving = self._points
        errors_usd = np.zeros(len(hours))
        errors_usd[self._free] = np.inf
        np.minimum.at(errors_usd, self._run, bills_usd[self._run] - usd + saving * (hours[self._run] - at_h))
        if errors_usd.sum() <= within_usd:
            return False
        rough = np.flatnonzero(errors_usd > within_usd / len(self._free) / 2)
        # A tangent at a share x of the hours away errs by 3x² of the bill. These halve that distance.
        step = np.sqrt(errors_usd[rough] / bills_usd[rough] / 3) / 2
        run = np.tile(rough, 3)
        around_h = (hours[rough] * [1 - step, np.ones_like(step), 1 + step]).ravel()
        self._add(run, np.clip(around_h, self._least_h[run], self._most_h[run]))
        return True

    def hold(self, times: Floats) -> None:
        """Keep this timetable's speeds for good."""
        hours, count = self._network.run_hours(times) - self._least_h, len(self._columns)
        held_h = np.zeros(count)
        held_h[: len(self._free)] = hours[self._free]
        least_h = self._least_h[self._free]
        self.co2.set_chords(self._columns[: len(least_h)], self._free, least_h, least_h + hours[self._free])
        self._highs.changeColsBounds(count, self._columns, held_h, held_h)
        self._free = self._free[:0]

    def _add(self, run: Ints, hours: Floats) -> None:
        if not (count := len(run)):
            return
        runs, highs = self._network.runs.only(run), self._highs
        saving = runs.usd_per_h(hours)
        kn = runs.speeds_at(saving)
        self._points = np.append(self._points, [runs.hours(kn), runs.fuel_usd(kn), saving], axis=1)
        self._run = np.append(self._run, run)
        self._columns = np.append(self._columns, highs.getNumCol() + np.arange(count))
        column, place = runs_of(self._legs[run])
        leg = (self._legs.cumsum() - self._legs)[run[column]] + place
        costs, zeros = -saving - self._network.idle_usd_per_h[run], np.zeros(count)
        starts = np.searchsorted(column, np.arange(count))
        highs.addCols(count, costs, zeros, zeros, len(leg), starts, self._rows[leg], -self._shares[leg])
        old_h, self._spans_h = np.append(self._spans_h, [zeros, zeros], axis=1), self._spans()
        changed = np.flatnonzero((old_h != self._spans_h).any(axis=0))
        columns, (from_h, to_h) = self._columns[changed], self._spans_h[:, changed]
        highs.changeColsBounds(len(changed), columns, 0.0 * changed, np.maximum(to_h - from_h, 0.0))
        self.co2.set_chords(columns, self._run[changed], from_h, to_h)

    def _spans(self) -> Floats:
        order = np.lexsort((-self._points[2], self._run))
        run, (hours, usd, saving) = self._run[order], self._points[:, order]
        follows, apart_h, bend = run[1:] == run[:-1], np.diff(hours), -np.diff(saving)
        to_meet_h = np.divide(-np.diff(usd) - saving[1:] * apart_h, bend, 0 * bend, where=bend > 0)
        meet_h = hours[:-1] + np.minimum(np.maximum(to_meet_h, 0.0), apart_h)
        from_h, to_h = self._least_h[run], self._most_h[run]
        from_h[1:][follows] = to_h[:-1][follows] = meet_h[follows]
        spans_h = np.empty((2, len(run)))
        spans_h[:, order] = from_h, to_h
        return spans_h
