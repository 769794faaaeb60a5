"""A flow's dual prices, of which there are often many sets.

If two legs in a row are full of the same cargo, only the sum of their prices is settled. A slot more on one
of them earns the least that its price can be, and a TEU more costs the most that its path can. So each
question is put to the program as a small change that it must make, and the prices that follow are the answer.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from lsnd_core.highs import run
from lsnd_core.model.constants import Floats
from lsnd_core.worth.held import HeldFlow

_STEP_TEU = 0.01
_LEAST_ROOM = 1e-3  # TEU or hours. A price that holds for no larger a change is in doubt.
_REFUSAL_USD = 1e9  # a TEU, for not making the change
_MOST_ROUNDS = 200


class Way(NamedTuple):
    """What a TEU on one path pays for transfers and lateness, and what it takes of each resource."""

    usd: float
    use: Floats

    def usd_at(self, prices: Floats) -> float:
        return self.usd + float(self.use @ prices)


class Prices:
    def __init__(self, flow: HeldFlow) -> None:
        self._flow, self._highs = flow, (highs := flow.columns.highs)
        self._complete: set[bytes] = set()  # the prices at which no new path would pay
        self._answers: dict[tuple[bytes, ...], Floats | None] = {}
        highs.setOptionValue("objective_bound", math.inf)
        self.some = self._solved()
        self.in_doubt = self._doubts()  # [resource]
        self._row, self._refusal = highs.getNumRow(), highs.getNumCol()
        highs.addRow(_STEP_TEU, _STEP_TEU, 0, [], [])
        highs.addCol(_REFUSAL_USD, 0.0, math.inf, 1, [self._row], [1.0])

    def cheapest(self, use: Floats) -> float:
        """The least that this use can cost, which is what giving it up would earn."""
        prices = self.dearest([Way(0.0, -use)])
        return float(use @ (self.some if prices is None else prices))

    def dearest(self, ways: Sequence[Way]) -> Floats | None:
        """The prices at which the cheapest of these ways costs most; None if no price would make room."""
        sure_usd = np.array([way.usd_at(self.some * ~self.in_doubt) for way in ways])
        doubtful = np.array([way.use * self.in_doubt for way in ways])
        if not doubtful.any():
            return self.some
        sure_usd -= sure_usd.min()
        key = (sure_usd.round(6) + 0.0).tobytes(), (doubtful.round(9) + 0.0).tobytes()
        if key not in self._answers:
            self._answers[key] = self._forced(sure_usd, doubtful)
        return self._answers[key]

    def _forced(self, usd: Floats, uses: Floats) -> Floats | None:
        highs = self._highs
        columns = highs.getNumCol() + np.arange(len(usd))
        for cost, use in zip(usd.tolist(), uses, strict=True):
            rows = np.flatnonzero(use)
            highs.addCol(cost, 0.0, math.inf, len(rows) + 1, [*rows, self._row], [*use[rows], 1.0])
        prices = self._solved()
        is_refused = highs.getSolution().col_value[self._refusal] > _STEP_TEU / 2
        highs.changeColsBounds(len(columns), columns, 0.0 * usd, 0.0 * usd)
        return None if is_refused else prices

    def _solved(self) -> Floats:
        highs, cargo = self._highs, self._flow.cargo
        for _ in range(_MOST_ROUNDS):
            if run(highs) != highspy.HighsModelStatus.kOptimal:
                highs.clearSolver()
                if (status := run(highs)) != highspy.HighsModelStatus.kOptimal:
                    raise ArithmeticError(f"HiGHS could not price the cargo flow: {status}")
            prices = np.maximum(-np.array(highs.getSolution().row_dual[: cargo.resources]), 0.0).round(8)
            if prices.tobytes() in self._complete or not len((paths := cargo.better(prices)[1]).lot):
                self._complete.add(prices.tobytes())
                return np.asarray(prices)
            self._flow.columns.add(paths)
        raise ArithmeticError("the cargo flow's prices did not settle")

    def _doubts(self) -> NDArray[np.bool_]:
        """The resources whose price changes as soon as there is a little more or less of them."""
        highs, count = self._highs, self._flow.cargo.resources
        status, ranging = highs.getRanging()
        if status != highspy.HighsStatus.kOk:
            return np.ones(count, bool)
        used, most = (
            np.array(highs.getSolution().row_value[:count]),
            np.array(highs.getLp().row_upper_[:count]),
        )
        above, below = (np.array(end.value_[:count]) for end in (ranging.row_bound_up, ranging.row_bound_dn))
        is_basic = [one == highspy.HighsBasisStatus.kBasic for one in highs.getBasis().row_status[:count]]
        return np.asarray(
            np.where(is_basic, most - used, np.minimum(above - used, used - below)) < _LEAST_ROOM
        )
