"""The steps of a refresh. The feed's reader retries by the page, so Prefect does not retry the whole."""

from prefect import task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE

from lsnd.reports.terminal.decision import as_markdown
from lsnd.study.refresh.steps import Refresh
from lsnd.study.refresh.summary import Summary


@task(name="read and store prices", cache_policy=NO_CACHE, persist_result=False)
def read_prices(refresh: Refresh) -> None:
    refresh.read_prices()


@task(name="decide", cache_policy=NO_CACHE, persist_result=False)
def decide(refresh: Refresh, run_id: str) -> None:
    refresh.decide(run_id)


def publish(summary: Summary, track_id: str) -> None:
    """One key for each case and grid, under which Prefect keeps every version."""
    key = f"lsnd-{'history' if summary['history'] else 'decision'}-{track_id[:8]}"
    create_markdown_artifact(as_markdown(summary), key, "What new prices mean for the plan.")
