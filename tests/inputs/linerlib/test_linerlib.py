"""The LINERLIB importer, on a made-up instance in LINERLIB's layout and on the real files."""

import json
import os
from pathlib import Path

import pytest
from click.testing import CliRunner

import lsnd
from lsnd.cli.app import app
from lsnd.inputs.case.convert import records, to_case
from lsnd.inputs.case.plans import read_plan
from lsnd.inputs.linerlib.convert import linerlib_case
from tests.inputs.helpers import assert_same

FILES = {
    "ports": "UNLocode,name,Country,Longitude,Latitude,Draft,CostPerFULL,CostPerFULLTrnsf,PortCallCostFixed,"
    "PortCallCostPerFFE\nAAAAA,Ay,X,1.125,2,9.5,101,31,-500,7\nBBBBB,Bee,X,2,2,12,200,0,900,8\n"
    "ZZZZZ,Unused,X,,,NULL,NULL,,,\n",
    "dist_dense": "fromUNLOCODe,ToUNLOCODE,Distance,Draft,IsPanama,IsSuez\n"
    "AAAAA,BBBBB,900,,0,0\nAAAAA,BBBBB,300,12,1,1\nAAAAA,ZZZZZ,5,,0,0\n",
    "fleet_data": "Vessel class,Capacity FFE,TC rate daily (fixed Cost),draft,minSpeed,maxSpeed,designSpeed,"
    "Bunker ton per day at designSpeed,Idle Consumption ton/day,panamaFee,suezFee\n"
    "Tub_300,300,12000,7,9,15,13,17.5,2.2,,4000\nOther,1,1,1,1,1,1,1,1,1,1\n",
    "fleet_Toy": "Vessel class,Quantity\nTub_300,7\n",
    "Demand_Toy": "Origin,Destination,FFEPerWeek,Revenue_1,TransitTime\n"
    "AAAAA,BBBBB,40,1001,9\nBBBBB,AAAAA,1.86,800,12\nAAAAA,BBBBB,6,3000,4\n",
}


def library(folder, name=None, old="", new=""):
    folder.mkdir()
    for stem, text in FILES.items():
        if stem != name or new is not None:
            edited = text.replace(old, new) if stem == name else text
            (folder / f"{stem}.csv").write_text(edited.replace(",", "\t"), newline="\r\n")
    return folder


def test_the_rules_become_columns(tmp_path):
    imported = lsnd.import_linerlib(library(tmp_path / "lib"), "toy", tmp_path / "case")
    assert_same(lsnd.check(tmp_path / "case").tables, imported.tables)
    case = to_case(imported.tables)
    (ship,), given, lots = case.vessels, case.parameters, case.lots
    assert case.ports == ("AAAAA", "BBBBB")
    assert records(imported.tables["ports"][["name", "longitude"]])[0] == {"name": "Ay", "longitude": 1.125}
    assert [column[0] for column in case.terminals] == [9.5, 50.5, 50.5, 15.5, -500, 3.5]
    assert (ship.name, ship.capacity_teu, ship.idle_fuel_t_per_day) == ("Tub_300", 600, 2.2)
    assert ship.canal_fees_usd == (None, 4000, None)
    assert (case.passages.nm[:, 1, 0].tolist(), case.passages.canals[:, 1, 0].tolist()) == (
        [300, 900],
        [3, 0],
    )
    assert (lots.name, lots.teu.tolist()) == (("1", "2", ""), [80, 12, 3.72])
    assert (lots.rate_usd_per_teu.tolist(), lots.target_transit_days.tolist()) == (
        [500.5, 1500, 400],
        [9, 4, 12],
    )
    assert (given.call_h, given.rejection_usd_per_teu, given.max_services) == (24, 500, 7)
    assert given.eca_fuel_usd_per_t == given.open_sea_fuel_usd_per_t == 600
    assert str(imported.warnings[0]).startswith(
        "Demand_Toy.csv, row 3, column FFEPerWeek: demand such as 1.86"
    )


@pytest.mark.parametrize(("capacity", "charter", "ships"), [("low", 17_000, 6), ("high", 10_000, 8)])
def test_capacity_changes_the_fleet(tmp_path, capacity, charter, ships):
    (ship,) = to_case(linerlib_case(library(tmp_path / "lib"), "Toy", capacity).tables).vessels
    assert (ship.charter_usd_per_day, ship.available) == (charter, ships)


def test_a_mended_instance_sails_the_fleet_of_its_original(tmp_path):
    folder = library(tmp_path / "data", "Demand_Toy", "1.86", "1860")
    (folder / "Demand_Toy.csv").rename(folder / "Demand_Toy_Fixed_Sep.csv")
    case = linerlib_case(tmp_path, "Toy_Fixed_Sep", "base")
    assert (case.tables["vessels"]["available"].tolist(), case.warnings) == ([7], ())


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (("fleet_data", "", None), "fleet_data.csv: there is no such file"),
        (("fleet_data", "suezFee", "x"), "fleet_data.csv: there is no column suezFee"),
        (
            ("fleet_Toy", "Tub_300", "Tub"),
            "fleet_Toy.csv, row 2, column Vessel class: 'Tub' is not in fleet_data",
        ),
        (("fleet_Toy", "Tub_300,7", ""), "fleet_Toy.csv: the file has no rows"),
        (("ports", "200", "NULL"), "ports.csv, row 3, column CostPerFULL: 'NULL' is not a number"),
        (("Demand_Toy", "BBBBB,6", "CCCCC,6"), "row 4, column Destination: 'CCCCC' is not in ports.csv"),
        (("Demand_Toy", ",3000,4\n", ""), "row 4, column Revenue_1: the value is missing"),
        (("dist_dense", "BBBBB", "ZZZZZ"), "the distance between AAAAA and BBBBB is missing"),
        (("dist_dense", "1,1", "0,0"), "dist_dense.csv, row 3: AAAAA to BBBBB comes twice"),
        (("dist_dense", "900", "1.900"), "row 2, column Distance: '1.900' may mean 1900 or 1.9"),
    ],
    ids=range(10),
)
def test_damage_is_named_and_nothing_is_written(tmp_path, damage, words):
    with pytest.raises(lsnd.InputError, match=words):
        lsnd.import_linerlib(library(tmp_path / "lib", *damage), "Toy", tmp_path / "case")
    assert not (tmp_path / "case").exists()


def test_the_command_explains_itself_and_overwrites_nothing(tmp_path):
    folder, out = library(tmp_path / "lib"), tmp_path / "out"
    out.mkdir()
    (out / "README.md").write_text("mine")

    def run(folder, instance):
        done = CliRunner().invoke(
            app, ["import", "linerlib", str(folder), instance, "--out", str(out), "--json"]
        )
        return done.exit_code, json.loads(done.stdout)

    for place, instance, words in (
        (out, "Toy", "no LINERLIB instance"),
        (folder, "Tox", "Did you mean Toy?"),
    ):
        code, printed = run(place, instance)
        assert code == 2 and words in printed["error"]
    code, printed = run(folder, "Toy")
    assert (code, printed["case"], printed["rows"]["demand"]) == (0, "Toy", 3)
    assert (out / "README.md").read_text() == "mine"
    assert "Brouer" in (out / "README.case.md").read_text()
    code, printed = run(folder, "Toy")
    assert code == 2 and "already holds" in printed["error"]


@pytest.mark.skipif(
    "LINERLIB_DIR" not in os.environ, reason="LINERLIB is not bundled; set LINERLIB_DIR to it"
)
def test_worldsmall_is_read_as_published_and_checks_without_a_flood(tmp_path):
    folder = Path(os.environ["LINERLIB_DIR"])
    imported = lsnd.import_linerlib(folder, "WorldSmall", tmp_path / "case")
    assert "WorldSmall_Fixed_Sep" in imported.warnings[0].remedy
    checked = lsnd.check(tmp_path / "case")
    (warning,) = checked.warnings
    assert "great circle" in warning.cause
    case = to_case(checked.tables)
    assert (len(case.ports), len(case.lots.teu)) == (47, 1764)
    assert len(read_plan(folder / "published" / "WorldSmall.csv", case)) == 34


def test_transit_limits_are_the_revised_times_where_there_are_any(tmp_path):
    folder = library(tmp_path / "lib")
    first = linerlib_case(folder, "Toy", "base", transit_limits=True)
    assert to_case(first.tables).lots.max_transit_days.tolist() == [9, 4, 12]
    assert str(first.warnings[0]).startswith("transittime_revision: this folder is missing")
    (folder / "transittime_revision").mkdir()
    (folder / "transittime_revision" / "Demand_Toy_tt.csv").write_text(
        FILES["Demand_Toy"].replace(",4\n", ",5\n")
    )
    (folder / "Demand_Toy_Mended.csv").write_text(FILES["Demand_Toy"].replace("1.86", "1860"))
    arguments = [
        "import",
        "linerlib",
        str(folder),
        "Toy",
        "--transit-limits",
        "--out",
        str(tmp_path / "case"),
    ]
    assert CliRunner().invoke(app, arguments).exit_code == 0
    named = linerlib_case(folder, "toy_tt", "base")
    assert_same(lsnd.check(tmp_path / "case").tables, named.tables)
    mended = to_case(linerlib_case(folder, "Toy_Mended_tt", "base").tables)
    assert (named.name, mended.parameters.fixed_transfer_h) == ("Toy_tt", 48)
    assert (mended.lots.max_transit_days.tolist(), mended.lots.teu[2]) == ([9, 5, 12], 3720)
