"""Regulation from the warehouse to the terminal, page, workbook and diff, on figures worked by hand."""

import pandas as pd
import pytest

import lsnd
from lsnd.reports.terminal.answers import print_answers
from lsnd.reports.terminal.comparison import print_comparison
from lsnd.reports.terminal.diff import print_diff
from lsnd.reports.terminal.result import print_result
from tests.regulated import AT_12_5_KN, BURNT_T, OWED_T, regulated_case
from tests.reports.networks import priced
from tests.reports.page.reading import said, unpacked
from tests.reports.terminal.screen import printed, rows

INTENSITY = 13.5 + 1000 * (3.114 + 25 * 0.00005 + 298 * 0.00018) / 40.5
BALANCE_T = (89.3368 - INTENSITY) * BURNT_T / 2 * 40_500 / 1e6
PENALTY_USD = -BALANCE_T * 1e6 / (INTENSITY * 41_000) * 2400 * 1.25


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    home = tmp_path_factory.mktemp("regulated")
    return priced(home, [AT_12_5_KN], regulated_case(), vary={"year": [2026, 2030]})


def test_a_result_has_each_rules_figures(run):
    result = run.result()
    (service,) = result["services"]
    assert (result["ets_t"], service["ets_t"], result["today"]["ets_t"]) == pytest.approx([OWED_T] * 3)
    assert [(leg["ets_port_share"], leg["ets_share"]) for leg in service["legs"]] == [(1, 0.5), (0, 0.5)]
    assert result["fueleu_balance_t"] == pytest.approx(BALANCE_T)
    assert result["fuel_use"][0] == {"fuel": "HFO", "fuel_t": pytest.approx(BURNT_T), "usd_per_t": 450}
    assert "".join(one["rating"] for one in service["cii_ratings"]) == "CCCCD"
    lanes = run.surcharges.query("scenario == 'year=2026'")
    assert lanes["teu"].tolist() == pytest.approx([400, 200])
    assert lanes["ets_usd"].sum() == pytest.approx(80 * OWED_T)
    compared = run.comparison
    assert compared["charges_usd_per_teu"][0] == pytest.approx((80 * OWED_T + PENALTY_USD) / 600)
    assert compared["worst_cii_rating"].tolist() == ["C", "D"]
    assert lsnd.verify(home=run.warehouse.home).ok


def test_the_terminal(run):
    text = printed(print_result, run.result(), width=200)
    assert ["AAAAA–BBBBB", "400", f"{80 * OWED_T / 600:.2f}", f"{80 * OWED_T * 2 / 3:,.0f}"] in rows(text)
    assert ["0", "Box", "33.79", "35.21", *"CCCCD"] in rows(text)
    assert (
        f"deficit of {-BALANCE_T:.1f} t CO2e a week, which costs a penalty of USD {PENALTY_USD:,.0f}" in text
    )
    assert ["year=2026", f"{OWED_T:.0f}"] in [row[:2] for row in rows(printed(print_comparison, run))]


def test_a_case_without_regulation_hears_nothing_of_it(timed_run):
    text = printed(print_result, timed_run.result(), True) + printed(print_comparison, timed_run)
    assert not [word for word in ("ETS", "FuelEU", "CII", "cap of") if word in text]


def test_the_page_and_the_workbook(run, tmp_path):
    page = lsnd.report(run, out=tmp_path)
    assert f"owes {OWED_T:.0f} allowances" in said(page, '<section id="regulation"')
    assert [row[-1] for row in unpacked(page, '<section id="charges"')["rows"]] == ["C", "D"]
    sheets = pd.read_excel(lsnd.export(run, tmp_path).files[0], None)
    assert sheets["surcharges"]["ets_usd"].sum() == pytest.approx(2 * 80 * OWED_T)
    assert sheets["timetable"]["ets_t"].tolist() == pytest.approx([OWED_T / 2] * 2)
    assert {"EU ETS", "FuelEU", "Fuels", "CII"} <= set(sheets["summary"].iloc[:, 0])
    assert "plan_warnings" not in sheets


def test_a_diff_puts_a_dearer_allowance_down_to_the_world(run):
    later = priced(run.warehouse.home, [AT_12_5_KN], regulated_case(ets_usd_per_t=100, year=2030))
    found = lsnd.diff(run.run_id, later.run_id, home=run.warehouse.home)
    (line,) = (line for line in found.base.profit.lines if line.line == "ets")
    assert (line.world_usd, line.plan_usd) == pytest.approx((-20 * OWED_T, 0), abs=0.01)
    assert ["Worst CII rating", "C", "D"] in rows(printed(print_diff, found))


def test_a_grid_over_the_cap_draws_the_frontier(home, tmp_path):
    case = regulated_case(max_co2_t=5000)
    run = priced(home, [{"rotation": AT_12_5_KN["rotation"]}], case, vary={"max_co2_t": [5000, 300, 10]})
    answers = lsnd.analyse(run.run_id)
    loose, tight, unmet = answers.co2_frontier.to_dict("records")
    assert tight["co2_t"] <= 300 < loose["co2_t"]
    each = (loose["profit_usd"] - tight["profit_usd"]) / (loose["co2_t"] - tight["co2_t"])
    assert tight["cost_usd_per_t"] == pytest.approx(each)
    assert loose["last_tonne_usd"] == 0
    assert pd.isna(unmet["profit_usd"])
    safest = answers.robust_design.iloc[0]
    assert (safest["design"], safest["ships"]) == ("robust", 4)  # The base's 3 ships break the tighter cap.
    assert "No plan was found under a cap of 10 t" in " ".join(printed(print_answers, answers).split())
    assert f"USD {each:,.0f} a tonne" in said(lsnd.report(run, out=tmp_path), '<section id="frontier"')


def test_ratings_alone_are_a_column_of_the_comparison(home):
    case = regulated_case(fueleu="no")
    case["parameters"] = case["parameters"].query("name != 'ets_usd_per_t'")
    text = printed(print_comparison, priced(home, [AT_12_5_KN], case, vary={"year": [2026, 2030]}), width=200)
    assert [(row[0], row[-2]) for row in rows(text) if row[:1] and row[0].startswith("year=")] == [
        ("year=2026", "C"),
        ("year=2030", "D"),
    ]
