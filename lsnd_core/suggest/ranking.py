"""Estimate every single change, and price the leaders exactly."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Design
from lsnd_core.model.problem import Problem
from lsnd_core.solution import Priced, preferred
from lsnd_core.solvers import Neighbourhood, solver_for
from lsnd_core.suggest.changes import Change, Fleets, Kind, single_changes
from lsnd_core.suggest.today import as_sailed

_SHIP_KINDS = {Kind.ADD_SHIP: True, Kind.REMOVE_SHIP: False}
_SECOND_LOOKS = 2.5  # close estimates, for each plan that can be priced


class CannotSailError(ValueError):
    """Today's services have no plan. The message says why."""


class Suggestion(NamedTuple):
    change: Change
    priced: Priced


class Suggestions(NamedTuple):
    today: Priced  # as the services table has it
    retimed: Priced  # the same ships at their best speeds, which is `today` unless that earns more
    shortfall: str | None  # the contracts and must_call ports that today's services miss
    best: list[Suggestion]  # Each beats `retimed`, or else makes up the shortfall.
    changes: int  # how many were estimated,
    pricings: int  # and how many priced exactly


class _Candidate(NamedTuple):
    estimate_usd: float
    change: Change
    design: Design


def suggest(problem: Problem, top: int, threads: int = 1) -> Suggestions:
    """The `top` best changes, the best first, each call at its best place. Raises CannotSailError."""
    solution, shortfall = as_sailed(problem)
    if solution.best is None:
        raise CannotSailError(solution.error)
    today, fleets = solution.best, Fleets(problem, solution.best)
    near = solver_for(problem).neighbourhood(problem, fleets.held, solution)
    retimed = preferred([near.best_plan(fleets.held)], None if shortfall else today)
    floor_usd = retimed.statement.profit_usd + TIE_USD if retimed else -math.inf
    changes = single_changes(problem)
    with ThreadPoolExecutor(threads) as pool:
        try:
            candidates = _screened(near, fleets, changes, top, pool)
        finally:
            pool.shutdown(cancel_futures=True)
    ranking = _Ranking(near, fleets, top, floor_usd)
    ranking.price(candidates, retimed)
    return Suggestions(today, retimed or today, shortfall, ranking.best, len(changes), ranking.pricings)


def _screened(
    near: Neighbourhood, fleets: Fleets, changes: list[Change], top: int, pool: ThreadPoolExecutor
) -> list[_Candidate]:
    """Those that can sail, the likeliest first.

    A change of calls may take more or fewer ships, but not if that pays without it: every change would then
    seem to earn what the ship does. If nothing else can sail it, it may, and must then earn more than that.
    """

    def estimated(change: Change, designs: list[Design], closely: bool = False) -> list[_Candidate]:
        usd = (near.estimate(fleets.network(change.service, design), closely) for design in designs)
        return [_Candidate(u, change, d) for u, d in zip(usd, designs, strict=True) if u > -math.inf]

    def on_its_own(change: Change) -> list[_Candidate]:
        designs, held = fleets.designs(change), fleets.held[change.service]

        def to_beat_usd(design: Design) -> float | None:
            if design.vessel != held.vessel or design.ships in (None, held.ships):
                return None
            return paying.get((change.service, (design.ships or 0) > (held.ships or 0)))

        if found := estimated(change, [design for design in designs if to_beat_usd(design) is None]):
            return found
        found = estimated(change, [design for design in designs if to_beat_usd(design) is not None])
        return [one for one in found if one.estimate_usd > (to_beat_usd(one.design) or 0.0)]

    def each(estimate: Callable[[Change], list[_Candidate]], some: list[Change]) -> list[_Candidate]:
        return [candidate for found in pool.map(estimate, some) for candidate in found]

    held_usd = near.estimate(fleets.held, True)
    ships = each(
        lambda c: estimated(c, fleets.designs(c), True), [c for c in changes if c.kind in _SHIP_KINDS]
    )
    paying = {(c.service, _SHIP_KINDS[c.kind]): usd for usd, c, _ in ships if usd > held_usd + TIE_USD}
    others = _ranked(each(on_its_own, [change for change in changes if change.kind not in _SHIP_KINDS]))
    if near.is_rough:
        leaders = others[: int(min(_SECOND_LOOKS * (top + near.pricings), len(others)))]
        again = pool.map(lambda one: estimated(one.change, [one.design], True), leaders)
        others[: len(leaders)] = [candidate for found in again for candidate in found]
    return _ranked([*ships, *others])


def _ranked(candidates: list[_Candidate]) -> list[_Candidate]:
    return sorted(candidates, key=lambda one: -one.estimate_usd)


class _Ranking:
    """The best so far. It goes down the estimates until none could win, by the errors that it has seen."""

    def __init__(self, near: Neighbourhood, fleets: Fleets, top: int, floor_usd: float) -> None:
        self._near, self._fleets, self._top, self._floor_usd = near, fleets, top, floor_usd
        self._found: dict[tuple[object, ...], Suggestion] = {}  # by idea
        self.pricings = 0

    @property
    def best(self) -> list[Suggestion]:
        return sorted(self._found.values(), key=lambda one: -one.priced.statement.profit_usd)[: self._top]

    def price(self, candidates: list[_Candidate], held: Priced | None) -> None:
        near, short_usd = self._near, 0.0  # the most by which an estimate has fallen short
        if held and (held_usd := near.estimate(self._fleets.held, True)) > -math.inf:
            short_usd = held.statement.profit_usd - held_usd
        for estimate_usd, change, design in candidates:
            if self.pricings >= self._top + near.pricings:
                return
            if estimate_usd + short_usd + near.error_usd < self._to_beat_usd(change):
                continue
            self.pricings += 1
            if priced := near.best_plan(self._fleets.network(change.service, design)):
                short_usd = max(short_usd, priced.statement.profit_usd - estimate_usd)
                if priced.statement.profit_usd > self._to_beat_usd(change):
                    self._found[change.idea] = Suggestion(change, priced)

    def _to_beat_usd(self, change: Change) -> float:
        rivals = [*self.best[self._top - 1 :], self._found.get(change.idea)]
        return max([self._floor_usd, *(one.priced.statement.profit_usd for one in rivals if one)])
