"""Real servers, schedulers and workers. One `lsnd serve` also lends its server to prefect.yaml."""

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

from lsnd.server import NO_ANALYTICS
from lsnd.warehouse.store import Warehouse
from lsnd_core.service.solve import warm_up
from tests.commands import LSND, lsnd
from tests.feeds import write_prices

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


def outcomes(home):
    rows = Warehouse(home).rows("SELECT outcome FROM refresh_history ORDER BY position")
    return [row["outcome"] for row in rows]


def flow_runs(address, state):
    query = {"flow_runs": {"state": {"type": {"any_": [state]}}}, "sort": "START_TIME_ASC"}
    return httpx.post(f"{address}/api/flow_runs/filter", json=query, trust_env=False, timeout=60).json()


def ui_address(log):
    return wait_for(lambda: re.search(r"UI is at (\S+)", log.read_text()), log)[1]


def test_serve_and_the_deployments(case, feed, home, tmp_path):
    warm_up()
    log = tmp_path / "serve.log"
    write_prices(feed, (1, 0, 600))
    options = "--prices", feed, "--budget", "300", "--cron", "* * * * * */2", "--port", "0", "--json"
    with running([*LSND, "serve", case, *options], log) as serve:
        address = ui_address(log)
        wait_for(lambda: "refused" in outcomes(home), log)
        write_prices(feed, (1, 400, 600))
        wait_for(lambda: "unchanged" in outcomes(home), log)
        assert list(dict.fromkeys(outcomes(home))) == ["refused", "solved", "unchanged"]
        assert "<html" in httpx.get(address, trust_env=False, follow_redirects=True).text
        (server,) = psutil.Process(serve.pid).children(recursive=True)
        assert {c.laddr.ip for c in server.net_connections() if c.status == "LISTEN"} == {"127.0.0.1"}
        done = flow_runs(address, "FAILED") + flow_runs(address, "COMPLETED")
        assert all(run["auto_scheduled"] for run in done)
        assert all(a["end_time"] <= b["start_time"] for a, b in pairwise(done))

        httpx.post(f"{address}/api/deployments/{done[0]['deployment_id']}/pause_deployment", trust_env=False)
        _deploy_and_work(address, case, feed, tmp_path / "clone")

        serve.send_signal(signal.SIGTERM)
        assert json.loads(serve.communicate(timeout=60)[0])["solved"] == 1
        assert serve.returncode == 0 and not server.is_running()
    assert "Traceback" not in log.read_text() and (home / "prefect" / "prefect.db").exists()


def _deploy_and_work(address, case, feed, clone):
    """As docs/schedule.md says, with a small case, and schedules that fire within seconds."""
    clone.mkdir()
    env = os.environ | NO_ANALYTICS | {"PREFECT_API_URL": f"{address}/api", "PREFECT_HOME": str(clone / "p")}
    env |= {"LSND_PRICES": str(feed), "PREFECT_WORKER_QUERY_SECONDS": "2"}
    env["PREFECT_WORKER_PREFETCH_SECONDS"] = "0"
    del env["LSND_HOME"]
    project = YAML(typ="safe").load(PREFECT_YAML.read_text())
    for at, deployment in enumerate(project["deployments"]):  # in turn, to spare the server's SQLite
        assert deployment["schedules"][0]["cron"]
        deployment["schedules"] = [{"cron": f"* * * * * {5 * at}-59/15"}]
        if "case" in deployment["parameters"]:
            deployment["parameters"] |= {"case": os.path.relpath(case, clone), "grid": None, "budget": 300}
    YAML().dump(project, (clone / "prefect.yaml"))
    log = clone / "worker.log"
    worker = "worker", "start", "--pool", "lsnd", "--type", "process", "--install-policy", "never"
    with running([*PREFECT, *worker], log, env=env, cwd=clone / ".."):
        wait_for(lambda: httpx.get(f"{address}/api/work_pools/lsnd", trust_env=False).is_success, log)
        deploy = [*PREFECT, "--no-prompt", "deploy", "--all"]
        subprocess.run(deploy, env=env, cwd=clone, check=True, timeout=240)

        def by_the_worker():
            runs = [run for run in flow_runs(address, "COMPLETED") if run["work_pool_name"] == "lsnd"]
            return len({run["deployment_id"] for run in runs}) == 3 and runs

        scheduled = {run["id"] for run in wait_for(by_the_worker, log) if run["auto_scheduled"]}
    rows = Warehouse(clone / ".lsnd").rows("SELECT * FROM run_history WHERE status = 'completed'")
    assert {row["command"] for row in rows if row["prefect_run_id"] in scheduled} == {"run", "refresh"}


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
    assert "--cron" in lsnd("serve", case, "--prices", feed, "--port", 0, "--cron", "daily", expect=2).stderr


def test_serve_uses_the_server_named_and_keeps_the_feed_from_it(case, feed, home, tmp_path, prefect_server):
    log = tmp_path / "serve.log"
    options = "--prices", write_prices(feed, (1, 400, 600)), "--budget", "300", "--now"
    with running([*LSND, "serve", case, *options], log) as serve:
        wait_for(lambda: "solved" in outcomes(home), log)
        assert not psutil.Process(serve.pid).children()
        serve.send_signal(signal.SIGTERM)
        assert serve.wait(60) == 0
    deployments = httpx.post(f"{prefect_server}/deployments/filter", json={}, trust_env=False).json()
    deployment = max(deployments, key=lambda one: one["created"])  # Other tests share the server.
    assert deployment["paused"] and deployment["parameters"]["home"] == str(home)
    assert feed.name not in str(deployment)


def test_a_signal_that_a_library_swallows_still_stops_the_schedule():
    from lsnd.server.serve import _heeding_signals

    with _heeding_signals():
        pass
    with pytest.raises(KeyboardInterrupt), _heeding_signals(), suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
