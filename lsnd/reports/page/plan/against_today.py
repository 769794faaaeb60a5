"""What a plan keeps and changes of the services that sail today."""

from collections import Counter
from collections.abc import Mapping, Sequence

from lsnd.reports.measures import Row
from lsnd.reports.page.plan.summary import Topic
from lsnd.reports.wording.plans import service_or_network, speeds_in_words
from lsnd.reports.wording.text import listed
from lsnd.reports.wording.today import changes_in_words
from lsnd.study.audit.diff.services import ServiceChange, service_changes
from lsnd.study.plans.designs import describe
from lsnd.study.plans.services import today_names
from lsnd.text import count
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import Case

_MOST_NAMED = 8
_VERBS = {"kept": "keeps", "changed": "changes", "dropped": "drops", "added": "adds"}


def topic(result: Row, case: Case, problem: Problem, today: list[Row], names: Mapping[str, str]) -> Topic:
    """`today` is today's services as priced in the result's scenario, if they can sail and differ from it."""
    if not case.today:
        return Topic("Today", "", "The case lists no present services to compare with.")
    if not result["today"]:
        text = f"Today's {service_or_network(len(case.today))} cannot keep this scenario's rules."
        return Topic("Today", "", text, points=list(filter(None, [changes_in_words(result)])))
    if not today:
        return Topic("Today", "", "These are today's rotations.")
    distinct = names if len(set(names.values())) == len(names) else {code: code for code in names}
    old, new = (
        [service | {"rotation": [distinct[port] for port in service["rotation"]]} for service in services]
        for services in (today, result["services"])
    )
    changes = service_changes(old, new)
    text = f"{describe(today)}, at a mean of {speeds_in_words(today)}, priced under the same assumptions."
    points = [
        f"{_ports(old, new)} {changes_in_words(result)}".strip(),
        *([_tally(changes)] if changes[1:] else []),
    ]
    own = today_names(case, problem)
    for one in changes:
        if one.before is not None and one.change == "changed":
            details = "; ".join(one.details)
            points.append(f"Service {one.after} is today's service {own[one.before]}, changed: {details}.")
        elif one.before is not None and one.change == "dropped":
            points.append(f"Today's service {own[one.before]} is dropped.")
    return Topic("Today", "", text, today, points)


def fates(today: Sequence[Row], services: Sequence[Row]) -> dict[int | None, str]:
    """For each service of the plan, whether it is "kept", "changed" or "added"."""
    return {one.after: one.change for one in service_changes(today, services)}


def _ports(old: list[Row], new: list[Row]) -> str:
    called, calls = (
        {port for service in services for port in service["rotation"]} for services in (old, new)
    )
    kept = "all" if called <= calls else len(called & calls) or "none"
    text = f"This plan calls at {kept} of today's {count(len(called), 'port')}"
    moves = [
        f"{verb} {count(len(ports), 'port') if len(ports) > _MOST_NAMED else listed(sorted(ports))}"
        for verb, ports in (("adds", calls - called), ("drops", called - calls))
        if ports
    ]
    return f"{text}. It {'; it '.join(moves)}." if moves else f"{text}."


def _tally(changes: list[ServiceChange]) -> str:
    became = Counter[str](one.change for one in changes)
    done = [f"{verb} {count(became[what], 'service')}" for what, verb in _VERBS.items() if became[what]]
    return f"It {listed(done)}."
