import json

import pytest
from click.testing import CliRunner

from lsnd.api import paper
from lsnd.cli import app
from lsnd.study.paper import reproduce as study
from lsnd.study.paper.claims import judge_claims


@pytest.fixture(scope="module")
def found():
    return study.reproduce()


@pytest.fixture
def solved_once(found, monkeypatch):
    monkeypatch.setattr(study, "reproduce", lambda *_: found)


@pytest.fixture
def figures(found):
    return {row.scenario: row.figures for row in found.comparisons}


def test_the_printed_figures_give_the_changes_that_the_papers_text_quotes(figures):
    def change_pct(scenario, other, field="profit_usd"):
        return 100 * (
            getattr(figures[scenario]["printed"], field) / getattr(figures[other]["printed"], field) - 1
        )

    assert change_pct("base", "one speed") == pytest.approx(2.24, abs=0.005)
    assert change_pct("base", "one speed", "co2_t") == pytest.approx(0.34, abs=0.005)
    assert change_pct("demand -20%", "base") == pytest.approx(-27.87, abs=0.005)
    assert change_pct("rates -20%", "base") == pytest.approx(-24.74, abs=0.005)
    assert change_pct("base", "design speed") == pytest.approx(62.3, abs=0.05)  # The text says 5.02.


def test_its_equations_count_a_days_fuel_and_little_handling(figures):
    for sources in figures.values():
        if "printed" in sources:
            assert sources["physical"].co2_t == pytest.approx(7 * sources["equations"].co2_t)
            assert sources["physical"].fuel_usd == pytest.approx(7 * sources["equations"].fuel_usd)
    base = figures["base"]
    assert base["equations"].round_trip_h == pytest.approx(1160, abs=1)
    assert base["physical"].round_trip_h == pytest.approx(1642, abs=1)
    assert base["equations"].profit_usd - base["physical"].profit_usd == pytest.approx(
        base["physical"].cost_usd - base["equations"].cost_usd
    )


def test_the_printed_plan_breaks_rules_that_the_repair_and_the_optimum_keep(found, figures):
    assert sum(flow.printed_teu > 0 for flow in found.cargo) == 78
    assert sum("demand is" in fault for fault in figures["base"]["physical"].faults) == 31
    assert figures["base"]["repaired"].profit_usd == pytest.approx(23_371_930.53, abs=1)
    assert figures["base"]["optimum"].profit_usd == pytest.approx(41_728_269.91, abs=1)
    for sources in figures.values():
        if "repaired" in sources:
            assert sources["repaired"].faults == sources["optimum"].faults == ()
            assert sources["repaired"].profit_usd < sources["optimum"].profit_usd


def test_the_verdicts_follow_from_the_figures(found, figures):
    assert [claim.verdict for claim in found.claims] == ["holds", "holds", "holds", "holds in part", "holds"]
    best = {name: sources["optimum"] for name, sources in figures.items()}
    for one, other in ("base", "one speed"), ("rates -20%", "demand -20%"), ("fuel -20%", "fuel +20%"):
        best[one], best[other] = best[other], best[one]
    verdicts = [claim.verdict for claim in judge_claims(best)]
    assert (verdicts[0], verdicts[2], verdicts[4]) == ("holds in part", "holds in part", "does not hold")


def test_the_command_fits_100_columns_and_stores_nothing(solved_once, home):
    output = CliRunner().invoke(app, ["reproduce"], catch_exceptions=False).stdout
    assert max(map(len, output.splitlines())) <= 100
    assert all(text in output for text in ("3,957,363", "41,728,270", "HOLDS IN PART", "Table 8"))
    assert "…" not in output
    assert not home.exists()


def test_json_and_dataframes_hold_the_same_tables(solved_once):
    printed = json.loads(CliRunner().invoke(app, ["reproduce", "--json"], catch_exceptions=False).stdout)
    tables = paper.reproduce()
    for name, frame in tables._asdict().items():
        assert (len(printed[name]), list(printed[name][0])) == (len(frame), list(frame.columns))
    assert set(tables.results["table"].dropna()) == {7, 9, 10, 11, 12}
    assert tables.cargo["optimum_teu"].sum() == pytest.approx(49_407)
