"""Contracts, owned ships, a port's own hours and max_changes, from the tables to the problem."""

import pytest

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd_core.model.scenario import apply
from tests.inputs.helpers import CLEAN, VESSEL_HEADER, checked, problems, write

LOTS = "origin,destination,value,min_teu"
OWNING = VESSEL_HEADER.strip() + ",owned,owned_usd_per_day,idle_usd_per_day\n"
CLASS = "Big,20119,168,10,19,9,22.5,42575,0,12"


def test_they_reach_the_problem(tmp_path):
    read = read_case(
        write(
            tmp_path,
            ports="port,eca_nm,handling_feu_per_h,pilotage_h\nCNSHA,0,50,\nKRPUS,0,,\nUSSEA,0,,3\n",
            vessels=f"{OWNING}{CLASS},9,30000,-5000\n",
            demand=f"{LOTS},rejection_usd_per_teu,trade\nUSSEA,CNSHA,997,,,West\nCNSHA,USSEA,1860,500,70,\n",
            parameters=CLEAN["parameters"] + "max_changes,0\npilotage_h,1\nrejection_usd_per_teu,5\n",
        )
    )
    problem = apply(case := to_case(read.tables), {})
    (vessel,), lots = problem.vessels, problem.lots
    assert (vessel.owned, vessel.owned_usd_per_day, vessel.idle_usd_per_day) == (9, 30000, -5000)
    assert (lots.min_teu.tolist(), lots.rejection_usd_per_teu.tolist()) == ([500, 0], [70, 5])
    assert (problem.hours_per_call.tolist(), problem.hours_per_lift.tolist()) == ([2, 2, 6], [0.01, 0, 0])
    assert (case.trades, case.terminals, problem.parameters.max_changes) == (("", "West"), None, 0)


@pytest.mark.parametrize(
    ("header", "cells"),
    [("value,min_feu", "1000,400"), ("value,min_teu,unit", "500,400,FEU"), ("FEU,min_teu", "500,800")],
)
def test_a_contract_has_units_as_its_lot_has(tmp_path, header, cells):
    read = checked(tmp_path, "demand", f"origin,destination,{header}\nCNSHA,USSEA,{cells}\n")
    assert (read.errors, read.frame[["value", "min_teu"]].to_numpy().tolist()) == ((), [[1000, 800]])


def test_all_their_faults_are_named_at_once(tmp_path):
    found = problems(
        write(
            tmp_path,
            vessels=f"{OWNING}{CLASS},13,,\n",
            demand=f"{LOTS}\nCNSHA,USSEA,100,101\nKRPUS,CNSHA,9,5\nCNSHA,KRPUS,-,5\n",
            parameters=CLEAN["parameters"] + "max_changes,2\n",
            services=None,
        )
    )
    assert sorted((one.file, one.row, one.cause) for one in found) == [
        ("demand.csv", 2, "the contract, 101 TEU, is above the lot's 100 TEU"),
        ("demand.csv", 3, "KRPUS to CNSHA has a contract and no rate"),
        ("demand.csv", 4, "the lot has a contract and no demand"),
        ("parameters.csv", 5, "max_changes counts changes to today's services, and there are none"),
        ("vessels.csv", 2, "owned, 13, is above available, 12"),
    ]


def test_costs_of_no_owned_ship_and_contracts_out_of_reach_get_warnings(tmp_path):
    warnings = read_case(
        write(
            tmp_path,
            ports="port,eca_nm,draft_m\nCNSHA,0,\nKRPUS,0,9\nUSSEA,0,\n",
            vessels=f"{OWNING.strip()},draft_m\n{CLASS},,30000,,14\n",
            demand=f"{LOTS},max_transit_days\nCNSHA,USSEA,100,50,5\nKRPUS,USSEA,9,5,\n",
        )
    ).warnings
    said = " ".join(map(str, warnings))
    assert "column owned_usd_per_day: it applies only to owned ships, and Big has none" in said
    assert "9.45 days. Lengthen the limit, or no plan can keep its contract." in said
    assert "row 3: KRPUS to USSEA has a contract, and no ship can sail between its ports" in said
