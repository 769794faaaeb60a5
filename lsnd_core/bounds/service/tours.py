"""The rotations that sail given legs, and the best plan that they have yielded."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from lsnd_core.model.design import Rotation, canonical
from lsnd_core.model.problem import Problem
from lsnd_core.service.engine import Engine, PricedRotation

Legs = tuple[tuple[int, int], ...]  # A leg that is sailed twice appears twice.

_CENT = 0.01
_BATCH = 64
_MOST_ORDERS = 1 << 15


class Incumbent:
    """The best profit known, and its rotation if it was found here."""

    def __init__(self, problem: Problem, profit_usd: float) -> None:
        self.engine = Engine(problem)
        self.profit_usd = profit_usd
        self.found: PricedRotation | None = None

    @property
    def cutoff_usd(self) -> float:
        """What no rotation tried so far earns more than; the cent allows for rounding."""
        return self.profit_usd + _CENT

    def try_all(self, legs: Legs, stop: Callable[[], bool]) -> bool:
        """Price, in every class, each rotation that sails just these legs. False if some are left."""
        orders = pairings(legs)
        for _ in range(math.ceil(_MOST_ORDERS / _BATCH)):
            batch = list(islice(orders, _BATCH))
            rotations = [rotation for rotation in batch if len(rotation) == len(legs)]
            # Pricing may pick a class that only ties with the best, so ask until nothing is better.
            while rotations and (
                better := self.engine.price_rotations(rotations, self.profit_usd + _CENT / 2, 0.0)
            ):
                best = max(better, key=lambda candidate: candidate.profit_usd)
                self.profit_usd = best.profit_usd
                self.found = best._replace(rotation=canonical(best.rotation))
            if len(batch) < _BATCH:
                return True
            if stop():
                break
        return False


def pairings(legs: Legs) -> Iterator[Rotation]:
    """Each walk that starts with the first leg, uses no leg more often than given, and can go no further.

    As many legs enter a port as leave it, so every such walk is closed. Those that use all the legs are
    the rotations.
    """
    left = Counter(legs[1:])
    onward: dict[int, list[int]] = {}
    for tail, head in left:
        onward.setdefault(tail, []).append(head)
    walk = list(legs[0])

    def extend() -> Iterator[Rotation]:
        here = walk[-1]
        choices = [port for port in onward.get(here, ()) if left[here, port]]
        if not choices:
            yield tuple(walk[:-1])
        for port in choices:
            left[here, port] -= 1
            walk.append(port)
            yield from extend()
            walk.pop()
            left[here, port] += 1

    return extend()
