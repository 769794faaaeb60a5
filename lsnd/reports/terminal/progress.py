"""A run's progress on stderr: a bar in a terminal, and a line now and then anywhere else."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from lsnd.study.solving.recording import Recording

_LINE_EVERY_S, _WITHOUT_NEWS_S = 5.0, 60.0
_log = logging.getLogger("lsnd")


@contextmanager
def showing_progress(recording: Recording) -> Iterator[Callable[[bool], None]]:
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
    task, said = bar.add_task("Solving", total=total), time.monotonic()

    def show(has_news: bool) -> None:
        nonlocal said
        now = recording.progress
        bar.update(task, description=now.doing, completed=now.done)
        if quiet and time.monotonic() - said >= (_LINE_EVERY_S if has_news else _WITHOUT_NEWS_S):
            said = time.monotonic()
            _log.info("%s", now)

    if quiet:
        yield show
    else:
        with bar:
            yield show
