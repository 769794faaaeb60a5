"""What a data team sees on its own Prefect server: task runs, their graph, states, artifacts and events."""

import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pandas as pd
import pytest

import lsnd
from lsnd.study.solving import batches
from lsnd.warehouse import store
from lsnd.warehouse.connection import WarehouseBusyError
from tests.commands import invoke, invoke_json
from tests.docs.test_docs import blocks
from tests.feeds import write_prices
from tests.prefect_server import artifacts, finished_tasks, flow_run, latest_run, post, subflows, table
from tests.processes import started, wait_until

pytestmark = pytest.mark.usefixtures("prefect_server")


def upstream(task, tasks):
    names = {one["id"]: one["name"] for one in tasks}
    return {
        names[link["id"]] for links in task["task_inputs"].values() for link in links if link["id"] in names
    }


def test_a_grid_shows_every_step_linked_and_leaves_something_to_read(tmp_path):
    run = lsnd.run("transpacific", vary={"fuel_factor": [1, 2]}, budget=300, out=tmp_path / "out")
    grid = flow_run(run.info["prefect_run_id"])
    (ingest,) = subflows(grid["id"])
    assert (grid["state_type"], ingest["state_type"]) == ("COMPLETED", "COMPLETED")

    tasks = finished_tasks(ingest["id"], "store case")
    validating = {f"validate {name}" for name in lsnd.check("transpacific").tables}
    assert {task["name"]: upstream(task, tasks) for task in tasks} == {
        "read": set(),
        **{name: {"read"} for name in validating},
        "check together": {"read", *validating},
        "store case": {"check together"},
    }
    tasks = finished_tasks(grid["id"], "report")
    assert {task["state_type"] for task in tasks} == {"COMPLETED"}
    assert [task["name"] for task in tasks].count("solve cold") == 2
    edges = {(before, task["name"]) for task in tasks for before in upstream(task, tasks)}
    chain = "expand grid", "start run", "solve cold", "store results", "close", "store results", "compare"
    assert edges >= {*pairwise(chain), ("compare", "report")}
    (expand,) = (task for task in tasks if task["name"] == "expand grid")
    assert [link["id"] for link in expand["task_inputs"]["case_id"]] == [ingest["id"]]

    shown = table(grid["id"], "lsnd-comparison-transpacific")
    assert [row["profit_usd"] for row in shown] == run.comparison["profit_usd"].round().tolist()
    findings = table(grid["id"], "lsnd-findings-transpacific")
    assert [(row["severity"], row["row"]) for row in findings] == [("warning", 6), ("warning", 12)]
    assert [one["data"] for one in artifacts(grid["id"]) if one["type"] == "progress"] == [100]
    files = sorted((tmp_path / "out").iterdir())
    assert sorted(file.suffix for file in files) == [".html", ".xlsx"]
    assert sorted(row["file"] for row in table(grid["id"], "lsnd-files-transpacific")) == list(
        map(str, files)
    )


def test_an_ingested_case_needs_its_files_no_more(case, feed, tmp_path):

    expected = lsnd.solve(case, budget=300, home=tmp_path / "other")
    case_id = invoke("ingest", case).stdout.strip()
    assert case_id == expected.info["case_hash"] == lsnd.ingest(case) == lsnd.ingest(case_id[:8])
    assert len(lsnd.sql("FROM ingests")) == 1
    shutil.rmtree(case)

    solved = invoke_json("solve", case_id[:8], "--budget", 300)
    assert solved["profit_usd"] == expected.result()["profit_usd"]
    assert lsnd.evaluate(case_id, solved).result()["profit_usd"] == pytest.approx(solved["profit_usd"])
    run = lsnd.run(case_id, budget=300)
    assert (run.info["reused"], run.info["case_name"], subflows(run.info["prefect_run_id"])) == (
        1,
        "case",
        [],
    )
    prices = pd.read_csv(write_prices(feed, (1, 400, 600)))
    assert lsnd.refresh(case_id, prices=prices, budget=300)["outcome"] == "solved"
    assert len(invoke_json("runs", "--case", case_id)) == 3
    invoke("init", tmp_path / "copy", "--from", case_id)
    assert lsnd.solve(tmp_path / "copy", budget=300).info["case_hash"] == case_id
    assert lsnd.check(case_id, home=tmp_path / "other").name == "case"  # known there from its run alone
    assert "`lsnd ingest`" in invoke("check", "0123abcd", expect=2).stderr
    assert lsnd.verify().ok


def test_bad_input_fails_the_flow_at_once_and_is_listed(case, home):
    from lsnd.flows.ingest import ingest_flow

    tables = lsnd.check(case).tables
    tables["demand"].loc[0, "value"] = -5
    tables["vessels"].loc[0, "capacity_teu"] = 0
    with pytest.raises(lsnd.InputError) as refused:
        ingest_flow(tables)
    run = latest_run(parameters={"home": None}, state_type="FAILED")
    assert run["state"]["message"] == str(refused.value)
    assert {(row["severity"], row["file"]) for row in table(run["id"], "lsnd-findings")} == {
        ("error", "demand"),
        ("error", "vessels"),
    }
    last = finished_tasks(run["id"], "check together")[-1]
    assert (last["state_type"], last["run_count"], home.exists()) == ("FAILED", 1, False)
    assert "--out" in invoke("run", case, "--out", f"{case}/ports.csv/x", expect=2).stderr


def test_a_busy_warehouse_is_tried_again(case, home, monkeypatch):
    real, refusals = store.connect, iter([WarehouseBusyError("It is held open.")])

    def connect(*arguments, write, **options):
        if write and (busy := next(refusals, None)):
            raise busy
        return real(*arguments, write=write, **options)

    monkeypatch.setattr(store, "connect", connect)
    assert lsnd.check(lsnd.ingest(case)).name == "case"
    last = finished_tasks(latest_run(parameters={"home": str(home)})["id"], "store case")[-1]
    assert (last["state_type"], last["run_count"]) == ("COMPLETED", 2)


def test_a_failed_scenario_fails_the_flow_run_and_nothing_else(case, monkeypatch):
    from lsnd.flows.grid import grid_flow

    real = batches.run_solver

    def run_solver(problem, request, control):
        if request.settings == {"fuel_factor": 2}:
            raise ZeroDivisionError("on purpose")
        return real(problem, request, control)

    with monkeypatch.context() as patch:
        patch.setattr(batches, "run_solver", run_solver)
        done = grid_flow(case, vary={"fuel_factor": [1, 2, 3]}, budget=300)
        assert invoke_json("run", case, "--set", "fuel_factor=2", "--budget", 300, expect=1)["failed"] == 1
    assert (done["status"], done["solved"], done["failed"]) == ("completed", 2, 1)
    run = flow_run(lsnd.show(done["run_id"]).info["prefect_run_id"])
    assert (run["state_type"], run["state"]["message"][:17]) == ("FAILED", "1 scenario failed")
    errors = [row["cause"] for row in table(run["id"], "lsnd-findings-case") if row["severity"] == "error"]
    assert errors == ["scenario fuel_factor=2 failed: ZeroDivisionError: on purpose"]
    assert "on purpose" in invoke("show", done["run_id"]).stdout
    retried = lsnd.run(case, vary={"fuel_factor": [1, 2, 3]}, budget=300).info
    assert (retried["solved"], retried["failed"]) == (1, 0)
    assert flow_run(retried["prefect_run_id"])["state_type"] == "COMPLETED"


def test_cancelling_a_refresh_stops_its_grid(case, feed, home, monkeypatch):
    from lsnd.server import following

    def until_stopped(problem, request, control):
        wait_until(control.stop)

    monkeypatch.setattr(batches, "run_solver", until_stopped)
    monkeypatch.setattr(following, "_EVERY_S", 0.2)
    with ThreadPoolExecutor() as aside:
        refreshing = aside.submit(lsnd.refresh, case, prices=write_prices(feed, (1, 400, 600)))
        wait_until(lambda: refreshing.done() or len(lsnd.runs()))
        grid = flow_run(lsnd.runs()["prefect_run_id"][0])
        (parent,) = post("task_runs/filter", task_runs={"id": {"any_": [grid["parent_task_run_id"]]}})
        post(f"flow_runs/{parent['flow_run_id']}/set_state", state={"type": "CANCELLING"})
        with pytest.raises(lsnd.LsndError, match="cancelled in Prefect"):
            refreshing.result(120)
    assert [flow_run(one)["state_type"] for one in (grid["id"], parent["flow_run_id"])] == ["CANCELLED"] * 2
    assert lsnd.runs()["status"].tolist() == ["interrupted"]


def test_a_grid_of_more_than_a_servers_parameters_may_hold(case):
    names = [f"{at:04} " + "x" * 3000 for at in range(200)]
    run = lsnd.run(case, {"scenarios": {name: {"fuel_factor": 1.5} for name in names}}, budget=300)
    assert run.comparison["name"].tolist() == names
    assert flow_run(run.info["prefect_run_id"])["parameters"]["grid"] == "<606 kB>"


def test_a_name_stays_text_in_a_table_artifact():
    from lsnd.server.artifacts import _as_text

    assert _as_text("*a* <b> _c_ fuel_factor=1") == r"\*a\* \<b\> \_c\_ fuel_factor=1"


def test_a_server_that_wants_a_password_says_so(case):
    from prefect.settings import PREFECT_API_AUTH_STRING, temporary_settings

    for password, cause in ((None, "wants a password"), ("team:guess", "refuses our password")):
        with temporary_settings({PREFECT_API_AUTH_STRING: password}):
            message = invoke("ingest", case, expect=1).stderr
        assert cause in message and "PREFECT_API_AUTH_STRING" in message


TEAMS_FLOW = """
import sys, lsnd, psutil
from prefect import flow

@flow
def weekly():
    run = lsnd.run(sys.argv[1], budget=300)
    print(run.info["prefect_run_id"], len(psutil.Process().children()))

print(lsnd.ingest(sys.argv[1]))
weekly()
"""


def test_the_active_profiles_server_and_a_flow_of_the_teams_own(case, home, prefect_server, tmp_path):
    profile = f'PREFECT_API_URL = "{prefect_server}"\nPREFECT_API_AUTH_STRING = "team:open-sesame"'
    (tmp_path / "profiles.toml").write_text(f'active = "team"\n[profiles.team]\n{profile}\n')
    env = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    env |= {"PREFECT_HOME": str(tmp_path)}

    with started("-c", TEAMS_FLOW, case, command=[sys.executable], env=env) as process:
        printed, log = process.communicate(timeout=240)
    assert process.returncode == 0, log
    _, grid, other_processes = printed.split()
    assert flow_run(grid)["parent_task_run_id"] and other_processes == "0"
    assert latest_run(parameters={"home": str(home)}, parent_task_run_id=None)["state_type"] == "COMPLETED"


def test_the_documented_flow(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(blocks("pipeline.md", "python")[0].replace(', out="reports"', ""), {})  # Another test writes files.
    assert "fuel_factor=1.5" in capsys.readouterr().out
    assert flow_run(lsnd.show().info["prefect_run_id"])["parent_task_run_id"]
