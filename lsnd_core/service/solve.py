"""Design the best service for a problem."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Design, Rotation
from lsnd_core.model.parameters import Parameters
from lsnd_core.model.problem import Lots, Problem, Vessel
from lsnd_core.service.engine import Engine, PricedRotation
from lsnd_core.service.evaluate import best_today, evaluate, priced
from lsnd_core.service.search import Search, default_budget
from lsnd_core.service.ties import preferred, settle_ties
from lsnd_core.solution import Solution, Status


def solve(
    problem: Problem,
    *,
    seed: int = 0,
    budget: int | None = None,
    starts: Sequence[Rotation] = (),
    stop: Callable[[], bool] = lambda: False,
    moves_done: int | None = None,
) -> Solution:
    """The best plan found in at most `budget` moves. Today's service and `starts` never beat it.

    `starts` are the winners of similar problems: given some that can be sailed, the search stays near
    the best of them. The same arguments give the same plan, unless `stop`, which is asked many times a
    second, cuts in. To repeat a search that was cut short, give the `moves_done` that it reported.
    """
    if problem.keep_rotation:
        return evaluate(problem, Design(problem.today[0].rotation))
    budget = default_budget(problem) if budget is None else budget
    engine = Engine(problem, moves=budget // 32 if starts else budget)
    today = best_today(problem, engine)
    known = [*starts, *(design.rotation for design in problem.today)]
    candidates = price_legal_rotations(problem, engine, known)

    def enough() -> bool:
        return stop() or (moves_done is not None and engine.moves >= moves_done)

    start, search = preferred(problem, engine, candidates), Search(problem, engine, budget, seed, enough)
    found = search.adapt(start) if starts and start else search.explore(start)
    if found and not (starts and start and found.profit_usd <= start.profit_usd + TIE_USD):
        candidates += engine.price_rotations([settle_ties(problem, engine, found).rotation])
    winner = preferred(problem, engine, candidates)
    best = priced(problem, engine, winner) if winner else None
    if best and today and today.statement.profit_usd >= best.statement.profit_usd - TIE_USD:
        best = today
    return Solution(
        Status.FEASIBLE if best else Status.INFEASIBLE,
        "searches agree" if search.agreed else "budget spent" if engine.moves >= budget else "stopped",
        best,
        today,
        error=None if best else "no rotation was found that the ships allowed can sail in a week each",
        moves=engine.moves,
        pricings=engine.pricings,
    )


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk, by solving a problem of two ports."""
    miles, one = np.array([[0.0, 1.0], [1.0, 0.0]]), np.ones(1)
    lots = Lots(np.array([0]), np.array([1]), one, one, one)
    vessel = Vessel("", 1, 1, 1, 1, 1, 1, 1, 1)
    solve(Problem(("A", "B"), miles, miles, lots, (vessel,), Parameters(1.0, 1.0)), budget=10)


def price_legal_rotations(
    problem: Problem, engine: Engine, rotations: Sequence[Rotation]
) -> list[PricedRotation]:
    """The best of the rotations that call where they must, and any that tie with it."""
    return engine.price_rotations([r for r in rotations if problem.must_call.issubset(r)], within_usd=TIE_USD)
