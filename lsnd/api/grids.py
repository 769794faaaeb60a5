"""The main job. Nothing heavy is imported until the temporary server has been set going."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from lsnd.api.ingesting import checking_ahead
from lsnd.home import Home
from lsnd.server.parameters import as_parameters
from lsnd.server.session import prefect_session
from lsnd.study.solving.cores import all_cores, check_workers

if TYPE_CHECKING:
    from lsnd.inputs.case.read import CaseSource
    from lsnd.inputs.grid.read import GridSource
    from lsnd.study.results.run import Run


def run(
    case: "CaseSource | None" = None,
    grid: "GridSource" = None,
    *,
    settings: Mapping[str, Any] | None = None,
    vary: Mapping[str, Any] | None = None,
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
    out: str | os.PathLike[str] | None = None,
    home: Home = None,
) -> "Run":
    """Solve a grid of scenarios as a Prefect flow, and store the results. Bare, the paper's study.

    `settings` apply to every scenario, and `vary` crosses the grid with more axes. `out` is a folder for the
    run's page and workbook. Raises InputError, before anything is stored, for bad input.
    """
    check_workers(workers)
    with prefect_session() as connect:
        from lsnd.study.results.history import check_label
        from lsnd.study.results.run import Run
        from lsnd.study.scenarios.options import Options
        from lsnd.study.scenarios.study import prepare
        from lsnd.study.solving.start import check_out_folder, preflight
        from lsnd.warehouse.store import Warehouse

        options, warehouse = Options(seed, budget, time_limit_s, prove, algorithm), Warehouse(home)
        with checking_ahead():
            check_label(label)
            check_out_folder(out)
            preflight(
                prepare(case, grid, settings=settings, vary=vary, options=options, home=home), warehouse
            )
        connect()
        from lsnd.flows.grid import grid_flow

        summary = grid_flow(
            **as_parameters(case=case, grid=grid, settings=settings, vary=vary, out=out, home=warehouse.home),
            **as_parameters(**vars(options), fresh=fresh, workers=workers, dask=dask, label=label, note=note),
        )
    return Run(warehouse, summary["run_id"])


def dry_run(
    case: "CaseSource | None" = None,
    grid: "GridSource" = None,
    *,
    settings: Mapping[str, Any] | None = None,
    vary: Mapping[str, Any] | None = None,
    fresh: bool = False,
    workers: int | None = None,
    home: Home = None,
    **options: Any,
) -> dict[str, Any]:
    """What `run` would do, storing nothing: scenarios, reused, to_solve, workers and, roughly, seconds.

    `options` are run's seed, budget, time_limit_s, prove and algorithm.
    """
    from lsnd.study.scenarios.options import Options
    from lsnd.study.scenarios.study import prepare
    from lsnd.study.solving.estimate import estimate
    from lsnd.study.solving.start import preflight
    from lsnd.warehouse.store import Warehouse

    check_workers(workers)
    study = prepare(case, grid, settings=settings, vary=vary, options=Options(**options), home=home)
    preflight(study, warehouse := Warehouse(home))
    return estimate(warehouse, study, workers or all_cores(), fresh)._asdict()
