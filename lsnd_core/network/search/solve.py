"""Design the best network for a problem."""

import math
import time
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from lsnd_core.compiled.jit import new
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Design, Network
from lsnd_core.model.parameters import Parameters
from lsnd_core.model.problem import Lots, Problem, Vessel
from lsnd_core.network.exact.evaluate import best_network, evaluate_network
from lsnd_core.network.search.allowances import ReplayTiming, Timing
from lsnd_core.network.search.closing import polish, price_finalists, pricings_to_polish, refitted
from lsnd_core.network.search.effort import closing_seconds, cooling, default_network_budget, plan_generations
from lsnd_core.network.search.engine import Engine
from lsnd_core.network.search.generations import Progress, Search
from lsnd_core.network.search.kernels.anneal import Walk
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.solution import Solution, Status, preferred

__all__ = ["WARM_SHARE", "Progress", "default_network_budget", "estimate_profits", "solve_network"]
__all__ += ["warm_up_network"]

WARM_SHARE = 8  # A search from a similar problem's winner spends one part in so many of its budget.


def solve_network(
    problem: Problem,
    *,
    seed: int = 0,
    budget: int | None = None,
    time_limit_s: float | None = None,
    starts: Sequence[Network] = (),
    workers: int = 1,
    stop: Callable[[], bool] = lambda: False,
    trail: Sequence[int] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Solution:
    """The best network found in `budget` moves or `time_limit_s`. Today's network and `starts` never beat it.

    `starts` are the winners of similar problems: given some that can sail, the search stays near the best.
    Without a time limit, the same arguments give the same plan, whatever the number of `workers`. To repeat a
    search that was timed or stopped, give the `trail` that it reported.
    """
    if problem.keep_rotation:
        return evaluate_network(problem, tuple(map(_opened, problem.today)), stop=stop)
    began, engine = time.monotonic(), Engine(problem)
    today = best_network(problem, problem.today) if problem.today else None
    start, is_warm = _starting_flow(engine, starts)
    if start is None:
        reason = evaluate_network(problem, engine.locks).error
        return Solution(
            Status.INFEASIBLE, "exact", today=today, error=f"the locked services cannot sail: {reason}"
        )
    if budget is None and time_limit_s is None:
        budget = default_network_budget(problem)
    if budget is not None and is_warm:
        budget = max(budget // WARM_SHARE, 1)
    if time_limit_s is not None:
        time_limit_s -= time.monotonic() - began + min(closing_seconds(problem), time_limit_s / 4)
    timing = Timing(plan_generations(problem, budget, time_limit_s, workers), workers, budget, time_limit_s)
    search = Search(engine, start, seed, ReplayTiming(trail) if trail else timing, cooling(problem, is_warm))
    search.run(workers, stop, progress)
    flows = [member.flow for member in search.pool.members]
    is_timed = time_limit_s is not None and search.moves != budget
    finalists = [*price_finalists(engine, [start]), *price_finalists(engine, flows)]
    if pricings := pricings_to_polish(problem, search.moves):
        finalists.append(polish(engine, flows, pricings, workers))
    finalists.append(refitted(problem, preferred(finalists), search.moves))
    best = preferred(finalists, today)
    if search.surest.assured_usd > (best.statement.profit_usd + TIE_USD if best else -math.inf):
        best = preferred([best, *price_finalists(engine, [search.surest.assured])], today)
    return Solution(
        Status.FEASIBLE if best else Status.INFEASIBLE,
        "stopped" if search.stopped else "time limit" if is_timed else "budget spent",
        best,
        today,
        error=None if best else _why_none(problem),
        moves=search.moves,
        pricings=search.flows_solved,
        trail=tuple(search.trail) if search.stopped or trail or time_limit_s is not None else (),
    )


def estimate_profits(problem: Problem, networks: Sequence[Network]) -> list[float]:
    """Each network's profit, quickly and to about 0.01% of its revenue; −∞ if it is illegal here.

    Where handling takes time, or classes are open, an estimate can fall well short.
    """
    engine, profits = Engine(problem), []
    for network in networks:
        profit_usd = engine.install(network, walk := new(Walk), as_fixed=True)
        profits.append(profit_usd if engine.is_legal(walk.now) else -math.inf)
    return profits


@cache
def warm_up_network() -> None:
    """Compile the kernels, or load them from disk, by solving a problem of two ports."""
    miles, one = np.array([[0.0, 1.0], [1.0, 0.0]]), np.ones(1)
    lots, vessel = Lots(np.array([0]), np.array([1]), one, one, one), Vessel("", 1, 1, 1, 1, 1, 1, 1, 1)
    solve_network(
        Problem(("A", "B"), miles, miles, lots, (vessel,), Parameters(1, 1, max_services=2)), budget=4
    )


def _opened(design: Design) -> Design:
    return design if design.locked else Design(design.rotation)


def _starting_flow(engine: Engine, starts: Sequence[Network]) -> tuple[Flow | None, bool]:
    """The best of `starts`, today's network and the locked services alone; and whether a start can sail."""
    best, is_warm, today = None, False, engine.problem.today
    own = [today, engine.locks]
    if engine.problem.parameters.max_changes is not None:  # Its classes may no longer be able to sail it.
        own.append(tuple(map(_opened, today)))
    for number, network in enumerate([*starts, *dict.fromkeys(own)]):
        if engine.install(network, walk := new(Walk)) > (-math.inf if best is None else best.profit_usd):
            best = walk.now
        is_warm |= number < len(starts) and engine.is_legal(walk.now)
    return best, is_warm


def _why_none(problem: Problem) -> str:
    wanted = (
        "network was found that calls at every must_call port" if problem.must_call else "service was found"
    )
    changes = "" if problem.parameters.max_changes is None else "changes, "
    return f"no {wanted}, within the {changes}ships, drafts and canals allowed"
