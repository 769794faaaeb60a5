"""ingest ─► expand the grid ─► solve ─► close ─► compare ─► report"""

from typing import Any

from pydantic import InstanceOf
from pydantic.json_schema import SkipJsonSchema

from lsnd.flows.ingest import ingest_flow
from lsnd.server.flows import lsnd_flow
from lsnd.server.parameters import as_parameter
from lsnd.server.runners import solver_workers
from lsnd.study.refresh.studies import RefreshGrid
from lsnd.study.results.cases import is_case_id
from lsnd.study.scenarios.options import Options
from lsnd.study.scenarios.study import or_the_papers
from lsnd.study.solving.start import check_out_folder
from lsnd.tasks.reporting import compare, report
from lsnd.tasks.solving import expand_grid, fanning_out, start_run
from lsnd.tasks.steps import whole


@lsnd_flow("lsnd-grid")
def grid_flow(
    case: str | dict[str, Any] | None = None,
    grid: str | dict[str, Any] | SkipJsonSchema[InstanceOf[RefreshGrid]] | None = None,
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
    out: str | None = None,
) -> dict[str, Any]:
    """Solve every scenario of a grid and store the results. With no case or grid, the paper's study."""
    check_out_folder(out)
    source, scenarios = or_the_papers(case, grid, vary)
    options = Options(seed, budget, time_limit_s, prove, algorithm)
    command = "refresh" if isinstance(grid, RefreshGrid) else "run"

    case_id = str(source) if is_case_id(source) else ingest_flow(as_parameter(source), home)
    study = expand_grid(case_id, whole(scenarios), settings, vary, options, home)
    with solver_workers(workers, dask) as pool:
        run = start_run(whole(study), command, fresh, label, note, home)
        with fanning_out(run, pool) as batches:
            solved = batches.solve()
            closed = batches.close(solved)
    summary = compare(run.run_id, home, wait_for=[closed])
    report(summary, study.tables.warnings, out, home)
    return summary
