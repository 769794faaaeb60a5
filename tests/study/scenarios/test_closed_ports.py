"""Today's services under closed_ports, and a grid over them from solving to its analysis."""

from dataclasses import replace

import pytest

import lsnd
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd.study.scenarios.study import prepare
from lsnd.study.solving.pool import shortlist
from lsnd_core.model.design import Design
from lsnd_core.model.scenario import apply
from tests.inputs.helpers import write
from tests.study.analysis.runs import make_run

A, B, C, D = range(4)
TABLES = {
    "ports": "port,eca_nm,must_call\nA,0,\nB,0,yes\nC,0,\nD,0,yes\n",
    "distances": "origin,destination,passage,value\nA,B,,500\nA,C,cape,9000\nA,C,short,6000\nA,D,,1200\n"
    "B,C,cape,8600\nB,C,short,5600\nB,D,,400\nC,D,,7000\n",
    "demand": "origin,destination,value,min_teu\nA,B,900,100\nA,C,3000,50\nC,A,2000,\nD,A,500,\n",
    "rates": "origin,destination,value\nA,B,300\nA,C,1500\nC,A,900\nD,A,400\n",
    "services": "service,rotation,passages\ntoday,A B C D,cape\n",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write(tmp_path_factory.mktemp("closed"), **TABLES)


@pytest.fixture(scope="module")
def case(folder):
    return to_case(read_case(folder).tables)


def skipped(case, today, *closed):
    return apply(replace(case, today=(today,)), {"closed_ports": list(closed)}).today


def test_a_service_goes_the_same_way_to_its_next_port_and_keeps_its_ships_and_speeds(case):
    today = case.today[0]._replace(vessel=1, ships=7, speed_open_kn=17.0, locked=True, start_h=5.0)
    assert skipped(case, today, "B") == (today._replace(rotation=(A, C, D), passages=("cape", None, None)),)


def test_the_start_hour_goes_with_the_first_call(case):
    assert skipped(case, Design((B, A, C), start_h=5.0), "B") == (Design((A, C)),)


def test_two_calls_in_a_row_become_one_and_a_lone_port_ends_the_service(case):
    assert skipped(case, Design((A, B, A, C)), "B") == (Design((A, C)),)
    assert skipped(case, Design((A, C, A, B)), "B") == (Design((A, C)),)
    assert skipped(case, Design((A, B, A, D)), "B", "D") == skipped(case, Design((B, D)), "B", "D") == ()


def test_fixed_speeds_are_freed_where_the_way_round_is_longer(case):
    assert skipped(case, Design((A, B, D), 0, 1, 14.0, 14.0), "B") == (Design((A, D), 0, 1),)


def test_a_closed_port_s_duties_lapse_with_a_warning(folder, case):
    problem = apply(case, {"closed_ports": ["B"]})
    assert (problem.must_call, problem.lots.min_teu.tolist()) == ({D}, [0, 50, 0, 0])
    study = prepare(folder, vary={"closed_ports": ["none", "b"]})
    assert [scenario.name for scenario in study.scenarios] == ["closed_ports=none", "closed_ports=B"]
    assert "where B is closed, no plan is held to its contract or its must_call" in str(study.tables.warnings)


def test_today_the_robust_design_and_an_old_plan_all_skip_the_port(folder, tmp_path):
    run = make_run(tmp_path, folder, vary={"closed_ports": ["none", "B"]})
    assert ["B" in rotation for rotation in run.comparison["rotation"]] == [True, False]
    assert run.comparison["gain_over_today_usd"].notna().all()
    assert lsnd.analyse(run).robust_design["worst_regret_usd"].notna().tolist() == [True] * 3
    before, after = (make_run(tmp_path, folder, settings={"closed_ports": port}) for port in ("none", "B"))
    assert lsnd.diff(before, after).base.profit.old_plan.startswith("without B and")


def test_another_scenario_s_winner_is_tried_with_this_one_s_locks(case):
    lock, other = Design((A, B), 0, 1, locked=True), Design((A, C, D), 1)
    networked = replace(case, today=(lock,), parameters=replace(case.parameters, max_services=3))
    problem = apply(networked, {"services.today.ships": 2})
    for winner in ((other, lock), (other,)):  # Where B was closed, the locked service had ended.
        assert shortlist(problem, [winner]) == [(lock._replace(ships=2), other)]


def test_evaluate_without_a_plan_prices_today_as_the_scenario_leaves_it(folder, tmp_path):
    result = lsnd.evaluate(folder, settings={"closed_ports": "B"}).result()
    assert result["services"][0]["rotation"] == ["A", "C", "D"]
    assert result["profit_usd"] == pytest.approx(result["today"]["profit_usd"])
    shuttle = write(tmp_path / "shuttle", **TABLES | {"services": "service,rotation\ntoday,A B\n"})
    with pytest.raises(lsnd.InputError, match="closed ports end all of today's services"):
        lsnd.evaluate(shuttle, settings={"closed_ports": "B"})
