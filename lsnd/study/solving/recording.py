"""A run in progress: it hands out batches, commits what comes back, and records how it ended."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from types import TracebackType

from lsnd.errors import CancelledError, LsndError, WarehouseError
from lsnd.study.results.history import check_label
from lsnd.study.results.provenance import event, new_id
from lsnd.study.scenarios.study import Study
from lsnd.study.solving.batches import Answer, Batch, Solved, solve_batch
from lsnd.study.solving.request import Stage
from lsnd.study.solving.reuse import reusable
from lsnd.study.solving.run_records import run_record, scenario_records
from lsnd.study.solving.schedule import Schedule
from lsnd.study.solving.validation import validate_results
from lsnd.warehouse.connection import PATIENCE_S
from lsnd.warehouse.records import Record, make_record
from lsnd.warehouse.store import Warehouse

_BRIEFLY_S = 3.0
_JOBS_A_COMMIT = 64
_CLOSING_SHARE = 0.1  # of a grid's time, roughly
_log = logging.getLogger("lsnd")


@dataclass(frozen=True)
class Progress:
    doing: str
    done: int
    total: int
    percent: float  # of the whole run

    def __str__(self) -> str:
        return f"{self.doing}: {self.done:,} of {self.total:,}"


class Recording:
    """Entering stores the run, unless `begin` has. Leaving marks it completed, failed or interrupted."""

    def __init__(
        self,
        warehouse: Warehouse,
        study: Study,
        command: str,
        *,
        fresh: bool = False,
        label: str | None = None,
        note: str | None = None,
        prefect_run_id: str | None = None,
    ) -> None:
        check_label(label)
        self.run_id, self.answered, self.scenarios = new_id(), 0, len(study.scenarios)
        self._warehouse, self._study, self._found_busy = warehouse, study, False
        self._compared = 0
        self._opening = [run_record(self.run_id, study, command, prefect_run_id)]
        self._opening += [
            event(self.run_id, k, text) for k, text in (("label", label), ("note", note)) if text
        ]
        self._answers = {} if fresh else reusable(warehouse, study)
        self._schedule = Schedule(study, self._answers)
        self._positions: dict[str, list[int]] = defaultdict(list)
        for position, key in enumerate(study.keys):
            self._positions[key].append(position)

    def begin(self) -> "Recording":
        study = self._study
        reused = self._choices(self._answers, closing=False)
        self._warehouse.append(
            [*study.inputs.values(), *self._opening, *scenario_records(self.run_id, study), *reused]
        )
        self._opening = []
        return self

    def __enter__(self) -> "Recording":
        return self.begin() if self._opening else self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if error is None:
            if busy := self._warehouse.append_or_keep(
                [event(self.run_id, "status", "completed")], PATIENCE_S
            ):
                raise WarehouseError(
                    f"{busy} Run {self.run_id} is complete and safe: the next lsnd command stores it."
                )
            return
        failed = isinstance(error, Exception) and not isinstance(error, CancelledError)
        detail = str(error) if isinstance(error, LsndError) else repr(error) if failed else None
        with suppress(WarehouseError):  # Without the event, the run reads as interrupted once we are gone.
            ending = event(self.run_id, "status", "failed" if failed else "interrupted", detail)
            self._warehouse.append_or_keep([ending], _BRIEFLY_S)

    @property
    def stages(self) -> list[Stage]:
        return self._schedule.stages()

    @property
    def progress(self) -> Progress:
        total, closing = self.scenarios, _CLOSING_SHARE * (Stage.CLOSING in self.stages)
        percent = round(100 * ((1 - closing) * self.answered + closing * self._compared) / total, 1)
        if closing and self.answered == total:
            return Progress("Trying each winner in every scenario", self._compared, total, percent)
        return Progress("Solving", self.answered, total, percent)

    def batches(self, stage: Stage, cores: int = 1) -> Iterator[Batch]:
        return self._schedule.batches(stage, self.run_id, cores)

    def store(self, arrived: Sequence[Solved]) -> Progress:
        """Validate and commit whole batches, together with the choices that point to their solves."""
        if solves := [record for solved in arrived for record in solved.records]:
            validate_results(solves)
        records = []
        for solved in arrived:
            records += solved.records + self._choices(solved.answers, solved.stage == Stage.CLOSING)
            self._answers.update(solved.answers)
            self._compared += solved.jobs if solved.stage == Stage.CLOSING else 0
        if records:
            busy = self._warehouse.append_or_keep(records, 0.0 if self._found_busy else _BRIEFLY_S)
            if busy and not self._found_busy:
                _log.warning("%s Solving goes on, and results wait beside the file until it is free.", busy)
            self._found_busy = busy is not None
        return self.progress

    def _choices(self, answers: Mapping[str, Answer], closing: bool) -> list[Record]:
        rows = [
            (position, self.run_id, answer.solve_id, closing, answer.reused_from)
            for key, answer in answers.items()
            for position in self._positions[key]
        ]
        self.answered += 0 if closing else len(rows)
        return [make_record("choices", new_id(), {"choices": rows})] if rows else []


def record_here(recording: Recording, cores: int = 1, solve: Callable[[Batch], Solved] = solve_batch) -> str:
    """Do a whole run a batch at a time, without Prefect, and return its id."""
    with recording:
        for stage in recording.stages:
            arrived: list[Solved] = []
            try:
                for batch in recording.batches(stage, cores):
                    arrived.append(solve(batch))
                    if sum(solved.jobs for solved in arrived) >= _JOBS_A_COMMIT:
                        arrived, due = [], arrived
                        recording.store(due)
            finally:
                recording.store(arrived)
    return recording.run_id
