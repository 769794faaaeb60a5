import shutil

import pytest

import lsnd
from lsnd.api.audit import replay, verify
from lsnd.inputs.case.read import read_case
from lsnd.inputs.templates.write import write_case
from tests.commands import invoke, invoke_json
from tests.study.audit.helpers import BUDGET, TODAY, alter, forge, run_grid, small_case


def solves(found):
    return [solve for scenario in found.scenarios for solve in scenario.solves]


def assert_repeated(found):
    assert found.identical, found
    assert all(s.moves == s.stored_moves and s.profit_usd == s.stored_profit_usd for s in solves(found))


def test_a_run_replays_with_its_files_gone_and_nothing_is_written(tmp_path):
    folder = write_case(read_case(small_case()).tables, tmp_path / "case")
    lsnd.solve(folder, budget=BUDGET, seed=7, settings={"eca_ports": "USSEA", "method": "one-speed"})
    shutil.rmtree(folder)
    head = verify().head
    assert_repeated(replay())
    assert "is identical" in invoke("replay", "latest").stdout
    assert verify().head == head


def test_warm_and_closing_solves_replay():
    vary = {"freight_factor": [0.15, 0.2, 0.3, 0.5, 0.7, 1, 2], "fuel_factor": [0.5, 1, 1.5, 2, 3, 4]}
    found = replay(run_grid(vary=vary, budget=60, seed=3))
    assert_repeated(found)
    assert {solve.stage for solve in solves(found)} == {"cold", "warm", "closing"}
    assert len(found.scenarios) == 42


def test_a_reused_solve_is_replayed_with_the_options_of_the_run_that_made_it(stocked):
    found = replay("second", scenario="fuel_factor=1.5")
    assert_repeated(found)
    assert [scenario.reused_from for scenario in found.scenarios] == [lsnd.show("first").run_id]


@pytest.mark.parametrize("algorithm", ["annealing", "paper"])
def test_a_search_cut_by_its_time_limit_ends_after_the_same_work(algorithm):
    run = lsnd.solve("transpacific", time_limit_s=0.05, budget=10**9, algorithm=algorithm)
    assert run.result()["stop_reason"] == "time limit"
    assert_repeated(replay(run))


def test_evaluations_and_infeasible_results_replay():
    case = small_case()
    assert_repeated(replay(lsnd.evaluate(case, {"services": [{"rotation": TODAY, "ships": 9}]})))
    run = lsnd.solve(case, budget=BUDGET, settings={"max_ships": 1, "buffer_h": 168})
    assert run.result()["status"] == "infeasible"
    assert_repeated(replay(run))


def test_a_finished_proof_replays_and_one_cut_by_the_clock_is_only_repriced():
    run = lsnd.solve(small_case(TODAY), budget=BUDGET, prove=True)
    assert run.result()["status"] == "optimal"
    assert_repeated(replay(run))
    lsnd.solve("transpacific", budget=BUDGET, prove=True, time_limit_s=0.02)
    found = invoke_json("replay")
    assert (found["identical"], found["ok"], found["counts"]["repriced"]) == (False, True, 1)
    assert "only repriced" in invoke("replay").stdout


def test_another_version_is_named_and_plans_are_still_repriced(stocked):
    forge(
        stocked, "UPDATE runs SET solver_version = 'older' WHERE run_id IN (SELECT reused_from FROM choices)"
    )
    printed = invoke("replay", "second").stdout
    assert "another version" in printed
    assert "older" in printed
    assert "Every stored plan was repriced" in printed


def test_a_search_that_now_ends_elsewhere_is_different(stocked):
    forge(stocked, "UPDATE solves SET budget = 1")
    found = invoke_json("replay", "first", expect=1)
    assert found["counts"]["different"] == 2
    assert found["scenarios"][0]["solves"][0]["reasons"][0].startswith("profit_usd")


def test_a_plan_that_does_not_earn_what_is_stored_fails(stocked):
    alter(stocked, "UPDATE lines SET usd = usd + 5 WHERE line = 'charter'")
    assert "charter is stored as" in invoke("replay", "first", expect=1).stdout
    alter(stocked, "DELETE FROM solves")
    assert "lsnd verify" in invoke("replay", "first", expect=1).stderr
