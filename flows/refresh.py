"""ingest ─► read prices ─► price the case ─► the grid flow ─► decide ─► report"""

from dataclasses import asdict
from datetime import date
from typing import Any

from prefect import runtime
from pydantic import SecretStr
from pydantic.json_schema import SkipJsonSchema

from lsnd.flows.grid import grid_flow
from lsnd.flows.ingest import ingest_flow
from lsnd.server.flows import lsnd_flow
from lsnd.server.parameters import as_case, as_parameter, as_prices
from lsnd.study.refresh.rules import Rules
from lsnd.study.refresh.steps import Refresh
from lsnd.study.refresh.studies import RefreshGrid
from lsnd.study.scenarios.study import or_the_papers
from lsnd.study.solving.start import check_out_folder, preflight
from lsnd.tasks.ingesting import store_case
from lsnd.tasks.refreshing import decide, expand_job, price_case, publish_decision, read_prices
from lsnd.tasks.reporting import report
from lsnd.tasks.steps import whole
from lsnd.warehouse.store import Warehouse


@lsnd_flow("lsnd-refresh")
def refresh_flow(
    case: str | dict[str, Any] | None = None,
    grid: str | dict[str, Any] | None = None,
    prices: str | SecretStr | SkipJsonSchema[dict[str, Any]] | None = None,
    open_sea_column: str | None = None,
    eca_column: str | None = None,
    carbon_column: str | None = None,
    date_column: str | None = None,
    date_order: str | None = None,
    as_of: str | date | None = None,
    since: str | date | None = None,
    threshold_pct: float = Rules.threshold_pct,
    switching_cost_usd: float = Rules.switching_cost_usd,
    max_age_days: int = Rules.max_age_days,
    max_jump: float = Rules.max_jump,
    timeout_s: float = Rules.timeout_s,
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
    ets_column: str | None = None,
    fuel_columns: dict[str, str] | None = None,
    against: str = Rules.against,
) -> dict[str, Any]:
    """Solve a grid at a feed's latest prices, and say whether to change the plan.

    Without `prices`, the feed is the one that LSND_PRICES names, which keeps a token out of Prefect.
    """
    choices = dict(locals())
    check_out_folder(out)
    source, _ = or_the_papers(case, grid, vary)
    solving = {name: choices[name] for name in ("fresh", "workers", "dask", "label", "note", "home")}

    case_id = ingest_flow(as_parameter(source), home)
    job = expand_job(case_id, case and as_case(case), whole(grid), as_prices(prices), whole(choices))
    refresh = Refresh(Warehouse(home), job, runtime.flow_run.id)
    with refresh.recorded():
        days = read_prices(refresh, wait_for=[whole(job)])
        study, decisions = price_case(refresh, fresh, wait_for=[whole(days)]), None
        if study:
            preflight(study, Warehouse(home))
            priced_id = store_case(whole(study.tables), home)
            run = grid_flow(priced_id, RefreshGrid(study), **asdict(study.options), **solving)
            decisions = decide(refresh, run["run_id"])
    summary = publish_decision(refresh, job.track_id, home, wait_for=[whole(decisions or days)])
    report(summary, [*job.study.tables.warnings, *refresh.warnings], out, home)
    return summary
