"""What all our tasks share. Prefect caches none of them: the warehouse knows what can be reused."""

import logging
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

from prefect import Task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State
from prefect.utilities.annotations import opaque

from lsnd.inputs.prices.http import FeedError
from lsnd.warehouse.connection import WarehouseBusyError

_P = ParamSpec("_P")
_R = TypeVar("_R")
_WAITS_S = [1.0, 3.0]  # Each attempt is patient too: 10 s for the warehouse, four requests for a feed.
_log = logging.getLogger("lsnd")


def step(name: str, run_name: str | None = None) -> Callable[[Callable[_P, _R]], Task[_P, _R]]:
    """As Prefect's `task`, with retries for what may pass and for nothing else."""

    def decorate(function: Callable[_P, _R]) -> Task[_P, _R]:
        return Task(
            function,
            name=name,
            task_run_name=run_name or name,
            cache_policy=NO_CACHE,
            persist_result=False,
            retries=len(_WAITS_S),
            retry_delay_seconds=_WAITS_S,
            retry_condition_fn=may_pass,
        )

    return decorate


def whole(value: _R) -> _R:
    """An argument that Prefect links to the task that made it, without searching it item by item."""
    return cast(_R, opaque(value))


def may_pass(task: Task[..., Any], task_run: object, state: State[Any]) -> bool:
    """A busy warehouse, a feed that is down, or a worker that is short of memory or of its disk."""
    error = state.data
    if isinstance(error, FeedError) and error.asks_for_long_wait:
        return False
    if passing := isinstance(error, WarehouseBusyError | FeedError | MemoryError | OSError):
        _log.warning("%s Trying again.", str(error) or repr(error))
    return passing
