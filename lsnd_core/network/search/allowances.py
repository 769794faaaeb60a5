"""How long each stage of a descent lasts: so many moves, so many seconds, or as long as it once did."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

STAGES = 16

_FOUNDING_SHARE, _CLOSING_SHARE = 0.35, 0.1
_LONE_FOUNDING_SHARE = 0.75  # where there is no time to breed


class Generations(NamedTuple):
    """The generations of a search: founding ones, breeding ones, and one to close."""

    width: int  # descents in each
    founding: int
    breeding: int

    @property
    def generations(self) -> int:
        return self.founding + self.breeding + 1

    def share_before(self, generation: int) -> float:
        if generation >= self.generations:
            return 1.0
        founding = _FOUNDING_SHARE if self.breeding else _LONE_FOUNDING_SHARE
        if generation <= self.founding:
            return founding * generation / self.founding
        return founding + (1 - founding - _CLOSING_SHARE) * (generation - self.founding) / self.breeding


class Allowance(NamedTuple):
    """What a descent may spend. The first limit that it meets ends a stage."""

    moves: Sequence[float]  # in each stage
    seconds: float  # in all


class Timing:
    """Spreads the generations over a budget of moves, over a time limit, or over whichever is tighter."""

    def __init__(self, layout: Generations, threads: int, budget: int | None, seconds: float | None) -> None:
        self.layout, self.generations = layout, layout.generations
        self._turns = math.ceil(layout.width / threads)  # how many descents a thread makes in a generation
        self._budget, self._began = budget, time.monotonic()
        self._seconds = math.inf if seconds is None else seconds

    def allowances(self, generation: int) -> list[Allowance]:
        before, after = map(self.layout.share_before, (generation, generation + 1))
        left_s = self._began + self._seconds - time.monotonic()
        parts = self.layout.width * STAGES
        moves: list[float] = [math.inf] * parts
        if self._budget is not None:
            total = round(self._budget * after) - round(self._budget * before)
            moves = [total * (part + 1) // parts - total * part // parts for part in range(parts)]
        return _dealt(moves, left_s * (after - before) / (1 - before) / self._turns)

    @property
    def is_over(self) -> bool:
        return time.monotonic() >= self._began + self._seconds

    def share_done(self, moves: int) -> float:
        by_time = (time.monotonic() - self._began) / max(self._seconds, 1e-9)
        return min(max(moves / self._budget if self._budget else 0.0, by_time), 1.0)


class ReplayTiming(Timing):
    """Follows a trail: the layout of generations, and then the moves of each stage of each descent."""

    def __init__(self, trail: Sequence[int]) -> None:
        layout, self._moves = Generations(*trail[:3]), trail[3:]
        super().__init__(layout, layout.width, sum(self._moves), None)
        self._parts = layout.width * STAGES
        self.generations = len(self._moves) // self._parts

    def allowances(self, generation: int) -> list[Allowance]:
        return _dealt(self._moves[generation * self._parts : (generation + 1) * self._parts], math.inf)


def _dealt(moves: Sequence[float], seconds: float) -> list[Allowance]:
    return [Allowance(moves[first : first + STAGES], seconds) for first in range(0, len(moves), STAGES)]
