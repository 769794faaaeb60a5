"""The work that one task does: a batch of scenarios, solved to records. It needs no file or warehouse."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from lsnd.study.ids import content_id
from lsnd.study.plans.services import with_open_ships
from lsnd.study.scenarios.options import Options
from lsnd.study.solving.pool import best_start, preferred_network, shortlist
from lsnd.study.solving.request import SolveRequest, Stage, Watcher, run_solver
from lsnd.study.solving.solves import solve_record
from lsnd.warehouse.records import Record
from lsnd_core.model.design import Network
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import Case, apply
from lsnd_core.solution import Solution, Status
from lsnd_core.solvers import Control, Incumbent, solver_for


class Answer(NamedTuple):
    """What the flow keeps in memory of a solve."""

    solve_id: str
    status: str
    network: Network | None  # as other scenarios try it, with ships and speeds open
    profit_usd: float | None
    bound_usd: float | None
    reused_from: str | None = None

    @property
    def incumbent(self) -> Incumbent | None:
        if self.network is None or self.profit_usd is None:
            return None
        return Incumbent(self.network, self.profit_usd)


class Job(NamedTuple):
    key: str
    settings: dict[str, Any]
    answer: Answer | None = None  # what the closing pass has to beat


class Batch:
    """A plain class, as Prefect would search a tuple or a dataclass, item by item, for futures."""

    def __init__(
        self,
        run_id: str,
        case: Case,
        options: Options,
        stage: Stage,
        jobs: list[Job],
        pool: list[Network],
        threads: int = 1,
    ) -> None:
        self.run_id, self.case, self.options = run_id, case, options
        self.stage, self.jobs, self.pool, self.threads = stage, jobs, pool, threads


class Solved:
    """A batch's answers by key, and their records."""

    def __init__(self, batch: Batch) -> None:
        self.stage, self.jobs = batch.stage, len(batch.jobs)
        self.answers: dict[str, Answer] = {}
        self.records: list[Record] = []


class StoppedError(Exception):
    """The run is ending, and a batch that is not whole is dropped so that resuming gives the same plans."""


def solve_batch(
    batch: Batch,
    stop: Callable[[], bool] = lambda: False,
    progress: Watcher | None = None,
    keep_best: bool = False,
) -> Solved:
    """Raises StoppedError once `stop`, unless `keep_best` makes the best so far a scenario's answer."""
    solved, pool, control = Solved(batch), list(batch.pool), Control(stop, batch.threads, progress)
    for job in batch.jobs:
        problem = apply(batch.case, job.settings)
        if batch.stage != Stage.EVALUATE:
            solver_for(problem).warm_up()  # before the clock starts
        began = time.perf_counter()
        if job.answer:
            outcome = _challenge(problem, batch, job, job.answer, control)
        else:
            outcome = _solve(problem, batch, job, pool, control)
        if stop() and not keep_best:
            raise StoppedError
        if outcome:
            (request, solution), seconds = outcome, time.perf_counter() - began
            solve_id = content_id(batch.run_id, job.key, batch.stage)
            record = solve_record(solve_id, job.key, batch.run_id, problem, request, solution, seconds)
            solved.records.append(record)
            answer = solved.answers[job.key] = _answer(solve_id, problem, solution)
            if batch.stage == Stage.WARM and answer.network and answer.network not in pool:
                pool.append(answer.network)
    return solved


def failure(error: Exception) -> Solution:
    return Solution(Status.FAILED, "error", error=f"{type(error).__name__}: {error}")


def _solve(
    problem: Problem, batch: Batch, job: Job, pool: list[Network], control: Control
) -> tuple[SolveRequest, Solution]:
    """A failure is an answer too, so that the rest go on."""
    options = batch.options
    if batch.stage == Stage.EVALUATE:
        request = SolveRequest(batch.stage, job.settings, options, 0, pool[0])
    else:
        budget = options.budget or solver_for(problem).default_budget(problem, options.time_limit_s)
        request = SolveRequest(Stage.COLD, job.settings, options, budget)
    try:
        if batch.stage != Stage.EVALUATE and (start := best_start(problem, pool)):
            request = request._replace(stage=Stage.WARM, start=start)
        return request, run_solver(problem, request, control)
    except Exception as error:
        return request, failure(error)


def _challenge(
    problem: Problem, batch: Batch, job: Job, answer: Answer, control: Control
) -> tuple[SolveRequest, Solution] | None:
    """The winner of another scenario that is to be preferred to this one's answer, if there is one."""
    own, priced = answer.incumbent, {}
    with suppress(Exception):  # The scenario has its answer already.
        for rival in shortlist(problem, batch.pool, own):
            request = SolveRequest(batch.stage, job.settings, batch.options, 0, rival, answer.bound_usd)
            priced[rival] = request, run_solver(problem, request, control)
    profits = {rival: found.best.statement.profit_usd for rival, (_, found) in priced.items() if found.best}
    if not profits:
        return None

    def slowness(network: Network) -> tuple[float, float]:
        plan = (
            priced[network][1].best if network in priced else solver_for(problem).best_plan(problem, network)
        )
        return plan.statement.slowness if plan else (math.inf, math.inf)

    return priced.get(preferred_network(problem, profits | dict([own] if own else []), slowness))


def _answer(solve_id: str, problem: Problem, solution: Solution) -> Answer:
    if not solution.best:
        return Answer(solve_id, solution.status, None, None, solution.bound_usd)
    plan, week = solution.best
    network = with_open_ships(problem, plan.services)
    return Answer(solve_id, solution.status, network, week.profit_usd, solution.bound_usd)
