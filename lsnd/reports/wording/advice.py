"""A refresh's advice in a sentence or two."""

from collections.abc import Sequence

from lsnd.reports.wording.plans import service_or_network
from lsnd.reports.wording.text import listed, number
from lsnd.reports.wording.today import cannot
from lsnd.study.audit.diff.services import service_changes
from lsnd.study.plans.designs import Named
from lsnd.study.refresh.decision import Decision
from lsnd.study.refresh.rules import TODAY
from lsnd.study.refresh.summary import Summary
from lsnd.text import count

_VERBS = {"dropped": "drop", "added": "add", "changed": "change"}


def headline(summary: Summary) -> str:
    return " ".join(filter(None, (_advice(summary), about_today(summary))))


def about_today(summary: Summary) -> str:
    """What really sails, and how far behind it is; "" without a services table."""
    if not (today := summary["today"]):
        return ""
    prices = f"the prices of {summary['prices']['date']}" if summary["history"] else "these prices"
    is_said = summary["against"] == TODAY and summary["decision"]
    fault = f"Today's services {cannot(today['fault'])}." if today["fault"] and not is_said else ""
    if today["profit_usd"] is None:
        return fault
    what = service_or_network(len(today["services"]))
    earns = f"At {prices}, today's {what} earns {_usd(today['profit_usd'])}"
    if today["fault"]:
        return f"{fault} {earns}, with its commitments set aside.".lstrip()
    best = "the best plan" + " already known" * (summary["outcome"] == "unchanged")
    behind = f"{number(today['behind_usd'])} less than" if today["behind_usd"] else "as much as"
    return f"{earns}, {behind} {best}."


def starts_from_today(decision: Decision) -> bool:
    """Whether the plan to keep or switch from has the rotations, classes and ships that sail today."""
    if decision["against"] == TODAY:
        return True
    today = decision["today"] and decision["today"]["services"]
    return bool(today) and _same_design(today, decision["last_services"])


def _advice(summary: Summary) -> str:
    if summary["outcome"] == "unchanged":
        return f"Nothing was solved: {summary['reason']}."
    cost = summary["switching_cost_usd"]
    if days := summary["history"]:
        changes = sum(map(design_changed, days, days[1:]))
        span = f"From {days[0]['prices']['date']} to {days[-1]['prices']['date']}"
        if not changes:
            return f"{span} the best design would not have changed."
        paid = sum(day["advice"] == "switch" for day in days)
        paying = f", and {paid:,} of the changes gained more than the switching cost of {_usd(cost)}"
        paying *= bool(cost) and summary["against"] != TODAY
        return f"{span} the best design would have changed {count(changes, 'time')}{paying}."
    decision = summary["decision"]
    if decision["advice"] == "first":
        return f"The best plan earns {_usd(decision['best_usd'])}. The next refresh is compared with it."
    return keep_or_switch(decision, cost)


def replayed_advice(days: list[Decision]) -> str:
    """How often a replay of past prices would have advised a switch, and what the switches were worth."""
    switches = [day for day in days if day["advice"] == "switch"]
    switch = "switch" + " from today's services" * all(day["against"] == TODAY for day in days)
    if not switches:
        return f"No {switch} would have been advised on the {count(len(days), 'day')} replayed."
    text = (
        f"A {switch} would have been advised on {len(switches):,} of the {count(len(days), 'day')} replayed"
    )
    gains = [day["advised_usd"] - day["adapted_usd"] for day in switches if day["adapted_usd"] is not None]
    if not gains:
        return f"{text}, as the plan in use could no longer sail."
    least = f"from {number(min(gains))} to " * (round(min(gains)) != round(max(gains)))
    return f"{text}, gaining {least}{_usd(max(gains))}."


def design_changed(before: Decision, after: Decision) -> bool:
    return not _same_design(before["best_services"], after["best_services"])


def _same_design(services: Sequence[Named], others: Sequence[Named]) -> bool:
    return all(one.change == "kept" for one in service_changes(services, others))


def search_remark(decision: Decision) -> str:
    """What part of the gain is not owed to the new prices."""
    noise, gain = decision["search_gain_usd"], decision["gain_usd"]
    part = "All" if round(noise) == round(gain) else number(noise)
    remark = (
        f"{part} of the best plan's gain of {_usd(gain)} comes from searching again: its services were "
        "already that much better when those in use were chosen. The advice does not count that"
    )
    taken = decision["advised_usd"] == decision["best_usd"]
    return remark + ("." if taken else "; to count it, refresh with --fresh.")


def keep_or_switch(decision: Decision, switching_cost_usd: float) -> str:
    """For any decision but the first."""
    if decision["last_services"] is None:
        return f"Switch: today's services {cannot(decision['fault'])}."
    lone, cost = len(decision["last_services"]) == 1, _usd(switching_cost_usd)
    in_use, choices = ("rotation and fleet", "them") if lone else ("network", "services or ships")
    source, kept = "", f"the {in_use} last advised"
    if starts_from_today(decision):
        source, kept = (
            f" from today's {service_or_network(len(decision['last_services']))}",
            f"today's {in_use}",
        )
    elif decision["today"]:
        source, kept = (
            " from the plan last advised",
            f"{kept}, which {'are' if lone else 'is'} not what sails today",
        )
    if decision["adapted_usd"] is None:
        return f"Switch: the last plan's {in_use} can no longer be used, as {decision['fault']}."
    if decision["advice"] == "switch":
        gain = _usd(decision["advised_usd"] - decision["adapted_usd"])
        gains = f"That gains {gain}, more than the switching cost of {cost}"
        return f"Switch{source}: {_what_to_do(decision)}. {gains}."
    if decision["search_gain_usd"]:
        why = f"the new prices do not pay for changing {choices}"
    elif decision["gain_usd"]:
        gain = _usd(decision["gain_usd"])
        why = f"changing {choices} gains {gain}, no more than the switching cost of {cost}"
    else:
        why = f"{'they are' if lone else 'it is'} still the best found"
    retuned = sum(bool(one["speeds"]) for one in decision["service_changes"])
    speeds = " Change only the speeds" + ("." if lone else f" of {count(retuned, 'service')}.")
    return f"Keep {kept}: {why}." + speeds * bool(retuned)


def _what_to_do(decision: Decision) -> str:
    became = [one["change"] for one in decision["service_changes"]]
    if not decision["changed"]:
        return "sail the best plan found"
    if became == ["changed"]:
        return f"change the {listed(decision['changed']).replace('ships', 'number of ships')}"
    if decision["changed"] == ["ships"]:
        services = count(became.count("changed"), "service")
        return f"keep every rotation and class, and change only the ships of {services}"
    return listed(
        [f"{verb} {count(became.count(b), 'service')}" for b, verb in _VERBS.items() if b in became]
    )


def _usd(amount: float) -> str:
    return f"{number(amount)} USD a week"
