"""A plan in brief: a sentence or two each on its services, its fleet and its cargo."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from lsnd.reports import measures, worth
from lsnd.reports.measures import Row
from lsnd.reports.wording.plans import service_or_network, speeds_in_words
from lsnd.reports.wording.text import listed, money, number, share
from lsnd.study.scenarios.expand import label
from lsnd.text import count
from lsnd_core.model.constants import Floats


class Topic(NamedTuple):
    name: str
    section: str  # the id of the section that says more, if one does
    text: str
    services: Sequence[Row] = ()  # to list below the text
    points: Sequence[str] = ()  # to list below those


def topics(result: Row, names: Mapping[str, str]) -> Iterator[Topic]:
    if services := result["services"]:
        yield Topic(
            f"The {service_or_network(len(services))}", "services", _about_services(services), services
        )
    if services or measures.owns_ships(result):
        yield Topic("Fleet", "fleet", " ".join(_about_fleet(measures.fleet(result))))
    if result["cargo"]:
        yield Topic("Cargo", "cargo", _about_cargo(result, names))
    if result["contracts"]:
        yield Topic("Contracts", "contracts", worth.contracts_sentence(result, names))
    if result["slot_values"]:
        yield Topic("Slots", "worth", worth.slots_sentence(result, names))


def rejection(usd_per_teu: Floats) -> str:
    """From each lot's price."""
    if not usd_per_teu.any():
        return ""
    least, most = (label(round(float(usd), 2)) for usd in (usd_per_teu.min(), usd_per_teu.max()))
    price = f"{most} a TEU" if least == most else f"{least} to {most} a TEU, depending on the lot"
    return f"Demand not carried costs USD {price}."


def _about_services(services: list[Row]) -> str:
    text = f"Its ships sail {share(measures.utilisation(*services))} full"
    text += f", at a mean of {speeds}" if (speeds := speeds_in_words(services)) else ""
    if locked := sum(service["locked"] for service in services):
        return f"{text}. {count(locked, 'service')} {'is' if locked == 1 else 'are'} locked."
    return f"{text}."


def _about_fleet(fleet: list[measures.Deployment]) -> Iterator[str]:
    offered = [one.available for one in fleet]
    text = f"It uses {count(sum(one.ships for one in fleet), 'ship')}"
    if None not in offered:
        text += f" of the {number(sum(filter(None, offered)))} available"
    spent = [one.vessel_class for one in fleet if one.ships == one.available]
    yield f"{text}, with no {listed(spent).replace(' and ', ' or ')} to spare." if spent else f"{text}."
    owned, idle = sum(one.owned for one in fleet), sum(one.idle for one in fleet)
    if owned or idle:
        chartered = sum(one.chartered for one in fleet) or "none"
        sailing = f"{owned} of the {count(owned + idle, 'owned ship')}" if idle else "every owned ship"
        yield f"It sails {sailing}, and charters {chartered}."
    if (best := max(fleet, key=lambda one: one.one_more_ship_usd or 0)).one_more_ship_usd:
        yield f"One more {best.vessel_class} would earn {money(best.one_more_ship_usd)} a week."


def _about_cargo(result: Row, names: Mapping[str, str]) -> str:
    trade, hubs = measures.trade(result), [names[hub.port] for hub in measures.hubs(result)]
    text = f"It carries {trade.carried_share:.1%} of demand."
    if not hubs:
        return text
    where = ("above all at " if hubs[3:] else "at ") + listed(hubs[:3])
    return f"{text} Of that, {trade.transshipped_share:.1%} changes ship, {where}."
