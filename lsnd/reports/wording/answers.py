"""A grid's answers, each in a sentence or two."""

import json
from itertools import zip_longest

from lsnd.reports.measures import Row
from lsnd.reports.wording.axes import axis_name, axis_value
from lsnd.reports.wording.swings import LEAST_MOVE, widest_swing
from lsnd.reports.wording.text import listed, money, number, share
from lsnd.study.plans.designs import fleet_in_words
from lsnd.text import count

DESIGN_NAMES = {"robust": "Robust design", "base": "Best in the base", "today": "Today's service"}
_MOST_OF_IT = 0.75
REPRICED = "Where the grid has no scenario at a point, the best of its winning designs was priced there."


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
    return " ".join(widest_swing(answers, measure) for measure in ("profit_usd", "co2_t"))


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
    if answers["change_tradeoff"][1:]:
        text += " It has to keep the tightest max_changes, so hold that fixed to weigh the risks alone."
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
    routes = json.loads(row.get("passages") or "[]")
    return [
        {"rotation": rotation.split(), "vessel_class": vessel_class, "ships": int(ships), "passages": route}
        for rotation, vessel_class, ships, route in zip_longest(*columns, routes)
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
        return "To see what avoiding a tonne of CO2 costs, vary carbon_usd_per_t or max_co2_t."
    low, high, cleanest = rows[0], rows[-1], min(rows, key=lambda row: row["co2_t"])
    rise = f"Raising the carbon price from {_carbon_price(low)} to {_carbon_price(high)}"
    avoided, lost = low["co2_t"] - high["co2_t"], low["profit_usd"] - high["profit_usd"]
    dips = min(low["co2_t"], high["co2_t"]) - cleanest["co2_t"] >= LEAST_MOVE
    between = f" CO2 is lowest in between, at {_carbon_price(cleanest)}." * dips
    if avoided < LEAST_MOVE:
        co2 = f"adds {number(-avoided)} t of CO2 a week" if avoided <= -LEAST_MOVE else "avoids no CO2"
        profit = f"takes {money(lost)} a week off" if lost >= 0 else f"adds {money(lost)} a week to"
        return f"{rise} {co2}, and {profit} the profit.{between}"
    each = (low["profit_before_carbon_usd"] - high["profit_before_carbon_usd"]) / avoided
    return (
        f"{rise} avoids {number(avoided)} t of CO2 a week ({avoided / low['co2_t']:.2%}), "
        f"at USD {number(each)} a tonne before the carbon bill.{between}"
    )


def _carbon_price(row: Row) -> str:
    return axis_value("carbon_usd_per_t", str(row["carbon_usd_per_t"]))


def co2_frontier(answers: Row) -> str:
    rows = [row for row in answers["co2_frontier"] if row["profit_usd"] is not None]
    unmet = [row["max_co2_t"] for row in answers["co2_frontier"] if row["profit_usd"] is None]
    beyond = f" No plan was found under a cap of {number(unmet[0])} t." if unmet else ""
    loose, tight = rows[0], rows[-1]
    avoided, lost = loose["co2_t"] - tight["co2_t"], loose["profit_usd"] - tight["profit_usd"]
    if avoided < LEAST_MOVE:
        return f"No cap that was met lowers CO2 from {number(loose['co2_t'])} t a week.{beyond}"
    cut = f"Cutting CO2 from {number(loose['co2_t'])} to {number(tight['co2_t'])} t a week"
    cost = f"{money(lost)} a week, or USD {number(lost / avoided)} a tonne" if lost >= 1 else "nothing"
    text = f"{cut} ({avoided / loose['co2_t']:.1%}) costs {cost}."
    if loose["teu"] and tight["teu"] is not None and (left := loose["teu"] - tight["teu"]) >= 1:
        text += f" It leaves {left / loose['teu']:.1%} of the cargo behind."
    return text + beyond


def transit_tradeoff(answers: Row) -> str:
    loose, *steps = answers["transit_tradeoff"]
    days, lost = loose["promised_days"] - steps[-1]["promised_days"], sum(row["cost_usd"] for row in steps)
    span = f"from {loose['promised_days']:.1f} to {steps[-1]['promised_days']:.1f} days"
    if lost < 1:
        return f"Shortening the mean promise {span} costs nothing."
    text = f"Shortening the mean promise {span} costs {money(lost)} a week"
    text += f", or {money(lost / days)} for each day cut."
    dearest = max(steps, key=lambda row: row["cost_usd_per_day"] or 0)
    if len(steps) > 1 and dearest["cost_usd_per_day"]:
        last = dearest["promised_days"]
        step = f"from {last + dearest['shortened_days']:.1f} to {last:.1f}"
        text += f" The dearest days are those {step}, at {money(dearest['cost_usd_per_day'])} each."
    return text


def change_tradeoff(steps: list[Row]) -> str:
    if not (plans := [row for row in steps if row["profit_usd"] is not None])[1:]:
        return "Fewer than two of these limits allow a plan."
    fewest = plans[0]
    best = next(row for row in plans if row["profit_usd"] >= max(one["profit_usd"] for one in plans) - 1)
    if best is fewest:
        return f"Allowing more than {count(fewest['max_changes'], 'change')} earns nothing."
    whole = best["profit_usd"] - fewest["profit_usd"]
    text = (
        f"Going from {fewest['changes']} to {count(best['changes'], 'change')} earns {money(whole)} a week."
    )
    most = next(row for row in plans if row["profit_usd"] - fewest["profit_usd"] >= _MOST_OF_IT * whole)
    part = (most["profit_usd"] - fewest["profit_usd"]) / whole
    return text + f" A plan with {most['changes']} gets {share(part)} of that." * (most is not best)
