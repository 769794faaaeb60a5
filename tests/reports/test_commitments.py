"""Contracts, owned ships, changes and marginal values, from the stored rows to each kind of report."""

import pandas as pd
import pytest

import lsnd
from lsnd.reports.terminal.comparison import print_comparison
from lsnd.reports.terminal.diff import print_diff
from lsnd.reports.terminal.result import print_result
from lsnd.reports.wording.today import about_today
from tests.reports.networks import priced
from tests.reports.terminal.screen import printed, rows
from tests.study.analysis.runs import make_run
from tests.timed import SHUTTLE, shuttle_case


def committed():
    """Ships of 1,000 TEU. Out, 800 TEU are offered at 2,000 USD, and 300 under contract at 1,000."""
    case = shuttle_case()
    lots = case["demand"][["origin", "destination", "lot"]]
    owned = {"available": 2, "owned": 1, "owned_usd_per_day": 3000, "idle_usd_per_day": 500}
    return case | {
        "demand": lots.assign(
            value=[800, 300, 200], min_teu=[None, 300, 50], rejection_usd_per_teu=[0, 0, 70]
        ),
        "vessels": case["vessels"].assign(**owned),
        "services": pd.DataFrame([{"service": "S", "rotation": "AAAAA BBBBB"}]),
    }


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    vary = {"vessels.Box.owned": [1, 4], "vessels.Box.available": [4]}
    return priced(tmp_path_factory.mktemp("committed"), [SHUTTLE], committed(), vary=vary)


@pytest.fixture(scope="module")
def run(grid):
    return priced(grid.warehouse.home, [SHUTTLE | {"ships": 2}], committed())


def test_the_result_and_its_frames_have_every_answer(run):
    result = run.result()
    more = priced(run.warehouse.home, [SHUTTLE], committed(), settings={"vessels.Box.available": 3})
    gain = more.stored_result()["profit_usd"] - result["profit_usd"]
    ships = {"ships": 2, "available": 2, "owned": 1, "chartered": 1, "idle": 0}
    assert result["fleet"] == [
        {"vessel_class": "Box", **ships, "one_more_ship_usd": pytest.approx(gain, abs=0.01)}
    ]
    assert gain > 0 and run.fleet["one_more_ship_usd"].item() == pytest.approx(gain, abs=0.01)
    assert [result["lines"][line] for line in ("owned_ships", "charter")] == [-21_000, -35_000]
    assert run.contracts[["min_teu", "teu", "cost_usd_per_teu"]].to_numpy().tolist() == [
        [300, 300, 1000],
        [50, 200, 0],
    ]
    assert run.break_even["break_even_usd_per_teu"].tolist() == [2000, 2000, 0]
    assert run.slot_values[["port", "slot_usd"]].to_numpy().tolist() == [["AAAAA", 2000]]
    assert list(run.results()) == [result] and result["changes"] == 0
    assert lsnd.verify(home=run.warehouse.home).ok and lsnd.replay(run).ok


def test_one_more_ship_keeps_to_the_passage_that_was_given():
    untimed = {"demand.*.max_transit_days": "none", "demand.*.late_usd_per_teu_day": 0}
    few, more = (
        lsnd.evaluate("asia-europe", settings=untimed | {"vessels.*.available": ships}, free="ships").result()
        for ships in (13, 14)
    )
    gain = more["profit_usd"] - few["profit_usd"]
    assert gain > 0 and few["fleet"][-1]["one_more_ship_usd"] == pytest.approx(gain, abs=1)


def test_the_terminal_and_the_page_show_them(run, tmp_path):
    text = printed(print_result, run.result(), width=120)
    gain = f"{run.fleet['one_more_ship_usd'].item():,.0f}"
    assert ["Box", "1", "2", "1", "1", "0", "2", "60%", gain] in rows(text)
    assert ["AAAAA–BBBBB (standard)", "300", "300", "1,000"] in rows(text)
    assert ["AAAAA–BBBBB (express)", "800", "700", "2,000", "0", "2,000"] in rows(text)
    page = lsnd.report(run, out=tmp_path).read_text("utf-8")
    for said in (
        "One binds: the last TEU from AAAAA to BBBBB costs USD 1,000.",
        "Owned ships",
        "USD 2,000 a week",
    ):
        assert said in text and said in page
    assert f"One more Box would earn USD {gain} a week." in page
    assert "costs USD 0 to 70 a TEU, depending on the lot" in page


def test_each_scenario_has_its_own_fleet_and_can_be_exported(grid, tmp_path):
    name = grid.comparison["name"].iloc[-1]
    assert [one["break_even"] for one in grid.results()] == [None, None]
    assert grid.break_even["scenario"].nunique() == 2
    files = {file.stem: file for file in lsnd.export(grid, tmp_path, format="csv", scenario=name).files}
    fleet = pd.read_csv(files["fleet"])[["available", "owned", "chartered", "idle"]]
    assert fleet.to_numpy().tolist() == [[4, 1, 2, 0], [4, 3, 0, 1]]
    assert pd.read_csv(files["contracts"])["cost_usd_per_teu"].tolist() == [1000, 0] * 2
    assert pd.read_csv(files["slot_values"])[["scenario", "slot_usd"]].to_numpy().tolist() == [[name, 2000]]
    with pytest.raises(lsnd.InputError, match="only the comparison"):
        lsnd.export(grid, tmp_path / "one.csv", scenario=name)


def test_a_diff_has_ships_and_contracts_and_gives_frames(run):
    settings = {"vessels.Box.owned": 2, "demand.AAAAA-BBBBB.min_teu": 0}
    found = lsnd.diff(
        run, priced(run.warehouse.home, [SHUTTLE | {"ships": 2}], committed(), settings=settings)
    )
    figures = found.figures.set_index("figure")[["before", "after"]]
    assert figures.loc["owned:Box"].tolist() == [1, 2]
    assert ["AAAAA–BBBBB (standard), last TEU's cost in USD", "1,000", "–"] in rows(
        printed(print_diff, found)
    )
    assert found.lines.set_index("line")["world_usd"][["owned_ships", "charter"]].tolist() == [
        -21_000,
        35_000,
    ]
    parts = found.comparison[["change_usd", "world_usd", "plan_usd"]].iloc[0]
    assert parts.tolist() == pytest.approx([114_000, 14_000, 100_000])
    assert set(found.given["row"]) == set(settings) and found.services["change"].tolist() == ["kept"]


def test_contracts_that_cannot_be_met_are_named(run):
    short = priced(
        run.warehouse.home, [SHUTTLE | {"ships": 2}], committed(), settings={"vessels.Box.capacity_teu": 250}
    )
    result = short.result()
    assert result["status"] == "infeasible" and short.contracts.empty and short.break_even.empty
    assert "AAAAA to BBBBB" in printed(print_result, result, width=300)


def test_a_contract_that_todays_service_misses_is_why_there_is_no_comparison(run):
    case = committed()
    case["services"] = case["services"].assign(vessel_class="Small")
    case["vessels"] = pd.concat(
        [case["vessels"], case["vessels"].assign(vessel_class="Small", capacity_teu=250)]
    )
    larger = priced(run.warehouse.home, [SHUTTLE | {"ships": 2}], case)
    assert "250 TEU of a min_teu of 300" in about_today(larger.case, larger.stored_result())


def test_a_grid_over_max_changes_says_what_each_further_one_earns(home, tmp_path):
    case = shuttle_case() | {"ports": pd.DataFrame({"port": ["AAAAA", "BBBBB", "CCCCC"], "eca_nm": 0})}
    lanes = pd.DataFrame({"origin": ["AAAAA", "AAAAA", "BBBBB"], "destination": ["BBBBB", "CCCCC", "CCCCC"]})
    case |= {"distances": lanes.assign(value=2400), "demand": lanes.assign(value=300)}
    run = make_run(home, case | {"rates": lanes.assign(value=2000)}, vary={"max_changes": [0, 1, 2]})
    steps, profits = lsnd.analyse(run).change_tradeoff, run.comparison["profit_usd"]
    assert steps["changes"].tolist() == run.comparison["changes"].tolist() == [0, 1, 1]
    gain = profits[1] - profits[0]
    assert steps["gain_usd_per_change"].fillna(0).tolist() == [0, gain, 0] and gain > 0
    assert ["1", "1", f"{profits[1]:,.0f}"] in [row[:3] for row in rows(printed(print_comparison, run))]
    page = lsnd.report(run, out=tmp_path).read_text("utf-8")
    assert "Going from 0 to 1 change earns" in page and "has to keep the tightest max_changes" in page
