"""A real scheduler and two worker processes on loopback, each in a folder of its own."""

import json
import os
import sys
from contextlib import ExitStack

import pytest

from tests.commands import invoke
from tests.processes import ending, started, wait_for_results, wait_until

distributed = pytest.importorskip("distributed", reason="needs the dask extra")

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


def test_a_cluster_that_loses_a_worker_gives_the_same_results(prefect_server, grid, tmp_path):
    with ExitStack() as stack:

        def dask(name, *arguments):
            (tmp_path / name).mkdir()
            log = stack.enter_context((tmp_path / f"{name}.log").open("w"))
            alone = {"cwd": tmp_path / name, "env": os.environ | {"LSND_HOME": "unused"}, "stderr": log}
            return stack.enter_context(
                started(*arguments, *LOOPBACK, command=[sys.executable, "-m", "dask"], **alone)
            )

        found = tmp_path / "scheduler.json"
        dask("scheduler", "scheduler", "--port", 0, "--scheduler-file", found)
        wait_until(lambda: found.exists() and found.read_text().rstrip().endswith("}"))
        address = json.loads(found.read_text())["address"]
        workers = {
            name: dask(name, "worker", address, "--name", name, "--nthreads", 1, "--no-nanny")
            for name in "ab"
        }
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=120)

        process = stack.enter_context(started(*grid.arguments(), "--dask", address))
        wait_for_results(process, 3)
        wait_until(lambda: client.processing(["a"]) and any(client.processing(["a"]).values()))
        workers["a"].kill()
        code, message = ending(process)
    assert code == 0, message
    assert grid.plans("latest") == grid.plans(grid.unbroken)
    assert not list(tmp_path.glob("[ab]/unused"))


def test_a_wrong_address_is_said_plainly(prefect_server):
    assert (
        "No Dask cluster" in invoke("run", "transpacific", "--dask", "nonsense://127.0.0.1", expect=1).stderr
    )
