"""`lsnd serve`. Prefect's scheduler makes the runs, and its Runner does them, each in a process of its own.

Beside the Runner, we drop the runs that pile up, start one when a file is saved, report each that ends,
and outlast a server that is away.
"""

import asyncio
import io
import logging
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, redirect_stdout, suppress
from contextvars import copy_context
from datetime import UTC, datetime
from threading import Event, Thread
from typing import Any
from uuid import UUID

import httpx
from prefect import Flow
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.schedules import CronSchedule
from prefect.client.schemas.sorting import FlowRunSort
from prefect.exceptions import PrefectException
from prefect.runner import Runner
from prefect.states import Cancelled
from prefect.types.entrypoint import EntrypointType

from lsnd.errors import Finding, InputError
from lsnd.server.health import ServerLostError, impatient_client, server_answers
from lsnd.text import log_to_stderr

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


class Serving:
    """A deployment of `flow`. `wanted` may ask for a run, and `report` is told each one's id and failure."""

    def __init__(
        self,
        flow: Flow[Any, Any],
        name: str,
        parameters: dict[str, Any],
        schedule: CronSchedule,
        report: Callable[[str, str | None], None],
        wanted: Callable[[], bool],
    ) -> None:
        self._flow = flow.with_options(on_running=[_attend], on_cancellation=[_say_cancelled])
        self._name, self._parameters, self._schedule = name, parameters, schedule
        self._report, self._wanted, self._stdout = report, wanted, sys.stdout
        self._context = copy_context()  # with the settings that the runs are to have
        self._stopping, self._reported = Event(), set[UUID]()

    def until_stopped(self, *, now: bool, own: bool) -> None:
        """Until Ctrl-C or SIGTERM. A server that is not our `own` may come back, and is waited for."""
        with (
            _signals_setting(self._stopping),
            redirect_stdout(io.StringIO()),  # The Runner prints tracebacks there when it loses its server.
            impatient_client(60) as client,
        ):
            runner = self._context.run(self._deploy)
            self._reported = {run.id for run in self._ended(client)}
            try:
                self._supervise(client, runner, now, own)
            finally:
                if server_answers():
                    with suppress(*_SERVER_ERRORS):
                        client.pause_deployment(self._deployment)
                        self._report_ended(client)

    def _deploy(self) -> Runner:
        runner = Runner(
            self._name, query_seconds=_POLL_S, prefetch_seconds=0, limit=1, pause_on_shutdown=False
        )
        deployment = runner.add_flow(
            self._flow,
            self._name,
            schedules=[self._schedule],
            parameters=self._parameters,
            description="Served by lsnd serve.",
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        assert isinstance(deployment, UUID)
        self._deployment = deployment
        return runner

    def _supervise(self, client: SyncPrefectClient, runner: Runner, wanted: bool, own: bool) -> None:
        schedule, lost, running = self._schedule, False, None
        _log.info(
            'Refreshing at "%s" (%s) as %s. Ctrl-C stops.', schedule.cron, schedule.timezone, self._name
        )
        with ThreadPoolExecutor(1, initializer=_deafen_to_ctrl_c) as aside:
            try:
                while not self._stopping.is_set():
                    wanted = self._wanted() or wanted
                    try:
                        if not self._keep_latest_due(client) and wanted:
                            client.create_flow_run_from_deployment(self._deployment)
                        wanted = False
                        self._report_ended(client)
                        if running is None or running.done():  # A Runner gives up on a server that is away.
                            runner = runner if running is None else self._deploy()
                            running = self._start(aside, runner)
                        lost = False
                    except _SERVER_ERRORS:
                        if own and not server_answers(60):
                            message = "The Prefect server has stopped. Start lsnd serve again."
                            raise ServerLostError(message) from None
                        if not lost and not (own or server_answers()):
                            _log.warning("The Prefect server does not answer. Refreshes resume when it does.")
                            lost = True
                    self._stopping.wait(_POLL_S)
            finally:
                self._stopping.set()

    def _start(self, aside: ThreadPoolExecutor, runner: Runner) -> Future[None]:
        async def run() -> None:
            running = asyncio.create_task(runner.start())
            while not running.done():
                if self._stopping.is_set() and runner.started:
                    await runner.astop()
                await asyncio.wait([running], timeout=0.2)
            if error := running.exception():
                _log.warning("Prefect's runner stopped, and will be started again: %r", error)

        return aside.submit(self._context.run, asyncio.run, run())

    def _keep_latest_due(self, client: SyncPrefectClient) -> bool:
        """Whether a run is waiting. Of those that the schedule has piled up, one does for all."""
        due = client.get_scheduled_flow_runs_for_deployments([self._deployment], datetime.now(UTC))
        for run in [run for run in due if run.auto_scheduled][:-1]:
            client.set_flow_run_state(run.id, Cancelled(message="A later refresh was due already."))
        return bool(due)

    def _ended(self, client: SyncPrefectClient) -> list[FlowRun]:
        """The latest runs that ended by themselves, the oldest first."""
        ours: dict[str, Any] = {"deployment_id": {"any_": [self._deployment]}}
        ended = {"state": {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED"]}}}
        runs = client.read_flow_runs(
            flow_run_filter=FlowRunFilter.model_validate(ours | ended),
            sort=FlowRunSort.EXPECTED_START_TIME_DESC,
            limit=10,
        )
        return runs[::-1]

    def _report_ended(self, client: SyncPrefectClient) -> None:
        for run in self._ended(client):
            if run.id not in self._reported:
                self._reported.add(run.id)
                failure = None if not run.state or run.state.is_completed() else run.state.message
                with redirect_stdout(self._stdout):
                    self._report(str(run.id), failure)


@contextmanager
def _signals_setting(event: Event) -> Iterator[None]:
    """Raising KeyboardInterrupt would not do: within a query, DuckDB turns it into an ordinary error."""
    before = {one: signal.signal(one, lambda *_: event.set()) for one in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for one, handler in before.items():
            signal.signal(one, handler)


def _deafen_to_ctrl_c() -> None:
    """A terminal sends Ctrl-C to the runs' processes too, which inherit this. The Runner is to stop them."""
    if sys.platform != "win32":
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # The first process would start it, which unblocks the signal.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def _attend(flow: object, flow_run: FlowRun, state: object) -> None:
    """In a run's process: speak as the command does, and end if `lsnd serve` is killed."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    log_to_stderr()
    _log.info("%s: refreshing, as flow run %s.", f"{datetime.now():%Y-%m-%d %H:%M:%S}", flow_run.name)
    Thread(target=end_with_parent, daemon=True).start()


def _say_cancelled(flow: object, flow_run: FlowRun, state: object) -> None:
    _log.info("Flow run %s was cancelled. What it had solved is stored.", flow_run.name)
