"""The columns of networks: what they become, what is refused, and that they survive writing."""

import numpy as np
import pandas as pd
import pytest

from lsnd.errors import InputError
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.plans import read_plan
from lsnd.inputs.case.read import read_case
from lsnd.inputs.templates.write import write_case
from lsnd.schemas.parameters import PARAMETER_ROWS
from lsnd.study.scenarios.study import prepare
from lsnd_core.model.constants import MAX_SERVICES
from lsnd_core.model.design import Design
from lsnd_core.model.scenario import apply
from tests.inputs.helpers import CLEAN, VESSEL_HEADER, assert_same, problems, write

NETWORK = {
    "ports": "port,eca_nm,must_call,draft_m,load_usd_per_teu,transship_usd_per_teu,call_fee_usd\n"
    "C,0,,,,0,\nA,10,,9,40,,700\nB,0,,,,,\n",
    "vessels": VESSEL_HEADER.rstrip() + ",draft_m,idle_fuel_t_per_day,suez_fee_usd,kiel_fee_usd\n"
    "Big,4000,90,5,18,11,25,9000,0,2,12,,0,\nSmall,900,20,1,14,10,17,5000,0,3,8,2.4,170,50\n",
    "distances": "origin,destination,passage,value,canals,draft_m\n"
    "A,B,round,900,,\nA,B,cut,400,Kiel + Suez Canal,9.5\nA,C,,300,-,\nB,C,a,500,suez,\nB,C,b,500,,\n",
    "eca_distances": "origin,destination,passage,value\nB,A,CUT,70\nA,B,,200\n",
    "demand": "origin,destination,lot,value\nB,A,,30\nA,B,reefer,10\nA,B,dry,20\nA,B,,5\n",
    "rates": "origin,destination,lot,value\nA,B,,100\nA,B,Reefer,300\nB,A,,50\n",
    "parameters": CLEAN["parameters"] + "max_services,3\n",
    "services": "service,rotation,vessel_class,ships,locked\nS10,B C,Big,2,yes\nS2,A B,Small,3,yes\n",
}


def changed(table, old, new):
    assert old in NETWORK[table]
    return {table: NETWORK[table].replace(old, new)}


def added(table, rows):
    return {table: NETWORK[table] + rows}


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    return read_case(write(tmp_path_factory.mktemp("network"), **NETWORK))


def test_columns_become_the_cores_types(network):
    case = to_case(network.tables)
    assert not network.warnings
    np.testing.assert_equal(
        np.array(case.terminals).T,
        [
            [9, 40, np.nan, np.inf, 700, 0],
            [np.inf, np.nan, np.nan, np.inf, 0, 0],
            [np.inf, np.nan, np.nan, 0, 0, 0],
        ],
    )
    fleet = [(v.draft_m, v.idle_fuel_t_per_day, v.canal_fees_usd) for v in case.vessels]
    assert fleet == [(8, 2.4, (None, 170, 50)), (12, 0, (None, 0, None))]
    assert case.today == (Design((0, 1), 0, 3, locked=True), Design((1, 2), 1, 2, locked=True))


def test_passages_hold_both_ways_and_come_shortest_first(network):
    case = to_case(network.tables)
    for a, b in ((0, 1), (1, 0)):
        leg = [values[:, a, b].tolist() for values in case.passages]
        assert leg == [[400, 900], [70, 200], [9.5, np.inf], [0b110, 0], ["cut", "round"]]
        assert (case.distance_nm[a, b], case.listed_eca_nm[a, b]) == (400, 70)
    assert case.passages.nm[:, 0, 2].tolist() == [300, np.inf]
    assert case.passages.name[:, 1, 2].tolist() == ["b", "a"]  # On a tie, the one without a canal.


def test_a_rate_without_a_lot_serves_the_lots_without_their_own(network):
    lots = to_case(network.tables).lots
    assert lots.name == ("", "dry", "reefer", "")
    assert (lots.teu.tolist(), lots.rate_usd_per_teu.tolist()) == ([5, 20, 10, 30], [100, 100, 300, 50])


def test_the_order_of_rows_changes_nothing(tmp_path, network):
    lines = {name: text.splitlines() for name, text in NETWORK.items() if name != "ports"}
    turned = {name: "\n".join([rows[0], *rows[:0:-1]]) for name, rows in lines.items()}
    assert_same(read_case(write(tmp_path, **NETWORK | turned)).tables, network.tables)


def test_columns_that_bind_nothing_keep_the_solver_for_one_service(tmp_path):
    ports = "port,eca_nm,draft_m,call_fee_usd\nCNSHA,0,15,0\nKRPUS,0,,\nUSSEA,0,,\n"
    legs = "origin,destination,passage,value,draft_m\n"
    legs += "CNSHA,KRPUS,x,494,20\nCNSHA,USSEA,,5105\nKRPUS,USSEA,,4626\n"
    assert not apply(to_case(read_case(write(tmp_path, ports=ports, distances=legs)).tables), {}).is_network


ERRORS = [
    (
        added("distances", "a,b,ROUND,1,,\n"),
        "distances.csv, row 7, column origin: A to B (passage round) is a dup",
    ),
    (added("demand", "A,B,,1\n"), "demand.csv, row 6, column origin: A to B is a duplicate of row 5"),
    (
        changed("rates", "A,B,,100", "A,B,dry,100"),
        "demand.csv, row 5, column value: A to B has demand and no",
    ),
    (
        changed("rates", "B,A,,50", "") | changed("demand", "B,A,,", "B,A,x,"),
        "B to A (lot x) has demand and no",
    ),
    (
        changed("distances", "500,suez", "500,sues"),
        "row 5, column canals: 'sues' is an unknown canal. Did you",
    ),
    (changed("eca_distances", "CUT", "cuts"), "row 2, column passage: distances.csv has no passage 'cuts'"),
    (added("distances", "".join(f"A,C,{n},400\n" for n in range(17))), "A to C has 17 named passages"),
    (
        changed("parameters", "max_services,3", "max_services,1"),
        "row 3, column locked: 2 services are locked",
    ),
    (changed("parameters", "max_services,3", "max_services,x"), "for max_services, 'x' is not a number"),
    (added("parameters", "max_ships,2\n"), "row 3, column ships: the service is locked with 3 ships"),
    (
        added("services", "S3,A C,Small,,yes\n"),
        "row 4, column ships: the locked services need 4 ships of Small",
    ),
    (added("services", "S3,A C,,,yes\n"), "the locked services need 6 ships, and the fleet has 5"),
    (changed("services", "B C", "A C"), "row 2, column rotation: Big draws 12 m, and A allows 9 m"),
    (
        changed("distances", "round,900,,", "round,900,,7") | changed("vessels", "170,50", "170,"),
        "from A to B",
    ),
    (
        changed("ports", "A,10,,9", "A,10,yes,7") | {"services": None},
        "row 3, column draft_m: no ship can enter",
    ),
    (added("vessels", "".join(f"V{n},900,20,1,14,10,17,5000,0\n" for n in range(63))), "limit is 64"),
]

WARNINGS = [
    (changed("ports", "700", "-700"), "row 3, column call_fee_usd: the fee is negative at A"),
    (
        added("rates", "A,B,dyr,1\n"),
        "row 5, column lot: demand.csv has no lot 'dyr' from A to B. Did you mean dry",
    ),
    (added("services", "S3,A C,Small,1,\n"), "row 4, column ships: today's services need 4 ships of Small"),
    (changed("services", "B C,Big,2,yes", "A C,Big,2,"), "Big draws 12 m"),
    (changed("services", "2,yes", "2,") | changed("parameters", "ces,3", "ces,1"), "max_services is 1"),
    (changed("ports", "A,10,,9", "A,10,,7") | {"services": None}, "no ship can enter A"),
    (changed("distances", "B,C,b", "B,C,Suez"), "row 6, column canals: the passage is named for suez"),
    (changed("vessels", "170,50", "170,"), "column kiel_fee_usd: passages go through kiel"),
    (changed("eca_distances", "70", "401"), "row 2, column value: A to B (passage cut) has 401 ECA miles"),
]


@pytest.mark.parametrize(("change", "words"), ERRORS, ids=range(len(ERRORS)))
def test_each_fault_is_one_error(tmp_path, change, words):
    (problem,) = problems(write(tmp_path, **NETWORK | change))
    assert words in str(problem)


@pytest.mark.parametrize(("change", "words"), WARNINGS, ids=range(len(WARNINGS)))
def test_each_suspicion_is_one_warning(tmp_path, change, words):
    (warning,) = read_case(write(tmp_path, **NETWORK | change)).warnings
    assert words in str(warning)


def test_max_services_stops_at_the_solvers_limit():
    assert PARAMETER_ROWS["max_services"].at_most == MAX_SERVICES


def test_the_parameters_are_axes():
    study = prepare("feeder", vary={"max_services": [2, 8], "call_h": [5], "rejection_usd_per_teu": [7]})
    given = [apply(study.case, scenario.settings).parameters for scenario in study.scenarios]
    assert [(p.max_services, p.call_h, p.rejection_usd_per_teu) for p in given] == [(2, 5, 7), (8, 5, 7)]
    assert not study.tables.warnings


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"max_services": 1}, "2 services are locked"), ({"max_ships": 2}, "locked with 3 ships")],
)
def test_settings_cannot_rule_out_locked_services(network, settings, words):
    with pytest.raises(InputError, match=words):
        prepare(network, settings=settings)


def test_plans_keep_their_order_and_may_be_empty(tmp_path, network, clean):
    case = to_case(network.tables)
    (tmp_path / "plan.csv").write_text("service,rotation\nz,C B\na,A B\n")
    result = {"services": [{"rotation": ["C", "B"]}, {"rotation": ["A", "B"]}]}
    assert (
        read_plan(tmp_path / "plan.csv", case) == read_plan(result, case) == (Design((2, 1)), Design((0, 1)))
    )
    assert read_plan({"services": []}, case) == ()
    assert read_plan({"services": [], "profit_usd": 0.0}, to_case(clean)) == ()
    with pytest.raises(InputError, match="no service"):
        read_plan({"services": [], "profit_usd": None}, case)


@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
def test_a_written_network_reads_back(tmp_path, network, name):
    assert_same(read_case(write_case(network.tables, tmp_path / name)).tables, network.tables)


def test_only_a_networks_template_has_its_columns(tmp_path, network, clean):
    for tables, shown in ((clean, False), (network.tables, True)):
        folder = write_case(tables, tmp_path / str(shown))
        assert ("panama_fee_usd" in pd.read_csv(folder / "vessels.csv")) == shown
