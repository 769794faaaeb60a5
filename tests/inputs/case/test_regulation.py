"""Fuels, legal figures and each port's place in the ETS, from a case's files to a scenario's problem."""

import json

import pandas as pd
import pytest
from click.testing import CliRunner

from lsnd.cli import app
from lsnd.errors import InputError
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd.inputs.case.regulation.places import scope_of
from lsnd.inputs.grid.read import read_grid
from lsnd.study.scenarios.doubts import doubts
from lsnd.study.scenarios.expand import expand
from lsnd_core.model.scenario import apply
from tests.inputs.helpers import CLEAN, VESSEL_HEADER, problems, write

SHIP = "4253,139.5,6.33,18,11,25,9000,3001,"
FUELS = "fuel,usd_per_t\nHSFO,400\nLNG,700\nLFO,500\nBiodiesel,1200\n"
REGULATED = CLEAN["parameters"] + "ets_usd_per_t,80 EUR\nusd_per_eur,1.1\nfueleu,yes\n"


def classes(*rows):
    """Each as name, open_sea_fuel, eca_fuel and scrubber."""
    header = VESSEL_HEADER.strip() + ",open_sea_fuel,eca_fuel,scrubber\n"
    return header + "".join(row.replace(",", f",{SHIP},", 1) + "\n" for row in rows)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    vessels = classes("Bio,B30,,", "Gas,lng,LNG,no", "Scrubbed,HSFO,,yes")
    figures = "figure,from_year,value\nets_phase_in_share,2028,0.5\ncii_a_ratio,,0.8\n"
    home = tmp_path_factory.mktemp("fuels")
    return write(home, vessels=vessels, fuels=FUELS, parameters=REGULATED, regulation=figures)


@pytest.fixture(scope="module")
def case(folder):
    tables = read_case(folder)
    assert not tables.warnings
    return to_case(tables.tables)


def scenarios(case, grid=None, **vary):
    return expand(read_grid(grid, {}, vary, case=case), case)


def test_known_fuels_need_only_a_price(case):
    problem = apply(case, {})
    (b30, plain), (lng, _), (hsfo, scrubbed) = map(problem.fuels_of, problem.vessels)
    assert (b30.usd_per_t, b30.lcv_mj_per_kg) == pytest.approx((710, 39.8))
    assert (plain.usd_per_t, plain.t_per_quoted_t) == (628, 1)
    assert lng.t_per_quoted_t == 40.5 / 49.1
    assert (hsfo.sulphur_share, scrubbed.sulphur_share, scrubbed.usd_per_t) == (0.005, 0.001, 400)
    assert (problem.parameters.ets_usd_per_t, problem.parameters.usd_per_eur) == pytest.approx((88, 1.1))


def test_a_cases_figure_replaces_the_laws_from_its_year(case):
    laws = [apply(case, {"year": year}).law for year in (2025, 2027, 2028, 2040)]
    assert [law.ets_phase_in_share for law in laws] == [0.7, 1, 0.5, 0.5]
    assert {law.cii_a_ratio for law in laws} == {0.8}
    assert [apply(case, {"year": year}).parameters.fueleu for year in (2024, 2025)] == [False, True]


def test_prices_and_blend_shares_are_axes(case):
    axes = {"Biodiesel_usd_per_t": [1000], "B30_blend_share": ["50%"], "fuel_factor": [2], "fueleu": ["no"]}
    (one,) = scenarios(case, **axes)
    assert one.name == "biodiesel_usd_per_t=1000, b30_blend_share=0.5, fuel_factor=2, fueleu=no"
    problem = apply(case, one.settings)
    assert (problem.fuels["b30"].usd_per_t, problem.fuels["lng"].usd_per_t) == (1500, 1400)
    assert not problem.parameters.fueleu
    assert not list(doubts(case, [one.settings]))
    (row,) = scenarios(case, {"table": pd.DataFrame({"LNG (USD/t)": [650]})})
    assert row.settings == {"lng_usd_per_t": 650}


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"lgn_usd_per_t": [1]}, "lng_usd_per_t"),
        ({"b30_blend_share": [30]}, "at most 1"),
        ({"min_cii_rating": ["F"]}, "A or B"),
        ({"min_cii_rating": ["c"]}, "dwt of Gas"),
        ({"fueleu": ["maybe"]}, "yes or no"),
    ],
)
def test_settings_that_cannot_hold(case, vary, words):
    with pytest.raises(InputError, match=words):
        scenarios(case, **vary)


def test_what_the_rules_need_is_named_all_at_once(tmp_path):
    changes = {
        "vessels": classes("Dirty,HSFO,VLSFO,", "Bio,B30,,"),
        "fuels": "fuel,usd_per_t\nHSFO,400\nVLSFO,\nLFO,500\n",
        "parameters": CLEAN["parameters"] + "fueleu,yes\nmin_cii_rating,C\n",
    }
    found = problems(write(tmp_path, **changes))
    assert {(one.file, one.row, one.column) for one in found} == {
        ("parameters.csv", 5, None),
        *(("vessels.csv", 2, column) for column in ("dwt", "open_sea_fuel", "eca_fuel")),
        ("vessels.csv", 3, "dwt"),
        ("fuels.csv", 3, "usd_per_t"),
        ("fuels.csv", None, None),
    }
    text = "\n".join(map(str, found))
    for words in (
        "usd_per_eur",
        "price of VLSFO",
        "that of Biodiesel",
        "3.5% sulphur where the limit is 0.5%",
    ):
        assert words in text


def test_faults_of_the_new_tables(tmp_path):
    changes = {
        "ports": "port,eca_nm,ets\nCNSHA,0,EEA\nKRPUS,0,eu\nUSSEA,0,\n",
        "vessels": classes("Gas,LGN,,"),
        "fuels": "fuel,price,base_fuel,blend_fuel,blend_share\n"
        "Ammonia,9,,,\ncarbon,1,,,\nX,,B30,Tar,0.1\nY,,MGO,,\n",
        "regulation": "figure,value\nets_phase_in,1\nets_phase_in_share,40\n",
    }
    assert {(one.file, one.row, one.column) for one in problems(write(tmp_path, **changes))} == {
        ("ports.csv", 3, "ets"),
        ("vessels.csv", 2, "open_sea_fuel"),
        ("fuels.csv", 2, "lcv_mj_per_kg"),
        ("fuels.csv", 3, "fuel"),
        ("fuels.csv", 4, "base_fuel"),
        ("fuels.csv", 4, "blend_fuel"),
        ("fuels.csv", 5, "blend_fuel"),
        ("regulation.csv", 2, "figure"),
        ("regulation.csv", 3, "value"),
    }


@pytest.mark.parametrize(
    ("port", "scope"),
    [
        ({"port": "NLRTM"}, "eea"),
        ({"port": "NOOSL"}, "eea"),
        ({"port": "GBFXT"}, "outside"),
        ({"port": "MAPTM"}, "skipped"),
        ({"port": "EGPSE"}, "skipped"),
        ({"port": "EGPSD"}, "outside"),
        ({"port": "MAPTM", "ets": "outside"}, "outside"),
        ({"port": "SKBUS"}, "outside"),
        ({"port": "SKPUS", "name": "Busan"}, "outside"),
        ({"port": "SKPUS", "latitude": 35.1, "longitude": 129}, None),
        ({"port": "DEQQQ", "latitude": 54.0, "longitude": 9.0}, "eea"),
        ({"port": "USQQQ", "name": "Rotterdam"}, "outside"),
        ({"port": "Rotterdam"}, "eea"),
        ({"port": "ROTTE"}, None),
        ({"port": "P1"}, None),
    ],
)
def test_what_a_port_is_taken_for(port, scope):
    assert scope_of(port) == scope


def test_a_port_that_nothing_places_is_refused_only_where_it_matters(tmp_path):
    case = to_case(
        read_case(
            write(
                tmp_path,
                **{n: t.replace("KRPUS", "HUB") for n, t in CLEAN.items()}
                | {"ports": "port,eca_nm\nCNSHA,0\nHUB,0\nUSSEA,0\n"},
            )
        ).tables
    )
    assert scenarios(case, fuel_factor=[2])
    with pytest.raises(InputError, match="no known UN/LOCODE: HUB"):
        scenarios(case, ets_usd_per_t=[0])


def test_check_prints_what_it_took(folder):
    said, data = (CliRunner().invoke(app, ["check", str(folder), *flag]).stdout for flag in ([], ["--json"]))
    assert "taken as outside: CNSHA KRPUS USSEA" in said
    assert json.loads(data)["ets"] == {"outside": ["CNSHA", "KRPUS", "USSEA"]}
