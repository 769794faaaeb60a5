"""The report of what changed from one run, A, to another, B."""

from typing import Any

from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.tables.text import quoted
from lsnd.reports import diff_tables, tables
from lsnd.reports.page.grid.scenarios import MOST_SCENARIOS, axes_by_name
from lsnd.reports.page.map.route_map import ports_of, route_map
from lsnd.reports.page.plan import key_figures
from lsnd.reports.page.plan.profit import profit_steps
from lsnd.reports.page.rendering import render
from lsnd.reports.page.tables import Column, Facts, Table, sortable
from lsnd.reports.wording.axes import moved
from lsnd.reports.wording.text import money
from lsnd.schemas.case import PARAMETERS
from lsnd.study.audit.diff.inputs import CellChange
from lsnd.study.audit.diff.old_plan import UNSAILABLE
from lsnd.study.audit.diff.runs import Diff, ScenarioDiff
from lsnd.study.plans.designs import describe
from lsnd.study.results.inputs import stored_case
from lsnd.study.results.run import Run
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.scenario import eca_zones

_MOST_CELLS = 200


def diff_page(before: Run, after: Run, found: Diff, scenario: str | None = None) -> str:
    """It leads with `scenario`, by default B's base."""
    lead = found.base if scenario is None else _named(found, scenario)
    return render(
        "diff.html",
        runs={"A": before, "B": after},
        diff=found,
        lead=lead,
        headline=_headline(lead),
        lede=_lede(lead),
        causes=_causes(found, lead),
        describe=describe,
        tables=diff_tables,
        inputs=_input_table(found.inputs).first(_MOST_CELLS, "`lsnd diff --all`"),
        scenarios=_scenario_table(after, found.scenarios[:MOST_SCENARIOS]),
        **(_plans(before, after, lead) if lead else {}),
    )


def _named(found: Diff, name: str) -> ScenarioDiff:
    both = {one.name: one for one in found.scenarios}
    if name not in both:
        remedy = did_you_mean(name, both) if both else "Leave the scenario out"
        raise InputError(Finding(f"the two runs share no scenario {quoted(name)}", remedy))
    return both[name]


def _headline(lead: ScenarioDiff | None) -> str:
    if lead is None:
        return "The two runs have no result in common"
    if lead.profit is None:
        without = [name for name, side in (("A", lead.before), ("B", lead.after)) if side.profit_usd is None]
        return "Neither run has a plan" if without[1:] else f"Run {without[0]} has no plan"
    design = "a new design" if lead.design_changed else "the same design"
    if abs(change := lead.profit.change_usd) <= TIE_USD:
        return f"Profit is unchanged, with {design}"
    return f"Profit {'rises' if change > 0 else 'falls'} by {money(change)} a week, with {design}"


def _lede(lead: ScenarioDiff | None) -> str:
    if lead is None or lead.profit is None:
        return ""
    if lead.profit.old_plan == UNSAILABLE:
        return "A's plan cannot be sailed in B's world, so all of the change is put down to the world."
    world, plan = (
        "make no difference" if abs(usd) <= TIE_USD else f"{'add' if usd > 0 else 'take away'} {money(usd)}"
        for usd in (lead.profit.world_usd, lead.profit.plan_usd)
    )
    return f"From run A to run B, changes in the world {world}, and changes to the plan {plan}."


def _causes(found: Diff, lead: ScenarioDiff | None) -> list[str]:
    """Each price or other axis that differs, whether it was set or edited in the case."""
    edited = {c.row: (c.before, c.after) for c in found.inputs if c.table == PARAMETERS.name}
    given = {one.name: (one.before, one.after) for one in (lead.settings if lead else [])}
    return [moved(axis, *values) for axis, values in (edited | given).items()]


def _plans(before: Run, after: Run, lead: ScenarioDiff) -> dict[str, Any]:
    old_case, new_case = (stored_case(run.warehouse, run.run_id).tables for run in (before, after))
    ports = ports_of(old_case["ports"]) | ports_of(new_case["ports"])
    shown: dict[str, Any] = {"names": {code: port.name for code, port in ports.items()}}
    if (split := lead.profit) is None:
        return shown
    old, new = before.stored_result(lead.before.name), after.stored_result(lead.after.name)
    zones = [zone.key for zone in eca_zones(to_case(new_case), new["settings"])]
    causes = {
        "The world": split.world_usd,
        "Speed and cargo": split.operation_usd,
        "Design": split.design_usd,
    }
    return shown | {
        "map": route_map(ports, new, old["services"] if lead.design_changed else (), zones),
        "profit": diff_tables.profit_table(lead, split),
        "figures": key_figures.compared(key_figures.of_result(new), key_figures.of_result(old)),
        "by_cause": profit_steps(causes, total="Change"),
        "by_line": profit_steps({line.line: line.change_usd for line in split.lines}, total="Change"),
    }


def _input_table(cells: list[CellChange]) -> tables.Table:
    remarks = {"added": " (row added)", "removed": " (row removed)", "changed": ""}
    rows = [(f"{c.table}, {c.row}: {c.column}{remarks[c.change]}", *diff_tables.values(c)) for c in cells]
    return tables.Table(["Input", "A", "B"], rows, range(3))


def _scenario_table(after: Run, scenarios: list[ScenarioDiff]) -> Table:
    axes = axes_by_name(after)
    return sortable(
        scenarios,
        Column("Scenario", lambda one: one.name),
        Column("A\nUSD/week", lambda one: one.before.profit_usd, 0),
        Column("B\nUSD/week", lambda one: one.after.profit_usd, 0),
        Column("Change", lambda one: one.profit and one.profit.change_usd, 0, signed=True),
        Column("The world\nchanged", lambda one: one.profit and one.profit.world_usd, 0, signed=True),
        Column("We changed\nthe plan", lambda one: one.profit and one.profit.plan_usd, 0, signed=True),
        Column("Plan", diff_tables.plan_verdict),
    )._replace(facts=[Facts(axes[one.name], one.is_base) for one in scenarios])
