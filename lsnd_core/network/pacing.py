"""How long each stage of a search lasts: so many moves, so many seconds, or as long as it once did."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

STAGES = 48


class Allowance(NamedTuple):
    """What each walk may spend in a stage. The first limit that it meets ends its turn."""

    moves: Sequence[float]
    seconds: float


class Pace:
    """Spreads the stages over a budget of moves, over a time limit, or over whichever is tighter."""

    def __init__(self, walks: int, threads: int, budget: int | None, seconds: float | None) -> None:
        self.walks, self.stages = walks, STAGES
        self._turns = math.ceil(walks / threads)  # how many walks a thread takes, one after another
        self._budget, self._began = budget, time.monotonic()
        self._seconds = math.inf if seconds is None else seconds

    def allowance(self, stage: int) -> Allowance:
        moves: list[float] = [math.inf] * self.walks
        if self._budget is not None:
            turns = range(stage * self.walks, (stage + 1) * self.walks)
            total = STAGES * self.walks
            moves = [self._budget * (turn + 1) // total - self._budget * turn // total for turn in turns]
        left_s = self._began + self._seconds - time.monotonic()
        return Allowance(moves, left_s / (STAGES - stage) / self._turns)

    def share_done(self, moves: int) -> float:
        by_time = (time.monotonic() - self._began) / max(self._seconds, 1e-9)
        return min(max(moves / self._budget if self._budget else 0.0, by_time), 1.0)


class Retrace(Pace):
    """Follows a trail: the number of walks, and then the moves of each walk in each stage."""

    def __init__(self, trail: Sequence[int]) -> None:
        walks, *self._moves = trail
        super().__init__(walks, walks, sum(self._moves), None)
        self.stages = len(self._moves) // walks

    def allowance(self, stage: int) -> Allowance:
        return Allowance(self._moves[stage * self.walks : (stage + 1) * self.walks], math.inf)
