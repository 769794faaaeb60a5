"""The steps of a grid. Prefect caches none of them: the warehouse knows what can be reused."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE

from lsnd.study.scenarios.study import Study, prepare
from lsnd.study.solving import batches, dispatch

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
