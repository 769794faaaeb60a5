import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lsnd
from lsnd.api.audit import diff
from lsnd.study.audit.diff.inputs import CellChange, Change
from tests.commands import invoke, invoke_json
from tests.study.audit.helpers import BUDGET, CLASSES, PORTS, TODAY, run_grid, small_case


def solve(case=None, home=None, **given):
    return lsnd.solve(case or small_case(), settings=given, budget=BUDGET, home=home)


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    return solve(home=tmp_path_factory.mktemp("base"))


def assert_adds_up(one):
    split = one.profit
    assert split.change_usd == pytest.approx(one.after.profit_usd - one.before.profit_usd, abs=1e-3)
    assert split.world_usd + split.plan_usd == split.change_usd
    assert split.operation_usd + split.design_usd == split.plan_usd
    for part in ("change_usd", "world_usd", "plan_usd"):
        assert sum(getattr(line, part) for line in split.lines) == getattr(split, part)
    for line in split.lines:
        assert line.world_usd + line.plan_usd == line.change_usd == line.after_usd - line.before_usd


def test_dearer_fuel_costs_the_old_plan_its_tonnes_times_the_rise(base):
    found = diff(base, solve(open_sea_fuel_usd_per_t=426.5 + 300))
    assert_adds_up(found.base)
    split = found.base.profit
    assert split.old_plan == "as it stood"
    assert split.world_usd == pytest.approx(-300 * base.legs["open_fuel_t"].sum(), abs=1e-3)
    assert [line.line for line in split.lines if line.world_usd] == ["open_sea_fuel"]
    assert split.plan_usd > 0
    assert found.settings == [Change("open_sea_fuel_usd_per_t", 426.5, 726.5)]
    assert found.inputs == found.versions == []


def test_in_one_world_every_change_is_the_plans(base):
    today = lsnd.evaluate(small_case(), {"services": [{"rotation": TODAY, "ships": 5, "speed_open_kn": 19}]})
    one = diff(today, base).base
    assert_adds_up(one)
    assert one.profit.world_usd == 0
    assert one.design_changed
    assert one.plan_changes[0].startswith("adds ")
    retuned = lsnd.evaluate(small_case(), today.result(), free=["speeds"]).result()["profit_usd"]
    assert one.profit.operation_usd == pytest.approx(retuned - one.before.profit_usd, abs=0.01)
    assert diff(base, solve(method="design-speed")).base.profit.world_usd == 0


def test_a_run_does_not_differ_from_itself(base):
    one = diff(base, base).base
    assert (one.plan_changes, one.design_changed, one.profit.change_usd) == ([], False, 0)


def without_most_ports():
    return small_case(["CNSHA", "SKBUS", "USSEA", "HKHKG"])


def with_a_forced_call():
    case = small_case([*PORTS, "HKHKG"])
    case["ports"]["must_call"] = case["ports"]["port"] == "HKHKG"
    return case


@pytest.mark.parametrize(
    ("case", "given", "old_plan"),
    [
        (small_case, {"demand_factor": 0.5}, "with new cargo"),
        (small_case, {"buffer_h": 400}, "with new speeds and cargo"),
        (small_case, {"max_ships": 6}, "with a new ship count, speeds and cargo"),
        (lambda: small_case(classes=["XIN YAN TIAN"]), {}, "with a new class, ship count, speeds and cargo"),
        (without_most_ports, {}, "without CNNBO, JPTOK, USVAN and with new cargo"),
        (with_a_forced_call, {}, "cannot be sailed"),
    ],
)
def test_an_old_plan_that_the_new_world_forbids_is_changed_no_more_than_it_must_be(
    base, case, given, old_plan
):
    other = solve(case(), **given)
    one = diff(base, other).base
    assert one.profit.old_plan == old_plan
    assert_adds_up(one)


@settings(max_examples=4)
@given(st.floats(0, 4), st.floats(0, 3), st.floats(0, 2), st.integers(0, 6))
def test_the_parts_add_up_in_any_world(base, fuel, demand, freight, ecas):
    given = {"fuel_factor": fuel, "demand_factor": demand, "freight_factor": freight, "eca_count": ecas}
    assert_adds_up(diff(base, solve(home=base.warehouse.home, **given)).base)


def test_without_a_plan_there_is_no_split(base):
    one = diff(base, solve(max_ships=1, buffer_h=168)).base
    assert (one.profit, one.plan_changes) == (None, ["feasible before, infeasible after"])


def test_cells_are_compared_by_key():
    case = small_case(classes=CLASSES[1:])
    demand = case["demand"] = case["demand"].iloc[::-1].copy()
    lot = (demand["origin"] == "CNSHA") & (demand["destination"] == "USSEA")
    (teu,) = demand.loc[lot, "value"]
    demand.loc[lot, "value"] = 9.5
    case["ports"] = case["ports"].iloc[::-1]
    first = solve().run_id
    cells = diff(first, solve(case)).inputs
    printed = invoke("diff", first, "latest").stdout
    assert printed.count("removed") == 1
    assert [c for c in cells if c.table == "demand"] == [
        CellChange("demand", "CNSHA to USSEA", "value", teu, 9.5, "changed")
    ]
    assert {(c.row, c.change) for c in cells if c.table == "vessels"} == {(CLASSES[0], "removed")}
    assert [c.row for c in cells if c.table not in ("demand", "vessels")] == ["order of rows"]


def test_scenarios_pair_by_name_then_by_settings(stocked):
    found = invoke_json("diff", "first", "second")
    assert [one["name"] for one in found["scenarios"]] == ["fuel_factor=1.5"]
    assert (found["only_before"], found["only_after"]) == (["fuel_factor=1"], ["fuel_factor=3"])
    named = {"[bold]dear": {"fuel_factor": 3}, "fuel_factor=1.5": {"fuel_factor": 1.6}, "new": {}}
    run_grid(grid={"scenarios": named})
    pairs = [(one.before.name, one.name) for one in diff("second", "latest").scenarios]
    assert pairs == [("fuel_factor=3", "[bold]dear"), ("fuel_factor=1.5", "fuel_factor=1.5")]
    assert "Only in B: new." in invoke("diff", "second", "latest").stdout
    assert "and [bold]dear in B" in invoke("diff", "second", "latest", "--scenario", "[bold]dear").stdout
    assert (
        "not a scenario of both" in invoke("diff", "second", "latest", "--scenario", "new", expect=2).stderr
    )
