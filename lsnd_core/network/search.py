"""Several annealing walks cool together. Between stages, the worst take up where the best stand."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event
from typing import NamedTuple

import numpy as np

from lsnd_core.kernels.jit import new
from lsnd_core.network.engine import Engine
from lsnd_core.network.kernels.anneal import Walk
from lsnd_core.network.kernels.flow import Flow
from lsnd_core.network.pacing import STAGES, Pace

_TICK_S = 0.2
_STRIDE_S = 0.02  # Kernels return about this often, to be stopped.


class Progress(NamedTuple):
    share_done: float
    profit_usd: float | None  # of the best network so far, as the search estimates it
    services: int
    moves: int


class Cooling(NamedTuple):
    hot_usd: float
    cold_usd: float


class Search:
    def __init__(self, engine: Engine, start: Flow, seed: int, pace: Pace) -> None:
        self._engine, self._pace, self._ending = engine, pace, Event()
        self.walks = [new(Walk) for _ in range(pace.walks)]
        self.trail = [pace.walks]
        self.stopped = self.out_of_time = False
        keys = np.random.SeedSequence(seed).generate_state(pace.walks, np.uint64)
        for walk, key in zip(self.walks, keys, strict=True):
            walk.key = key
            engine.copy(start, walk.now)
            engine.copy(start, walk.best)

    @property
    def moves(self) -> int:
        return sum(int(walk.moves) for walk in self.walks)

    def run(
        self,
        cooling: Cooling,
        threads: int,
        stop: Callable[[], bool],
        tell: Callable[[Progress], None] | None,
    ) -> None:
        """`stop` and `tell` are only ever called from this thread."""
        told = -math.inf
        with ThreadPoolExecutor(threads, "lsnd-search") as pool:
            try:
                for stage in range(self._pace.stages):
                    heat_usd = cooling.hot_usd * (cooling.cold_usd / cooling.hot_usd) ** (
                        stage / (STAGES - 1)
                    )
                    moves, seconds = self._pace.allowance(stage)
                    turns = [
                        pool.submit(self._turn, walk, float(round(heat_usd, 2)), most, seconds)
                        for walk, most in zip(self.walks, moves, strict=True)
                    ]
                    while True:
                        if stop():
                            self._ending.set()
                        if tell and time.monotonic() - told >= _TICK_S:
                            tell(self._progress())
                            told = time.monotonic()
                        if not wait(turns, _TICK_S).not_done:
                            break
                    self.trail += [turn.result() for turn in turns]
                    if self._ending.is_set():
                        self.stopped = True
                        return
                    self._select()
            finally:
                self._ending.set()

    def _turn(self, walk: Walk, heat_usd: float, moves: float, seconds: float) -> int:
        """Walk on, and return how many moves that was. Where it pauses makes no difference to a walk."""
        done, stride, began = 0, 1, time.monotonic()
        while done < moves and not self._ending.is_set():
            spent_s = time.monotonic() - began
            if spent_s >= seconds:
                self.out_of_time = True
                break
            if spent_s > 0 and done:
                stride = min(4 * done, 1 + int(done / spent_s * min(_STRIDE_S, seconds - spent_s)))
            stride = int(min(stride, moves - done))
            self._engine.anneal(walk, stride, heat_usd)
            done += stride
        return done

    def _select(self) -> None:
        ranked = sorted(self.walks, key=lambda walk: -walk.now.profit_usd)
        for place in range(max(len(ranked) // 4, len(ranked) > 1)):
            self._engine.copy(ranked[place].now, ranked[-1 - place].now)

    def _progress(self) -> Progress:
        best = max((walk.best for walk in self.walks), key=lambda flow: flow.profit_usd)
        profit_usd = float(best.profit_usd) if self._engine.is_legal(best) else None
        return Progress(self._pace.share_done(self.moves), profit_usd, int(best.lines.services), self.moves)
