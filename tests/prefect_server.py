"""The Prefect server that the tests share, as a team would run one, and how to ask it things."""

import asyncio
import json
import os
import tempfile
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from unittest import mock

from lsnd.server.child import child_server
from lsnd.server.lasting import FEW_WRITES
from lsnd.server.temporary import serve_until_parent_ends
from tests.processes import wait_until

LOGIN = "team", "open-sesame"
_SETTINGS = FEW_WRITES | {
    "PREFECT_SERVER_API_AUTH_STRING": ":".join(LOGIN),
    "PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS": "2",
}


@contextmanager
def started():
    root = {"PYTHONPATH": str(Path(__file__).parents[1])}
    with tempfile.TemporaryFile() as log, ExitStack() as stack:
        with mock.patch.dict(os.environ, root):
            url = stack.enter_context(child_server([__name__], log, str))
        yield url


@cache
def _client():
    import httpx

    return httpx.Client(auth=LOGIN, trust_env=False, timeout=60)


def post(path, url=None, **body):
    reply = _client().post(f"{url or os.environ['PREFECT_API_URL']}/{path}", json=body)
    return reply.raise_for_status().json() if reply.content else reply.raise_for_status()


def flow_run(run_id):
    return post("flow_runs/filter", flow_runs={"id": {"any_": [run_id]}})[0]


def subflows(run_id):
    query = {"parent_flow_run_id": {"any_": [run_id]}}
    return post("flow_runs/filter", flow_runs=query, sort="START_TIME_ASC")


def task_runs(run_id):
    return post("task_runs/filter", flow_runs={"id": {"any_": [run_id]}}, sort="EXPECTED_START_TIME_ASC")


def artifacts(run_id):
    return post("artifacts/filter", artifacts={"flow_run_id": {"any_": [run_id]}})


def finished_tasks(run_id, last):
    """A flow run's task runs. The server learns of them from events, so wait until it has the `last`."""

    def arrived():
        tasks = task_runs(run_id)
        return all(task["end_time"] for task in tasks) and last in [task["name"] for task in tasks]

    wait_until(arrived, 60)
    return task_runs(run_id)


def latest_run(parameters, **fields):
    """The latest flow run that has these parameters and fields, as tests share the server."""
    runs = post("flow_runs/filter", sort="EXPECTED_START_TIME_DESC")
    return next(
        r for r in runs if parameters.items() <= r["parameters"].items() and fields.items() <= r.items()
    )


def table(run_id, key):
    (found,) = (artifact for artifact in artifacts(run_id) if artifact["key"] == key)
    assert found["type"] == "table"
    return json.loads(found["data"])


if __name__ == "__main__":
    asyncio.run(serve_until_parent_ends(_SETTINGS, ephemeral=False))
