"""What differs between two runs or two plans, as tables of text for the terminal and the page."""

from collections.abc import Sequence

from lsnd.reports.tables import Table
from lsnd.reports.wording.profit import line_name, line_place
from lsnd.reports.wording.text import NOTHING, number
from lsnd.study.audit.diff.inputs import CellChange, Change
from lsnd.study.audit.diff.profit import Line, Split
from lsnd.study.audit.diff.runs import ScenarioDiff
from lsnd.study.audit.diff.services import ServiceChange
from lsnd.study.plans.designs import Named
from lsnd.study.scenarios.expand import label

PART_HEADERS = ["\nChange", "The world\nchanged", "We changed\nthe plan"]
_REGULATED = {
    "ets_t": "EU ETS allowances a week",
    "fueleu_intensity_g_per_mj": "FuelEU intensity, gCO2e/MJ",
    "fueleu_balance_t": "FuelEU balance, t CO2e a week",
    "last_tonne_usd": "The cap's last tonne, USD",
    "worst_cii_rating": "Worst CII rating",
}
_COMMITMENTS = {
    "changes": "Changes to today's calls",
    "owned": "{}, owned and sailing",
    "chartered": "{}, chartered",
    "idle": "{}, owned and idle",
    "min_teu": "{}, TEU under contract",
    "teu": "{}, TEU carried",
    "cost_usd_per_teu": "{}, last TEU's cost in USD",
}


def values(change: Change | CellChange) -> list[str]:
    """Before and after, rounded unless that would hide the difference."""
    both = change.before, change.after
    short = [NOTHING if v is None else f"{v:.12g}" if isinstance(v, float) else label(v) for v in both]
    return short if short[0] != short[1] else list(map(label, both))


def value_table(heading: str, changes: list[Change]) -> Table:
    return Table([heading, "A", "B"], [(one.name, *values(one)) for one in changes], range(3))


def parts(change: Split | Line) -> list[str]:
    """The cells under PART_HEADERS, in whole dollars that still add up."""
    whole, plan = round(change.change_usd), round(change.plan_usd)
    return [number(usd, sign="+") if usd else "0" for usd in (whole, whole - plan, plan)]


def profit_table(one: ScenarioDiff, split: Split) -> Table:
    rows = [
        (line_name(line.line), number(line.before_usd), number(line.after_usd), *parts(line))
        for line in sorted(split.lines, key=lambda line: line_place(line.line))
        if any((line.before_usd, line.after_usd, line.plan_usd))
    ]
    rows.append(("Profit", number(one.before.profit_usd), number(one.after.profit_usd), *parts(split)))
    return Table(["\nUSD/week", "\nA", "\nB", *PART_HEADERS], rows, total=True)


def regulation_table(one: ScenarioDiff) -> Table:
    rows = [
        [
            _REGULATED.get(change.name) or f"{change.name.removeprefix('fuel_t:')}, t a week",
            *(v if isinstance(v, str) else number(v, 2) for v in (change.before, change.after)),
        ]
        for change in one.regulation
    ]
    return Table(["Fuels and regulation", "A", "B"], rows)


def commitment_table(one: ScenarioDiff) -> Table:
    rows = []
    for change in one.commitments:
        figure, _, whose = change.name.partition(":")
        rows.append([_COMMITMENTS[figure].format(whose), number(change.before), number(change.after)])
    return Table(["Calls, ships and contracts", "A", "B"], rows)


def plan_verdict(one: ScenarioDiff) -> str:
    return "new design" if one.design_changed else "retuned" if one.plan_changes else "same"


def service_table(one: ScenarioDiff, speeds: bool) -> Table:
    """Empty for a lone service, of which the diff's sentences say all there is."""
    changes = one.service_changes if one.service_changes[1:] else []
    rows = change_rows(one.before.services, one.after.services, changes, speeds)
    return Table(["Service", "In A", "In B", "Fleet", "Rotation", "What changed"], rows, (0, 3, 4, 5))


def change_rows(
    old: Sequence[Named], new: Sequence[Named], changes: Sequence[ServiceChange], speeds: bool
) -> list[list[str]]:
    """What became of it, its two numbers, its fleet and rotation as last sailed, and the details.

    New speeds are listed if asked for, or if nothing else has changed.
    """
    speeds = speeds or all(one.change == "kept" for one in changes)
    rows = []
    for one in changes:
        if one.change != "kept" or (speeds and (one.speeds or one.timetable)):
            service = old[one.before or 0] if one.after is None else new[one.after]
            rows.append(
                [
                    one.change,
                    *(NOTHING if at is None else str(at) for at in (one.before, one.after)),
                    f"{service['ships']} × {service['vessel_class']}",
                    " ".join(service["rotation"]),
                    "; ".join(one.details + one.speeds + one.timetable if speeds else one.details),
                ]
            )
    return rows
