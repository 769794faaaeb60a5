"""A grid that mixes single services, networks and the empty network."""

import json
import math

import pytest

from lsnd.api.analysis import analyse
from lsnd.reports.wording import answers as wording
from lsnd.study.analysis.grid import Point, load_grid
from lsnd.study.analysis.repricing import point_at, settle_tie
from lsnd.study.analysis.robust import Regrets, trimmed
from lsnd_core.model.scenario import apply
from lsnd_core.network.exact.evaluate import best_network
from tests.commands import invoke
from tests.inputs.helpers import write
from tests.study.analysis.runs import make_run

# Two trades far apart, which two shuttles serve better than one loop.
TABLES = {
    "ports": "port,eca_nm\nA,0\nB,0\nC,0\nD,0\n",
    "distances": "origin,A,B,C,D\nA,0,900,9000,9000\nB,900,0,9000,9000\n"
    "C,9000,9000,0,900\nD,9000,9000,900,0\n",
    "demand": "origin,destination,value\nA,B,3000\nC,D,1000\n",
    "rates": "origin,destination,value\nA,B,500\nC,D,300\n",
    "services": "service,rotation\ntoday,A B\n",
}
SCENARIOS = {
    "base": {},
    "one": {"max_services": 1},
    "slump": {"freight_factor": 0.25},
    "ruin": {"freight_factor": 0.01},
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mixed")
    grid = {"base": {"max_services": 2}, "scenarios": SCENARIOS}
    return make_run(folder / "home", write(folder / "case", **TABLES), grid)


def test_changes_name_the_services_that_come_and_go(run):
    changes = analyse(run).design_changes.set_index(["axis", "to_label"])
    assert changes.services.to_dict() == {
        ("freight_factor", "0.25"): 1,
        ("freight_factor", "0.01"): 0,
        ("max_services", "1"): 1,
    }
    assert set(changes.changed) == {"services"}
    slump = changes.loc["freight_factor", "0.25"]
    assert (slump.from_rotation, slump.from_service_ships, slump.rotation) == ("A B | C D", "1 | 1", "A B")
    assert slump.change == "1 service dropped, 1 kept; no longer calls at C, D; ships 2 to 1"
    assert slump.gain_usd > 1
    assert math.isnan(changes.gain_usd["max_services", "1"])


def test_the_robust_network_has_the_least_worst_regret_by_exact_pricing(run):
    grid, rows = load_grid(run), run.comparison
    worlds = [(apply(grid.case, json.loads(row.settings)), row.profit_usd) for row in rows.itertuples()]

    def worst(network):
        plans = ((best_network(problem, network), best) for problem, best in worlds)
        return max(best - plan.statement.profit_usd if plan else math.inf for plan, best in plans)

    robust, base, _ = analyse(run).as_dict()["robust_design"]
    assert robust["worst_regret_usd"] == pytest.approx(min(map(worst, grid.networks)), abs=1)
    assert (robust["rotation"], base["unsailable"]) == ("A B", 1)
    assert [one["rotation"] for one in wording.design_services(base)] == [["A", "B"], ["C", "D"]]


def test_a_network_is_trimmed_to_a_safer_one(run):
    grid = load_grid(run)
    wasteful = (grid.base.design[0]._replace(ships=3), grid.base.design[1])
    assert trimmed(grid, Regrets(grid), wasteful) == grid.base.design[:1]


def test_a_point_that_the_grid_lacks_is_the_best_of_its_networks(run):
    grid = load_grid(run)
    del grid.points[tuple(grid.place(SCENARIOS["slump"] | {"max_services": 2}).values())]
    point = point_at(grid, {"freight_factor": "0.25"})
    assert point.position is None
    assert point.profit_usd == pytest.approx(run.result("slump")["profit_usd"], abs=1)


def test_a_network_that_an_unlucky_search_missed_is_no_change(run):
    grid = load_grid(run)
    unlucky = Point(grid.base.settings, grid.base.design[:1], grid.base.profit_usd - 5000, 0.0, position=9)
    point = settle_tie(grid, unlucky, [grid.base.design])
    assert (point.design, point.position) == (grid.base.design, None)
    assert point.profit_usd == pytest.approx(grid.base.profit_usd, abs=1)


def test_the_terminal_tells_no_services_from_no_plan(run, monkeypatch):
    monkeypatch.setenv("LSND_HOME", str(run.warehouse.home))
    printed = invoke("analyse").stdout
    assert "no services" in printed
    assert "no plan" not in printed
