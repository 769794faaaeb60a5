import csv
import shlex
from pathlib import Path

import duckdb
import openpyxl
import pandas as pd
import pytest

import lsnd
from lsnd.api.exporting import export
from lsnd.reports.export import files as exporting
from lsnd.study.results.run import Run
from tests.commands import invoke, invoke_json
from tests.study.audit.helpers import BUDGET, TODAY, run_grid, small_case

DETAILS = ["services", "legs", "cargo", "unserved", "lines"]
HOSTILE = ["=cmd()", "+1+1", "@SUM(A1)", "#N/A", "<script>", "[bold]", "'; DROP TABLE runs; --", "青岛"]


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")


def read_parquet(path):
    return duckdb.connect().execute("FROM read_parquet(?)", [str(path)]).df()


@pytest.mark.parametrize("form", ["xlsx", "csv", "parquet"])
def test_every_format_holds_every_row(stocked, form, monkeypatch):
    monkeypatch.setattr(Run, "page_size", 1)
    run, folder = lsnd.show("second"), Path("it's out")
    files = invoke_json("export", "second", "--format", form, "--out", folder)["files"]
    read = {
        "xlsx": lambda name: pd.read_excel(files[0], name),
        "csv": lambda name: pd.read_csv(folder / f"{name}.csv"),
        "parquet": lambda name: read_parquet(folder / f"{name}.parquet"),
    }[form]
    for name in DETAILS:
        exact = {"check_exact": True} if form == "parquet" else {"rtol": 1e-14}
        found, stored = (frame.fillna(float("nan")) for frame in (read(name), getattr(run, name)))
        pd.testing.assert_frame_equal(found, stored, check_dtype=False, **exact)
    compared = read("comparison")
    assert compared["fuel_factor"].tolist() == [1.5, 3]
    assert compared["profit_usd"].tolist() == pytest.approx(run.comparison["profit_usd"].tolist(), abs=1e-6)
    assert compared["bound_usd"].isna().all()
    assert sorted(map(str, folder.iterdir())) == sorted(files)


def test_hostile_names_stay_text():
    case = small_case()
    case["vessels"]["vessel_class"] = ["=1+1", "=2+2", "=3+3"]
    run = run_grid(case, {"scenarios": {name: {} for name in HOSTILE}}, label="=bell\x07()")
    book = openpyxl.load_workbook(export(run, "run.xlsx").files[0])
    assert [cell.value for cell in book["comparison"]["A"]][1:] == HOSTILE
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n", "b"}
    assert "=bell\\x07()" in [cell.value for cell in book["summary"]["B"]]
    with export(run, "run.csv").files[0].open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["scenario"] for row in rows] == ["'" + name for name in HOSTILE[:3]] + HOSTILE[3:]
    assert rows[0]["vessel_class"].startswith("'=")
    assert read_parquet(export(run, "run.parquet").files[0])["scenario"].tolist() == HOSTILE


def test_a_table_too_long_for_a_sheet_goes_beside_the_workbook(stocked, monkeypatch):
    monkeypatch.setattr(exporting, "MOST_SHEET_ROWS", 20)
    files = export("first", "big.xlsx").files
    book = openpyxl.load_workbook("big.xlsx")
    assert Path("big-cargo.csv") in files
    assert "cargo" not in book.sheetnames
    assert "comparison" in book.sheetnames
    assert any("see big-cargo.csv" in str(cell.value) for cell in book["summary"]["B"])
    assert len(pd.read_csv("big-cargo.csv")) == len(lsnd.show("first").cargo)


def test_a_run_without_a_plan_exports():
    lsnd.solve(small_case(), budget=BUDGET, settings={"max_ships": 1, "buffer_h": 168})
    assert pd.read_excel(export().files[0], "comparison")["status"].tolist() == ["infeasible"]
    assert read_parquet(export(format="parquet").files[1]).empty


@pytest.mark.parametrize(
    "arguments",
    [
        ["--out", "mine.xlsx"],
        ["--out", "mine.xlsx/under.csv"],
        ["--out", "x.xls"],
        ["--out", "x.csv", "--format", "parquet"],
        ["--format", "excel"],
        ["--out", "new.csv", "--inputs", "mine.xlsx"],
    ],
)
def test_a_bad_destination_is_refused_and_nothing_is_lost(stocked, arguments):
    Path("mine.xlsx").write_text("a week's work")
    invoke("export", *arguments, expect=2)
    assert [(file.name, file.read_text()) for file in Path().iterdir()] == [("mine.xlsx", "a week's work")]


def plans(run):
    keys = "name", "settings", "profit_usd", "services", "cargo"
    return [[result[key] for key in keys] for result in run.results()]


@pytest.mark.parametrize("place", ["given", "given.xlsx"])
def test_exported_inputs_solve_to_the_same_result(place, monkeypatch, tmp_path):
    case = small_case()
    case["rates"]["value"] /= 3
    settings = {"eca_ports": "USSEA USVAN", "fuel_factor": 1.125}
    solved = lsnd.solve(case, budget=500, seed=5, settings=settings)
    priced = lsnd.evaluate(case, {"services": [{"rotation": TODAY, "ships": 9}]}, settings=settings)
    monkeypatch.setenv("LSND_HOME", str(tmp_path / "another"))
    for run in (solved, priced):
        invoke(*shlex.split(export(run, inputs=f"{run.run_id} {place}").command)[1:])
        assert lsnd.show().info["case_hash"] == run.info["case_hash"]
        assert plans(lsnd.show()) == plans(run)


def test_an_exported_grid_solves_to_the_same_results(tmp_path):
    grid = {
        "base": {"eca_count": 2, "carbon_usd_per_t": 1.125},
        "scenarios": {"=cmd()": {"eca_ports": []}, "1.0": {"method": "one-speed", "max_ships": 9}},
        "sample": {"count": 42, "axes": {"fuel_factor": {"from": 0.5, "to": 4}, "freight_factor": [0.2, 1]}},
    }
    run = run_grid(grid=grid, budget=200)
    assert export(run, inputs="given").command == "lsnd run given --grid given/grid.yaml --budget 200"
    assert plans(run_grid("given", "given/grid.yaml", budget=200, home=tmp_path / "another")) == plans(run)
