"""One solve, described fully enough to do it on another machine or in another year."""

import time
from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum
from typing import TYPE_CHECKING, Any, NamedTuple

from lsnd.study.scenarios.study import Options
from lsnd_core.model.problem import Network, Problem
from lsnd_core.service.solve import solve
from lsnd_core.solution import Solution, Status
from lsnd_core.solvers import evaluate_any

if TYPE_CHECKING:
    from lsnd_core.network.search.solve import Progress

PROOF_SECONDS = 60.0
INTERRUPTED = "interrupted"  # the stop_reason of a solve that the user ended

Watcher = Callable[["Progress"], None]


class Stage(StrEnum):
    COLD = "cold"  # a search from nothing
    WARM = "warm"  # a short search from a neighbour's winner
    CLOSING = "closing"  # the winner of another scenario, which turned out better here too
    EVALUATE = "evaluate"  # a user's services


class Work(NamedTuple):
    """What a search did before the clock or the user ended it."""

    moves: int
    trail: tuple[int, ...]


class SolveRequest(NamedTuple):
    stage: Stage
    settings: dict[str, Any]
    options: Options
    budget: int | None  # None where a network's search fills its time limit
    start: Network | None = None
    bound_usd: float | None = None  # for a closing solve, what was proven before it
    work: Work | None = None  # for a replay, which does this much however long it takes
    proof_s: float = PROOF_SECONDS  # where there is no time limit


class Control(NamedTuple):
    """How a solve is run and watched. Unless it is stopped, none of this changes its result."""

    stop: Callable[[], bool] = lambda: False
    threads: int = 1  # of a network's search
    progress: Watcher | None = None  # likewise


def follow(problem: Problem, recipe: SolveRequest, control: Control) -> Solution:
    if recipe.start is not None and recipe.stage == Stage.EVALUATE:
        return evaluate_any(problem, recipe.start, control.stop)
    if recipe.start is not None and recipe.stage == Stage.CLOSING:
        return _adopt(problem, evaluate_any(problem, recipe.start, control.stop), recipe.bound_usd)
    options, began = recipe.options, time.monotonic()
    limit_s = options.time_limit_s
    # A proof starts from the search's plan, and gets at least half of the time.
    search_s = limit_s / 2 if limit_s and options.prove else limit_s
    solution = (_search_network if problem.is_network else _search)(problem, recipe, control, search_s)
    if options.prove and solution.status != Status.OPTIMAL:
        if control.stop():
            return replace(solution, stop_reason=INTERRUPTED)
        from lsnd_core.bounds import prove

        # A network's search may take minutes, so only a time limit counts it against the proof.
        spent_s = time.monotonic() - began if limit_s or not problem.is_network else 0.0
        left_s = (limit_s or recipe.proof_s) - spent_s
        solution = prove(problem, solution, time_limit_s=max(left_s, 0.0), stop=control.stop)
    if solution.stop_reason == "stopped":
        solution = replace(solution, stop_reason=INTERRUPTED if control.stop() else "time limit")
    return solution


def _search(problem: Problem, recipe: SolveRequest, control: Control, limit_s: float | None) -> Solution:
    began = time.monotonic()

    def enough() -> bool:
        return control.stop() or (limit_s is not None and time.monotonic() - began >= limit_s)

    if recipe.options.algorithm == "paper":
        from lsnd_core.service.genetic import solve_genetic

        return solve_genetic(problem, seed=recipe.options.seed, stop=enough)
    return solve(
        problem,
        seed=recipe.options.seed,
        budget=recipe.budget,
        starts=[design.rotation for design in recipe.start or ()],
        stop=enough,
        moves_done=recipe.work.moves if recipe.work else None,
    )


def _search_network(
    problem: Problem, recipe: SolveRequest, control: Control, limit_s: float | None
) -> Solution:
    from lsnd_core.network.search.solve import solve_network

    return solve_network(
        problem,
        seed=recipe.options.seed,
        budget=recipe.budget,
        time_limit_s=limit_s,
        starts=[] if recipe.start is None else [recipe.start],
        workers=control.threads,
        # With the rotations given there is only pricing, which has no best so far that is worth keeping.
        stop=(lambda: False) if problem.keep_rotation else control.stop,
        trail=recipe.work.trail if recipe.work else None,
        progress=control.progress,
    )


def _adopt(problem: Problem, priced: Solution, bound_usd: float | None) -> Solution:
    """An evaluation is exact for its services, which proves nothing about others."""
    proven = False
    if priced.best and bound_usd is not None:
        from lsnd_core.bounds import OPTIMAL_GAP, gap

        bound_usd = max(bound_usd, priced.best.statement.profit_usd)
        proven = gap(priced.best.statement.profit_usd, bound_usd) <= OPTIMAL_GAP
    status = Status.OPTIMAL if proven else Status.FEASIBLE
    reason = f"best of the grid's {'networks' if problem.is_network else 'rotations'}"
    return replace(priced, status=status, stop_reason=reason, bound_usd=bound_usd)
