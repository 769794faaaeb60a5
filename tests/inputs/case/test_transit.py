"""Limits and the price of lateness, from a case's tables to a scenario's problem."""

import math

import pytest

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd.study.scenarios.study import prepare
from lsnd_core.model.scenario import apply
from lsnd_core.solvers import fits_fast_path
from tests.inputs.helpers import CLEAN, problems, write

DEMAND = (
    "origin,destination,value,target_transit_days,max_transit_days,late_usd_per_teu_day\n"
    "CNSHA,USSEA,1860,10,12,0\nUSSEA,CNSHA,997,,,\n"
)


def test_parameters_fill_the_blanks_and_the_factor_moves_limits_and_targets(tmp_path):
    case = to_case(read_case(write(tmp_path, demand=DEMAND)).tables)
    assert apply(case, {}).lots.max_transit_days.tolist() == [12, math.inf]
    lots = apply(case, {"max_transit_days": 20, "late_usd_per_teu_day": 7, "transit_factor": 1.5}).lots
    assert (lots.max_transit_days.tolist(), lots.late_usd_per_teu_day.tolist()) == ([18, 30], [0, 7])
    assert lots.target_transit_days[0] == 15


@pytest.mark.parametrize(
    ("settings", "fits"),
    [
        ({"transit_factor": 0.5, "min_connection_h": 9, "buffer_h": 9}, True),
        ({"max_transit_days": 30}, False),
        ({"late_usd_per_teu_day": 1}, False),
        ({"max_calls_per_port": 1}, False),
    ],
)
def test_time_needs_the_general_solver_and_makes_no_network(clean, settings, fits):
    problem = apply(to_case(clean), settings)
    assert (fits_fast_path(problem), problem.is_network) == (fits, False)


def test_a_limit_that_no_ship_could_meet_gets_a_warning(tmp_path):
    warnings = read_case(write(tmp_path, demand=DEMAND.replace(",12,", ",8.5,"))).warnings
    assert [str(one) for one in warnings if "fastest" in one.cause] == [  # 5,105 nm at 25 kn
        "demand.csv, row 2, column max_transit_days: CNSHA to USSEA has a limit of 8.5 days, and its fastest "
        "possible transit is 8.51 days. Lengthen the limit, or the lot stays ashore."
    ]


def test_a_scenario_that_makes_a_limit_impossible_is_named(tmp_path):
    study = prepare(write(tmp_path, demand=DEMAND), vary={"transit_factor": [1, 0.75, 0.7, 0.6]})
    (warning,) = (str(one) for one in study.tables.warnings if "fastest" in one.cause)
    assert "transit_factor=0.7'" in warning.replace('"', "'")
    assert "CNSHA to USSEA has a limit of 8.4 days" in warning


def test_todays_service_may_call_as_often_as_max_calls_per_port_allows(tmp_path):
    thrice = "service,rotation\ntoday,CNSHA KRPUS CNSHA USSEA CNSHA KRPUS\n"
    (fault,) = problems(write(tmp_path, services=thrice))
    assert "raise max_calls_per_port" in fault.remedy
    raised = write(tmp_path, services=thrice, parameters=CLEAN["parameters"] + "max_calls_per_port,3\n")
    assert len(to_case(read_case(raised).tables).today[0].rotation) == 6
