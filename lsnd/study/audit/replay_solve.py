"""One stored solve, done again."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, get_args

from lsnd.schemas.warehouse.solves import PLAN_TABLES
from lsnd.study.audit.diff.plans import plan_changes
from lsnd.study.audit.diff.services import service_changes
from lsnd.study.audit.repricing import mispricings, paired_lines, shown, unpriceable
from lsnd.study.plans.services import from_names
from lsnd.study.results.stored import StoredSolve
from lsnd.study.scenarios.options import Options
from lsnd.study.solving.batches import failure
from lsnd.study.solving.request import INTERRUPTED, PROOF_SECONDS, SolveRequest, Stage, run_solver
from lsnd.study.solving.solves import solve_record
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.problem import Problem
from lsnd_core.solvers import Control, Work, solver_for

Verdict = Literal["identical", "repriced", "different", "mispriced"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)  # from best to worst

_FIGURES = ("status", "error", "profit_usd", "bound_usd", "co2_t", "today_profit_usd")
_SLOWER = 10  # A proof that once ended by itself gets this many times its limit, as machines differ.
_ONLY_REPRICED = "a proof that was cut short cannot be repeated exactly, so its plan was only repriced"
_TIED = "solving again earns the same, with its ties now broken for quicker transit"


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
        request = _request(problem, solve, run)
    except (LookupError, ValueError, ArithmeticError) as error:
        wrong = [unpriceable(error)]
    if wrong:
        return outcome("mispriced", wrong)
    proves = request.options.prove and request.stage in (Stage.COLD, Stage.WARM)
    if proves and _clock_cut_proof(problem, solve, run):
        return outcome("repriced", [_ONLY_REPRICED])
    try:
        solution = run_solver(problem, request, control)
    except Exception as error:  # A failure is a result too, and may be the one that was stored.
        solution = failure(error)
    if proves and solution.stop_reason == "time limit":
        return outcome("repriced", [_ONLY_REPRICED])
    record = solve_record("", "", "", problem, request, solution, 0.0)
    again = StoredSolve.from_record(record).in_format(solve.format)
    reasons = list(_differences(solve, again))
    if reasons and solve.format == 1 and _ties(solve, again):
        return outcome("repriced", [_TIED], again)
    return outcome("different" if reasons else "identical", reasons, again)


def _request(problem: Problem, solve: StoredSolve, run: Mapping[str, Any]) -> SolveRequest:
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


def _clock_cut_proof(problem: Problem, solve: StoredSolve, run: Mapping[str, Any]) -> bool:
    """A proof that says "proven" may still have been narrowing its gap when time ran out."""
    used_all_time = solve["solve_seconds"] >= (run["time_limit_s"] or PROOF_SECONDS)
    overran = used_all_time and not solver_for(problem).fills_time_limit
    return bool(overran or solve["stop_reason"] in ("time limit", INTERRUPTED))


def _ties(stored: StoredSolve, again: StoredSolve) -> bool:
    """Format 1 was written by a solver that chose otherwise among plans of equal profit."""
    return stored.has_plan and again.has_plan and abs(stored["profit_usd"] - again["profit_usd"]) <= TIE_USD


def _differences(stored: StoredSolve, again: StoredSolve) -> Iterator[str]:
    for name in _FIGURES:
        if not _same(stored[name], again[name]):
            yield f"{name} {shown(stored[name])} to {shown(again[name])}"
    if stored["trail"] != again["trail"]:
        yield "its search took another course"
    if stored.has_plan and again.has_plan:
        unlike = [one.name for one in PLAN_TABLES if not _same(stored.in_order(one), again.in_order(one))]
        if not all(_same(*pair) for pair in paired_lines(stored, again).values()):
            unlike.append("lines")
        if unlike:
            changes = plan_changes(stored, again, service_changes(stored.services, again.services))
            yield from list(changes) or [f"its {', '.join(unlike)} differ in detail"]


def _same(one: Any, other: Any) -> bool:
    """Equal, but for the last digits in which two processors may round differently."""
    if one == other:
        return True
    if isinstance(one, list | tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    both = isinstance(one, float) and isinstance(other, float)
    return both and math.isclose(one, other, rel_tol=1e-10, abs_tol=1e-6)
