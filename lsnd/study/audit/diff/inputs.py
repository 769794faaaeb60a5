"""What two runs were given: the cells, settings and versions that differ."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from lsnd.inputs.case.convert import records
from lsnd.inputs.tables.validation import row_name
from lsnd.schemas.case import CASE_TABLES, PARAMETERS, PORTS
from lsnd.schemas.table import Table
from lsnd.study.results.inputs import stored_case
from lsnd.study.results.run import Run
from lsnd.study.scenarios.expand import own_value
from lsnd.warehouse.records import format_of
from lsnd_core.model.parameters import Parameters
from lsnd_core.model.scenario import Case, Settings

_OPTIONS = ("command", "scenarios", "algorithm", "seed", "budget", "time_limit_s", "prove")

_Rows = dict[str, dict[str, Any]]  # by key, in words


@dataclass(frozen=True)
class Change:
    name: str
    before: Any  # None where the run has no such value
    after: Any


@dataclass(frozen=True)
class CellChange:
    table: str
    row: str  # its key, such as "CNSHA", "CNSHA to USSEA" or "CNSHA to USNYC (passage panama)"
    column: str
    before: Any
    after: Any
    change: Literal["changed", "added", "removed"]  # what became of the row


def changes(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[Change]:
    both = ((name, before.get(name), after.get(name)) for name in {**before, **after})
    return [Change(name, old, new) for name, old, new in both if old != new]


def setting_changes(before: Run, after: Run, cases: tuple[Case, Case]) -> list[Change]:
    """The solver's options, and what is set for every scenario."""
    old, new = ({name: run.info[name] for name in _OPTIONS} for run in (before, after))
    old_base, new_base = (json.loads(run.info["grid"]).get("base", {}) for run in (before, after))
    return changes(old, new) + axis_changes(old_base, new_base, cases)


def axis_changes(before: Settings, after: Settings, cases: tuple[Case, Case]) -> list[Change]:
    """Where only one run sets an axis, the other has its case's own value."""
    old, new = (
        {axis: own[axis] if axis in own else own_value(case, axis) for axis in {**before, **after}}
        for own, case in zip((before, after), cases, strict=True)
    )
    return changes(old, new)


def versions_of(run: Mapping[str, Any]) -> dict[str, str]:
    return {"lsnd": run["lsnd_version"], "solver": run["solver_version"], **json.loads(run["dependencies"])}


def cell_changes(before: Run, after: Run) -> list[CellChange]:
    if len({(run.info["case_hash"], format_of(run.info)) for run in (before, after)}) == 1:
        return []
    old, new = _keyed(before), _keyed(after)
    for name in sorted(old[PARAMETERS.name].keys() ^ new[PARAMETERS.name].keys()):
        for given in (old, new):  # A parameter that only one case states has its default in the other.
            if (default := getattr(Parameters, name, None)) is not None:
                given[PARAMETERS.name].setdefault(name, {"value": default})
    found = [cell for name, table in CASE_TABLES.items() for cell in _cells(table, old[name], new[name])]
    # Only the ports' order means anything: eca_count follows it.
    was, now = (
        [p for p in one[PORTS.name] if p in other[PORTS.name]] for one, other in ((old, new), (new, old))
    )
    if was != now:
        found.append(CellChange(PORTS.name, "order of rows", "port", " ".join(was), " ".join(now), "changed"))
    return found


def _keyed(run: Run) -> dict[str, _Rows]:
    frames = stored_case(run.warehouse, run.run_id).tables
    keyed = {
        name: {row_name(table, [*map(row.pop, table.key)]): row for row in records(frames[name])}
        if name in frames
        else {}
        for name, table in CASE_TABLES.items()
    }
    for row in keyed[PARAMETERS.name].values():  # A word is stored apart, but is written under `value`.
        if (word := row.pop("text", None)) is not None:
            row["value"] = word
    return keyed


def _cells(table: Table, old: _Rows, new: _Rows) -> Iterator[CellChange]:
    for key in old | new:
        kept = key in old and key in new
        for cell in changes(old.get(key, {}), new.get(key, {})):
            if kept or not (cell.before is False or cell.after is False):  # False is a blank cell.
                became: Any = "changed" if kept else "added" if key in new else "removed"
                yield CellChange(table.name, key, cell.name, cell.before, cell.after, became)
