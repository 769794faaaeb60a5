"""A plan in words."""

from itertools import zip_longest

from lsnd.reports.measures import Row, mean_speed
from lsnd.reports.wording.text import number, sentence
from lsnd.study.plans.designs import calls, fleet_in_words, passages
from lsnd.text import count


def fleet(ships: int | None, vessel_class: str | None) -> str:
    return fleet_in_words(1, ships, vessel_class)


def network_size(services: list[Row]) -> str:
    if not services:
        return "no services"
    return f"{count(len(services), 'service')} with {count(sum(one['ships'] for one in services), 'ship')}"


def service_or_network(services: int) -> str:
    return "service" if services == 1 else "network"


def calls_and_passages(service: Row) -> str:
    """Such as "SGSIN (suez) NLRTM (cape)": each call, and the name of the passage after it that has one."""
    legs = zip_longest(calls(service), passages(service) or ())
    return " ".join(f"{port} ({name})" if name and name != "direct" else port for port, name in legs)


def knots(services: list[Row]) -> str:
    """Such as "10.3/11.3", in ECAs and outside, with a dash for a zone that is never sailed."""
    return "/".join(number(mean_speed(services, zone), 1) for zone in ("eca", "open"))


def speeds_in_words(services: list[Row]) -> str:
    """Their mean speed in each zone that they sail in."""
    zones = {"open": "on the open sea", "eca": "in emission control areas (ECAs)"}
    speeds = {where: mean_speed(services, zone) for zone, where in zones.items()}
    return " and ".join(f"{speed:.1f} knots {where}" for where, speed in speeds.items() if speed)


def service_in_words(service: Row) -> str:
    """Its ships, and their speed in each zone that they sail in."""
    eca_kn, open_kn = (mean_speed([service], zone) for zone in ("eca", "open"))
    speeds = [f"{eca_kn:.3f} kn in ECAs"] if eca_kn else []
    speeds += [f"{open_kn:.3f} kn" + " outside" * bool(eca_kn)] if open_kn else []
    sailed = [
        (zone, leg) for leg in service.get("legs", ()) for zone in ("eca", "open") if leg.get(f"{zone}_nm")
    ]
    varies = len({(zone, round(leg[f"speed_{zone}_kn"] or 0, 2)) for zone, leg in sailed}) > len(speeds)
    at = "at a mean of" if varies else "at"
    return f"{fleet(service['ships'], service['vessel_class'])} {at} {' and '.join(speeds)}"


def was_given(result: Row) -> bool:
    """Whether the user gave the plan, to be priced."""
    services = result["services"]
    return "chosen" in services[0] if services else bool(result["stop_reason"] == "exact")


def stopped_early(result: Row) -> str | None:
    if result["stop_reason"] == "interrupted":
        return "The search was interrupted, and this is the best that it had found."
    return None


def plan_warnings(result: Row) -> list[str]:
    return [f"{sentence(warning).removesuffix('.')}." for warning in result["plan_warnings"]]
