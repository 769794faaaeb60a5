"""The prices of rejection that a search goes by, where some are so high that they act as rules.

A search that may never drop a contract cannot get from one good network to the next. So it begins with a fine
of about a freight rate, which rises for the lots that a round leaves behind.
"""

from dataclasses import replace

import numpy as np

from lsnd_core.costs.cargo import usual_rejection_usd
from lsnd_core.model.problem import Problem
from lsnd_core.solution import Priced

_GROWTH = 5


class Fines:
    def __init__(self, problem: Problem) -> None:
        lots, self._full_usd = problem.lots, problem.lots.rejection_usd_per_teu
        ship_usd = 7 * np.mean([vessel.charter_usd_per_day for vessel in problem.vessels])
        first_usd = np.maximum(usual_rejection_usd(problem), ship_usd / np.maximum(lots.teu, 1.0))
        self._usd = np.minimum(self._full_usd, first_usd)  # Even a small lot is worth a detour.

    @property
    def are_soft(self) -> bool:
        return bool((self._usd < self._full_usd).any())

    def softened(self, problem: Problem) -> Problem:
        return replace(problem, lots=problem.lots._replace(rejection_usd_per_teu=self._usd))

    def follow(self, found: Priced, rounds_left: int) -> bool:
        """Take note of the plan found at these fines. Returns whether any rose."""
        is_left = np.isin(np.arange(len(self._usd)), [one.lot for one in found.statement.unserved])
        if not (is_left & (self._usd < self._full_usd)).any():
            return False
        raised_usd = np.minimum(self._full_usd, np.where(is_left, _GROWTH * self._usd, self._usd))
        self._usd = raised_usd if rounds_left > 1 else self._full_usd
        return True
