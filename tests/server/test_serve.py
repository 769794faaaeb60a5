"""Real servers, schedulers and workers."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path

import httpx
import psutil
import pytest
from ruamel.yaml import YAML

from lsnd.errors import InputError
from lsnd.server import NO_ANALYTICS
from lsnd.server.saves import Saves
from lsnd.warehouse.store import Warehouse
from lsnd_core.service.solve import warm_up
from tests.commands import LSND, invoke, lsnd
from tests.feeds import write_prices
from tests.prefect_server import post
from tests.processes import all_gone

PREFECT = [sys.executable, "-P", "-m", "prefect"]
PREFECT_YAML = Path(__file__).parents[2] / "prefect.yaml"


@contextmanager
def running(command, log, **options):
    with (
        log.open("w") as file,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=file, **options) as it,
    ):
        try:
            yield it
        finally:
            with suppress(psutil.NoSuchProcess):
                for process in [*psutil.Process(it.pid).children(recursive=True), it]:
                    process.kill()


def wait_for(condition, log):
    deadline = time.monotonic() + 240
    while not (found := condition()):
        assert time.monotonic() < deadline, log.read_text()
        time.sleep(0.5)
    return found


def command(process):
    with suppress(psutil.Error):
        return " ".join(process.cmdline())
    return ""


def outcomes(home):
    rows = Warehouse(home).rows("SELECT outcome FROM refresh_history ORDER BY position")
    return [row["outcome"] for row in rows]


def flow_runs(deployment, state, url=None):
    query = {"deployment_id": {"any_": [deployment]}, "state": {"type": {"any_": [state]}}}
    return post("flow_runs/filter", url, flow_runs=query, sort="START_TIME_ASC")


def served(home, url=None):
    """The deployment of this home, as tests share a server."""
    deployments = post("deployments/filter", url)
    return next((one for one in deployments if one["parameters"].get("home") == str(home)), None)


def test_serve_with_a_server_of_its_own_refreshes_when_a_file_is_saved(case, feed, home, tmp_path):
    warm_up()
    log = tmp_path / "serve.log"
    write_prices(feed, (1, 0, 600))
    options = "--prices", feed, "--budget", "300", "--now", "--watch", "--port", "0", "--json"
    with running([*LSND, "serve", case, *options], log) as serve:
        address = wait_for(lambda: re.search(r"UI is at (\S+)", log.read_text()), log)[1]
        wait_for(lambda: "the schedule goes on" in log.read_text(), log)
        write_prices(feed, (1, 400, 600))
        deployment = served(home, f"{address}/api")["id"]
        wait_for(lambda: flow_runs(deployment, "COMPLETED", f"{address}/api"), log)
        assert outcomes(home) == ["refused", "solved"]
        assert "<html" in httpx.get(address, trust_env=False, follow_redirects=True).text
        children = psutil.Process(serve.pid).children(recursive=True)
        (server,) = (
            child for child in children if child.is_running() and "lsnd.server.lasting" in command(child)
        )
        assert {c.laddr.ip for c in server.net_connections() if c.status == "LISTEN"} == {"127.0.0.1"}
        serve.send_signal(signal.SIGTERM)
        assert json.loads(serve.communicate(timeout=60)[0]) == {"solved": 1, "unchanged": 0, "failed": 1}
        assert serve.returncode == 0 and not server.is_running()
        wait_for(lambda: all_gone(children), log)
    assert "Traceback" not in log.read_text() and (home / "prefect" / "prefect.db").exists()


def test_a_schedule_on_the_server_named_runs_in_turn_and_keeps_the_feed_from_it(
    case, feed, home, tmp_path, prefect_server
):
    log = tmp_path / "serve.log"
    options = "--prices", write_prices(feed, (1, 400, 600)), "--budget", "300", "--cron", "* * * * * */2"
    with running([*LSND, "serve", case, *options], log, start_new_session=True) as serve:
        deployment = wait_for(lambda: served(home), log)["id"]
        wait_for(lambda: flow_runs(deployment, "COMPLETED")[1:], log)
        assert not any("lsnd.server" in command(child) for child in psutil.Process(serve.pid).children())
        os.killpg(serve.pid, signal.SIGINT)  # as a terminal does
        printed = serve.communicate(timeout=60)[0].decode()
    assert (serve.returncode, outcomes(home)[:2]) == (0, ["solved", "unchanged"])
    assert "Best plan now" in printed and "Nothing was solved" in printed
    assert "Traceback" not in log.read_text()
    done = flow_runs(deployment, "COMPLETED")
    assert all(run["auto_scheduled"] for run in done)
    assert all(a["end_time"] <= b["start_time"] for a, b in pairwise(done))
    assert "A later refresh was due already." in {
        run["state"]["message"] for run in flow_runs(deployment, "CANCELLED")
    }
    assert served(home)["paused"] and feed.name not in str(served(home))


def test_the_deployments(case, feed, tmp_path, prefect_server):
    """As docs/schedule.md says, with a small case, and each run at once."""
    from prefect.workers.process import ProcessWorker

    (clone := tmp_path / "clone").mkdir()
    env = os.environ | NO_ANALYTICS | {"LSND_PRICES": write_prices(feed, (1, 400, 600))}
    del env["LSND_HOME"]
    project = YAML(typ="safe").load(PREFECT_YAML.read_text())
    for parameters in (deployment["parameters"] for deployment in project["deployments"]):
        if "case" in parameters:
            parameters["case"] = os.path.relpath(case, clone)
        if "grid" in parameters:
            parameters |= {"grid": None, "budget": 300}
    YAML().dump(project, (clone / "prefect.yaml"))
    post(
        "work_pools/",
        name="lsnd",
        type="process",
        base_job_template=ProcessWorker.get_default_base_job_template(),
    )
    subprocess.run([*PREFECT, "--no-prompt", "deploy", "--all"], env=env, cwd=clone, check=True, timeout=240)
    deployed = {one["name"]: one for one in post("deployments/filter") if one["work_pool_name"] == "lsnd"}
    schedules = {name: len(one["schedules"]) for name, one in deployed.items()}
    assert schedules == {"ingest": 0, "grid": 1, "refresh": 1, "verify": 1}

    for deployment in deployed.values():
        post(f"deployments/{deployment['id']}/pause_deployment")
    # The refresh has the ingest and grid flows within it, and each run costs two processes.
    for name in ("refresh", "verify"):
        post(f"deployments/{deployed[name]['id']}/create_flow_run")
    worker = "worker", "start", "--pool", "lsnd", "--install-policy", "never", "--run-once"
    subprocess.run([*PREFECT, *worker], env=env, cwd=tmp_path, check=True, timeout=400)
    (refresh,), (_verify,) = (flow_runs(deployed[name]["id"], "COMPLETED") for name in ("refresh", "verify"))
    rows = Warehouse(clone / ".lsnd").rows("SELECT outcome, prefect_run_id FROM refreshes")
    assert rows == [{"outcome": "solved", "prefect_run_id": refresh["id"]}]


def test_the_server_ends_when_serve_is_killed(case, feed, tmp_path):
    log = tmp_path / "serve.log"
    with running([*LSND, "serve", case, "--prices", feed, "--port", "0"], log) as serve:
        (server,) = wait_for(psutil.Process(serve.pid).children, log)
        serve.kill()
        wait_for(lambda: not server.is_running() or server.status() == psutil.STATUS_ZOMBIE, log)


def test_a_port_in_use_and_a_bad_schedule(case, feed):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert "--port" in lsnd("serve", case, "--prices", feed, "--port", port, expect=1).stderr
    assert "--cron" in invoke("serve", case, "--prices", feed, "--cron", "daily", expect=2).stderr


def test_a_save_counts_once_the_file_is_left_alone(case, feed, tmp_path):
    grid, listed = tmp_path / "grid.yaml", tmp_path / "listed.csv"
    grid.write_text("table: listed.csv")
    saves = Saves(case, str(grid), str(feed))
    for file in (feed, listed, Path(case) / "demand.csv", grid):
        for part in ("table: ", "table: listed.csv "):
            file.write_text(part)
            assert not saves.settled()
        assert [saves.settled(), saves.settled()] == [True, False]
    (Path(case) / "~$demand.xlsx").write_text("Excel's lock")
    assert [saves.settled(), saves.settled()] == [False, False]
    with pytest.raises(InputError, match="nothing to watch"):
        Saves("transpacific", "paper_study", "https://prices.invalid/today.csv")
