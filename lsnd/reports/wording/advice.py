"""A refresh's advice in one sentence."""

from lsnd.reports.wording.text import listed, number
from lsnd.study.audit.diff.services import service_changes
from lsnd.study.refresh.decision import Decision
from lsnd.study.refresh.summary import Summary
from lsnd.text import count

_VERBS = {"dropped": "drop", "added": "add", "changed": "change"}


def headline(summary: Summary) -> str:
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
        return f"{span} the best design would have changed {count(changes, 'time')}{paying if cost else ''}."
    decision = summary["decision"]
    if decision["advice"] == "first":
        return f"The best plan earns {_usd(decision['best_usd'])}. The next refresh is compared with it."
    return keep_or_switch(decision, cost)


def replayed_advice(days: list[Decision]) -> str:
    """How often a replay of past prices would have advised a switch, and what the switches were worth."""
    switches = [day for day in days if day["advice"] == "switch"]
    if not switches:
        return f"No switch would have been advised on the {count(len(days), 'day')} replayed."
    text = f"A switch would have been advised on {len(switches):,} of the {count(len(days), 'day')} replayed"
    gains = [day["advised_usd"] - day["adapted_usd"] for day in switches if day["adapted_usd"] is not None]
    if not gains:
        return f"{text}, as the plan in use could no longer sail."
    least = f"from {number(min(gains))} to " * (round(min(gains)) != round(max(gains)))
    return f"{text}, gaining {least}{_usd(max(gains))}."


def design_changed(before: Decision, after: Decision) -> bool:
    return any(
        one.change != "kept" for one in service_changes(before["best_services"], after["best_services"])
    )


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
    lone, cost = len(decision["last_services"]) == 1, _usd(switching_cost_usd)
    in_use, choices = ("rotation and fleet", "them") if lone else ("network", "services or ships")
    if decision["adapted_usd"] is None:
        return f"Switch: the last plan's {in_use} can no longer be used, as {decision['fault']}."
    if decision["advice"] == "switch":
        gain = _usd(decision["advised_usd"] - decision["adapted_usd"])
        return f"Switch: {_what_to_do(decision)}. That gains {gain}, more than the switching cost of {cost}."
    if decision["search_gain_usd"]:
        why = f"the new prices do not pay for changing {choices}"
    elif decision["gain_usd"]:
        gain = _usd(decision["gain_usd"])
        why = f"changing {choices} gains {gain}, no more than the switching cost of {cost}"
    else:
        why = f"{'they are' if lone else 'it is'} still the best found"
    retuned = sum(bool(one["speeds"]) for one in decision["service_changes"])
    speeds = " Change only the speeds" + ("." if lone else f" of {count(retuned, 'service')}.")
    return f"Keep the {in_use}: {why}." + speeds * bool(retuned)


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
