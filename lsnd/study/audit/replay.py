"""Solving a run again from what the warehouse holds, and comparing. Nothing is written."""

import logging
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from threading import Event
from typing import Any

from lsnd.errors import Finding, InputError
from lsnd.study.audit.diff.inputs import Change, changes, versions_of
from lsnd.study.audit.replay_solve import VERDICTS, Repeated, Verdict, repeat
from lsnd.study.results.provenance import code_version, dependency_versions
from lsnd.study.results.run import Run
from lsnd.study.results.stored import StoredCases, StoredSolve
from lsnd.study.solving.cores import all_cores, share_cores
from lsnd.study.solving.request import Stage
from lsnd.warehouse.ledger import read_records
from lsnd_core.solvers import Control, solver_for
from lsnd_core.version import SOLVER_VERSION

_LINE_EVERY_S = 5.0
_CHOICES = """
SELECT position, name, solve_id, reused_from FROM choices JOIN scenarios USING (run_id, position)
WHERE run_id = $run AND ($scenario IS NULL OR scenario_id = $scenario) ORDER BY position, closing
"""
_MAKERS = """
SELECT * FROM runs WHERE run_id = $run OR run_id IN (SELECT reused_from FROM choices WHERE run_id = $run)
ORDER BY started_at
"""
_log = logging.getLogger("lsnd")


@dataclass(frozen=True)
class ScenarioReplay:
    name: str
    verdict: Verdict  # the worst of its solves'
    reused_from: str | None
    solves: list[Repeated]  # its search, and then the closing pass's choice if that replaced it


@dataclass(frozen=True)
class Replay:
    run_id: str
    versions: list[Change]  # from those that made its solves to those running now
    scenarios: list[ScenarioReplay]

    @property
    def counts(self) -> dict[str, int]:
        tally = Counter(scenario.verdict for scenario in self.scenarios)
        return {verdict: tally[verdict] for verdict in VERDICTS}

    @property
    def identical(self) -> bool:
        """Whether every scenario was solved again to the same result."""
        return self.counts["identical"] == len(self.scenarios)

    @property
    def ok(self) -> bool:
        """Whether nothing contradicts the record, though a proof cut by the clock was only repriced."""
        return self.counts["different"] == self.counts["mispriced"] == 0

    def as_dict(self) -> dict[str, Any]:
        heading = {"run_id": self.run_id, "identical": self.identical, "ok": self.ok, "counts": self.counts}
        return heading | asdict(self)


def replay(run: Run, scenario: str | None = None) -> Replay:
    """Repeat each solve that the run made or reused; with `scenario`, only those of that one."""
    scenario_id = None if scenario is None else run.stored_result(scenario)["scenario_id"]
    choices = run.warehouse.rows(_CHOICES, {"run": run.run_id, "scenario": scenario_id})
    if not choices:
        cause = f"run {run.run_id} is {run.info['status']}, and has no results to replay"
        raise InputError(Finding(cause, "Give its command again to finish it"))
    makers = {row["run_id"]: row for row in run.warehouse.rows(_MAKERS, {"run": run.run_id})}
    repeated = dict(_repeat_all(run, list(dict.fromkeys(row["solve_id"] for row in choices)), makers))
    by_position: dict[int, list[dict[str, Any]]] = {}
    for row in choices:
        by_position.setdefault(row["position"], []).append(row)
    scenarios = []
    for rows in by_position.values():
        solves = [repeated[row["solve_id"]] for row in rows]
        verdict = max((solve.verdict for solve in solves), key=VERDICTS.index)
        scenarios.append(ScenarioReplay(rows[0]["name"], verdict, rows[-1]["reused_from"], solves))
    return Replay(run.run_id, _other_versions(makers), scenarios)


def _other_versions(makers: dict[str, dict[str, Any]]) -> list[Change]:
    ours = {"lsnd": code_version(), "solver": SOLVER_VERSION} | dependency_versions()
    return list(dict.fromkeys(one for run in makers.values() for one in changes(versions_of(run), ours)))


def _repeat_all(
    run: Run, ids: list[str], makers: dict[str, dict[str, Any]]
) -> Iterator[tuple[str, Repeated]]:
    cases, ending, said = StoredCases(run.warehouse), Event(), time.monotonic()
    threads, size = ThreadPoolExecutor(all_cores()), max(run.page_size, all_cores())
    try:
        for first in range(0, len(ids), size):
            page, futures = ids[first : first + size], []
            records = read_records(run.warehouse, "solve", page)
            solves = [StoredSolve(records[solve_id]) for solve_id in page]
            for solve, cores in zip(solves, share_cores(all_cores(), len(page)), strict=True):
                maker, control = makers[solve["run_id"]], Control(ending.is_set, cores)
                problem = cases.problem(solve)
                solver_for(problem).warm_up(searches=solve["stage"] != Stage.EVALUATE)
                futures.append(threads.submit(repeat, problem, solve, maker, control))
            for done, (solve_id, future) in enumerate(zip(page, futures, strict=True), first + 1):
                yield solve_id, future.result()
                if time.monotonic() - said >= _LINE_EVERY_S:
                    said = time.monotonic()
                    _log.info("Replayed %s of %s solves.", f"{done:,}", f"{len(ids):,}")
    finally:
        ending.set()
        threads.shutdown(cancel_futures=True)
