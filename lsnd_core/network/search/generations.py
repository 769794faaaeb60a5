"""Generations of descents. Founders cool from the start, and their offspring from a cross of two of them."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from random import Random
from threading import Event
from typing import NamedTuple

import numpy as np

from lsnd_core.compiled.jit import new
from lsnd_core.network.search.allowances import Allowance, Timing
from lsnd_core.network.search.breeding import Member, Pool, thinned
from lsnd_core.network.search.descent import Cooling, descend
from lsnd_core.network.search.engine import Engine
from lsnd_core.network.search.kernels.anneal import Walk
from lsnd_core.network.search.kernels.flow import Flow

_TICK_S = 0.2
# Where descents begin, as shares of the founders' temperature.
_BREEDING_TEMPERATURES, _CLOSING_TEMPERATURE = (0.12, 0.35), 0.12
_LATE_FOUNDING_TEMPERATURES = (0.7, 4.0)


class Progress(NamedTuple):
    share_done: float
    profit_usd: float | None  # of the best network so far, as the search estimates it
    services: int
    moves: int


class Search:
    def __init__(self, engine: Engine, start: Flow, seed: int, timing: Timing, cooling: Cooling) -> None:
        self._engine, self._start, self._seed, self._timing, self._cooling = (
            engine,
            start,
            seed,
            timing,
            cooling,
        )
        self._walks, self._ending = [new(Walk) for _ in range(timing.layout.width)], Event()
        for walk in self._walks:
            engine.copy(start, walk.best)
        self.pool = Pool(max(timing.layout.width * timing.layout.founding, 3))
        self.trail = list(timing.layout)
        self.stopped = False

    @property
    def moves(self) -> int:
        return sum(int(walk.moves) for walk in self._walks)

    @property
    def flows_solved(self) -> int:
        return sum(int(walk.flows_solved) for walk in self._walks)

    def run(self, threads: int, stop: Callable[[], bool], tell: Callable[[Progress], None] | None) -> None:
        """`stop` and `tell` are only ever called from this thread."""
        told = -math.inf
        with ThreadPoolExecutor(threads, "lsnd-search") as executor:
            try:
                for generation in range(self._timing.generations):
                    descents = [
                        executor.submit(self._descend, generation, number, allowance)
                        for number, allowance in enumerate(self._timing.allowances(generation))
                    ]
                    while True:
                        if stop():
                            self._ending.set()
                        if tell and time.monotonic() - told >= _TICK_S:
                            tell(self._progress())
                            told = time.monotonic()
                        if not wait(descents, _TICK_S).not_done:
                            break
                    for walk, descent in zip(self._walks, descents, strict=True):
                        self.trail += descent.result()
                        self._keep(walk.best)
                    self.stopped = self._ending.is_set()
                    if self.stopped or self._timing.is_over:
                        return
            finally:
                self._ending.set()

    def _descend(self, generation: int, number: int, allowance: Allowance) -> list[int]:
        began, layout, walk = time.monotonic(), self._timing.layout, self._walks[number]
        rng = Random(f"{self._seed}/{generation}/{number}")
        walk.key, walk.is_checked = np.uint64(rng.getrandbits(63)), False
        if generation < layout.founding:
            self._engine.copy(self._start, walk.now)
            temperature = _between(*_LATE_FOUNDING_TEMPERATURES, rng) if generation else 1.0
        elif generation < layout.founding + layout.breeding:
            self._breed(walk.now, rng)
            temperature = _between(*_BREEDING_TEMPERATURES, rng)
        else:
            self._engine.copy(self.pool.members[0].flow, walk.now)
            temperature = _CLOSING_TEMPERATURE
        self._engine.copy(walk.now, walk.best)
        hot_usd, cold_usd = self._cooling
        allowance = allowance._replace(seconds=allowance.seconds - (time.monotonic() - began))
        cooling = Cooling(max(temperature * hot_usd, cold_usd), cold_usd)
        return descend(self._engine, walk, cooling, allowance, self._ending)

    def _breed(self, flow: Flow, rng: Random) -> None:
        network = self.pool.offspring(self._engine.problem, rng)
        self._engine.install(network, flow)
        while flow.profit_usd == -math.inf and not all(design.locked for design in network):
            self._engine.install(network := thinned(network, rng), flow)
        if flow.profit_usd == -math.inf:
            self._engine.copy(self._start, flow)

    def _keep(self, flow: Flow) -> None:
        kept = new(Flow)
        self._engine.copy(flow, kept)
        self.pool.offer(Member(self._engine.services(kept), kept))

    def _progress(self) -> Progress:
        flows = [member.flow for member in self.pool.members[:1]] + [walk.best for walk in self._walks]
        best = max(flows, key=lambda flow: flow.profit_usd)
        profit_usd = float(best.profit_usd) if self._engine.is_legal(best) else None
        return Progress(
            self._timing.share_done(self.moves), profit_usd, int(best.packed.services), self.moves
        )


def _between(least: float, most: float, rng: Random) -> float:
    """Small values are the likelier."""
    return least + (most - least) * rng.random() * rng.random()
