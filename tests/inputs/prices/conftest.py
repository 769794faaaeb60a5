import pytest

from lsnd.inputs.prices import http


@pytest.fixture(autouse=True)
def no_waits(monkeypatch):
    monkeypatch.setattr(http, "WAITS_S", (0.0, 0.0, 0.0))


@pytest.fixture
def feed(tmp_path):
    return tmp_path / "prices.csv"
