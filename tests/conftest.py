import gc
import signal

import httpx
import pytest
from hypothesis import HealthCheck, settings

from lsnd.server.temporary import temporary_server

settings.register_profile(
    "lsnd", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("lsnd")

gc.set_threshold(50_000)  # Prefect and pandas make a large heap, which is slow to sweep.

# A shell's background job ignores Ctrl-C, and so would every process that these tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Each test has a warehouse of its own, and never reaches a Prefect server of the user's."""
    monkeypatch.setenv("LSND_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("PREFECT_API_URL", raising=False)
    return tmp_path / "home"


@pytest.fixture(scope="session")
def prefect_url():
    """A real Prefect server, without its scheduler, for the whole session."""
    with temporary_server() as url:
        httpx.get(f"{url}/health", timeout=300, trust_env=False).raise_for_status()
        yield url


@pytest.fixture
def prefect_server(prefect_url, home, monkeypatch):
    """Make commands and the API use that server, rather than start one each."""
    monkeypatch.setenv("PREFECT_API_URL", prefect_url)
    return prefect_url


@pytest.fixture(scope="session")
def grid(tmp_path_factory):
    from tests.grids import solved_grid  # The core's tests have no need of the pipeline's imports.

    return solved_grid(tmp_path_factory.mktemp("unbroken"))
