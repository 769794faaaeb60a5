"""The design whose worst regret over a grid is least. Regret is a scenario's best profit less the design's.

Pricing every candidate everywhere would take hours, so this is a best-first search. A candidate's regret in
a few witness scenarios bounds its worst from below, and so does that of a rotation whose class or ship
count is still open. Only the leader goes on through the grid, and a scenario that costs it the lead
becomes a witness against the rest.

Where pricing is slow, the candidates are the networks that won, with the ships that they won with. The search
goes by estimates. Its leader is trimmed, a service or a ship at a time, and priced exactly where it fares
worst. In each scenario a design takes the passages that suit it there.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import count, product
from typing import Any

from lsnd.study.analysis.grid import SolvedGrid
from lsnd.study.analysis.repricing import estimated_profit, exact_profit, is_capped
from lsnd.study.plans.designs import with_open_passages, with_ships
from lsnd.study.scenarios.layout import Layout
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Design, Network
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import apply

_FIRST_WITNESSES = 8
_MOST_EXACT = 6  # scenarios in which an estimated regret is made exact
_MOST_TRIMS = 600  # changes that are tried on the leading network
_LEAST_TRIM = 0.01  # of the worst regret, which a change must save
_CORNERS = 200  # Regret is worst at the edges of a grid, so this many far-flung scenarios are tried first.


class Regrets:
    """Each design's regret in each of the grid's scenarios that has a plan, priced when first asked for."""

    def __init__(self, grid: SolvedGrid) -> None:
        self._grid = grid
        self._known: dict[Network, dict[int, float]] = defaultdict(dict)
        self._problem = lru_cache(maxsize=64)(self._new_problem)
        self._own = [with_open_passages(point.design or ()) for point in grid.planned]

    def of(self, design: Network, scenario: int) -> float:
        """Infinite where it cannot sail. Never below 0, though it may beat a search that was held back."""
        if design == self._own[scenario]:
            return 0.0
        known = self._known[design]
        if scenario not in known:
            known[scenario] = self._regret(scenario, estimated_profit(self._problem(scenario), design))
        return known[scenario]

    def everywhere(self, design: Network) -> list[float]:
        lost = [self.of(design, scenario) for scenario in range(len(self._grid.planned))]
        for scenario in sorted(range(len(lost)), key=lambda at: -lost[at])[:_MOST_EXACT]:
            if design != self._own[scenario]:
                lost[scenario] = self._regret(scenario, exact_profit(self._problem(scenario), design))
        return lost

    def _regret(self, scenario: int, usd: float) -> float:
        return max(0.0, (self._grid.planned[scenario].profit_usd or 0.0) - usd)

    def _new_problem(self, scenario: int) -> Problem:
        """A method that keeps today's rotations holds back its own search, and rules out no design."""
        return replace(apply(self._grid.case, self._grid.planned[scenario].settings), keep_rotation=False)


def regret_rows(grid: SolvedGrid) -> Iterator[tuple[Any, ...]]:
    """The robust design, if any can sail everywhere, beside the base's best and today's services."""
    regrets, base = Regrets(grid), with_open_passages(grid.base.design or ())
    own = regrets.everywhere(base)
    rows = [("base", base, own)]
    if (robust := least_regret(grid, regrets)) is not None:
        robust = trimmed(grid, regrets, robust)
        lost = own if robust == base else regrets.everywhere(robust)
        if max(own) <= max(lost) + TIE_USD:
            robust, lost = base, own
        if max(lost) < math.inf:
            rows.insert(0, ("robust", robust, lost))
    if grid.case.today:
        lost = [
            math.inf if p.today_profit_usd is None else max(0.0, (p.profit_usd or 0.0) - p.today_profit_usd)
            for p in grid.planned
        ]
        rows.append(("today", with_ships(grid.case.today), lost))
    for number, (role, design, lost) in enumerate(rows):
        yield number, role, *grid.spell(design), *_summary(grid, lost)


def least_regret(grid: SolvedGrid, regrets: Regrets) -> Network | None:
    """The best, to within a tie, of the grid's networks, or of its rotations with any likely fleet."""
    everywhere = list(range(len(grid.planned)))
    layout = Layout(grid.case, grid.base.settings, [point.settings for point in grid.planned])
    order = list(dict.fromkeys([*layout.spread(_CORNERS, everywhere), *everywhere]))
    witnesses, arrival = order[:_FIRST_WITNESSES], count()
    most_ships = 2 * max((one.ships or 0 for p in grid.planned for one in p.design or ()), default=0)
    # An entry: the bound, a tie-breaker, the design, and how much of `order` it has been through.
    candidates = dict.fromkeys(map(with_open_passages, grid.candidates(grid.solver)))
    heap = [(0.0, next(arrival), design, 0) for design in candidates]
    while heap:
        bound, rank, design, passed = heapq.heappop(heap)
        lead = (heap[0][0] if heap else math.inf) + TIE_USD
        bound = max(bound, *(regrets.of(design, scenario) for scenario in witnesses))
        if bound < lead and design and design[0].ships is None:
            for narrower in _narrower(design[0], len(grid.case.vessels), most_ships):
                heapq.heappush(heap, (bound, next(arrival), (narrower,), 0))
            continue
        while bound < lead:
            if passed == len(order):
                return design
            bound = max(bound, regrets.of(design, order[passed]))
            if bound >= lead:
                witnesses.append(order[passed])
            passed += 1
        if bound < math.inf:
            heapq.heappush(heap, (bound, rank, design, passed))
    return None


def trimmed(grid: SolvedGrid, regrets: Regrets, design: Network) -> Network:
    """Drop the service, or add or take away the ship, that most lessens the worst regret, and repeat."""
    capped = "max_co2_t" in grid.axes or is_capped(apply(grid.case, grid.base.settings))
    scenarios, tries = list(range(len(grid.planned))), iter(range(_MOST_EXACT if capped else _MOST_TRIMS))
    while True:
        scenarios.sort(key=partial(regrets.of, design), reverse=True)  # Most changes fail at the first.
        best, limit = design, (1 - _LEAST_TRIM) * regrets.of(design, scenarios[0]) - TIE_USD
        for rival, _ in zip(_neighbours(design), tries, strict=False):
            if all(regrets.of(rival, scenario) < limit for scenario in scenarios):
                best, limit = rival, max(regrets.of(rival, scenario) for scenario in scenarios) - TIE_USD
        if best == design:
            return design
        design = best


def _neighbours(design: Network) -> Iterator[Network]:
    yield from (design[:at] + design[at + 1 :] for at in range(len(design)))
    for change, (at, service) in product((-1, 1), enumerate(design)):
        if ships := (service.ships or 0) + change:
            yield with_ships([*design[:at], service._replace(ships=ships), *design[at + 1 :]])


def _narrower(design: Design, classes: int, most_ships: int) -> list[Design]:
    if design.vessel is None:
        return [design._replace(vessel=vessel) for vessel in range(classes)]
    return [design._replace(ships=ships) for ships in range(1, most_ships + 1)]


def _summary(grid: SolvedGrid, lost: Sequence[float]) -> tuple[int, float | None, float | None, str]:
    sailed, worst = [usd for usd in lost if usd < math.inf], max(lost)
    return (
        len(lost) - len(sailed),
        worst if worst < math.inf else None,
        math.fsum(sailed) / len(sailed) if sailed else None,
        grid.planned[lost.index(worst)].name,
    )
