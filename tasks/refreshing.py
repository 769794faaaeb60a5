"""From a feed of prices to a decision."""

from collections.abc import Mapping
from typing import Any

from prefect.artifacts import create_markdown_artifact
from prefect.events import emit_event

from lsnd.inputs.case.read import CaseSource
from lsnd.inputs.grid.read import GridSource
from lsnd.inputs.prices.read import Quote
from lsnd.reports.terminal.decision import as_markdown
from lsnd.reports.wording.advice import headline
from lsnd.study.refresh.decision import Decision
from lsnd.study.refresh.job import RefreshJob, prepare_job
from lsnd.study.refresh.steps import Refresh
from lsnd.study.refresh.summary import Summary, summarise
from lsnd.study.scenarios.study import Study
from lsnd.tasks.steps import step
from lsnd.warehouse.store import Warehouse

SWITCH_ADVISED = "lsnd.refresh.switch-advised"


@step("expand grid")
def expand_job(
    case_id: str, case: CaseSource | None, grid: GridSource, prices: Any, choices: Mapping[str, Any]
) -> RefreshJob:
    return prepare_job(case, grid, prices, choices, case_id)


@step("read prices")
def read_prices(refresh: Refresh) -> list[Quote]:
    """Fetch, validate and store the series, and return the days to solve."""
    return refresh.read_prices()


@step("price the case")
def price_case(refresh: Refresh, fresh: bool) -> Study | None:
    """The case and grid at the new prices, or None if nothing has changed enough."""
    return refresh.worth_solving(fresh)


@step("decide")
def decide(refresh: Refresh, run_id: str) -> list[Decision]:
    return refresh.decide(run_id)


@step("publish decision")
def publish_decision(refresh: Refresh, track_id: str, home: str | None) -> Summary:
    """An artifact under one key for each case and grid, and an event if the advice is to switch."""
    summary: Summary = summarise(Warehouse(home), refresh.id) | {"warnings": refresh.warnings}
    key = f"lsnd-{'history' if summary['history'] else 'decision'}-{track_id[:8]}"
    create_markdown_artifact(as_markdown(summary), key, "What new prices mean for the plan.")
    if (decision := summary["decision"]) and decision["advice"] == "switch":
        today = summary["today"]
        emit_event(
            SWITCH_ADVISED,
            {"prefect.resource.id": f"lsnd.track.{track_id}", "prefect.resource.name": summary["case_name"]},
            payload={
                "headline": headline(summary),
                **{name: summary[name] for name in ("case_name", "refresh_id", "run_id", "prices")},
                "against": summary["against"],
                "today": today and {name: today[name] for name in ("profit_usd", "behind_usd", "fault")},
                **{name: decision[name] for name in ("gain_usd", "advised_usd", "changed")},
            },
        )
    return summary
