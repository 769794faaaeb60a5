"""A diff of two runs, for the terminal: what they were given, then what came of it."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from rich.console import Console

from lsnd.reports.terminal.console import plain, table
from lsnd.reports.wording.profit import LINE_NAMES, in_reading_order
from lsnd.reports.wording.service_changes import change_rows
from lsnd.reports.wording.text import NOTHING, number
from lsnd.study.audit.diff.inputs import CellChange, Change
from lsnd.study.audit.diff.old_plan import AS_IT_STOOD, UNSAILABLE
from lsnd.study.audit.diff.profit import Line, Split
from lsnd.study.audit.diff.runs import Diff, Outcome, ScenarioDiff
from lsnd.study.plans.designs import describe
from lsnd.study.scenarios.expand import label
from lsnd.text import count
from lsnd_core.model.problem import TIE_USD

_MOST_ROWS, _MOST_NAMES = 20, 5
_CHANGE_HEADERS = ["\nChange", "The world\nchanged", "We changed\nthe plan"]


def print_diff(out: Console, found: Diff, every: bool = False) -> None:
    for letter, run in (("A", found.before), ("B", found.after)):
        named = f", labelled {run['label']}" if run["label"] else ""
        what = (
            f"{run['command']} of {run['case_name']}, {run['started_at']:%Y-%m-%d %H:%M} UTC, {run['status']}"
        )
        out.print(plain(f"{letter}: run {run['run_id']}, {what}{named}", "bold"))
        if run["note"]:
            out.print(plain(f"   {run['note']}"))
    most = None if every else _MOST_ROWS
    _print_given(out, found, most)
    if len(found.scenarios) > 1:
        _print_scenarios(out, found.scenarios, most)
    for letter, names in (("A", found.only_before), ("B", found.only_after)):
        if names:
            shown = names if every else names[:_MOST_NAMES]
            more = f"; and {len(names) - len(shown):,} more" if shown != names else ""
            out.print()
            out.print(plain(f"Only in {letter}: {'; '.join(shown)}{more}."))
    out.print()
    if found.base:
        _print_scenario(out, found.base, found.settings, most)
    else:
        out.print("The runs have no result in common to compare.")


def _print_given(out: Console, found: Diff, most: int | None) -> None:
    _print_rows(out, ["Input", "Row", "Column", "A", "B"], _cells(found.inputs, most), most, left=range(5))
    _print_changes(out, "Setting", found.settings)
    _print_changes(out, "Version", found.versions)
    if same := [part for part in ("inputs", "settings", "versions") if not getattr(found, part)]:
        out.print()
        out.print(f"The same in both: {', '.join(same)}.")


def _cells(cells: list[CellChange], most: int | None) -> list[tuple[str, ...]]:
    """A short list puts the least changed tables first, so that a new matrix hides no parameter."""
    if not most:
        return [(c.table, c.row, c.column, *_values(c)) for c in cells]
    whole = {"added": ("(whole row)", NOTHING, "added"), "removed": ("(whole row)", "present", "removed")}
    rows = dict.fromkeys((c.table, c.row, *whole.get(c.change, (c.column, *_values(c)))) for c in cells)
    sizes = Counter(row[0] for row in rows)
    return sorted(rows, key=lambda row: sizes[row[0]])


def _print_changes(out: Console, heading: str, found: list[Change]) -> None:
    _print_rows(out, [heading, "A", "B"], [(one.name, *_values(one)) for one in found], None, range(3))


def _values(change: Any) -> list[str]:
    both = change.before, change.after
    short = [NOTHING if v is None else f"{v:.12g}" if isinstance(v, float) else label(v) for v in both]
    return short if short[0] != short[1] else list(map(label, both))


def _print_rows(
    out: Console, headers: list[str], rows: Sequence[Sequence[object]], most: int | None, left: Sequence[int]
) -> None:
    if rows:
        out.print()
        out.print(table(headers, rows[:most], left))
    if most and len(rows) > most:
        out.print(f"And {len(rows) - most:,} more, which --all lists.")


def _print_scenarios(out: Console, scenarios: list[ScenarioDiff], most: int | None) -> None:
    changed = [one for one in scenarios if one.plan_changes or (one.profit and round(one.profit.change_usd))]
    redesigned = sum(one.design_changed for one in scenarios)
    out.print()
    out.print(
        f"Of {count(len(scenarios), 'scenario')} in both, profit or plan changed in {len(changed):,}, "
        f"and the design in {redesigned:,}."
    )
    if most and len(changed) > most:
        changed.sort(key=lambda one: -abs(one.profit.change_usd) if one.profit else -float("inf"))
    rows = [
        (
            one.name,
            *(number(side.profit_usd) for side in (one.before, one.after)),
            *(_parts(one.profit) if one.profit else [NOTHING] * 3),
            "new design" if one.design_changed else "retuned" if one.plan_changes else "same",
        )
        for one in changed
    ]
    _print_rows(
        out, ["\nScenario", "A\nUSD/week", "B\nUSD/week", *_CHANGE_HEADERS, "\nPlan"], rows, most, (0, 6)
    )


def _parts(change: Split | Line) -> list[str]:
    """In whole dollars that still add up."""
    whole, plan = round(change.change_usd), round(change.plan_usd)
    return [number(usd, sign="+") if usd else "0" for usd in (whole, whole - plan, plan)]


def _print_scenario(out: Console, one: ScenarioDiff, said: list[Change], most: int | None) -> None:
    name = one.name if one.name == one.before.name else f"{one.before.name} in A, and {one.name} in B"
    out.print(plain(f"Scenario {name}", "bold"))
    for setting in (setting for setting in one.settings if setting not in said):
        out.print(plain(f"{setting.name}: {' to '.join(_values(setting))}"))
    for letter, side in (("A", one.before), ("B", one.after)):
        out.print(plain(f"{letter}: {_plan(side)}"))
    out.print(plain(f"What changed: {'; '.join(one.plan_changes) or 'nothing in the plan'}."))
    if one.is_network:
        changed = change_rows(one.before.services, one.after.services, one.service_changes, speeds=not most)
        _print_rows(
            out, ["Service", "In A", "In B", "Fleet", "Rotation", "What changed"], changed, most, (0, 3, 4, 5)
        )
    if not (split := one.profit):
        return
    rows: list[Sequence[object]] = [
        (LINE_NAMES.get(line.line, line.line), number(line.before_usd), number(line.after_usd), *_parts(line))
        for line in in_reading_order(split.lines)
    ]
    total = "Profit", number(one.before.profit_usd), number(one.after.profit_usd), *_parts(split)
    rows.append([plain(cell, "bold") for cell in total])
    _print_rows(out, ["\nUSD/week", "\nA", "\nB", *_CHANGE_HEADERS], rows, None, (0,))
    out.print()
    out.print(plain(_basis(split, one.is_network)))
    if split.plan_usd < -TIE_USD:
        out.print(plain("There it would earn more than B's plan does.", "yellow"))
    if one.design_changed and split.old_plan != UNSAILABLE:
        design = round(split.design_usd)
        out.print(
            f"Of the plan's part, speeds and cargo give {round(split.plan_usd) - design:+,} USD, "
            f"and the new design {design:+,} USD."
        )


def _plan(side: Outcome) -> str:
    if side.profit_usd is None:
        return f"no plan ({side.status})"
    if len(side.services) != 1:
        return describe(side.services)
    (service,) = side.services
    return f"{service['ships']} × {service['vessel_class']}, {' '.join(service['rotation'])}"


def _basis(split: Split, is_network: bool) -> str:
    if split.old_plan == UNSAILABLE:
        sailed = "network" if is_network else "rotation"
        return f"A's {sailed} cannot be sailed in B's world, so the whole change counts as the world's."
    forced = "" if split.old_plan == AS_IT_STOOD else ", the least that this world asks of it"
    return f"The world's part is from A's plan in B's world, {split.old_plan}{forced}."
