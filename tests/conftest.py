import gc
import os
import signal
import tempfile

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from lsnd.server.child import wait_until_ready
from tests import prefect_server as team_server

# Prefect reads these when it is imported. Its profiles are none of the user's, and its server has a password.
_PREFECT_HOME = tempfile.TemporaryDirectory(prefix="lsnd-tests-")
os.environ.pop("PREFECT_API_URL", None)
os.environ |= {"PREFECT_HOME": _PREFECT_HOME.name, "PREFECT_API_AUTH_STRING": ":".join(team_server.LOGIN)}

settings.register_profile(
    "lsnd", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("lsnd")
# Hypothesis also draws the constants of whatever modules are loaded, which differ with the tests' order.
providers._get_local_constants = lambda: providers._local_constants

gc.set_threshold(50_000)  # Prefect and pandas make a large heap, which is slow to sweep.

# A shell's background job ignores Ctrl-C, and so would every process that these tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_modifyitems(items):
    """The long tests, which all need Prefect, go first. One worker takes them and starts the one server,
    while the other takes the short tests, which are left to even out the end."""

    def is_short(item):
        return "prefect_url" not in item.fixturenames and item.path.parent.name not in ("flows", "server")

    items.sort(key=is_short)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Each test has a warehouse of its own, and never reaches a Prefect server of the user's."""
    monkeypatch.setenv("LSND_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("PREFECT_API_URL", raising=False)
    return tmp_path / "home"


@pytest.fixture(scope="session")
def prefect_url():
    """A real Prefect server, with its scheduler and automations, for the whole session."""
    with team_server.started() as url:
        wait_until_ready(url, "The tests' Prefect server did not start.")
        yield url


@pytest.fixture
def prefect_server(prefect_url, home, monkeypatch):
    """Make commands, the API and flows use that server, rather than start one each."""
    from prefect.settings import PREFECT_API_URL, temporary_settings

    monkeypatch.setenv("PREFECT_API_URL", prefect_url)
    with temporary_settings({PREFECT_API_URL: prefect_url}):  # for flows that a test calls itself
        yield prefect_url


@pytest.fixture(scope="session")
def grid(tmp_path_factory):
    from tests.grids import solved_grid  # The core's tests have no need of the pipeline's imports.

    return solved_grid(tmp_path_factory.mktemp("unbroken"))
