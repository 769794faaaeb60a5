"""One annealing walk from hot to cold, in stages that the clock or a count of moves ends."""

import time
from collections.abc import Callable
from threading import Event

from lsnd_core.network.search.allowances import STAGES, Allowance
from lsnd_core.network.search.effort import Cooling

_STRIDE_S = 0.02  # Kernels return about this often, to be stopped.


def descend(
    anneal: Callable[[int, float], None], cooling: Cooling, allowance: Allowance, ending: Event
) -> list[int]:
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
            anneal(stride, temperature_usd)
            made[stage] += stride
    return made
