"""New prices to a decision: read and store them, solve the grid if they have moved, and weigh the plans."""

from datetime import date
from typing import Any

from prefect import flow, runtime
from pydantic import SecretStr

from lsnd.server.parameters import as_case
from lsnd.study.refresh.job import prepare_job
from lsnd.study.refresh.rules import Rules
from lsnd.study.refresh.steps import Refresh
from lsnd.study.refresh.summary import summarise
from lsnd.study.solving.recording import Recording
from lsnd.study.solving.start import preflight
from lsnd.tasks.refreshing import decide, publish, read_prices
from lsnd.tasks.solving import solve_all
from lsnd.warehouse.store import Warehouse


@flow(name="lsnd-refresh", persist_result=False)
def refresh_flow(
    case: str | dict[str, Any] | None = None,
    grid: str | dict[str, Any] | None = None,
    prices: str | SecretStr | None = None,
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
) -> dict[str, Any]:
    """Solve a grid at a feed's latest prices, and say whether to change the plan.

    Without `prices`, the feed is the one that LSND_PRICES names, which keeps a token out of Prefect.
    """
    choices = dict(locals())
    source = prices.get_secret_value() if isinstance(prices, SecretStr) else prices
    job, warehouse = prepare_job(as_case(case), grid, source, choices), Warehouse(home)
    refresh = Refresh(warehouse, job, flow_run_id := runtime.flow_run.id)
    with refresh.recorded():
        read_prices(refresh)
        if study := refresh.worth_solving(fresh):
            preflight(study, warehouse)
            recording = Recording(
                warehouse, study, "refresh", fresh=fresh, label=label, note=note, prefect_run_id=flow_run_id
            )
            solve_all(recording, workers, dask)
            decide(refresh, recording.run_id)
    summary = summarise(warehouse, refresh.id) | {"warnings": refresh.warnings}
    publish(summary, job.track_id)
    return summary
