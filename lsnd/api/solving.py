"""One scenario, recorded like any run, without Prefect's start-up."""

from collections.abc import Mapping, Sequence
from typing import Any

from lsnd.home import Home
from lsnd.inputs.case.plans import PlanSource
from lsnd.inputs.case.read import CaseSource
from lsnd.study.results.run import Run
from lsnd.study.scenarios.options import Options
from lsnd.study.scenarios.study import prepare, with_plan
from lsnd.study.solving.cores import all_cores, check_workers
from lsnd.study.solving.interruption import keeping_best
from lsnd.study.solving.recording import Recording, record_here
from lsnd.study.solving.request import Watcher
from lsnd.study.solving.start import preflight
from lsnd.warehouse.store import Warehouse


def solve(
    case: CaseSource,
    *,
    settings: Mapping[str, Any] | None = None,
    seed: int = 0,
    budget: int | None = None,
    time_limit_s: float | None = None,
    prove: bool = False,
    algorithm: str = "annealing",
    fresh: bool = False,
    workers: int | None = None,
    progress: Watcher | None = None,
    label: str | None = None,
    note: str | None = None,
    home: Home = None,
) -> Run:
    """Design the best service or network for the case under `settings`. Raises InputError for bad input.

    A network's search takes `workers` cores, by default all, and calls `progress` a few times a second with
    its share_done, profit_usd, services and moves. Ctrl-C ends it, and the run then holds its best so far.
    """
    check_workers(workers)
    options = Options(seed, budget, time_limit_s, prove, algorithm)
    study = prepare(case, settings=settings, options=options, home=home)
    preflight(study, warehouse := Warehouse(home))
    recording = Recording(warehouse, study, "solve", fresh=fresh, label=label, note=note)
    if not any(solver.fills_time_limit for solver in study.solvers):
        return Run(warehouse, record_here(recording))
    with keeping_best(progress) as solve_batch:
        return Run(warehouse, record_here(recording, workers or all_cores(), solve_batch))


def evaluate(
    case: CaseSource,
    plan: PlanSource | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    free: Sequence[str] = (),
    label: str | None = None,
    note: str | None = None,
    home: Home = None,
) -> Run:
    """Price a services table or a result, choosing best whatever it leaves open or `free` names.

    Without a `plan`, it prices today's services.
    `free` may hold vessel_class, ships, speed_eca_kn, speed_open_kn, speeds, waiting_h, start_h or all.
    """
    study = prepare(case, settings=settings, home=home)
    study = with_plan(study, plan, [free] if isinstance(free, str) else free)
    preflight(study, warehouse := Warehouse(home))
    recording = Recording(warehouse, study, "evaluate", fresh=True, label=label, note=note)
    return Run(warehouse, record_here(recording))
