"""Refresh at new prices, once or on a schedule. Nothing heavy is imported until a server is starting."""

import logging
import os
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, TypedDict, Unpack

from lsnd.errors import LsndError
from lsnd.home import Home, find_home
from lsnd.server.parameters import as_parameter
from lsnd.server.session import prefect_session, server_for_home
from lsnd.study.refresh.locks import exclusively

if TYPE_CHECKING:
    from lsnd.inputs.case.read import CaseSource
    from lsnd.inputs.grid.read import GridSource

_log = logging.getLogger("lsnd")


class Choices(TypedDict, total=False):
    """The options of `lsnd refresh`. Those from `settings` on are as for `lsnd.run`."""

    open_sea_column: str | None
    eca_column: str | None
    carbon_column: str | None
    date_column: str | None
    date_order: str | None
    as_of: str | date | None
    since: str | date | None
    threshold_pct: float
    switching_cost_usd: float
    max_age_days: int
    max_jump: float
    timeout_s: float
    settings: Mapping[str, Any] | None
    vary: Mapping[str, Any] | None
    seed: int
    budget: int | None
    time_limit_s: float | None
    prove: bool
    algorithm: str
    fresh: bool
    workers: int | None
    dask: str | None
    label: str | None
    note: str | None


def refresh(
    case: "CaseSource | None" = None,
    grid: "GridSource" = None,
    *,
    prices: str | os.PathLike[str] | None = None,
    home: Home = None,
    **choices: Unpack[Choices],
) -> dict[str, Any]:
    """Solve a grid at a feed's latest prices, as a Prefect flow, and say whether to change the plan.

    Gives what `lsnd refresh --json` prints, less "scenarios". Raises InputError for bad input or prices.
    """
    with prefect_session() as connect:
        from pydantic import SecretStr

        from lsnd.study.refresh.job import prepare_job

        job = prepare_job(case, grid, as_parameter(prices), choices)
        connect()
        from lsnd.flows.refresh import refresh_flow

        # Prefect stores a flow's parameters, and a secret's as stars.
        parameters = _parameters(case, grid, home, {"prices": SecretStr(job.prices), **choices})
        return dict(refresh_flow(**parameters))


def serve(
    case: str | None,
    grid: str | None,
    prices: str | None,
    choices: Mapping[str, Any],
    show: Callable[[dict[str, Any]], None],
    *,
    cron: str,
    timezone: str,
    port: int,
    now: bool,
) -> Counter[str]:
    """Refresh on a schedule until interrupted, and count the outcomes. It takes over the process."""
    home, outcomes = find_home(), Counter[str]()

    def report(outcome: dict[str, Any] | Exception) -> None:
        if isinstance(outcome, Exception):
            cause = str(outcome) if isinstance(outcome, LsndError) else repr(outcome)
            _log.warning("The refresh failed, and the schedule goes on. %s", cause)
        else:
            show(outcome)
        outcomes["failed" if isinstance(outcome, Exception) else outcome["outcome"]] += 1

    with suppress(KeyboardInterrupt), ExitStack() as stack:
        own = not os.environ.get("PREFECT_API_URL")
        wait_for_server = stack.enter_context(server_for_home(home, port)) if own else lambda: None
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")  # read at its import
        from lsnd.inputs.prices.urls import is_url
        from lsnd.server.serve import cron_schedule, serve_refreshes
        from lsnd.study.ids import content_id
        from lsnd.study.refresh.job import PRICES_VARIABLE, prepare_job
        from lsnd.study.solving.start import preflight
        from lsnd.warehouse.store import Warehouse

        schedule, job = cron_schedule(cron, timezone), prepare_job(case, grid, prices, choices)
        if not (is_url(job.prices) or Path(job.prices).expanduser().exists()):
            _log.warning("There is no file %s yet. Refreshes fail until there is.", job.prices)
        stack.enter_context(exclusively(home, f"serve-{job.track_id}", _served_already))
        os.environ[PRICES_VARIABLE] = job.prices  # A deployment's parameters are there for all to read.
        preflight(job.study, Warehouse(home))
        connect = stack.enter_context(prefect_session())
        wait_for_server()
        connect()
        from lsnd.flows.refresh import refresh_flow

        name = f"serve-{content_id(str(home), job.track_id, digits=8)}"
        parameters = _parameters(case, grid, home, choices)
        serve_refreshes(refresh_flow, name, parameters, schedule, report, now=now, own=own)
    return outcomes


def _served_already() -> NoReturn:
    raise LsndError("Another lsnd serve is refreshing this case and grid. Stop it first.")


def _parameters(case: object, grid: object, home: Home, choices: Mapping[str, Any]) -> dict[str, Any]:
    given = {"case": case, "grid": grid, "home": find_home(home), **choices}
    return {name: as_parameter(value) for name, value in given.items() if value is not None}
