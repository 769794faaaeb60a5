"""One annealing walk from hot to cold, in stages that the clock or a count of moves ends."""

import time
from threading import Event
from typing import NamedTuple

from lsnd_core.network.search.allowances import STAGES, Allowance
from lsnd_core.network.search.engine import Engine
from lsnd_core.network.search.kernels.anneal import Walk

_STRIDE_S = 0.02  # Kernels return about this often, to be stopped.


class Cooling(NamedTuple):
    hot_usd: float
    cold_usd: float

    def temperature_usd(self, stage: int) -> float:
        """In whole cents, as libraries differ in the last digit of a power."""
        return float(round(self.hot_usd * (self.cold_usd / self.hot_usd) ** (stage / (STAGES - 1)), 2))


def descend(engine: Engine, walk: Walk, cooling: Cooling, allowance: Allowance, ending: Event) -> list[int]:
    """Walk on, and return the moves of each stage. Where it pauses makes no difference to a walk."""
    began, made = time.monotonic(), [0] * STAGES
    for stage, moves in enumerate(allowance.moves):
        temperature_usd, end = (
            cooling.temperature_usd(stage),
            began + allowance.seconds * (stage + 1) / STAGES,
        )
        while made[stage] < moves and not ending.is_set() and (now := time.monotonic()) < end:
            done = sum(made)
            stride = min(4 * done, done / max(now - began, 1e-6) * min(_STRIDE_S, end - now))
            stride = int(min(stride + 1, moves - made[stage]))
            engine.anneal(walk, stride, temperature_usd)
            made[stage] += stride
    return made
