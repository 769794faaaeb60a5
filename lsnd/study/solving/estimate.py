"""What a run would take, found by trying a little of it."""

import math
import time
from dataclasses import replace
from typing import NamedTuple

from lsnd.study.plans.services import with_open_ships
from lsnd.study.scenarios.study import Study
from lsnd.study.solving.batches import Batch, Job, solve_batch
from lsnd.study.solving.pool import best_start
from lsnd.study.solving.request import INTERRUPTED, PROOF_SECONDS, SolveRequest, Stage, run_solver
from lsnd.study.solving.reuse import reusable
from lsnd.study.solving.schedule import Schedule
from lsnd.warehouse.store import Warehouse
from lsnd_core.model.design import Network
from lsnd_core.model.scenario import apply
from lsnd_core.solvers import Control, Progress, Solver, solver_for

_COLD_TRIALS, _WARM_TRIALS = 4, 12
_TRIAL_S, _LONG_TRIAL_S = 1.0, 3.0  # A search that fills its time gets one long trial of each kind.


class Estimate(NamedTuple):
    scenarios: int
    reused: int
    to_solve: int
    workers: int
    seconds: float  # rough; it leaves out start-up, and takes every proof to use all its time


class _Trial(NamedTuple):
    seconds: float  # that the whole scenario would take on one core
    network: Network | None  # the best of its first moments


def estimate(warehouse: Warehouse, study: Study, workers: int, fresh: bool) -> Estimate:
    """Stores nothing."""
    known = {} if fresh else reusable(warehouse, study)
    schedule = Schedule(study, known)
    seconds = sum(_seconds(study, schedule, solver, workers) for solver in schedule.anchors)
    reused = sum(key in known for key in study.keys)
    return Estimate(len(study.keys), reused, len(study.keys) - reused, workers, round(seconds, 1))


def _seconds(study: Study, schedule: Schedule, solver: Solver, workers: int) -> float:
    cold, warm = (
        [schedule.job(key) for keys in schedule.groups(stage, solver) for key in keys]
        for stage in (Stage.COLD, Stage.WARM)
    )
    if not cold and not warm:
        return 0.0
    sample = _evenly(cold or warm, 1 if solver.fills_time_limit else _COLD_TRIALS)
    trials = [_try(study, job, []) for job in sample]
    cold_s, warm_s = sum(trial.seconds for trial in trials) / len(trials), 0.0
    pool = [trial.network for trial in trials if trial.network]
    if warm and solver.fills_time_limit:
        warm_s = _try(study, warm[0], pool).seconds
    elif warm:
        began, jobs = time.perf_counter(), _evenly(warm, _WARM_TRIALS)
        solve_batch(Batch("", study.case, study.options, Stage.WARM, jobs, pool))
        warm_s = (time.perf_counter() - began) / len(jobs)
    # Spare cores shorten a threaded search, unless it is the clock that ends it.
    divides = solver.uses_threads and not (study.options.time_limit_s or study.options.prove)
    rounds = len(cold) / workers if divides else math.ceil(len(cold) / workers)
    return cold_s * rounds + warm_s * len(warm) / workers


def _try(study: Study, job: Job, pool: list[Network]) -> _Trial:
    options, problem = study.options, apply(study.case, job.settings)
    solver = solver_for(problem)
    budget = options.budget or solver.default_budget(problem, options.time_limit_s)
    if budget is None:
        return _Trial(options.time_limit_s or 0.0, None)
    start = best_start(problem, pool)
    request = SolveRequest(
        Stage.COLD, job.settings, replace(options, time_limit_s=None, prove=False), budget, start
    )
    began, trial_s = time.perf_counter(), _LONG_TRIAL_S if solver.fills_time_limit else _TRIAL_S
    left_s = 0.0

    def note(progress: Progress) -> None:
        nonlocal left_s
        if progress.share_done:
            left_s = (time.perf_counter() - began) * (1 / progress.share_done - 1)

    solution = run_solver(problem, request, Control(lambda: time.perf_counter() - began >= trial_s, 1, note))
    seconds = time.perf_counter() - began
    if solution.stop_reason == INTERRUPTED and solution.moves:
        seconds += left_s or seconds * (budget / solution.moves - 1)
    if options.prove:
        seconds = max(seconds, options.time_limit_s or PROOF_SECONDS)
    network = with_open_ships(problem, solution.best.plan.services) if solution.best else None
    return _Trial(min(seconds, options.time_limit_s or seconds), network)


def _evenly(jobs: list[Job], count: int) -> list[Job]:
    return jobs[:: max(1, len(jobs) // count)][:count]
