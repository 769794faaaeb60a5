"""One solve, described fully enough to do it on another machine or in another year."""

import time
from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum
from typing import Any, NamedTuple

from lsnd.study.scenarios.options import Options
from lsnd_core.model.design import Network
from lsnd_core.model.problem import Problem
from lsnd_core.solution import Solution, Status
from lsnd_core.solvers import Control, Progress, Search, Work, solver_for

PROOF_SECONDS = 60.0
INTERRUPTED = "interrupted"  # the stop_reason of a solve that the user ended

Watcher = Callable[[Progress], None]


class Stage(StrEnum):
    COLD = "cold"  # a search from nothing
    WARM = "warm"  # a short search from a neighbour's winner
    CLOSING = "closing"  # the winner of another scenario, which turned out better here too
    EVALUATE = "evaluate"  # a user's services


class SolveRequest(NamedTuple):
    stage: Stage
    settings: dict[str, Any]
    options: Options
    budget: int | None  # None where the search fills its time limit
    start: Network | None = None
    bound_usd: float | None = None  # for a closing solve, what was proven before it
    work: Work | None = None  # for a replay, which does this much however long it takes
    proof_s: float = PROOF_SECONDS  # where there is no time limit


def run_solver(problem: Problem, request: SolveRequest, control: Control) -> Solution:
    """Search, and then prove if asked; or price the request's `start`, in a stage that has no search."""
    solver, options, began = solver_for(problem), request.options, time.monotonic()
    if request.start is not None and request.stage == Stage.EVALUATE:
        return solver.evaluate(problem, request.start, control.stop)
    if request.start is not None and request.stage == Stage.CLOSING:
        adopted = _under_bound(solver.evaluate(problem, request.start, control.stop), request.bound_usd)
        return replace(adopted, stop_reason=f"best of the grid's {solver.searches_for}")
    limit_s, starts = options.time_limit_s, [] if request.start is None else [request.start]
    # A proof starts from the search's plan, and gets at least half of the time.
    search_s = limit_s / 2 if limit_s and options.prove else limit_s
    search = Search(options.algorithm, options.seed, request.budget, search_s, starts, request.work)
    solution = solver.search(problem, search, control)
    if options.prove and solution.status != Status.OPTIMAL:
        if control.stop():
            return replace(solution, stop_reason=INTERRUPTED)
        # A search that fills its time may take minutes, so only a time limit counts it against the proof.
        spent_s = time.monotonic() - began if limit_s or not solver.fills_time_limit else 0.0
        left_s = max((limit_s or request.proof_s) - spent_s, 0.0)
        solution = solver.bound(problem, solution, left_s, control.stop)
    if solution.stop_reason == "stopped":
        solution = replace(solution, stop_reason=INTERRUPTED if control.stop() else "time limit")
    return solution


def _under_bound(evaluated: Solution, bound_usd: float | None) -> Solution:
    """An evaluation is exact for its own services only, so its status follows from the scenario's bound."""
    proven = False
    if evaluated.best and bound_usd is not None:
        from lsnd_core.bounds import OPTIMAL_GAP, gap

        bound_usd = max(bound_usd, evaluated.best.statement.profit_usd)
        proven = gap(evaluated.best.statement.profit_usd, bound_usd) <= OPTIMAL_GAP
    return replace(evaluated, status=Status.OPTIMAL if proven else Status.FEASIBLE, bound_usd=bound_usd)
