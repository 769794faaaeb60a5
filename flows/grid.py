"""The main job: files to validated tables to DuckDB, and a grid of scenarios to stored results."""

from typing import Any

from prefect import flow, runtime

from lsnd.server.parameters import as_case
from lsnd.study.results.run import Run
from lsnd.study.scenarios.options import Options
from lsnd.study.solving.recording import Recording
from lsnd.tasks.solving import read_and_validate, solve_all
from lsnd.warehouse.store import Warehouse


@flow(name="lsnd-grid", persist_result=False)
def grid_flow(
    case: str | dict[str, Any] | None = None,
    grid: str | dict[str, Any] | None = None,
    settings: dict[str, Any] | None = None,
    vary: dict[str, Any] | None = None,
    seed: int = 0,
    budget: int | None = None,
    time_limit_s: float | None = None,
    prove: bool = False,
    algorithm: str = "annealing",
    fresh: bool = False,
    workers: int | None = None,
    dask: str | None = None,
    label: str | None = None,
    note: str | None = None,
    home: str | None = None,
) -> dict[str, Any]:
    """Solve every scenario of a grid and store the results. With no case or grid, the paper's study."""
    options = Options(seed, budget, time_limit_s, prove, algorithm)
    study = read_and_validate(as_case(case), grid, settings=settings, vary=vary, options=options)
    warehouse = Warehouse(home)
    recording = Recording(
        warehouse, study, "run", fresh=fresh, label=label, note=note, prefect_run_id=runtime.flow_run.id
    )
    solve_all(recording, workers, dask)
    return Run(warehouse, recording.run_id).summary
