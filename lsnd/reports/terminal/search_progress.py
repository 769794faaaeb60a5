"""A network's best so far on stderr: a live line in a terminal, and a line now and then anywhere else."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from lsnd.text import count

if TYPE_CHECKING:
    from lsnd_core.solvers import Progress

_LINE_EVERY_S = 5.0
_log = logging.getLogger("lsnd")


@contextmanager
def showing_search() -> Iterator[Callable[["Progress"], None]]:
    """It shows nothing, and loads nothing, until a search reports."""
    with ExitStack() as stack:
        show = None

        def hear(progress: "Progress") -> None:
            nonlocal show
            if show is None:
                _log.info("Ctrl-C ends the search and keeps its best so far.")
                show = stack.enter_context(_live_line()) if sys.stderr.isatty() else _lines()
            show(progress)

        yield hear


def _best_so_far(progress: "Progress") -> str:
    if progress.profit_usd is None:
        return "Searching"
    return f"Best so far {progress.profit_usd:,.0f} USD a week, {count(progress.services, 'service')}"


@contextmanager
def _live_line() -> Iterator[Callable[["Progress"], None]]:
    from rich import progress as parts
    from rich.console import Console

    columns = "{task.description}", parts.BarColumn(), parts.TaskProgressColumn(), parts.TimeElapsedColumn()
    line = parts.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False, refresh_per_second=4
    )
    task = line.add_task("", total=1.0)
    with line:
        # A finished bar would stop its clock, and the exact pricing is still to come.
        yield lambda now: line.update(
            task, description=_best_so_far(now), completed=min(now.share_done, 0.99)
        )


def _lines() -> Callable[["Progress"], None]:
    began, due_s = time.monotonic(), 1.0

    def show(progress: "Progress") -> None:
        nonlocal due_s
        if (seconds := time.monotonic() - began) >= due_s:
            due_s = max(seconds + _LINE_EVERY_S, seconds * 1.1)  # An hour's search makes about fifty.
            _log.info(
                "%s: %.0f%% done after %.0f s.", _best_so_far(progress), 100 * progress.share_done, seconds
            )

    return show
