"""The search for the best rotation: independent campaigns of annealing, until enough of them agree.

Revenue grows with the square of the ports called, and a second ocean crossing pays only once it is whole,
so small moves seldom change a rotation's shape. Shape and class also suit each other. So each pair of
them, a niche, is scouted on its own. Campaigns then rebuild a rotation in one of the leading niches and
reheat it until that stops paying. They start short, which is enough for an easy problem, and lengthen.
"""

import math
import random
from collections.abc import Callable
from itertools import count, cycle
from typing import NamedTuple

import numpy as np

from lsnd_core.costs.cargo import margins_usd
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Rotation
from lsnd_core.model.problem import Problem
from lsnd_core.service.engine import Engine, PricedRotation, Schedule

# Lengths of walks, as shares of the default budget.
_SCOUTING = 0.02  # all niches together
_SECOND_LOOK = 0.002  # each of the leaders
_FIRST_WALK, _LONGEST_WALK, _GROWTH = 0.002, 0.01, 1.15
_ADAPTING = 0.0008
_CAMPAIGNS = 0.8  # The rest goes to the best rotation alone.

# Temperatures, as shares of what a port is worth. A walk cools to a tenth, or from building to the last.
_BUILDING = (0.4, 0.1, 0.1)  # by loops
_REHEATS = (0.05, 0.02, 0.007)

_LEADERS = 8
_TURNS = (0, 1, 0, 2, 0, 1, 0, 3)  # whose turn it is, by rank
_AGREEMENT = 4  # Campaigns that must reach the best profit for the search to end early.
_NEAR = 0.1  # of what a port is worth


class Niche(NamedTuple):
    vessel: int
    loops: int  # The start goes round all ports this many times; with 0 it is as small as it can be.


def default_budget(problem: Problem) -> int:
    """Moves to try at most. Past 24 ports the work of each move grows fast, so the count falls again."""
    ports = max(len(problem.ports), 8)
    return 6000 * min(ports**2, 24**3 // ports)


class Search:
    def __init__(
        self, problem: Problem, engine: Engine, budget: int, seed: int, stop: Callable[[], bool]
    ) -> None:
        self._problem, self._engine, self._budget, self._stop = problem, engine, budget, stop
        self._rng = random.Random(seed)
        self.agreed = False

    def explore(self, start: PricedRotation | None) -> PricedRotation | None:
        """The best rotation found from nothing, or from `start`; None if none can be sailed."""
        if not (niches := self._scout()):
            return None
        results = [self._cool(start, _FIRST_WALK, _REHEATS[1])] if start else []
        for campaign in count():
            best = max((*results, *niches.values()), key=_profit)
            self.agreed = self._agree(results, best)
            if self.agreed or self._spent(_CAMPAIGNS):
                break
            share = min(_FIRST_WALK * _GROWTH ** min(campaign, 100), _LONGEST_WALK)
            ranked = _ranked(niches)
            niche = ranked[_TURNS[campaign % len(_TURNS)] % len(ranked)]
            results.append(self._refine(self._build(niche, share), share))
            niches[niche] = max(niches[niche], results[-1], key=_profit)
        while not (self.agreed or self._spent(1.0)):
            best = self._refine(best, _LONGEST_WALK)
        return best if best.profit_usd > -math.inf else None

    def adapt(self, start: PricedRotation) -> PricedRotation:
        """Improve on `start`, a winner of a scenario much like this one, for a small part of the budget.

        The more calls it has, the more ways there are to order them; and if it proves wanting, look longer.
        """
        share = _ADAPTING * max(len(start.rotation) / len(self._problem.ports), 1) ** 3
        found = self._refine(start, share)
        if found.profit_usd > start.profit_usd + TIE_USD:
            found = self._refine(found, min(4 * share, _LONGEST_WALK))
        self.agreed = not self._spent(1.0)
        return found

    def _agree(self, results: list[PricedRotation], best: PricedRotation) -> bool:
        """Near misses show a rugged problem, in which a better rotation may well be hiding."""
        near_usd = _NEAR * _port_value_usd(self._problem, best.vessel)
        hits = sum(found.profit_usd > best.profit_usd - TIE_USD for found in results)
        misses = sum(found.profit_usd > best.profit_usd - near_usd for found in results) - hits
        return hits >= _AGREEMENT + misses / 2

    def _scout(self) -> dict[Niche, PricedRotation]:
        vessels = reversed(self._engine.usable_vessels)
        every = [Niche(vessel, loops) for vessel in vessels for loops in (1, 2, 0)]
        niches = {niche: self._build(niche, _SCOUTING / len(every)) for niche in every}
        return {
            niche: self._walk(niches[niche], _SECOND_LOOK, _REHEATS[0], _REHEATS[-1], keep_class=True)
            for niche in _ranked(niches)[:_LEADERS]
        }

    def _build(self, niche: Niche, share: float) -> PricedRotation:
        start = PricedRotation(self._opening(niche.loops), niche.vessel, -math.inf)
        return self._walk(start, share, _BUILDING[niche.loops], _REHEATS[-1], keep_class=True)

    def _refine(self, best: PricedRotation, share: float) -> PricedRotation:
        """Reheat at each temperature in turn, until none of them helps."""
        failures, temperatures = 0, cycle(_REHEATS)
        while failures < len(_REHEATS):
            found = self._cool(best, share, next(temperatures))
            failures = 0 if found.profit_usd > best.profit_usd + TIE_USD else failures + 1
            best = found
        return best

    def _cool(self, start: PricedRotation, share: float, hot: float) -> PricedRotation:
        return self._walk(start, share, hot, hot / 10)

    def _walk(
        self, start: PricedRotation, share: float, hot: float, cold: float, keep_class: bool = False
    ) -> PricedRotation:
        moves = min(math.ceil(share * self._budget), self._budget - self._engine.moves)
        value_usd = _port_value_usd(self._problem, start.vessel)
        schedule = Schedule(moves, hot * value_usd, cold * value_usd, keep_class)
        return self._engine.anneal(start, schedule, self._rng.getrandbits(63), self._stop)

    def _spent(self, share: float) -> bool:
        return self._engine.moves >= share * self._budget or self._stop()

    def _opening(self, loops: int) -> Rotation:
        """Go to the nearest port not yet called, from a port drawn at random."""
        problem = self._problem
        left = sorted(range(len(problem.ports)), key=lambda _: self._rng.random())
        if loops == 0:
            left.sort(key=lambda port: port not in problem.must_call)
            left = left[: max(2, len(problem.must_call))]
        tour = [left.pop()]
        while left:
            tour.append(left.pop(int(problem.distance_nm[tour[-1], left].argmin())))
        return tuple(tour) * max(loops, 1)


def _profit(candidate: PricedRotation) -> float:
    return candidate.profit_usd


def _ranked(niches: dict[Niche, PricedRotation]) -> list[Niche]:
    """The best first. Of those that have come to the same profit, one speaks for all."""
    distinct = {round(_profit(candidate), 0): niche for niche, candidate in reversed(niches.items())}
    return [distinct[profit] for profit in sorted(distinct, reverse=True)]


def _port_value_usd(problem: Problem, number: int) -> float:
    """Roughly what one port is worth to a class: a share of the best five shiploads, and of a ship."""
    given, lots, vessel = problem.parameters, problem.lots, problem.vessels[number]
    margin = np.maximum(margins_usd(problem), 0)
    order = np.argsort(-margin, kind="stable")
    taken = np.diff(np.minimum(np.cumsum(lots.teu[order]), 5 * vessel.capacity_teu), prepend=0)
    ship_usd = 7 * (vessel.charter_usd_per_day + vessel.main_fuel_t_per_day * given.open_sea_fuel_usd_per_t)
    # Rounded, so that the last bit of a sum cannot send the walk another way on another machine.
    return float(round(((taken * margin[order]).sum() + ship_usd) / len(problem.ports)) + 1)
