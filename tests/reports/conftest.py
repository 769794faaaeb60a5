import pytest

from tests.reports.networks import priced
from tests.study.analysis.runs import make_run
from tests.timed import shuttle_case, timetable


@pytest.fixture(scope="session")
def grid_run(tmp_path_factory):
    vary = {"demand_factor": [0.7, 1, 1.2], "carbon_usd_per_t": [0, 63, 300], "fuel_factor": [0.8, 1, 1.4]}
    return make_run(tmp_path_factory.mktemp("grid"), vary=vary)


@pytest.fixture(scope="session")
def network_run(tmp_path_factory):
    return priced(tmp_path_factory.mktemp("network"))


@pytest.fixture(scope="session")
def network_grid(tmp_path_factory):
    """With little demand, a smaller class takes over the first service."""
    return priced(tmp_path_factory.mktemp("networks"), vary={"demand_factor": [0.3, 1]})


@pytest.fixture(scope="session")
def timed_run(tmp_path_factory):
    return priced(tmp_path_factory.mktemp("timed"), timetable()["services"], shuttle_case())
