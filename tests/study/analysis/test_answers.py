import pandas as pd
import pytest

from lsnd.api.analysis import analyse
from lsnd.api.audit import verify
from lsnd.api.reading import sql
from lsnd.study.solving import batches
from tests.commands import invoke, invoke_json
from tests.inputs.helpers import write
from tests.study.analysis.runs import interrupted_run, make_run

CARBON = [0, 63, 200, 600]


@pytest.fixture(scope="module")
def product(tmp_path_factory):
    vary = {"freight_factor": [0.9, 1, 1.2], "carbon_usd_per_t": CARBON}
    return make_run(tmp_path_factory.mktemp("product"), vary=vary)


def by_name(run):
    return run.comparison.set_index("name")


def test_an_elasticity_is_taken_between_the_neighbours_of_the_base(product):
    low, base, high = (
        by_name(product).loc[f"freight_factor={x}, carbon_usd_per_t=63"] for x in (0.9, 1, 1.2)
    )
    first, second = (row for _, row in analyse(product).sensitivity.iterrows())
    assert (first.axis, second.axis) == ("freight_factor", "carbon_usd_per_t")
    assert first.profit_elasticity == pytest.approx(
        (high.profit_usd - low.profit_usd) / 0.3 / base.profit_usd
    )
    assert first.co2_elasticity == pytest.approx((high.co2_t - low.co2_t) / 0.3 / base.co2_t, abs=1e-12)
    assert first.profit_swing_usd == pytest.approx(high.profit_usd - low.profit_usd)
    assert (second.best_label, second.worst_label) == ("0", "600")


def test_a_tonne_avoided_costs_between_the_two_carbon_prices(product):
    """Otherwise one of the two plans would have done better at the other's price."""
    curve = analyse(product).carbon_tradeoff
    assert curve.carbon_usd_per_t.tolist() == CARBON
    assert curve.cost_usd_per_t[1:].between(CARBON[:-1], CARBON[1:]).all()
    assert curve.avoided_t.sum() == pytest.approx(curve.co2_t.iloc[0] - curve.co2_t.iloc[-1])


def test_changes_are_where_the_scenarios_differ_read_outwards_from_the_base(product):
    designs = {str(x): by_name(product).design[f"freight_factor=1, carbon_usd_per_t={x}"] for x in CARBON}
    steps = [("63", "0"), ("63", "200"), ("200", "600")]
    changes = analyse(product).design_changes.query("axis == 'carbon_usd_per_t'")
    found = list(zip(changes.from_label, changes.to_label, strict=True))
    assert found == [(a, b) for a, b in steps if designs[a] != designs[b]] != []
    assert (changes.gain_usd > 1).all()


def test_the_map_of_a_product_is_its_scenarios(product):
    cells = analyse(product).design_map.sort_values("position")
    assert cells.profit_usd.tolist() == product.comparison.profit_usd.tolist()
    assert cells.is_base.tolist() == product.comparison.is_base.tolist()


def test_the_command_the_api_and_the_views_agree_and_store_one_record(product, monkeypatch):
    monkeypatch.setenv("LSND_HOME", str(product.warehouse.home))
    printed, analysis = invoke_json("analyse", product.run_id[:6]), analyse()
    for view in ("sensitivity", "design_changes", "robust_design", "carbon_tradeoff"):
        frame = getattr(analysis, view)
        pd.testing.assert_frame_equal(sql(f"SELECT * EXCLUDE (run_id) FROM {view}"), frame)
        pd.testing.assert_frame_equal(pd.DataFrame(printed[view]), frame, check_dtype=False)
    assert "Profit moves most with freight rates" in invoke("analyse").stdout
    assert len(sql("SELECT * FROM analyses")) == 1
    assert not verify().faults


def test_a_tie_is_no_change(home, tmp_path):
    """Only the slower way round a triangle has room for the base's cargo. With less the two ways tie."""
    case = write(
        tmp_path / "case",
        ports="port,eca_nm\nA,0\nB,0\nC,0\n",
        distances="origin,A,B,C\nA,0,900,900\nB,900,0,900\nC,900,900,0\n",
        demand="origin,destination,value\nA,B,3500\nA,C,500\nC,B,500\n",
        rates="origin,destination,value\nA,B,2000\nA,C,2000\nC,B,2000\n",
        services=None,
    )
    run = make_run(home, case, vary={"demand_factor": [0.5, 1]})
    assert run.comparison.design.tolist() == ["2 x Small: A B C", "2 x Small: A C B"]
    assert analyse(run).design_changes.empty


def test_a_sample_gets_lines_through_its_base_by_repricing(home):
    axes = {"freight_factor": {"from": 0.8, "to": 1.2}, "carbon_usd_per_t": {"from": 0, "to": 300}}
    run = make_run(home, grid={"sample": {"count": 6, "axes": axes}})
    analysis, base = analyse(run), run.result()
    curves = analysis.axis_curves
    assert curves.position.isna().tolist() == (~curves.is_base).tolist()
    # Rates multiply revenue alone, so the true elasticity is revenue over profit.
    expected = base["lines"]["freight"] / base["profit_usd"]
    assert analysis.sensitivity.profit_elasticity[0] == pytest.approx(expected, rel=0.02)
    assert analysis.carbon_tradeoff.profit_usd.is_monotonic_decreasing


def test_more_of_a_good_thing_has_a_positive_elasticity_in_a_loss(home):
    run = make_run(
        home, settings={"method": "mpnw-lro", "fuel_factor": 40}, vary={"freight_factor": [0.9, 1]}
    )
    assert run.result()["profit_usd"] < 0 < analyse(run).sensitivity.profit_elasticity[0]


def test_text_is_compared_with_the_base_and_has_no_elasticity(home):
    analysis = analyse(make_run(home, vary={"method": ["mpnw-lro", "lsnd", "des-lsnd"]}))
    assert analysis.sensitivity.profit_elasticity.isna().all()
    assert set(analysis.design_changes.from_label) == {"lsnd"}
    assert set(analysis.design_changes.to_label) == {"mpnw-lro", "des-lsnd"}
    assert "Profit moves most with method" in invoke("analyse").stdout


def test_a_base_without_a_plan_gives_way_to_the_nearest_with_one(home):
    run = make_run(home, settings={"method": "mpnw-lro"}, vary={"max_ships": [1, 6, 12]})
    answers = analyse(run).as_dict()
    assert (run.result()["status"], answers["base"]) == ("infeasible", "max_ships=6")
    assert answers["design_changes"][0]["changed"] == "feasibility"
    assert "2 of 3 scenarios: 1 infeasible" in invoke("analyse").stdout


def test_failed_scenarios_are_left_out_and_counted(home, monkeypatch):
    def run_solver(problem, request, stop, solve=batches.run_solver):
        return 1 / 0 if request.settings.get("fuel_factor") == 2 else solve(problem, request, stop)

    monkeypatch.setattr(batches, "run_solver", run_solver)
    run = make_run(home, vary={"fuel_factor": [1, 1.5, 2]})
    assert analyse(run).axis_curves.label.tolist() == ["1", "1.5"]
    assert "2 of 3 scenarios: 1 failed" in invoke("analyse").stdout


def test_an_interrupted_run_says_what_is_missing(home):
    run = interrupted_run(home)
    printed = invoke_json("analyse")
    assert (printed["status"], printed["scenarios"]) == ("interrupted", run.info["solved"])
    assert f"{30 - run.info['solved']} not solved" in invoke("analyse").stdout


def test_one_scenario_has_no_answers_and_says_how_to_get_some(home):
    assert analyse(make_run(home)).robust_design.empty
    assert "lsnd run --vary" in invoke("analyse").stdout
    assert "there is no run" in invoke("analyse", "nothing", expect=2).stderr
