"""A diff of two runs, for the terminal: what they were given, then what came of it."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from rich.console import Console
from rich.text import Text

from lsnd.reports.diff_tables import (
    PART_HEADERS,
    commitment_table,
    parts,
    plan_verdict,
    profit_table,
    regulation_table,
    service_table,
    value_table,
    values,
)
from lsnd.reports.tables import Table
from lsnd.reports.terminal.blocks import Block, print_blocks
from lsnd.reports.terminal.console import plain
from lsnd.reports.wording.text import NOTHING, number
from lsnd.study.audit.diff.inputs import CellChange, Change
from lsnd.study.audit.diff.old_plan import AS_IT_STOOD, UNSAILABLE
from lsnd.study.audit.diff.profit import Split
from lsnd.study.audit.diff.runs import Diff, Outcome, ScenarioDiff
from lsnd.study.plans.designs import describe
from lsnd.text import count
from lsnd_core.model.constants import TIE_USD

_MOST_ROWS, _MOST_NAMES = 20, 5


def print_diff(out: Console, found: Diff, every: bool = False) -> None:
    print_blocks(out, _blocks(found, None if every else _MOST_ROWS))


def _blocks(found: Diff, most: int | None) -> Iterator[Block]:
    yield [*_heading("A", found.before), *_heading("B", found.after)]
    yield Table(["Input", "Row", "Column", "A", "B"], _cells(found.inputs, most), range(5)).first(most)
    yield value_table("Setting", found.settings)
    yield value_table("Version", found.versions)
    if same := [part for part in ("inputs", "settings", "versions") if not getattr(found, part)]:
        yield f"The same in both: {', '.join(same)}."
    if len(found.scenarios) > 1:
        yield from _scenarios(found.scenarios, most)
    for letter, names in (("A", found.only_before), ("B", found.only_after)):
        if shown := names[: most and _MOST_NAMES]:
            more = f"; and {len(names) - len(shown):,} more" * (shown != names)
            yield f"Only in {letter}: {'; '.join(shown)}{more}."
    if found.base:
        yield from _plans(found.base, found.settings, most)
    else:
        yield "The runs have no result in common to compare."


def _heading(letter: str, run: dict[str, Any]) -> Iterator[Text]:
    named = f", labelled {run['label']}" if run["label"] else ""
    what = f"{run['command']} of {run['case_name']}, {run['started_at']:%Y-%m-%d %H:%M} UTC, {run['status']}"
    yield plain(f"{letter}: run {run['run_id']}, {what}{named}", "bold")
    if run["note"]:
        yield plain(f"   {run['note']}")


def _cells(cells: list[CellChange], most: int | None) -> list[tuple[str, ...]]:
    """A short list puts the least changed tables first, so that a new matrix hides no parameter."""
    if not most:
        return [(c.table, c.row, c.column, *values(c)) for c in cells]
    whole = {"added": ("(whole row)", NOTHING, "added"), "removed": ("(whole row)", "present", "removed")}
    rows = dict.fromkeys((c.table, c.row, *whole.get(c.change, (c.column, *values(c)))) for c in cells)
    sizes = Counter(row[0] for row in rows)
    return sorted(rows, key=lambda row: sizes[row[0]])


def _scenarios(scenarios: list[ScenarioDiff], most: int | None) -> Iterator[Block]:
    changed = [one for one in scenarios if one.plan_changes or (one.profit and round(one.profit.change_usd))]
    redesigned = sum(one.design_changed for one in scenarios)
    yield (
        f"Of {count(len(scenarios), 'scenario')} in both, profit or plan changed in {len(changed):,}, "
        f"and the design in {redesigned:,}."
    )
    if most and len(changed) > most:
        changed.sort(key=lambda one: -abs(one.profit.change_usd) if one.profit else -float("inf"))
    rows = [
        (
            one.name,
            *(number(side.profit_usd) for side in (one.before, one.after)),
            *(parts(one.profit) if one.profit else [NOTHING] * 3),
            plan_verdict(one),
        )
        for one in changed
    ]
    headers = ["\nScenario", "A\nUSD/week", "B\nUSD/week", *PART_HEADERS, "\nPlan"]
    yield Table(headers, rows, (0, 6)).first(most)


def _plans(one: ScenarioDiff, said: list[Change], most: int | None) -> Iterator[Block]:
    name = one.name if one.name == one.before.name else f"{one.before.name} in A, and {one.name} in B"
    yield [
        plain(f"Scenario {name}", "bold"),
        *(f"{new.name}: {' to '.join(values(new))}" for new in one.settings if new not in said),
        f"A: {_plan(one.before)}",
        f"B: {_plan(one.after)}",
        f"What changed: {'; '.join(one.plan_changes) or 'nothing in the plan'}.",
    ]
    yield service_table(one, speeds=not most).first(most)
    yield commitment_table(one).first(most)
    yield regulation_table(one)
    if one.profit:
        yield profit_table(one, one.profit)
        yield list(_basis(one.profit, one.design_changed))


def _plan(side: Outcome) -> str:
    if side.profit_usd is None:
        return f"no plan ({side.status})"
    if len(side.services) != 1:
        return describe(side.services)
    (service,) = side.services
    return f"{service['ships']} × {service['vessel_class']}, {' '.join(service['rotation'])}"


def _basis(split: Split, design_changed: bool) -> Iterator[str | Text]:
    """How the change was split between the world and the plan."""
    if split.old_plan == UNSAILABLE:
        yield "A's plan cannot be sailed in B's world, so the whole change counts as the world's."
        return
    forced = "" if split.old_plan == AS_IT_STOOD else " The plan was changed no more than B's inputs require."
    yield f"The world's part is from A's plan in B's world, {split.old_plan}.{forced}"
    if split.plan_usd < -TIE_USD:
        yield plain("There it would earn more than B's plan does.", "yellow")
    if design_changed:
        design = round(split.design_usd)
        yield (
            f"Of the plan's part, speeds and cargo give {round(split.plan_usd) - design:+,} USD, "
            f"and the new design {design:+,} USD."
        )
