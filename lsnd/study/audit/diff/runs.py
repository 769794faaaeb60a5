"""What differs between two runs, and why their profits do. The first is `before`, the second `after`."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.tables.text import quoted
from lsnd.study.audit.diff import frames
from lsnd.study.audit.diff.commitments import commitment_changes
from lsnd.study.audit.diff.inputs import (
    CellChange,
    Change,
    axis_changes,
    cell_changes,
    changes,
    setting_changes,
    versions_of,
)
from lsnd.study.audit.diff.plans import plan_changes
from lsnd.study.audit.diff.profit import Split, split
from lsnd.study.audit.diff.services import ServiceChange, service_changes
from lsnd.study.plans.services import CHOICES
from lsnd.study.results.run import Run
from lsnd.study.results.stored import StoredCases, StoredSolve
from lsnd.warehouse.ledger import read_records
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import Case

_PAGE = 200
_REGULATED = ("ets_t", "fueleu_intensity_g_per_mj", "fueleu_balance_t", "last_tonne_usd")
_RUN_KEYS = ("run_id", "command", "case_name", "status", "started_at", "label", "note")


@dataclass(frozen=True)
class Outcome:
    """One run's answer to a scenario. The figures are None where it has no plan."""

    name: str
    status: str
    profit_usd: float | None
    co2_t: float | None
    teu: float | None
    services: list[dict[str, Any]]  # rotation, vessel_class, ships, speed_eca_kn, speed_open_kn and start_h


@dataclass(frozen=True)
class ScenarioDiff:
    name: str  # in the second run
    is_base: bool
    before: Outcome
    after: Outcome
    settings: list[Change]
    plan_changes: list[str]  # in words; empty if the plan is the same
    service_changes: list[ServiceChange]  # what became of each; empty unless both runs have a plan
    design_changed: bool  # whether the services did, or a rotation, class or ship count
    profit: Split | None  # None unless both runs have a plan
    regulation: list[Change]  # allowances, FuelEU's figures, the worst CII rating, the last tonne and fuels
    commitments: list[Change]  # changes to today's calls, ships owned, chartered and idle, and contracts


@dataclass(frozen=True)
class Diff:
    before: dict[str, Any]  # the run's id, command, case_name, status, started_at, label and note
    after: dict[str, Any]
    inputs: list[CellChange]
    settings: list[Change]
    versions: list[Change]
    scenarios: list[ScenarioDiff]  # those in both runs, in the second's order
    only_before: list[str]  # names of scenarios that the other run has no answer to
    only_after: list[str]

    @property
    def base(self) -> ScenarioDiff | None:
        """The scenario to lead with: the second run's base, or else the first that both have."""
        return max(self.scenarios, key=lambda scenario: scenario.is_base, default=None)

    @property
    def given(self) -> pd.DataFrame:
        """A row for each input cell, setting and version that differs."""
        return frames.given(self.inputs, self.settings, self.versions)

    @property
    def comparison(self) -> pd.DataFrame:
        """A row for each scenario of both runs: its figures in each, and why its profit changed."""
        return frames.comparison(self.scenarios)

    @property
    def lines(self) -> pd.DataFrame:
        """The change in each line of profit, split between the world and the plan."""
        return frames.lines(self.scenarios)

    @property
    def services(self) -> pd.DataFrame:
        """What became of each service."""
        return frames.services(self.scenarios)

    @property
    def figures(self) -> pd.DataFrame:
        """What differs in fleets, contracts, changes to today's calls, fuels and regulation."""
        return frames.figures(self.scenarios)

    def narrowed(self, name: str) -> "Diff":
        """The same with one scenario only, by its name in either run. Raises InputError."""
        named = {one.before.name: one for one in self.scenarios} | {one.name: one for one in self.scenarios}
        if name not in named:
            remedy = did_you_mean(name, named) if named else "Compare runs that share a scenario"
            raise InputError(Finding(f"{quoted(name)} is not a scenario of both runs", remedy))
        return replace(self, scenarios=[named[name]], only_before=[], only_after=[])

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


class _Answer(NamedTuple):
    name: str
    settings: str
    is_base: bool
    solve_id: str


def diff(before: Run, after: Run) -> Diff:
    old, new = _answers(before), _answers(after)
    pairs = _pairs(old, new)
    paired_old, paired_new = {one.name for one, _ in pairs}, {other.name for _, other in pairs}
    stores = StoredCases(before.warehouse), StoredCases(after.warehouse)
    cases = stores[0].case(before.run_id), stores[1].case(after.run_id)
    return Diff(
        before={key: before.info[key] for key in _RUN_KEYS},
        after={key: after.info[key] for key in _RUN_KEYS},
        inputs=cell_changes(before, after),
        settings=setting_changes(before, after, cases),
        versions=changes(versions_of(before.info), versions_of(after.info)),
        scenarios=list(_compared((before, after), stores, pairs)),
        only_before=[one.name for one in old if one.name not in paired_old],
        only_after=[one.name for one in new if one.name not in paired_new],
    )


def _answers(run: Run) -> list[_Answer]:
    query = f"SELECT {', '.join(_Answer._fields)} FROM results WHERE run_id = ? ORDER BY position"
    return [_Answer(**row) for row in run.warehouse.rows(query, [run.run_id])]


def _pairs(old: list[_Answer], new: list[_Answer]) -> list[tuple[_Answer, _Answer]]:
    """By name; what is left, by settings; and if nothing pairs, the two bases."""
    partners: dict[_Answer, _Answer] = {}
    for key in ("name", "settings"):
        taken = set(partners.values())
        free = {getattr(one, key): one for one in old if one not in taken}
        for other in new:
            if other not in partners and getattr(other, key) in free:
                partners[other] = free.pop(getattr(other, key))
    if not partners:
        return [(one, other) for one in old if one.is_base for other in new if other.is_base]
    return [(partners[other], other) for other in new if other in partners]


def _compared(
    runs: tuple[Run, Run], stores: tuple[StoredCases, StoredCases], pairs: list[tuple[_Answer, _Answer]]
) -> Iterator[ScenarioDiff]:
    old_cases, new_cases = stores
    cases = old_cases.case(runs[0].run_id), new_cases.case(runs[1].run_id)
    for first in range(0, len(pairs), _PAGE):
        page = pairs[first : first + _PAGE]
        olds, news = (
            read_records(run.warehouse, "solve", [pair[at].solve_id for pair in page])
            for at, run in enumerate(runs)
        )
        for pair in page:
            old, new = StoredSolve(olds[pair[0].solve_id]), StoredSolve(news[pair[1].solve_id])
            yield _scenario(pair, old, new, cases, (old_cases.problem(old), new_cases.problem(new)))


def _scenario(
    pair: tuple[_Answer, _Answer],
    old: StoredSolve,
    new: StoredSolve,
    cases: tuple[Case, Case],
    worlds: tuple[Problem, Problem],
) -> ScenarioDiff:
    both = old.has_plan and new.has_plan
    services = service_changes(old.services, new.services) if both else []
    redesigned = old.has_plan != new.has_plan or any(one.change != "kept" for one in services)
    return ScenarioDiff(
        name=pair[1].name,
        is_base=pair[1].is_base,
        before=_outcome(pair[0].name, old),
        after=_outcome(pair[1].name, new),
        settings=axis_changes(json.loads(pair[0].settings), json.loads(pair[1].settings), cases),
        plan_changes=list(plan_changes(old, new, services)),
        service_changes=services,
        design_changed=redesigned,
        profit=split(old, new, *worlds, redesigned) if both else None,
        regulation=changes(_regulated(old), _regulated(new)) if both else [],
        commitments=commitment_changes(old, new) if both else [],
    )


def _regulated(solve: StoredSolve) -> dict[str, Any]:
    """Rounded, so that noise is no change. A fuel's tonnes are under "fuel_t:" and its name."""
    figures = {key: solve[key] for key in _REGULATED}
    figures |= {f"fuel_t:{use['fuel']}": use["fuel_t"] for use in solve.table("fuel_use")}
    ratings = filter(None, (service["cii_rating"] for service in solve.table("services")))
    rounded = {key: value and round(value, 2) for key, value in figures.items()}
    return rounded | {"worst_cii_rating": max(ratings, default=None)}


def _outcome(name: str, solve: StoredSolve) -> Outcome:
    services = [
        {"rotation": row["rotation"].split()} | {key: row[key] for key in CHOICES}
        for row in solve.table("services")
    ]
    return Outcome(name, solve["status"], solve["profit_usd"], solve["co2_t"], solve["teu"], services)
