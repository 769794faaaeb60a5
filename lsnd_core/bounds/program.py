"""A linear program whose bounds do not rest on the solver being right.

For any prices y on the rows, c·x = y·Ax + (c − yA)·x. Each term on the right is at most its value at one
end of its row's or column's range, so their sum bounds the maximum. HiGHS only suggests the prices.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from lsnd_core.highs import new_highs, run
from lsnd_core.model.constants import Floats, Ints

_ENTRY_VISITS_A_RUN = 100_000_000  # HiGHS returns after about this much work, to be stopped.
_MOST_RUNS = 400
_ROUNDING = 1e-13  # allowed for in a bound, as a share of the sizes of its terms
_IDLE_SOLVES = 5  # A cut that has been slack for this many solves is dropped.

Term = tuple[ArrayLike, ArrayLike]  # columns, and their coefficients or one for them all


class Row(NamedTuple):
    """Σ terms ≤ limit, or = limit. No column appears twice."""

    terms: Sequence[Term]
    limit: float = 0.0
    equal: bool = False


class Outcome(NamedTuple):
    bound: float  # −∞ if there is proven to be no solution
    reduced_costs: Floats
    values: Floats | None  # None unless the solver reached an optimum


class Program:
    """Maximises. Every column has a finite range."""

    def __init__(self, gains: Floats, upper: Floats, rows: Sequence[Row]) -> None:
        self._gains, self._lower, self._upper = gains, np.zeros_like(upper), upper.copy()
        self._unit = max(float(np.abs(gains).max()), 1.0) / 1e3  # HiGHS's tolerances suit costs near 1.
        self._highs = new_highs(presolve="off", solver="simplex")
        self._highs.addVars(len(gains), self._lower, self._upper)
        self._highs.changeColsCost(len(gains), np.arange(len(gains), dtype=np.int32), -gains / self._unit)
        self._row: Ints = np.empty(0, np.int64)
        self._column: Ints = np.empty(0, np.int64)
        self._coefficient, self._limit = np.empty(0), np.empty(0)
        self._equal, self._idle = np.empty(0, bool), np.empty(0, np.int64)
        self._kept_rows = len(rows)
        self.add(rows)

    @property
    def size(self) -> int:
        """The matrix's entries, and as many more as HiGHS's own memory is worth."""
        return len(self._row) + 50_000

    def add(self, rows: Sequence[Row]) -> None:
        parts = [(at, np.ravel(term[0]), term[1]) for at, row in enumerate(rows) for term in row.terms]
        row = np.repeat([at for at, _, _ in parts], [len(columns) for _, columns, _ in parts])
        column = np.concatenate([columns for _, columns, _ in parts])
        coefficient = np.concatenate([np.full(len(columns), value, float) for _, columns, value in parts])
        limit, equal = np.array([row.limit for row in rows], float), np.array([row.equal for row in rows])
        starts = np.searchsorted(row, np.arange(len(rows))).astype(np.int32)
        floor = np.where(equal, limit, -np.inf)
        self._highs.addRows(len(rows), floor, limit, len(row), starts, column.astype(np.int32), coefficient)
        self._row = np.concatenate([self._row, row + len(self._limit)])
        self._column = np.concatenate([self._column, column])
        self._coefficient = np.concatenate([self._coefficient, coefficient])
        self._limit, self._equal = np.concatenate([self._limit, limit]), np.concatenate([self._equal, equal])
        self._idle = np.concatenate([self._idle, np.zeros(len(rows), np.int64)])

    def restrict(self, lower: Floats, upper: Floats) -> None:
        """Set the ranges of the first columns."""
        count = len(lower)
        changed = np.flatnonzero((lower != self._lower[:count]) | (upper != self._upper[:count]))
        self._lower[:count], self._upper[:count] = lower, upper
        self._highs.changeColsBounds(len(changed), changed.astype(np.int32), lower[changed], upper[changed])

    def solve(self, cutoff: float, stop: Callable[[], bool]) -> Outcome:
        """A valid bound, however the solver ends. It gives up once the bound is at most `cutoff`."""
        self._drop_idle_cuts()
        outcome = self._attempt(cutoff, stop)
        for afresh in False, True:  # HiGHS's idea of the cutoff is rough; a fresh start cures most else.
            if outcome.values is not None or outcome.bound <= cutoff or stop():
                break
            if afresh:
                self._highs.clearSolver()
            again = self._attempt(-math.inf, stop)
            outcome = again if again.values is not None or again.bound < outcome.bound else outcome
        return outcome

    def estimate(self, iterations: int) -> float:
        """Roughly the maximum. It guides choices, and is never used as a bound."""
        status = self._run(iterations)
        if status == highspy.HighsModelStatus.kInfeasible:
            return -math.inf
        return float(-self._highs.getObjectiveValue() * self._unit)

    def _attempt(self, cutoff: float, stop: Callable[[], bool]) -> Outcome:
        self._highs.setOptionValue("objective_bound", -cutoff / self._unit + 1e-4)
        for _ in range(_MOST_RUNS):
            status = self._run(max(50, _ENTRY_VISITS_A_RUN // self.size))
            if status != highspy.HighsModelStatus.kIterationLimit or stop():
                break
        if status == highspy.HighsModelStatus.kInfeasible and self._ray_holds():
            return Outcome(-math.inf, self._gains, None)
        solution = self._highs.getSolution()
        prices = -self._unit * np.array(solution.row_dual)
        bound, reduced_costs = self._bound(self._gains, prices)
        if status != highspy.HighsModelStatus.kOptimal:
            return Outcome(bound, reduced_costs, None)
        self._idle = np.where(np.array(solution.row_value) < self._limit - 1e-6, self._idle + 1, 0)
        return Outcome(bound, reduced_costs, np.array(solution.col_value))

    def _run(self, iterations: int) -> object:
        self._highs.setOptionValue("simplex_iteration_limit", iterations)
        return run(self._highs)

    def _ray_holds(self) -> bool:
        """Whether HiGHS's certificate of infeasibility is one: it must bound a gain of 0 below 0."""
        _, found, ray = self._highs.getDualRay()
        return bool(found) and self._bound(np.zeros_like(self._gains), -np.asarray(ray))[0] < 0

    def _bound(self, gains: Floats, prices: Floats) -> tuple[float, Floats]:
        if prices.shape != self._limit.shape or not np.isfinite(prices).all():
            prices = np.zeros_like(self._limit)
        prices = np.where(self._equal, prices, np.maximum(prices, 0.0))
        charges = prices[self._row] * self._coefficient
        reduced = gains - np.bincount(self._column, charges, len(gains))
        terms = np.concatenate(
            [prices * self._limit, np.maximum(reduced * self._lower, reduced * self._upper)]
        )
        size = np.abs(terms).sum() + np.abs(charges * self._upper[self._column]).sum()
        return float(terms.sum() + _ROUNDING * size), reduced

    def _drop_idle_cuts(self) -> None:
        dropped = self._idle >= _IDLE_SOLVES
        dropped[: self._kept_rows] = False
        if dropped.sum() < 20:
            return
        self._highs.deleteRows(int(dropped.sum()), np.flatnonzero(dropped).astype(np.int32))
        kept, entries = ~dropped, ~dropped[self._row]
        self._row = (np.cumsum(kept) - 1)[self._row[entries]]
        self._column, self._coefficient = self._column[entries], self._coefficient[entries]
        self._limit, self._equal, self._idle = self._limit[kept], self._equal[kept], self._idle[kept]
