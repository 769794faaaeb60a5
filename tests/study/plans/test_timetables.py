"""A timetable is stored whole, and holds wherever its plan goes."""

import json
import shlex

import pytest

import lsnd
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd.schemas.warehouse.solves import CARGO, LEGS, SERVICES, SOLVES
from lsnd.study.audit.diff.runs import diff
from lsnd.study.audit.repricing import mispricings
from lsnd.study.plans.fixed_design import under_locks
from lsnd.study.refresh.decision import decide
from lsnd.study.results.stored import StoredCases, StoredSolve
from lsnd.warehouse.ledger import read_records
from lsnd_core.model.design import Design
from lsnd_core.model.scenario import apply
from tests.commands import invoke_json
from tests.release.surface import unpack
from tests.timed import SHUTTLE, shuttle_case, timetable


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    return lsnd.evaluate(shuttle_case(), timetable(), home=tmp_path_factory.mktemp("shuttle"))


def changed(old, plan, **settings):
    new = lsnd.evaluate(shuttle_case(), plan, settings=settings, home=old.warehouse.home)
    return diff(old, new).base


def times(result):
    (service,) = result["services"]
    legs = [leg[key] for leg in service["legs"] for key in ("speed_open_kn", "waiting_h")]
    return pytest.approx(
        [service["start_h"], *legs, *(one["transit_days"] for one in result["cargo"])], abs=1e-4
    )


def test_every_decision_and_figure_is_stored(old):
    result = old.result()
    assert times(result) == [30, 20, 12, 10, 84, 5.5, 5.5]
    assert result["services"][0]["speed_open_kn"] == pytest.approx(4800 / 360)
    assert result["services"][0]["speed_eca_kn"] > 0
    assert result["services"][0]["chosen"] == []
    assert result["lines"]["lateness"] == pytest.approx(-300 * 1.5 * 10)
    figures = old.comparison.loc[0, ["teu_days", "late_teu_days", "on_time_share"]]
    assert figures.tolist() == pytest.approx([400 * 5.5, 300 * 1.5, 0])
    assert old.cargo["max_transit_days"].fillna(0).tolist() == [6, 0]
    assert old.cargo["target_transit_days"].fillna(0).tolist() == [0, 4]
    (left,) = result["unserved"]
    assert (left["reason"], left["fastest_transit_days"]) == ("too slow", pytest.approx(13.5))


def test_a_result_and_its_exported_inputs_give_the_same_timetable(tmp_path):
    case = shuttle_case(buffer_h=10, handling_teu_per_h=200)
    first = lsnd.evaluate(case, {"services": [SHUTTLE]}).result()
    (tmp_path / "plan.json").write_text(json.dumps(first))
    second = lsnd.evaluate(case, tmp_path / "plan.json")
    third = invoke_json(*shlex.split(lsnd.export(second, inputs=tmp_path / "given").command)[1:])
    for again in (second.result(), third):
        assert again["profit_usd"] == pytest.approx(first["profit_usd"], abs=0.5)
        assert times(again) == times(first).expected
    assert lsnd.replay(second.run_id).identical


def test_verify_checks_the_timetable(old):
    (rows,) = read_records(old.warehouse, "solve", list(old.comparison["solve_id"])).values()
    problem = StoredCases(old.warehouse).problem(StoredSolve(rows))
    assert list(mispricings(problem, StoredSolve(rows))) == []
    for table, column, value, words in (
        (LEGS, "waiting_h", 30.0, "takes 6.25 days, and max_transit_days is 6"),
        (LEGS, "speed_open_kn", 19.0, "open_sea_fuel"),
        (SERVICES, "start_h", 168.0, "168"),
        (CARGO, "max_transit_days", 7.0, "cargo.max_transit_days"),
        (SOLVES, "on_time_share", 1.0, "on_time_share"),
    ):
        first, *others = StoredSolve(rows).table(table.name)
        altered = [tuple(row.values()) for row in (first | {column: value}, *others)]
        assert words in "; ".join(mispricings(problem, StoredSolve(rows | {table.name: altered})))


def test_diff_keeps_the_old_timetable_and_tells_the_new_one(old):
    found, lines = changed(old, timetable(20, 12.5, 60), fuel_factor=2), old.result()["lines"]
    assert (found.profit.old_plan, found.design_changed) == ("as it stood", False)
    assert found.profit.world_usd == pytest.approx(lines["open_sea_fuel"])
    assert found.service_changes[0].timetable[:2] == [
        "reaches AAAAA on Wed 12:00, not Tue 06:00",
        "new speeds on 1 leg (BBBBB to AAAAA, 10.0 to 12.5 kn)",
    ]


def test_diff_sees_no_change_in_a_timetable_written_from_another_call(old):
    (service,) = old.result()["services"]
    turned = {"rotation": service["rotation"][::-1], "legs": service["legs"][::-1], "start_h": 186 - 168}
    assert changed(old, {"services": [service | turned]}).plan_changes == []


def test_a_tighter_limit_takes_cargo_from_the_old_plan_and_not_its_speeds(old):
    found = changed(old, timetable(18), transit_factor=0.8)
    world = {line.line: line.world_usd for line in found.profit.lines}
    assert found.profit.old_plan == "with new cargo"
    assert (world["freight"], world["open_sea_fuel"]) == pytest.approx((-200_000, 0), abs=0.01)
    assert "mean transit 5.5 to 6.1 days" in found.plan_changes


def test_a_refresh_prices_the_plan_in_use_with_its_timetable(old):
    case, result = to_case(read_case(shuttle_case()).tables), old.result()
    first = decide(apply(case, {}), result, None, 0)
    last = first | {"advised_plan": result | {"chosen_in": {}}, "advised_usd": result["profit_usd"]}
    later = decide(apply(case, {"fuel_factor": 2}), result, last, 1e9)
    assert later["as_is_usd"] == pytest.approx(result["profit_usd"] + result["lines"]["open_sea_fuel"])
    assert later["adapted_usd"] >= later["as_is_usd"]
    assert (later["advice"], later["advised_plan"]["services"][0]["start_h"]) == ("keep", 30)


def test_a_locked_start_hour_stays_with_its_port():
    tables = shuttle_case()
    tables["services"] = tables["services"].assign(rotation="BBBBB AAAAA", start_h=50, locked=True)
    (design,) = under_locks(to_case(read_case(tables).tables), (Design((0, 1), 0),))
    assert (design.rotation, design.start_h) == ((1, 0), 50)


def test_a_plan_of_format_1_keeps_its_timetable_and_gives_no_waits(home, tmp_path):
    unpack("format-1", home)
    old = lsnd.show("evaluated").result()
    (service,) = old["services"]
    assert service["start_h"] == 0
    assert [leg["waiting_h"] > 0 for leg in service["legs"]] == [False] * (len(service["legs"]) - 1) + [True]
    found = lsnd.diff("evaluated", "evaluated").base
    assert (found.profit.old_plan, found.plan_changes) == ("as it stood", [])
    lsnd.export("evaluated", inputs=tmp_path / "given")
    again = lsnd.evaluate(tmp_path / "given", old, settings=old["settings"]).result()
    assert again["profit_usd"] == pytest.approx(old["profit_usd"], abs=0.01)
