"""Keeping workers fed with batches, and taking back what they finish."""

import queue
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from threading import Event
from typing import Any, Protocol

from lsnd.study.solving.batches import Batch, Solved

_AHEAD = 2  # batches handed out for each worker, so that none waits for a commit
_GATHER_S = 0.5
_ENDING: ContextVar[Event | None] = ContextVar("ending", default=None)


class Future(Protocol):
    def result(self) -> Any: ...

    def add_done_callback(self, fn: Callable[[Any], None], /) -> None: ...


@contextmanager
def ending_workers() -> Iterator[None]:
    """On leaving, tell the threads that were given this context to drop what they are doing."""
    token = _ENDING.set(ending := Event())
    try:
        yield
    finally:
        ending.set()
        _ENDING.reset(token)


def run_is_ending() -> bool:
    """A worker in another process is never told, and finishes the batch in hand."""
    ending = _ENDING.get()
    return ending is not None and ending.is_set()


def as_they_finish(
    submit: Callable[[Batch], Future], batches: Iterator[Batch], workers: int
) -> Iterator[list[Solved]]:
    """What has finished, in groups, as a commit costs much the same for many batches as for one.

    Now and then it gives nothing, so that the caller can look around.
    """
    finished: queue.SimpleQueue[Future] = queue.SimpleQueue()
    running, arrived, given_at = 0, list[Solved](), time.monotonic()
    while True:
        for batch in islice(batches, _AHEAD * workers - running):
            submit(batch).add_done_callback(finished.put)
            running += 1
        if not running or time.monotonic() - given_at >= _GATHER_S:
            yield arrived
            for solved in arrived:
                solved.records.clear()  # Prefect holds on to every task's result until the flow ends.
            arrived, given_at = [], time.monotonic()
        if not running:
            return
        try:
            done = [finished.get(timeout=_GATHER_S / 2)]
        except queue.Empty:
            done = []
        done += [finished.get() for _ in range(finished.qsize())]
        running -= len(done)
        arrived += [future.result() for future in done]
