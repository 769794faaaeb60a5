"""From a stored case and a grid to stored results."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from prefect import Task, runtime
from prefect.utilities.engine import collect_task_run_inputs_sync

from lsnd.inputs.grid.read import GridSource
from lsnd.reports.terminal.progress import showing_progress
from lsnd.server.following import following
from lsnd.server.runners import Workers
from lsnd.study.refresh.studies import RefreshGrid
from lsnd.study.results.cases import open_case
from lsnd.study.scenarios.options import Options
from lsnd.study.scenarios.study import Study, prepare
from lsnd.study.solving import batches, dispatch
from lsnd.study.solving.batches import Batch, Solved
from lsnd.study.solving.recording import Progress, Recording
from lsnd.study.solving.request import Stage
from lsnd.tasks.steps import step
from lsnd.warehouse.store import Warehouse


@step("expand grid")
def expand_grid(
    case_id: str,
    grid: GridSource | RefreshGrid,
    settings: dict[str, Any] | None,
    vary: dict[str, Any] | None,
    options: Options,
    home: str | None,
) -> Study:
    if isinstance(grid, RefreshGrid):
        return grid.study(open_case(case_id, home), options)
    return prepare(case_id, grid, settings=settings, vary=vary, options=options, home=home)


@step("start run")
def start_run(
    study: Study, command: str, fresh: bool, label: str | None, note: str | None, home: str | None
) -> Recording:
    """Store the run and its scenarios, with the results that earlier runs already hold for them."""
    names = {"label": label, "note": note, "prefect_run_id": runtime.flow_run.id}
    return Recording(Warehouse(home), study, command, fresh=fresh, **names).begin()


@step("solve", run_name="solve {batch.stage}")
def solve_batch(batch: Batch) -> Solved:
    return batches.solve_batch(batch, dispatch.run_is_ending)


@step("close")
def close_batch(batch: Batch) -> Solved:
    """Try the winners of other scenarios in these."""
    return batches.solve_batch(batch, dispatch.run_is_ending)


@step("store results")
def store_results(recording: Recording, solved: Sequence[Solved]) -> Progress:
    """Validate the batches' rows, and commit them."""
    return recording.store(solved)


class FanOut:
    """Hands a run's batches to the workers, a few at a time, and stores results as they come back."""

    def __init__(self, recording: Recording, workers: Workers, look_around: Callable[[bool], None]) -> None:
        self._recording, self._workers, self._look_around = recording, workers, look_around

    def solve(self) -> object:
        """The anchors from nothing, and then the rest from their neighbours."""
        stored: object = self._recording
        for stage in self._recording.stages:
            stored = stored if stage == Stage.CLOSING else self._run(solve_batch, stage, stored)
        return stored

    def close(self, after: object) -> object:
        closes = Stage.CLOSING in self._recording.stages
        return self._run(close_batch, Stage.CLOSING, after) if closes else after

    def _run(self, task: Task[[Batch], Any], stage: Stage, after: object) -> object:
        """`after` is the last result of the stage before, which links the two in Prefect's graph."""
        recording, workers = self._recording, self._workers
        upstream: dict[str, Any] = {"batch": set(collect_task_run_inputs_sync(after))}

        def submit(batch: Batch) -> dispatch.Future:
            future: dispatch.Future = workers.runner.submit(task, {"batch": batch}, dependencies=upstream)
            return future

        for solved in dispatch.as_they_finish(submit, recording.batches(stage, workers.cores), workers.width):
            if solved:
                after = store_results(recording, solved, wait_for=[after])
            self._look_around(bool(solved))
        return after


@contextmanager
def fanning_out(recording: Recording, workers: Workers) -> Iterator[FanOut]:
    """Shows progress here and in the UI, heeds a cancellation, and on leaving records how the run ended."""
    with recording, following(lambda: recording.progress) as check, showing_progress(recording) as show:

        def look_around(has_news: bool) -> None:
            show(has_news)
            check()

        yield FanOut(recording, workers, look_around)
