"""Refresh on a schedule, and when files are saved."""

import logging
import os
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, NoReturn

from lsnd.api.refreshing import checked_job
from lsnd.errors import LsndError, WarehouseError
from lsnd.inputs.prices.urls import is_url
from lsnd.server.parameters import as_parameters
from lsnd.server.saves import Saves
from lsnd.server.session import named_server, prefect_session, server_for_home
from lsnd.study.ids import content_id
from lsnd.study.refresh.job import PRICES_VARIABLE
from lsnd.study.refresh.locks import exclusively
from lsnd.study.refresh.summary import Summary, summarise
from lsnd.study.solving.start import preflight
from lsnd.warehouse.store import Warehouse

_DECIDED = "SELECT refresh_id FROM refreshes WHERE prefect_run_id = ? AND outcome IN ('solved', 'unchanged')"
_log = logging.getLogger("lsnd")


def serve(
    case: str | None,
    grid: str | None,
    prices: str | None,
    choices: Mapping[str, Any],
    show: Callable[[Summary], None],
    *,
    cron: str,
    timezone: str,
    port: int,
    now: bool,
    watch: bool,
) -> Counter[str]:
    """Refresh on a schedule until interrupted, and count the outcomes. It takes over the process."""
    warehouse, outcomes = Warehouse(), Counter[str]()

    def report(flow_run_id: str, failure: str | None) -> None:
        try:
            decided = [
                summarise(warehouse, row["refresh_id"]) for row in warehouse.rows(_DECIDED, [flow_run_id])
            ]
        except WarehouseError as error:
            decided, failure = [], failure or str(error)
        outcomes[decided[-1]["outcome"] if decided else "failed"] += 1
        for summary in decided:
            show(summary | {"warnings": []})  # The run's own process has printed them.
        if failure:
            _log.warning("The refresh failed, and the schedule goes on. %s", failure)

    with suppress(KeyboardInterrupt), ExitStack() as stack:
        job = checked_job(case, grid, prices, choices)
        feed = str(job.prices)
        saves = Saves(case, grid, feed) if watch else None
        own = not named_server()
        from lsnd.server.serve import Serving, cron_schedule

        schedule = cron_schedule(cron, timezone)
        wait_for_server = stack.enter_context(server_for_home(warehouse.home, port)) if own else lambda: None
        if not (is_url(feed) or Path(feed).expanduser().exists()):
            _log.warning("There is no file %s yet. Refreshes fail until there is.", feed)
        stack.enter_context(exclusively(warehouse.home, f"serve-{job.track_id}", _served_already))
        os.environ[PRICES_VARIABLE] = feed  # A deployment's parameters are there for all to read.
        preflight(job.study, warehouse)
        connect = stack.enter_context(prefect_session())
        wait_for_server()
        connect()
        from lsnd.flows.refresh import refresh_flow

        name = f"serve-{content_id(str(warehouse.home), job.track_id, digits=8)}"
        parameters = as_parameters(case=case, grid=grid, home=warehouse.home, **choices)
        if saves:
            _log.info("Watching %s.", saves)
        serving = Serving(
            refresh_flow, name, parameters, schedule, report, lambda: bool(saves and saves.settled())
        )
        serving.until_stopped(now=now, own=own)
    return outcomes


def _served_already() -> NoReturn:
    raise LsndError("Another lsnd serve is refreshing this case and grid. Stop it first.")
