import shutil

import pytest

from tests.study.audit.helpers import run_grid


@pytest.fixture(scope="session")
def _two_runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("two-runs")
    run_grid(home=folder, vary={"fuel_factor": [1, 1.5]}, label="first")
    run_grid(home=folder, vary={"fuel_factor": [1.5, 3]}, label="second")
    return folder


@pytest.fixture
def stocked(_two_runs, home):
    """A home with the runs first and second, which share one solve."""
    shutil.copytree(_two_runs, home)
    return home
