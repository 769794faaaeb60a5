"""Small runs, made without Prefect."""

from lsnd.study.results.run import Run
from lsnd.study.scenarios.options import Options
from lsnd.study.scenarios.study import prepare
from lsnd.study.solving.batches import solve_batch
from lsnd.study.solving.recording import Recording, record_here
from lsnd.warehouse.store import Warehouse


def recording(home, case="transpacific", grid=None, **given):
    return Recording(Warehouse(home), prepare(case, grid, options=Options(budget=3000), **given), "run")


def make_run(home, case="transpacific", grid=None, **given):
    return Run(Warehouse(home), record_here(recording(home, case, grid, **given)))


def interrupted_run(home):
    """A run of 30 scenarios, stopped once two are solved."""
    started = recording(home, vary={"fuel_factor": [1 + step / 100 for step in range(30)]})
    try:
        with started:
            for batch in (batch for stage in started.stages for batch in started.batches(stage)):
                started.store([solve_batch(batch)])
                if started.answered >= 2:
                    raise KeyboardInterrupt
    except KeyboardInterrupt:
        return Run(Warehouse(home), started.run_id)
