"""A run's progress on stderr: a bar in a terminal, and a line now and then anywhere else."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from lsnd.study.solving.batches import Solved
from lsnd.study.solving.recording import Recording
from lsnd.study.solving.request import Stage

_LINE_EVERY_S, _WITHOUT_NEWS_S = 5.0, 60.0
_log = logging.getLogger("lsnd")


@contextmanager
def showing_progress(recording: Recording) -> Iterator[Callable[[Stage, Sequence[Solved]], None]]:
    console, total = Console(stderr=True), recording.scenarios
    _log.info(
        "Run %s: %s of %s scenarios to solve.",
        recording.run_id,
        f"{total - recording.answered:,}",
        f"{total:,}",
    )
    columns = "{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    quiet = not (console.is_terminal and _log.isEnabledFor(logging.INFO))
    bar = Progress(*columns, console=console, transient=True, disable=quiet, redirect_stdout=False)
    task, compared, said = bar.add_task("Solving", total=total), 0, time.monotonic()

    def show(stage: Stage, arrived: Sequence[Solved]) -> None:
        nonlocal compared, said
        doing, done = "Solving", recording.answered
        if stage == Stage.CLOSING:
            compared += sum(solved.jobs for solved in arrived)
            doing, done = "Trying each winner in every scenario", compared
        bar.update(task, description=doing, completed=done)
        if quiet and time.monotonic() - said >= (_LINE_EVERY_S if arrived else _WITHOUT_NEWS_S):
            said = time.monotonic()
            _log.info("%s: %s of %s", doing, f"{done:,}", f"{total:,}")

    if quiet:
        yield show
    else:
        with bar:
            yield show
