"""Keeping in touch with the server while a flow solves.

Tasks never ask the server anything, so they would notice neither its loss nor that the run was cancelled.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import copy_context
from threading import Event, Thread
from uuid import UUID

import httpx
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas.actions import ArtifactCreate, ArtifactUpdate
from prefect.client.schemas.objects import FlowRun, StateType
from prefect.exceptions import PrefectHTTPStatusError
from prefect.runtime import flow_run
from prefect.settings import get_current_settings

from lsnd.errors import CancelledError, LsndError
from lsnd.server.health import ServerLostError, impatient_client
from lsnd.study.solving.recording import Progress

_EVERY_S = 2.0
_GONE_AFTER_S, _SILENT_AFTER_S = 6.0, 60.0  # for a server that refuses connections, and for one that is slow


def check_not_cancelled() -> None:
    """Raise CancelledError if someone has cancelled the current flow run."""
    _check(get_client(sync_client=True).read_flow_run(flow_run.id))


@contextmanager
def following(progress: Callable[[], Progress]) -> Iterator[Callable[[], None]]:
    """Show `progress` in the UI. The function given raises once the run is cancelled or the server lost."""
    finished, endings, bar = Event(), list[LsndError](), _ProgressBar()

    def follow() -> None:
        heard = time.monotonic()
        if finished.wait(_EVERY_S):
            return
        with impatient_client() as client:
            while not (finished.is_set() or endings):
                try:
                    for run in _lineage(client, flow_run.id):
                        _check(run)
                    heard = time.monotonic()
                    bar.show(client, progress().percent, str(progress()))
                except CancelledError as cancelled:
                    endings.append(cancelled)
                except PrefectHTTPStatusError:  # It is there, if busy.
                    heard = time.monotonic()
                except Exception as error:  # Prefect has a dozen ways to say that it could not connect.
                    slow = isinstance(error, httpx.TimeoutException)
                    if time.monotonic() - heard > (_SILENT_AFTER_S if slow else _GONE_AFTER_S):
                        endings.append(ServerLostError.at(get_current_settings().api.url))
                finished.wait(_EVERY_S)

    def check() -> None:
        for ending in endings:
            raise ending

    follower = Thread(target=copy_context().run, args=(follow,), daemon=True)
    follower.start()
    try:
        yield check
    finally:
        finished.set()
    follower.join()
    with suppress(Exception):  # Nothing that has been solved should fail for want of this.
        bar.show(get_client(sync_client=True), 100.0, "Every scenario is stored.")


class _ProgressBar:
    def __init__(self) -> None:
        self._id: UUID | None = None

    def show(self, client: SyncPrefectClient, percent: float, text: str) -> None:
        if self._id:
            client.update_artifact(self._id, ArtifactUpdate(data=percent, description=text))
        else:
            new = ArtifactCreate(type="progress", data=percent, description=text, flow_run_id=flow_run.id)
            self._id = client.create_artifact(new).id


def _lineage(client: SyncPrefectClient, run_id: UUID | None) -> Iterator[FlowRun]:
    """A flow run, then the one that it is a subflow of, and so on."""
    while run_id:
        yield (run := client.read_flow_run(run_id))
        run_id = client.read_task_run(run.parent_task_run_id).flow_run_id if run.parent_task_run_id else None


def _check(run: FlowRun) -> None:
    if run.state_type in (StateType.CANCELLING, StateType.CANCELLED):
        remedy = "What had finished is stored: run it again to carry on"
        raise CancelledError(f"Flow run {run.name} was cancelled in Prefect. {remedy}.")
