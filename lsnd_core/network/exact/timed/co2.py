"""A cap on the network's CO2, and each service's rating, as rows of the timetable's program.

With the ships given, CO2 depends only on each run's hours, and is convex in them. The rows go by its chords
over the fuel bills' columns, so they never understate it. A row may be missed for a fine, which leaves the
nearest plan where none keeps it.
"""

from collections.abc import Sequence

import numpy as np

from lsnd_core.costs.round_trip import RoundTrip
from lsnd_core.costs.voyage import Runs
from lsnd_core.highs import Highs
from lsnd_core.model.constants import Floats, Ints
from lsnd_core.model.problem import Problem

FINE_USD_PER_T = 1e5  # More than a tonne is ever worth, and less than it takes to break a promise to cargo.
_ROUNDING = 1e-7  # the share of a limit that may be passed


def limits_co2(problem: Problem) -> bool:
    return problem.parameters.max_co2_t is not None or problem.parameters.min_cii_rating is not None


class Co2Limits:
    """The cap, if there is one, and then each rating that is a rule."""

    def __init__(
        self, problem: Problem, trips: Sequence[RoundTrip], week_h: Floats, runs: Runs, counts: Ints
    ) -> None:
        """`counts` has each service's number of runs."""
        cap_t, co2 = problem.parameters.max_co2_t, [trip.ship.co2 for trip in trips]
        most_t = np.array([np.inf if cap_t is None else cap_t, *(trip.most_co2_t for trip in trips)])
        is_rule = np.isfinite(most_t)
        services = np.vstack([np.ones(len(trips)), np.eye(len(trips))])[is_rule]
        self._runs, self._idle_t_per_h = runs, np.repeat([each.idle_t_per_h for each in co2], counts)
        self._forgiven_t = _ROUNDING * most_t[is_rule]
        self.has_cap = cap_t is not None
        self.counts = np.repeat(services, counts, axis=1)  # [limit, run]
        self.room_t = most_t[is_rule] - services @ (
            week_h * [each.t_per_h + each.idle_t_per_h for each in co2]
        )

    def fine_usd(self, kn: Floats) -> float:
        if not len(self.room_t):
            return 0.0
        over_t = self.counts @ self.sailing_t(np.arange(len(kn)), kn) - self.room_t - self._forgiven_t
        return FINE_USD_PER_T * float(np.maximum(over_t, 0.0).sum())

    def sailing_t(self, run: Ints, kn: Floats) -> Floats:
        """What these runs emit over lying still for as long."""
        runs = self._runs.only(run)
        return np.asarray(runs.co2_t(kn) - self._idle_t_per_h[run] * runs.hours(kn))

    def sailing_t_in(self, run: Ints, hours: Floats) -> Floats:
        runs = self._runs.only(run)
        return self.sailing_t(run, runs.speeds_at(runs.usd_per_h(hours)))


class Co2Rows:
    def __init__(self, limits: Co2Limits, highs: Highs, top_kn: Floats) -> None:
        self._limits, self._highs, count = limits, highs, len(limits.room_t)
        self._rows = highs.getNumRow() + np.arange(count)
        if count:
            room_t = limits.room_t - limits.counts @ limits.sailing_t(np.arange(len(top_kn)), top_kn)
            highs.addRows(count, np.full(count, -np.inf), room_t, 0, [], [], [])
        for row in self._rows.tolist():
            highs.addCol(FINE_USD_PER_T, 0.0, np.inf, 1, [row], [-1.0])

    def set_chords(self, columns: Ints, run: Ints, from_h: Floats, to_h: Floats) -> None:
        """Each of these columns now takes its run from so many hours to so many."""
        limits, is_long = self._limits, to_h > from_h + 1e-9
        if not (len(self._rows) and is_long.any()):
            return
        columns, run, from_h, to_h = columns[is_long], run[is_long], from_h[is_long], to_h[is_long]
        t_per_h = (limits.sailing_t_in(run, to_h) - limits.sailing_t_in(run, from_h)) / (to_h - from_h)
        for limit, at in np.argwhere(limits.counts[:, run]).tolist():
            self._highs.changeCoeff(self._rows.item(limit), columns.item(at), t_per_h.item(at))

    def last_tonne_usd(self) -> float:
        """What a tonne more under the cap would earn in the program's last solution."""
        return max(0.0, -self._highs.getSolution().row_dual[self._rows[0]]) if self._limits.has_cap else 0.0
