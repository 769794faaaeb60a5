"""A solution's bound, gap and status."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from lsnd_core.bounds.commitments import for_one_service, for_slots
from lsnd_core.bounds.regulated import as_papers_model, slot_bounds
from lsnd_core.bounds.service.tours import Incumbent
from lsnd_core.bounds.service.tree import Tree
from lsnd_core.bounds.untimed import without_time
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Design
from lsnd_core.model.problem import Problem
from lsnd_core.service.evaluate import best_today, evaluate, priced
from lsnd_core.service.solve import solve
from lsnd_core.solution import Priced, Solution, Status

OPTIMAL_GAP = 1e-4
_CLOSING_STEPS = 400  # Once the gap is small enough, this many more steps try to close it altogether.


def gap(profit_usd: float, bound_usd: float) -> float:
    """How much more the best plan may earn, as a share of the size of this one's profit or loss.

    Plans within 1 USD tie, so a bound that near leaves no gap. A profit nearer 0 than that counts as 1 USD.
    """
    excess_usd = bound_usd - profit_usd
    return 0.0 if excess_usd <= TIE_USD else excess_usd / max(abs(profit_usd), TIE_USD)


def prove(
    problem: Problem,
    solution: Solution,
    *,
    time_limit_s: float,
    stop: Callable[[], bool] = lambda: False,
    watch: Callable[[float, float], None] = lambda profit_usd, bound_usd: None,
) -> Solution:
    """Branch and cut, for a problem of the fast path: its bound, and any better plan that turned up.

    The stop_reason is "proven", "time limit", "stopped", "memory limit" or "unresolved". The bound is None
    only where it is proven that there is no plan. `watch` hears the best profit and bound after each step.
    """
    deadline = time.monotonic() + time_limit_s
    if problem.keep_rotation:
        return evaluate(problem, Design(problem.today[0].rotation))

    def must_end() -> bool:
        return stop() or time.monotonic() >= deadline

    incumbent = Incumbent(problem, solution.best.statement.profit_usd if solution.best else -math.inf)
    tree = Tree(problem, incumbent, must_end)
    last_step = math.inf
    while not (tree.exhausted or tree.full or tree.steps >= last_step or must_end()):
        tree.step()
        watch(incumbent.profit_usd, tree.bound_usd)
        if gap(incumbent.profit_usd, tree.bound_usd) <= OPTIMAL_GAP:
            last_step = min(last_step, tree.steps + _CLOSING_STEPS)
    reasons = {"stopped": stop(), "time limit": time.monotonic() >= deadline, "memory limit": tree.full}
    reason = next((reason for reason, holds in reasons.items() if holds), "unresolved")
    solution = replace(
        solution,
        best=_better(problem, solution.best, incumbent),
        today=solution.today or best_today(problem, incumbent.engine),
    )
    return _concluded(solution, tree.bound_usd, reason)


def bound_by_relaxation(
    problem: Problem,
    solution: Solution,
    *,
    time_limit_s: float,
    stop: Callable[[], bool] = lambda: False,
) -> Solution:
    """As `prove`, for any problem, by way of a looser one. It ends with the stop_reason "relaxation"."""
    deadline = time.monotonic() + time_limit_s
    if problem.keep_rotation and solution.bound_usd is not None:  # Only classes and ships were open.
        return solution
    reason, bound_usd = "relaxation", math.inf
    by_slots, more_usd = for_slots(problem)
    for usd in slot_bounds(without_time(by_slots)):
        bound_usd = usd + more_usd
        if stop() or time.monotonic() >= deadline:
            reason = "stopped" if stop() else "time limit"
            break
    is_plain = not problem.is_network and problem.parameters.max_calls_per_port <= 2
    if reason == "relaxation" and is_plain and (relaxed := as_papers_model(problem)):
        relaxed, more_usd = for_one_service(
            relaxed, solution.best.plan.services[0] if solution.best else None
        )
        ended = _prove_without_time(relaxed, deadline - time.monotonic(), stop)
        bound_usd = min(bound_usd, -math.inf if ended.bound_usd is None else ended.bound_usd + more_usd)
        reason = ended.stop_reason if ended.stop_reason in ("stopped", "time limit") else reason
    if bound_usd == math.inf:  # A fuel earns more as FuelEU surplus than it costs.
        return solution
    concluded = _concluded(solution, bound_usd, reason)
    return concluded if solution.best else replace(concluded, error=solution.error or concluded.error)


def _prove_without_time(problem: Problem, time_limit_s: float, stop: Callable[[], bool]) -> Solution:
    """Branch and cut on the paper's model, which allows all that a timed problem of one service does."""
    deadline, untimed = time.monotonic() + time_limit_s, without_time(problem)
    parameters = replace(untimed.parameters, max_calls_per_port=2)
    relaxed = replace(
        untimed, parameters=parameters, today=tuple(Design(one.rotation) for one in problem.today)
    )
    found = solve(relaxed, stop=lambda: stop() or time.monotonic() >= deadline - time_limit_s / 2)
    return prove(relaxed, found, time_limit_s=deadline - time.monotonic(), stop=stop)


def _better(problem: Problem, given: Priced | None, incumbent: Incumbent) -> Priced | None:
    """The given plan, unless one that was found does more than tie with it."""
    if incumbent.found is None or (given and gap(given.statement.profit_usd, incumbent.cutoff_usd) == 0):
        return given
    return priced(problem, incumbent.engine, incumbent.found)


def _concluded(solution: Solution, bound_usd: float, reason: str) -> Solution:
    if solution.best is not None:
        proven = gap(solution.best.statement.profit_usd, bound_usd) <= OPTIMAL_GAP
        status, reason = (Status.OPTIMAL, "proven") if proven else (Status.FEASIBLE, reason)
        return replace(solution, status=status, stop_reason=reason, bound_usd=bound_usd, error=None)
    solution = replace(solution, status=Status.INFEASIBLE)
    if bound_usd == -math.inf:
        error = "it is proven that the ships allowed can sail no rotation"
        return replace(solution, stop_reason="proven", bound_usd=None, error=error)
    error = "no rotation was found that the ships allowed can sail, and it is not proven that there is none"
    return replace(solution, stop_reason=reason, bound_usd=bound_usd, error=error)
