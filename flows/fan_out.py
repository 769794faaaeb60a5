"""Handing batches to solver tasks, on this machine's cores or on a Dask cluster."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from lsnd.reports.terminal.progress import showing_progress
from lsnd.server.cluster import dask_runner
from lsnd.server.health import watching_server
from lsnd.study.solving.batches import Batch
from lsnd.study.solving.cores import all_cores
from lsnd.study.solving.dispatch import Future, as_they_finish, ending_workers
from lsnd.study.solving.recording import Recording
from lsnd.tasks.solving import solve_batch


def solve_all(recording: Recording, workers: int | None = None, dask: str | None = None) -> None:
    """Run a recording from start to end, committing results as they arrive. Call it inside a flow."""
    with (
        _runner(workers, dask) as (submit, width),
        recording,
        watching_server() as check_server,
        showing_progress(recording) as show,
    ):
        cores = 1 if dask else width  # A cluster's threads may be on many machines.
        for stage in recording.stages:
            for arrived in as_they_finish(submit, recording.batches(stage, cores), width):
                recording.store(arrived)
                show(stage, arrived)
                check_server()


@contextmanager
def _runner(workers: int | None, dask: str | None) -> Iterator[tuple[Callable[[Batch], Future], int]]:
    if dask:
        with dask_runner(dask) as (cluster, threads):
            yield partial(_submit, cluster), workers or threads
        return
    # Threads, since the kernels release the GIL; a task in a process costs twenty times as much.
    width = workers or all_cores()
    with ThreadPoolTaskRunner[Any](max_workers=width) as runner, ending_workers():
        yield partial(_submit, runner), width


def _submit(runner: TaskRunner[Any], batch: Batch) -> Future:
    future: Future = runner.submit(solve_batch, {"batch": batch})
    return future
