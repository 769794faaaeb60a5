"""Refreshing on a schedule. Prefect's scheduler makes the runs, and this process does them in turn.

Prefect's own runner starts a process for each run, which would load the solver anew and could outlive
us. One run after another in one process cannot overlap, and leaves nothing behind.
"""

import logging
import signal
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

import httpx
from prefect import Flow
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas.actions import DeploymentScheduleCreate
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.schedules import CronSchedule
from prefect.exceptions import Abort, PrefectException, TerminationSignal
from prefect.flow_engine import run_flow
from prefect.settings import temporary_settings
from prefect.states import Cancelled, Pending
from prefect.utilities.engine import propose_state_sync

from lsnd.errors import Finding, InputError, LsndError
from lsnd.server.health import ServerLostError, server_answers
from lsnd.study.refresh.summary import Summary

Report = Callable[[Summary | Exception], None]

_POLL_S = 1.0
_SERVER_ERRORS = (httpx.HTTPError, PrefectException, OSError)
_log = logging.getLogger("lsnd")


def cron_schedule(cron: str, timezone: str) -> CronSchedule:
    try:
        return CronSchedule(cron=cron, timezone=timezone)
    except ValueError as error:
        if "cron string" in str(error):
            remedy = 'Give minute, hour, day, month and weekday, such as "0 6 * * 1-5"'
            raise InputError(Finding(f"{cron!r} is not a cron schedule", remedy, "--cron")) from None
        remedy = "Give its IANA name, such as Europe/Copenhagen"
        raise InputError(Finding(f"{timezone!r} is not a time zone", remedy, "--timezone")) from None


def serve_refreshes(
    flow: Flow[Any, Any],
    name: str,
    parameters: dict[str, Any],
    schedule: CronSchedule,
    report: Report,
    *,
    now: bool,
    own: bool,
) -> None:
    """Run until interrupted. A server that is not our `own` may come back, so its loss is waited out."""
    with (
        get_client(sync_client=True) as client,
        _deployed(client, flow, name, parameters, schedule) as deployment,
    ):
        if now:
            client.create_flow_run_from_deployment(deployment)
        _log.info('Refreshing at "%s" (%s) as %s. Ctrl-C stops.', schedule.cron, schedule.timezone, name)
        lost = False
        while True:
            try:
                run, lost = _next_run(client, deployment), False
            except _SERVER_ERRORS:
                if own and not server_answers(60):
                    raise ServerLostError("The Prefect server has stopped. Start lsnd serve again.") from None
                if not lost:
                    _log.warning("The Prefect server does not answer. Refreshes resume when it does.")
                run, lost = None, True
            if run:
                with _heeding_signals():
                    outcome = _outcome(flow, run)
                report(outcome)
            else:
                time.sleep(_POLL_S)


@contextmanager
def _deployed(
    client: SyncPrefectClient,
    flow: Flow[Any, Any],
    name: str,
    parameters: dict[str, Any],
    schedule: CronSchedule,
) -> Iterator[UUID]:
    deployment = client.create_deployment(
        client.create_flow(flow),
        name,
        schedules=[DeploymentScheduleCreate(schedule=schedule)],
        parameters=parameters,
        parameter_openapi_schema=flow.parameters.model_dump_for_openapi(),
        description="Served by lsnd serve.",
        paused=False,
    )
    try:
        yield deployment
    finally:
        if server_answers():
            with suppress(*_SERVER_ERRORS):
                client.pause_deployment(deployment)


def _next_run(client: SyncPrefectClient, deployment: UUID) -> FlowRun | None:
    """Claim a run that is due. Of those that the schedule piled up meanwhile, one does for all."""
    due = client.get_scheduled_flow_runs_for_deployments([deployment], datetime.now(UTC))
    for run in [run for run in due if run.auto_scheduled][:-1]:
        client.set_flow_run_state(run.id, Cancelled(message="A later refresh was due already."), force=True)
        due.remove(run)
    with suppress(Abort):  # Someone has cancelled it, or has taken it.
        if due and propose_state_sync(client, Pending(), due[0].id).is_pending():
            return client.read_flow_run(due[0].id)
    return None


@contextmanager
def _heeding_signals() -> Iterator[None]:
    """Within a query, DuckDB turns a signal into an ordinary error, which would pass for a failed refresh.

    Python writes each signal's number to its wake-up socket, whatever becomes of the exception.
    """
    heard, told = socket.socketpair()
    with heard, told:
        heard.setblocking(False)
        told.setblocking(False)
        before = signal.set_wakeup_fd(told.fileno())
        try:
            yield
        finally:
            signal.set_wakeup_fd(before)
        with suppress(BlockingIOError):
            if {signal.SIGINT, signal.SIGTERM}.intersection(heard.recv(4096)):
                raise KeyboardInterrupt


def _outcome(flow: Flow[Any, Any], run: FlowRun) -> Summary | Exception:
    _log.info("%s: refreshing, as flow run %s.", f"{datetime.now():%Y-%m-%d %H:%M:%S}", run.name)
    try:
        with temporary_settings():  # A flow that loses its server turns retries off.
            summary = run_flow(flow, flow_run=run)
    except TerminationSignal:  # what Prefect makes of SIGTERM within a flow
        raise KeyboardInterrupt from None
    except Exception as error:
        return error
    except Abort:
        summary = None
    return summary if isinstance(summary, dict) else LsndError("Prefect called the run off.")
