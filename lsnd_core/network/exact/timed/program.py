"""The linear program over a timetable and the cargo on it.

Its first columns are the timetable. Its first rows are each leg's slots, each call's stay, which grows with
the cargo handled, and each leg's hours. It knows of limits and connections only through `Promises`.
"""

from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from lsnd_core.costs.cargo import rejection_usd
from lsnd_core.highs import new_highs, run
from lsnd_core.model.constants import Floats
from lsnd_core.network.exact.cargo import PathColumns
from lsnd_core.network.exact.timed.cargo import Clock, TimedPaths
from lsnd_core.network.exact.timed.fuel import FuelTangents
from lsnd_core.network.exact.timed.network import TimedNetwork

Mask = NDArray[np.bool_]

_Status = highspy.HighsModelStatus
_SETTLED = _Status.kOptimal, _Status.kInfeasible, _Status.kObjectiveBound


class Operation(NamedTuple):
    """A timetable, and the cargo on it."""

    times: Floats
    teu: Floats  # [path]
    prices: Floats  # of each leg's slots and each call's hours


class TimedProgram:
    def __init__(self, network: TimedNetwork, clock: Clock) -> None:
        self.network, self.cargo = network, TimedPaths(network, clock)
        self.highs = highs = new_highs(presolve="off", solver="simplex")
        size, call = network.size, np.arange(network.size)
        lower, upper = np.full(2 * size, -np.inf), np.full(2 * size, np.inf)
        for anchor, hour in network.anchors.items():
            lower[anchor] = upper[anchor] = hour
        highs.addVars(2 * size, lower, upper)
        highs.changeColsCost(2 * size, np.arange(2 * size), network.time_usd)
        highs.addRows(size, np.full(size, -np.inf), network.capacity_teu, 0, [], [], [])
        stay_h = -network.stays_h(np.zeros(size))
        for least_h, most_h, arrival in (
            (stay_h, stay_h, call),
            (network.quickest_leg_h - network.wrap_h, np.full(size, np.inf), network.next),
        ):  # an arrival less a departure
            columns = np.column_stack([arrival, size + call]).ravel()
            highs.addRows(size, least_h, most_h, 2 * size, 2 * call, columns, np.tile([1.0, -1.0], size))
        self.fuel = FuelTangents(network, highs, 2 * size + call)
        self.paths = PathColumns(self.cargo, highs)
        self._rejection_usd = rejection_usd(network.problem)
        self._fixed_usd = network.fixed_usd + self.fuel.top_speed_usd + self._rejection_usd
        self._work = 0

    @property
    def work(self) -> int:
        """A count of all that has been done, in which a million is about a second."""
        return self._work + self.cargo.work

    def offer(self, offered: Mask) -> None:
        """Let cargo take just these paths, at their gains by the cargo's clock."""
        columns, upper = self.paths.columns, self.cargo.demand_teu[self.cargo.paths.lot] * offered
        self.highs.changeColsBounds(len(columns), columns, np.zeros(len(columns)), upper)
        self.highs.changeColsCost(len(columns), columns, -self.cargo.gain_usd)

    def solve(self) -> Operation:
        if (operation := self.solve_above(-np.inf)) is None:
            raise ArithmeticError("HiGHS found no timetable")
        return operation

    def solve_above(self, cutoff_usd: float) -> Operation | None:
        """None if there is no solution that earns more than the cutoff."""
        highs, size = self.highs, 2 * self.network.size
        highs.setOptionValue("objective_bound", -cutoff_usd - self._fixed_usd)
        if (status := run(highs)) not in _SETTLED:
            highs.clearSolver()
            if (status := run(highs)) not in _SETTLED:
                raise ArithmeticError(f"HiGHS could not solve the timetable: {status}")
        steps = highs.getInfoValue("simplex_iteration_count")[1]
        self._work += 300 + highs.getNumCol() // 2 + highs.getNumNz() * steps // 400
        if status != _Status.kOptimal or self.objective_usd() <= cutoff_usd:
            return None
        solution = highs.getSolution()
        values, prices = np.array(solution.col_value), -np.array(solution.row_dual[:size])
        return Operation(values[:size], self.paths.carried(values), np.maximum(prices, 0.0))

    def objective_usd(self) -> float:
        """The profit as the program last saw it."""
        return float(-self.highs.getObjectiveValue() - self._fixed_usd)

    def profit_usd(self, operation: Operation) -> float:
        teu, paths = self.cargo.on_all_paths(operation.teu), self.cargo.paths
        late_usd = self.cargo.costs.usd(paths.lot, self.network.transit_h(operation.times, paths))
        cargo_usd = float(teu @ (self.cargo.untimed_gain_usd - late_usd))
        return cargo_usd - self._rejection_usd - self.network.cost_usd(operation.times)
