"""Real processes meet Ctrl-C, kill -9, a full disk, a lost server, each other and a notebook."""

import signal
import sys
from contextlib import ExitStack

import psutil
import pytest

import lsnd
from lsnd.server.temporary import temporary_server
from lsnd.warehouse.store import Warehouse
from tests.commands import invoke, invoke_json
from tests.processes import all_gone, ending, started, wait_for_results, wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals and resource limits")

# Hours of work, should nothing stop it.
ENDLESS = "run", "transpacific", "--vary", "demand_factor=1,2.5,2.6,2.7", "--budget", 10**10, "--workers", 1


def assert_carries_on(grid, status):
    (broken,) = invoke_json("runs")
    assert broken["status"] == status
    assert 0 < broken["solved"] == len(invoke_json("show")["scenarios"])
    resumed = invoke_json(*grid.arguments())
    assert (resumed["reused"], resumed["solved"]) == (broken["solved"], grid.size - broken["solved"])
    assert grid.plans(resumed["run_id"]) == grid.plans(grid.unbroken)


def test_ctrl_c_keeps_what_was_done(prefect_server, grid):
    with started(*grid.arguments(), "--workers", 1) as process:
        wait_for_results(process, 3)
        process.send_signal(signal.SIGINT)
        code, message = ending(process)
    assert code == 1
    assert "Interrupted" in message
    assert_carries_on(grid, "interrupted")


def test_kill_9_leaves_no_server_and_loses_no_work(prefect_url, grid, monkeypatch):
    with started(*grid.arguments(), "--workers", 1) as process:
        wait_for_results(process, 10)
        children = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        process.wait()
    assert children
    wait_until(lambda: all_gone(children))
    monkeypatch.setenv("PREFECT_API_URL", prefect_url)
    assert_carries_on(grid, "interrupted")


def test_a_polite_kill_stops_a_search_midway_and_its_server():
    with started(*ENDLESS) as process:
        wait_until(lambda: len(lsnd.runs()))
        assert invoke_json("runs")[0]["status"] == "running"
        assert "marked running" in invoke("show").stdout
        children = psutil.Process(process.pid).children(recursive=True)
        process.terminate()
        code, message = ending(process)
    assert (code, "Interrupted" in message) == (1, True)
    assert children
    assert all_gone(children)
    assert lsnd.sql("SELECT value FROM events")["value"].tolist() == ["interrupted"]


def test_a_full_disk(prefect_server, grid):
    """A limit on the size of files fails a write just as a full disk does, and needs no privileges."""
    import resource

    with started(*grid.arguments(), "--workers", 1) as process:
        wait_for_results(process, 3)
        psutil.Process(process.pid).rlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
        code, message = ending(process)
    assert code == 1
    assert "is full" in message
    assert_carries_on(grid, invoke_json("runs")[0]["status"])


def test_a_lost_server(monkeypatch):
    with ExitStack() as server:
        monkeypatch.setenv("PREFECT_API_URL", server.enter_context(temporary_server()))
        with started(*ENDLESS) as process:
            wait_until(lambda: process.poll() is not None or len(lsnd.runs()))
            server.close()
            code, message = ending(process)
    assert (code, "stopped answering" in message) == (1, True), message
    assert invoke_json("runs")[0]["status"] == "failed"
    assert "No Prefect server answers" in invoke("run", expect=1).stderr


def test_two_runs_at_once_both_finish(prefect_server, grid):
    with started(*grid.arguments(), "--fresh") as one, started(*grid.arguments(), "--fresh") as other:
        assert (ending(one)[0], ending(other)[0]) == (0, 0)
    first, second = lsnd.runs()["run_id"]
    assert grid.plans(first) == grid.plans(second) == grid.plans(grid.unbroken)


NOTEBOOK = """
import sys, duckdb
while True:
    try:
        connection = duckdb.connect(sys.argv[1])
        break
    except duckdb.IOException:
        pass
print("open", flush=True)
sys.stdin.read()
"""


def test_a_notebook_that_holds_the_file_costs_no_results(prefect_server, grid):
    with started(*grid.arguments(), "--workers", 1) as process:
        wait_for_results(process, 1)
        with started("-c", NOTEBOOK, Warehouse().path, command=[sys.executable]) as notebook:
            notebook.stdout.readline()
            code, message = ending(process)
    assert code == 1
    assert f"(PID {notebook.pid}), perhaps a notebook" in message
    assert "complete and safe" in message
    assert invoke_json("runs")[0]["status"] == "completed"
    assert grid.plans("latest") == grid.plans(grid.unbroken)
