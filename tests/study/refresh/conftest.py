import pytest

from lsnd.study.refresh.job import prepare_job
from lsnd.study.refresh.steps import Refresh
from lsnd.study.refresh.summary import summarise
from lsnd.study.solving.recording import Recording, record_here
from lsnd.warehouse.store import Warehouse
from tests.feeds import write_prices
from tests.study.refresh.fixtures import brisk, case, feed  # noqa: F401


@pytest.fixture
def refresh(case, feed):  # noqa: F811
    """Takes a refresh's steps as the flow does, but without Prefect."""

    def do(*rows, grid=None, **choices):
        if rows:
            write_prices(feed, *rows)
        warehouse = Warehouse()
        steps = Refresh(warehouse, prepare_job(case, grid, str(feed), {"budget": 300} | choices))
        with steps.recorded():
            steps.read_prices()
            if study := steps.worth_solving(choices.get("fresh", False)):
                steps.decide(record_here(Recording(warehouse, study, "refresh")))
        return summarise(warehouse, steps.id) | {"warnings": steps.warnings}

    return do
