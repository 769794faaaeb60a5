"""The steps of a grid. Prefect caches none of them: the warehouse knows what can be reused."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE

from lsnd.reports.terminal.progress import showing_progress
from lsnd.server.health import watching_server
from lsnd.server.runners import task_runner
from lsnd.study.scenarios.study import Study, prepare
from lsnd.study.solving import batches, dispatch
from lsnd.study.solving.recording import Recording

_PREPARED: ContextVar[Study | None] = ContextVar("prepared", default=None)


@contextmanager
def already_prepared(study: Study) -> Iterator[None]:
    """Spare a flow that is called within the block from reading what its caller has just read."""
    token = _PREPARED.set(study)
    try:
        yield
    finally:
        _PREPARED.reset(token)


def _prepare_once(case: Any, grid: Any, **given: Any) -> Study:
    return _PREPARED.get() or prepare(case, grid, **given)


# Not a decorator: Dask would then copy the function's body and its context variable, which cannot be pickled.
read_and_validate = task(name="read and validate", cache_policy=NO_CACHE, persist_result=False)(_prepare_once)


@task(name="solve", task_run_name="{batch.stage}", cache_policy=NO_CACHE, persist_result=False)
def solve_batch(batch: batches.Batch) -> batches.Solved:
    return batches.solve_batch(batch, dispatch.run_is_ending)


def solve_all(recording: Recording, workers: int | None = None, dask: str | None = None) -> None:
    """Map the solve task over a run's batches, committing results as they arrive. Call it inside a flow."""
    with (
        task_runner(workers, dask) as (runner, width),
        recording,
        watching_server() as check_server,
        showing_progress(recording) as show,
    ):

        def submit(batch: batches.Batch) -> dispatch.Future:
            future: dispatch.Future = runner.submit(solve_batch, {"batch": batch})
            return future

        cores = 1 if dask else width  # A cluster's threads may be on many machines.
        for stage in recording.stages:
            for arrived in dispatch.as_they_finish(submit, recording.batches(stage, cores), width):
                recording.store(arrived)
                show(stage, arrived)
                check_server()
