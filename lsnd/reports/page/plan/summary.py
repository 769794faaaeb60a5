"""A plan in brief: a sentence or two each on its services, its fleet, its cargo and what sails today."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from lsnd.reports import measures
from lsnd.reports.measures import Row
from lsnd.reports.page.plan.decision import is_today
from lsnd.reports.wording.plans import service_or_network
from lsnd.reports.wording.text import listed, number, share
from lsnd.study.plans.designs import describe, named_identity
from lsnd.text import count
from lsnd_core.model.problem import Problem

_ZONES = {"open": "on the open sea", "eca": "in emission control areas (ECAs)"}


class Topic(NamedTuple):
    name: str
    section: str  # the id of the section that says more, if one does
    text: str
    services: Sequence[Row] = ()  # to list below the text


def topics(result: Row, problem: Problem, names: Mapping[str, str]) -> Iterator[Topic]:
    if services := result["services"]:
        yield Topic(
            f"The {service_or_network(len(services))}", "services", _about_services(services), services
        )
        yield Topic("Fleet", "fleet", _about_fleet(measures.fleet(result)))
    if result["cargo"]:
        yield Topic("Cargo", "cargo", _about_cargo(result, names))
    if not problem.today:
        yield Topic("Today", "", "The case lists no present services to compare with.")
    elif not result["today"]:
        yield Topic(
            "Today",
            "",
            f"Today's {service_or_network(len(problem.today))} cannot be sailed in this scenario.",
        )
    elif is_today(result):
        yield Topic("Today", "", "This is what sails today.")
    else:
        yield Topic("Today", "", _about_today(result), result["today"]["services"])


def kept_services(result: Row) -> list[int]:
    """The services whose rotation and class are sailed today."""
    spare = Counter(named_identity(result["today"]["services"]))
    kept = []
    for at, service in enumerate(result["services"]):
        (which,) = named_identity([service])
        if spare[which]:
            spare[which] -= 1
            kept.append(at)
    return kept


def _about_services(services: list[Row]) -> str:
    speeds = [
        f"{knots:.1f} knots {where}"
        for zone, where in _ZONES.items()
        if (knots := measures.mean_speed(services, zone))
    ]
    text = f"Its ships sail {share(measures.utilisation(*services))} full"
    text += f", at a mean of {listed(speeds)}" if speeds else ""
    if locked := sum(service["locked"] for service in services):
        return f"{text}. {count(locked, 'service')} {'is' if locked == 1 else 'are'} locked."
    return f"{text}."


def _about_fleet(fleet: list[measures.Deployment]) -> str:
    offered = [one.available for one in fleet]
    text = f"It uses {count(sum(one.ships for one in fleet), 'ship')}"
    if None not in offered:
        text += f" of the {number(sum(filter(None, offered)))} available"
    spent = [one.vessel_class for one in fleet if one.ships == one.available]
    return f"{text}, with no {listed(spent).replace(' and ', ' or ')} to spare." if spent else f"{text}."


def _about_cargo(result: Row, names: Mapping[str, str]) -> str:
    trade, hubs = measures.trade(result), [names[hub.port] for hub in measures.hubs(result)]
    text = f"It carries {trade.carried_share:.1%} of demand."
    if not hubs:
        return text
    where = ("above all at " if hubs[3:] else "at ") + listed(hubs[:3])
    return f"{text} Of that, {trade.transshipped_share:.1%} changes ship, {where}."


def _about_today(result: Row) -> str:
    today, kept = result["today"]["services"], len(kept_services(result))
    new = len(result["services"]) - kept
    text = (
        f"{describe(today)}, priced under the same assumptions, "
        "with the best choice of whatever the case leaves open."
    )
    if not today[1:]:  # The reader sees at a glance what became of a lone rotation.
        return f"{text} It sails at {today[0]['speed_open_kn']:.1f} knots on the open sea."
    return (
        f"{text} By rotation and class, this plan keeps {kept or 'none'} of them, "
        f"drops {len(today) - kept or 'none'} and adds {new or 'none'}."
    )
