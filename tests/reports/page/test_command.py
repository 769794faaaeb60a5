import json
from pathlib import Path

import pytest

from lsnd.reports.page.grid import scenarios
from tests.commands import invoke, invoke_json, lsnd


@pytest.fixture(autouse=True)
def beside_the_grid(grid_run, home, tmp_path, monkeypatch):
    monkeypatch.setenv("LSND_HOME", str(grid_run.warehouse.home))
    monkeypatch.chdir(tmp_path)


def test_the_default_name_and_the_same_page_every_time(grid_run, tmp_path):
    written = json.loads(lsnd("report", grid_run.run_id[:8], "--json").stdout)
    path = tmp_path / f"lsnd-report-{grid_run.run_id[:8]}.html"
    assert written == {"path": str(path), "bytes": path.stat().st_size}
    invoke("report", "--out", "new/again.html")
    assert Path("new/again.html").read_bytes() == path.read_bytes()


def test_another_scenario_may_lead(grid_run):
    last = grid_run.comparison.iloc[-1]
    for runs in (["latest"], ["latest", "latest"]):
        page = Path(invoke_json("report", *runs, "--scenario", last["name"])["path"]).read_text("utf-8")
        assert f'class="value">{last.profit_usd:,.0f}<' in page
        assert "Did you mean" in invoke("report", *runs, "--scenario", last["name"][1:], expect=2).stderr


def test_bad_input_is_explained_and_nothing_is_lost(tmp_path):
    Path("ports.csv").write_text("mine")
    assert "is not a page" in invoke("report", "--out", "ports.csv", expect=2).stderr
    assert "cannot be written" in invoke("report", "--out", "ports.csv/page.html", expect=2).stderr
    assert "there is no run" in invoke("report", "latest", "nothing", expect=2).stderr
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("ports.csv", "mine")]


def test_a_run_too_large_to_list_is_thinned_and_keeps_its_base(grid_run, monkeypatch):
    monkeypatch.setattr(scenarios, "MOST_SCENARIOS", 7)
    rows = scenarios.scenario_rows(grid_run)
    assert (len(rows), sum(row["is_base"] for row in rows)) == (7, 1)
