"""A long search that Ctrl-C ends with its best so far, where any other solve would be dropped."""

import logging
import queue
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from lsnd.study.solving.batches import Batch, Solved, solve_batch
from lsnd.study.solving.request import Watcher
from lsnd_core.solvers import Progress

_ECHO_S = 0.1  # `timeout` and some launchers deliver one signal twice.
_TICK_S = 0.1
_log = logging.getLogger("lsnd")


@contextmanager
def keeping_best(progress: Watcher | None) -> Iterator[Callable[[Batch], Solved]]:
    """A way to solve batches. Within the block a first Ctrl-C only ends the search, and a second raises."""
    presses: list[float] = []

    def hear(*_: object) -> None:
        presses.append(time.monotonic())
        if presses[-1] - presses[0] > _ECHO_S:
            raise KeyboardInterrupt

    # Only signals that would have raised KeyboardInterrupt here are taken over.
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    taken = [number for number in numbers if signal.getsignal(number) is signal.default_int_handler]
    for number in taken:
        signal.signal(number, hear)
    try:
        yield partial(_solve_aside, lambda: bool(presses), progress)
    finally:
        for number in taken:
            signal.signal(number, signal.default_int_handler)
        presses.append(time.monotonic())  # which stops a search that an error has left behind


def _solve_aside(stop: Callable[[], bool], progress: Watcher | None, batch: Batch) -> Solved:
    """Solve in another thread, as this one must hear a signal even while HiGHS or a kernel is at work."""
    news: queue.SimpleQueue[Progress | Solved | BaseException] = queue.SimpleQueue()

    def work() -> None:
        try:
            news.put(solve_batch(batch, stop, news.put, keep_best=True))
        except BaseException as error:
            news.put(error)

    threading.Thread(target=work, name="lsnd-search", daemon=True).start()
    told = False
    while True:
        if stop() and not told:
            told = True
            _log.info("Interrupted. Keeping the best network so far; Ctrl-C again drops it.")
        try:
            latest = news.get(timeout=_TICK_S)
        except queue.Empty:
            continue
        if isinstance(latest, Solved):
            return latest
        if isinstance(latest, BaseException):
            raise latest
        if progress:
            progress(latest)
