"""Generations of descents. Founders cool from the start, and their offspring from a cross of two of them."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from random import Random
from threading import Event
from typing import NamedTuple

import numpy as np

from lsnd_core.compiled.jit import new
from lsnd_core.network.search.allowances import Allowance, Timing
from lsnd_core.network.search.breeding import Member, Pool, double_loop, thinned
from lsnd_core.network.search.descent import descend
from lsnd_core.network.search.effort import Cooling, has_slow_moves
from lsnd_core.network.search.engine import Engine, Team
from lsnd_core.network.search.kernels.anneal import Walk
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.kernels.pricing import Workspace

_TICK_S = 0.2
_LARGEST_TEAM = 8  # About one move in ten passes, and the work on those after it is wasted.
# Where descents begin, as shares of the founders' temperature.
_BREEDING_TEMPERATURES, _CLOSING_TEMPERATURE = (0.12, 0.35), 0.12
_LATE_FOUNDING_TEMPERATURES = (0.7, 4.0)


class Progress(NamedTuple):
    share_done: float
    profit_usd: float | None  # The result will earn at least this.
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
            walk.assured_usd = -math.inf
        self.pool = Pool(max(timing.layout.width * timing.layout.founding, 3))
        self.trail = list(timing.layout)
        self.stopped = False

    @property
    def moves(self) -> int:
        return sum(int(walk.moves) for walk in self._walks)

    @property
    def flows_solved(self) -> int:
        return sum(int(walk.flows_solved) for walk in self._walks)

    @property
    def surest(self) -> Walk:
        """The walk that has met the network that is sure of the most profit."""
        return max(self._walks, key=lambda walk: walk.assured_usd)

    def run(self, threads: int, stop: Callable[[], bool], tell: Callable[[Progress], None] | None) -> None:
        """`stop` and `tell` are only ever called from this thread."""
        told = -math.inf
        with ThreadPoolExecutor(threads, "lsnd-search") as executor:
            team = None
            if len(self._walks) == 1 < threads and has_slow_moves(self._engine.problem):
                team = Team(executor, [new(Workspace) for _ in range(min(threads, _LARGEST_TEAM))])
            try:
                for generation in range(self._timing.generations):
                    descents = [
                        executor.submit(self._descend, generation, number, allowance, team)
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

    def _descend(self, generation: int, number: int, allowance: Allowance, team: Team | None) -> list[int]:
        began, layout, walk = time.monotonic(), self._timing.layout, self._walks[number]
        rng = Random(f"{self._seed}/{generation}/{number}")
        walk.key, walk.is_checked = np.uint64(rng.getrandbits(63)), False
        if generation < layout.founding:
            self._found(walk, number, rng)
            temperature = _between(*_LATE_FOUNDING_TEMPERATURES, rng) if generation else 1.0
        elif generation < layout.founding + layout.breeding:
            self._breed(walk, rng)
            temperature = _between(*_BREEDING_TEMPERATURES, rng)
        else:
            self._engine.copy(self.pool.members[0].flow, walk.now)
            temperature = _CLOSING_TEMPERATURE
        self._engine.copy(walk.now, walk.best)
        hot_usd, cold_usd, closing_usd = self._cooling
        if generation == layout.generations - 1:
            cold_usd = min(cold_usd, closing_usd)
        allowance = allowance._replace(seconds=allowance.seconds - (time.monotonic() - began))
        cooling = Cooling(max(temperature * hot_usd, cold_usd), cold_usd)
        return descend(partial(self._engine.anneal, walk, team), cooling, allowance, self._ending)

    def _found(self, walk: Walk, number: int, rng: Random) -> None:
        """Small moves seldom give a lone service a second loop, so some founders begin with one."""
        engine, problem = self._engine, self._engine.problem
        given = problem.parameters
        has_room = given.max_services == 1 and given.max_changes is None and not engine.locks and number % 2
        if not has_room or engine.install((double_loop(problem, rng),), walk, {}) == -math.inf:
            engine.copy(self._start, walk.now)

    def _breed(self, walk: Walk, rng: Random) -> None:
        engine, network = self._engine, self.pool.offspring(self._engine.problem, rng)
        known = {key: times for member in reversed(self.pool.members) for key, times in member.times.items()}
        while engine.install(network, walk, known) == -math.inf and not all(each.locked for each in network):
            network = thinned(network, rng)
        if walk.now.profit_usd == -math.inf:
            engine.copy(self._start, walk.now)

    def _keep(self, flow: Flow) -> None:
        kept = new(Flow)
        self._engine.copy(flow, kept)
        network = self._engine.translator.designs(kept)
        self.pool.offer(Member(network, kept, self._engine.translator.times(kept, network)))

    def _progress(self) -> Progress:
        walk, share_done = self.surest, self._timing.share_done(self.moves)
        is_found = walk.assured_usd > -math.inf and self._engine.is_legal(walk.assured)
        profit_usd = float(walk.assured_usd) if is_found else None
        return Progress(share_done, profit_usd, int(walk.assured.packed.services), self.moves)


def _between(least: float, most: float, rng: Random) -> float:
    """Small values are the likelier."""
    return least + (most - least) * rng.random() * rng.random()
