"""A case and a price file, for the tests of the refresh, its flow and its schedule."""

import pytest

from lsnd.inputs.prices import http as feed_http
from tests.inputs.helpers import write


@pytest.fixture(autouse=True)
def brisk(monkeypatch):
    monkeypatch.setattr(feed_http, "WAITS_S", (0.0, 0.0, 0.0))
    monkeypatch.delenv("LSND_PRICES", raising=False)


@pytest.fixture
def case(tmp_path):
    """Three ports. Dearer fuel makes it pay to sail slower, with more ships."""
    return str(write(tmp_path / "case"))


@pytest.fixture
def feed(tmp_path):
    return tmp_path / "prices.csv"
