"""Results and a grid's answers in plain words, for the terminal and the page alike."""

from typing import Any

from lsnd.reports.terminal.console import number
from lsnd.schemas.axes import AXES
from lsnd.study.plans.designs import fleet_in_words
from lsnd.study.scenarios.expand import label
from lsnd.text import count

Row = dict[str, Any]

LINE_NAMES = {
    "freight": "Freight",
    "loading": "Loading",
    "discharge": "Discharge",
    "transshipment": "Transshipment",
    "charter": "Charter",
    "call_fees": "Call fees",
    "canal_fees": "Canal fees",
    "open_sea_fuel": "Open-sea fuel",
    "eca_fuel": "ECA fuel",
    "aux_fuel": "Auxiliary fuel",
    "idle_fuel": "Idle fuel",
    "carbon": "Carbon",
    "rejection": "Rejected cargo",
}
DESIGN_NAMES = {"robust": "Robust design", "base": "Best in the base", "today": "Today's service"}
REPRICED = "Where the grid has no scenario at a point, the best of its winning designs was priced there."
_AXIS_NAMES = {
    "fuel_factor": "fuel prices",
    "demand_factor": "demand",
    "freight_factor": "freight rates",
    "eca_count": "ports with an ECA",
    "eca_ports": "ECA ports",
    "carbon_usd_per_t": "carbon price",
    "open_sea_fuel_usd_per_t": "open-sea fuel price",
    "eca_fuel_usd_per_t": "ECA fuel price",
    "handling_teu_per_h": "crane rate",
    "load_usd_per_teu": "loading cost",
    "discharge_usd_per_teu": "discharge cost",
    "pilotage_h": "pilotage time",
    "buffer_h": "buffer time",
    "max_ships": "ship limit",
    "max_services": "service limit",
    "call_h": "time at a call",
    "rejection_usd_per_teu": "rejection charge",
}


def axis_name(axis: str) -> str:
    return _AXIS_NAMES.get(axis, axis)


def axis_value(axis: str, text: str) -> str:
    """A factor as ×1.2, and any other number to four figures with its unit."""
    if AXES[axis].kind == "text" or text == "unset":
        return text
    figure = f"{float(f'{float(text):.4g}'):,.10g}"
    unit = AXES[axis].unit.removesuffix("s" if figure == "1" else "")
    return f"×{figure}" if axis.endswith("_factor") else f"{figure} {unit}"


def setting(axis: str, value: object) -> str:
    return f"{axis_name(axis)} to {axis_value(axis, label(value))}"


def money(usd: float) -> str:
    """The size of an amount, as it would be said aloud."""
    size = abs(usd)
    return f"USD {size / 1e6:,.{1 if size >= 1e7 else 2}f} million" if size >= 1e6 else f"USD {size:,.0f}"


def fleet(ships: int | None, vessel_class: str | None) -> str:
    return f"{ships} × {vessel_class or 'best class'}" if ships else vessel_class or "best class and number"


def profit_lines(result: Row) -> dict[str, float]:
    """In the order of LINE_NAMES."""
    places = {line: at for at, line in enumerate(LINE_NAMES)}
    return dict(sorted(result["lines"].items(), key=lambda line: places.get(line[0], len(places))))


def network_size(services: list[Row]) -> str:
    if not services:
        return "no services"
    return f"{count(len(services), 'service')} with {count(sum(one['ships'] for one in services), 'ship')}"


def was_given(result: Row) -> bool:
    """Whether the user gave the plan, to be priced."""
    services = result["services"]
    return "chosen" in services[0] if services else bool(result["stop_reason"] == "exact")


def stopped_early(result: Row) -> str | None:
    if result["stop_reason"] == "interrupted":
        return "The search was interrupted, and this is the best that it had found."
    return None


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(words: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def coverage(info: Row, answers: Row) -> str | None:
    """What the answers leave out of the run, if anything."""
    if answers["base"] is None:
        if info["scenarios"] == 1:
            return "One scenario leaves nothing to compare. Make a grid with `lsnd run --vary NAME=V1,V2`."
        return "There is nothing to compare: the run needs two different results, and a plan in one."
    if not (missing := info["scenarios"] - answers["scenarios"]):
        return None
    waiting = max(0, info["scenarios"] - info["solved"] - info["reused"] - info["failed"])
    parts = {
        "failed": info["failed"],
        "not solved": waiting,
        "infeasible": missing - waiting - info["failed"],
    }
    left_out = listed([f"{amount:,} {why}" for why, amount in parts.items() if amount > 0])
    return f"The answers rest on {answers['scenarios']:,} of {info['scenarios']:,} scenarios: {left_out}."


def sensitivity(answers: Row) -> str:
    return " ".join(_mover(answers["sensitivity"], *measure) for measure in (("Profit", "usd"), ("CO2", "t")))


def _mover(rows: list[Row], name: str, unit: str) -> str:
    """By elasticity, unless the axis with the widest swing has none."""
    measure = name.lower()
    elasticity, swing = f"{measure}_elasticity", f"{measure}_swing_{unit}"
    top = max(rows, key=lambda row: row[swing])
    if top[swing] < 1:
        return f"{name} does not move."
    steepest = max(rows, key=lambda row: abs(row[elasticity] or 0))
    if top[elasticity] is None or abs(steepest[elasticity]) < 0.0005:
        size = money(top[swing]) if unit == "usd" else f"{number(top[swing])} t"
        return f"{name} moves most with {axis_name(top['axis'])}, by {size} a week over the range tried."
    percent = steepest[elasticity]
    size, way = number(abs(percent), 3 if abs(percent) < 0.1 else 2), "adds" if percent > 0 else "takes off"
    return f"{name} is most sensitive to {axis_name(steepest['axis'])}: a rise of 1% {way} {size}%."


def design_changes(answers: Row) -> str:
    changes = answers["design_changes"]
    if not changes:
        return "The base's design stays the best along every axis."
    moving = list(dict.fromkeys(row["axis"] for row in changes))
    still = [axis_name(row["axis"]) for row in answers["sensitivity"] if row["axis"] not in moving]
    holds = f", and not with {listed(still).replace(' and ', ' or ')}" if still else ""
    return f"The best design changes with {listed([axis_name(axis) for axis in moving])}{holds}."


def robust_design(answers: Row) -> str:
    rows = {row["design"]: row for row in answers["robust_design"]}
    if (robust := rows.get("robust")) is None:
        return "None of the designs tried can sail in every scenario."
    differs = [
        key for key in ("rotation", "vessel_class", "service_ships") if robust[key] != rows["base"][key]
    ]
    which = _another_design(robust, differs) if differs else "the base's own"
    worst, over = robust["worst_regret_usd"], count(answers["scenarios"], "scenario")
    fares = "is always the best" if worst <= 1 else f"is at most {money(worst)} a week behind the best"
    text = f"The safest design is {which}: over {over} it {fares}."
    if differs and (lost := rows["base"]["worst_regret_usd"]) is not None:
        text += f" The base's design can be {money(lost)} behind."
    if (today := rows.get("today")) is None:
        return text
    if today["unsailable"]:
        return f"{text} {design_name(today)} cannot sail in {today['unsailable']:,} of them."
    return f"{text} {design_name(today)} can be {money(today['worst_regret_usd'])} behind."


def design_name(row: Row) -> str:
    """Of a row of robust_design."""
    return (
        "Today's network" if row["design"] == "today" and row["services"] > 1 else DESIGN_NAMES[row["design"]]
    )


def design_fleet(row: Row) -> str:
    """Of any row of an analysis that has a plan."""
    return fleet_in_words(row["services"], row["ships"], row["vessel_class"])


def design_services(row: Row) -> list[Row]:
    """The services of a row that fixes every class and ship count, as a result's JSON has them."""
    columns = (
        row[key].split(" | ", row["services"] - 1) for key in ("rotation", "vessel_class", "service_ships")
    )
    return [
        {"rotation": rotation.split(), "vessel_class": vessel_class, "ships": int(ships)}
        for rotation, vessel_class, ships in zip(*columns, strict=True)
        if rotation
    ]


def _another_design(row: Row, differs: list[str]) -> str:
    if not row["services"]:
        return "to sail no services"
    route = "another rotation" if "rotation" in differs else "the base's rotation"
    if row["services"] > 1:
        route = "other rotations than the base's" if "rotation" in differs else "the base's rotations"
    return f"{design_fleet(row)} on {route}"


def carbon_tradeoff(answers: Row) -> str:
    if len(rows := answers["carbon_tradeoff"]) < 2:
        return "To see what avoiding a tonne of CO2 costs, vary carbon_usd_per_t."
    low, high = rows[0], rows[-1]
    prices = (axis_value("carbon_usd_per_t", str(row["carbon_usd_per_t"])) for row in (low, high))
    rise = f"Raising the carbon price from {' to '.join(prices)}"
    avoided, lost = low["co2_t"] - high["co2_t"], low["profit_usd"] - high["profit_usd"]
    if avoided < 0.5:
        return f"{rise} avoids no CO2, and takes {money(lost)} a week off the profit."
    each = (low["profit_before_carbon_usd"] - high["profit_before_carbon_usd"]) / avoided
    return (
        f"{rise} avoids {number(avoided)} t of CO2 a week ({avoided / low['co2_t']:.2%}), "
        f"at USD {number(each)} a tonne before the carbon bill."
    )
