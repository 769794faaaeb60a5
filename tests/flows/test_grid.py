"""The real flow, on a real Prefect server."""

import json

import pandas as pd
import pytest

import lsnd
from lsnd.schemas.warehouse import RECORD_KINDS
from lsnd_core.model.design import Design
from lsnd_core.model.scenario import apply
from lsnd_core.service.evaluate import best_of
from tests import commands
from tests.commands import invoke, invoke_json
from tests.docs.test_docs import blocks
from tests.prefect_server import flow_run
from tests.regulated import regulated_case


def test_the_bare_command_runs_the_papers_study_on_a_server_of_its_own(tmp_path, monkeypatch):
    monkeypatch.delenv("LSND_HOME")
    done = commands.lsnd("run", cwd=tmp_path)
    assert "11 of 11 scenarios to solve" in done.stderr
    rows = {line[:18].strip(): line[18:].split() for line in done.stdout.splitlines()}
    assert rows["base"][:4] == ["41,728,270", "base", "+26,645,600", "8,526"]
    assert rows["no ECAs"][:2] == ["41,763,383", "+0.08%"]
    assert set(blocks("../README.md", "text")[0].splitlines()) <= set(done.stdout.splitlines())
    assert "COSCO SHIPPING VIRGO  CNNBO CNSHA" in done.stdout
    stored = json.loads(commands.lsnd("show", "latest", "--json", cwd=tmp_path).stdout)
    assert (stored["solved"], stored["reused"], stored["failed"], len(stored["scenarios"])) == (11, 0, 0, 11)
    assert (tmp_path / ".lsnd" / "warehouse.duckdb").exists()


def test_a_run_is_known_to_the_named_server_and_keeps_its_provenance(prefect_server):
    scenarios = pd.DataFrame({"name": ["cheap", "dear"], "fuel_factor": [1, 2]})
    run = lsnd.run(lsnd.check("transpacific"), scenarios, seed=7, budget=5000, label="first")
    info = run.info
    assert flow_run(info["prefect_run_id"])["state_type"] == "COMPLETED"
    assert (info["status"], info["seed"], info["budget"], info["label"]) == ("completed", 7, 5000, "first")
    assert info["case_name"] == "transpacific"
    assert info["started_at"] < info["finished_at"]
    assert json.loads(info["dependencies"])["pandas"] == pd.__version__
    assert "dear" in info["grid"]
    cheap, dear = run.comparison.itertuples()
    assert dear.profit_change_usd == pytest.approx(dear.profit_usd - cheap.profit_usd)


def test_results_do_not_depend_on_the_workers(prefect_server, grid):
    done = invoke_json(*grid.arguments(), "--workers", 3)
    assert (done["solved"], len(done["scenarios"])) == (grid.size, grid.size)
    assert grid.plans(done["run_id"]) == grid.plans(grid.unbroken)


def test_no_scenario_holds_a_worse_plan_than_one_found_for_another(grid):
    study, final = grid.study(), grid.unbroken.comparison
    stages = grid.unbroken.warehouse.rows("SELECT DISTINCT stage FROM results ORDER BY stage")
    assert [row["stage"] for row in stages] == ["closing", "cold", "warm"]
    winners = {tuple(map(study.case.ports.index, codes.split())) for codes in final["rotation"]}
    for position in range(0, grid.size, 8):
        problem = apply(study.case, study.scenarios[position].settings)
        best = max(best_of(problem, Design(rotation)).statement.profit_usd for rotation in winners)
        assert final["profit_usd"][position] >= best - 1


def test_what_is_stored_fits_its_schemas(grid):
    """A plan under every rule, with a contract, owned ships and an empty call, fills what the grid cannot."""
    case = regulated_case()
    case["demand"] = case["demand"].assign(min_teu=10)
    case["vessels"]["owned"] = 1
    case["ports"].loc[2] = "CCCCC", 0, "outside"
    case["distances"].loc[1] = "AAAAA", "CCCCC", 100
    case["distances"].loc[2] = "BBBBB", "CCCCC", 2300
    regulated = lsnd.evaluate(case, {"services": [{"rotation": ["AAAAA", "CCCCC", "BBBBB"]}]})
    warehouses = grid.unbroken.warehouse, regulated.warehouse
    for table in (table for kind in ("run", "scenarios", "choices", "solve") for table in RECORD_KINDS[kind]):
        types = {column.name: column.dtype for column in table.columns}
        frames = (warehouse.frame(f"FROM {table.name}").astype(types) for warehouse in warehouses)
        assert sum(len(table.schema().validate(frame)) for frame in frames), table.name


def test_scenarios_are_reused_across_grids_unless_fresh(prefect_server):
    def run(values, *more):
        return invoke_json("run", "transpacific", "--vary", f"fuel_factor={values}", "--budget", 3000, *more)

    assert run("1,2", "--dry-run")["to_solve"] == 2
    assert invoke_json("runs") == []
    first = run("1,2")
    estimate = run("2,3,1", "--dry-run")
    assert (estimate["scenarios"], estimate["reused"], estimate["to_solve"]) == (3, 2, 1)
    second = run("2,3,1")
    assert (second["solved"], second["reused"]) == (1, 2)
    again = run("2,3,1")
    assert {result["reused_from"] for result in again["scenarios"]} <= {first["run_id"], second["run_id"]}
    assert [r["profit_usd"] for r in again["scenarios"]] == [r["profit_usd"] for r in second["scenarios"]]
    assert run("1,2", "--fresh")["reused"] == 0


def test_bad_input_stores_nothing(home):
    message = invoke("run", "nowhere", "--vary", "fuel_factor=1,x", expect=2).stderr
    assert "nowhere" in message
    assert "'x' is not a number" in message
    assert not home.exists()
