"""One stored solve, done again."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any, Literal, get_args

from lsnd.study.audit.diff.plans import plan_changes
from lsnd.study.audit.diff.services import service_changes
from lsnd.study.plans.services import from_names
from lsnd.study.plans.stored import StoredSolve, mispricings, shown, unpriceable
from lsnd.study.scenarios.options import Options
from lsnd.study.solving.batches import failure
from lsnd.study.solving.request import INTERRUPTED, PROOF_SECONDS, SolveRequest, Stage, run_solver
from lsnd.study.solving.solves import solve_record
from lsnd_core.model.problem import Problem
from lsnd_core.service.genetic import GENERATIONS, POPULATION
from lsnd_core.solution import Solution
from lsnd_core.solvers import Control, Work

Verdict = Literal["identical", "repriced", "different", "mispriced"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)  # from best to worst

_FIGURES = ("status", "error", "profit_usd", "bound_usd", "co2_t", "today_profit_usd")
_PLAN_TABLES = ("services", "cargo", "legs", "unserved", "lines")
_SLOWER = 10  # A proof that once ended by itself gets this many times its limit, as machines differ.
_ONLY_REPRICED = "a proof that was cut short cannot be repeated exactly, so its plan was only repriced"


@dataclass(frozen=True)
class Repeated:
    stage: str
    verdict: Verdict
    stored_profit_usd: float | None
    stored_moves: int
    profit_usd: float | None  # of solving again; None without a plan, or if it was only repriced
    moves: int | None
    reasons: list[str]  # why it is not identical


def repeat(problem: Problem, solve: StoredSolve, run: Mapping[str, Any], control: Control) -> Repeated:
    """`run` is the row of the run that made the solve."""

    def outcome(verdict: Verdict, reasons: list[str], again: StoredSolve | None = None) -> Repeated:
        profit_usd, moves = (again["profit_usd"], again["moves"]) if again else (None, None)
        return Repeated(
            solve["stage"], verdict, solve["profit_usd"], solve["moves"], profit_usd, moves, reasons
        )

    try:
        wrong = list(mispricings(problem, solve)) if solve.has_plan else []
        recipe = _recipe(problem, solve, run)
    except (LookupError, ValueError, ArithmeticError) as error:
        wrong = [unpriceable(error)]
    if wrong:
        return outcome("mispriced", wrong)
    proves = recipe.options.prove and recipe.stage in (Stage.COLD, Stage.WARM)
    if proves and _clock_cut_proof(solve, run):
        return outcome("repriced", [_ONLY_REPRICED])
    solution = _solve_again(problem, recipe, solve, run, control)
    if proves and solution.stop_reason == "time limit":
        return outcome("repriced", [_ONLY_REPRICED])
    record = solve_record("", "", "", problem, recipe, solution, 0.0)
    again = StoredSolve.from_record(record)
    reasons = list(_differences(solve, again))
    return outcome("different" if reasons else "identical", reasons, again)


def _recipe(problem: Problem, solve: StoredSolve, run: Mapping[str, Any]) -> SolveRequest:
    """A search that the clock or the user ended does the same work again, however long that takes now."""
    interrupted = solve["stop_reason"] == INTERRUPTED
    prove = run["prove"] and not (interrupted and solve["bound_usd"] is None)  # if its proof had begun
    work = Work(solve["moves"], tuple(json.loads(solve["trail"] or "[]")))
    return SolveRequest(
        Stage(solve["stage"]),
        solve.settings,
        Options(solve["seed"], run["budget"], None, prove, run["algorithm"]),
        solve["budget"],
        from_names(problem, json.loads(solve["start"])) if solve["start"] else None,
        solve["bound_usd"],
        work if interrupted or run["time_limit_s"] else None,
        _SLOWER * (run["time_limit_s"] or PROOF_SECONDS),
    )


def _clock_cut_proof(solve: StoredSolve, run: Mapping[str, Any]) -> bool:
    """One service's proof that says "proven" may still have been narrowing its gap when time ran out."""
    out_of_time = not solve["is_network"] and solve["solve_seconds"] >= (run["time_limit_s"] or PROOF_SECONDS)
    return bool(
        solve["stop_reason"] in ("time limit", INTERRUPTED) or out_of_time or _cut_generations(solve, run)
    )


def _cut_generations(solve: StoredSolve, run: Mapping[str, Any]) -> int:
    """How many generations the paper's algorithm scored, if its time limit ended it; otherwise 0."""
    scored: int = solve["moves"] // POPULATION
    return scored if run["algorithm"] == "paper" and scored <= GENERATIONS else 0


def _solve_again(
    problem: Problem, recipe: SolveRequest, solve: StoredSolve, run: Mapping[str, Any], control: Control
) -> Solution:
    generations, asked = _cut_generations(solve, run), count(1)  # It asks once a generation.

    def enough() -> bool:
        return control.stop() or 0 < generations <= next(asked)

    try:
        return run_solver(problem, recipe, control._replace(stop=enough))
    except Exception as error:  # A failure is a result too, and may be the one that was stored.
        return failure(error)


def _differences(stored: StoredSolve, again: StoredSolve) -> Iterator[str]:
    for name in _FIGURES:
        if not _same(stored[name], again[name]):
            yield f"{name} {shown(stored[name])} to {shown(again[name])}"
    if stored["trail"] != again["trail"]:
        yield "its search took another course"
    if stored.has_plan and again.has_plan:
        unlike = [name for name in _PLAN_TABLES if not _same(stored.table(name), again.table(name))]
        if unlike:
            changes = plan_changes(
                stored, again, service_changes(stored.table("services"), again.table("services"))
            )
            yield from list(changes) or [f"its {', '.join(unlike)} differ in detail"]


def _same(one: Any, other: Any) -> bool:
    """Equal, but for the last digits in which two processors may round differently."""
    if one == other:
        return True
    if isinstance(one, list):
        return len(one) == len(other) and all(map(_same, one, other))
    if isinstance(one, dict):
        return all(_same(value, other[key]) for key, value in one.items())
    both = isinstance(one, float) and isinstance(other, float)
    return both and math.isclose(one, other, rel_tol=1e-10, abs_tol=1e-6)
