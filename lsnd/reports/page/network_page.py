"""The part of the page about one network."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import accumulate, pairwise
from typing import Any

from lsnd.reports import measures as network
from lsnd.reports.measures import Row
from lsnd.reports.page.network_map import colours, network_map
from lsnd.reports.page.sea_map import Port
from lsnd.reports.wording.profit import profit_lines
from lsnd.reports.wording.text import listed, number, share
from lsnd.study.plans.designs import describe, named_identity
from lsnd.text import count
from lsnd_core.model.problem import Problem
from lsnd_core.solution import Priced

MOST_LOTS = 20_000  # in each table, which keeps the page's size bounded


def network_section(
    result: Row, problem: Problem, ports: Mapping[str, Port], today: Priced | None
) -> dict[str, Any]:
    """`today` is None if the result is today's network, or there is none."""
    names, traffic = {code: port.name for code, port in ports.items()}, network.traffic(result)
    hubs, kept = [port for port in traffic if port.transferred_teu], _kept(result)
    return {
        "map": network_map(ports, result["services"], _charted(problem, today) if today else (), traffic),
        "colours": colours(result["services"]),
        "brief": list(_brief(result, problem, [names[hub.port] for hub in hubs], kept)),
        "kept": kept if today else [],
        "steps": _steps(list(profit_lines(result).values())),
        "hubs": hubs,
        "ports": [
            [
                names[port],
                port,
                round(moved),
                round(local),
                len(calling),
                " ".join(f"#{at}" for at in calling),
            ]
            for port, calling, moved, local in traffic
        ],
        "by_transfers": _by_transfers(result["cargo"]),
        "shipments": [
            [
                *_lot(lot, names),
                round(lot["transit_days"], 1),
                lot["transfers"],
                network.path(result, lot, names),
            ]
            for lot in _largest(result["cargo"])
        ],
        "left": [[*_lot(lot, names), lot["reason"]] for lot in _largest(result["unserved"])],
    }


def _brief(result: Row, problem: Problem, hubs: list[str], kept: list[int]) -> Iterator[tuple[str, str, str]]:
    """Topics, each with the section that says more, if there is one, and its text."""
    services, trade = result["services"], network.trade(result)
    if services:
        yield "The network", "services", _about_services(services)
        yield "Fleet", "fleet", _about_fleet(network.fleet(result))
    if trade.carried:
        where = ("above all at " if hubs[3:] else "at ") + listed(hubs[:3]) if hubs else ""
        changing = f"{trade.transshipped_share:.1%} changes ship, {where}" if hubs else "none changes ship"
        yield "Cargo", "cargo", f"It carries {trade.carried_share:.1%} of demand. Of that, {changing}."
    yield "Today", "", _about_today(result, bool(problem.today), len(kept))


def _about_services(services: list[Row]) -> str:
    zones = {"open": "on the open sea", "eca": "in emission control areas (ECAs)"}
    speeds = [
        f"{knots:.1f} knots {where}"
        for zone, where in zones.items()
        if (knots := network.mean_speed(services, zone))
    ]
    text = f"Its ships sail {share(network.utilisation(*services))} full"
    text += f", at a mean of {listed(speeds)}" if speeds else ""
    if locked := sum(service["locked"] for service in services):
        return f"{text}. {count(locked, 'service')} {'is' if locked == 1 else 'are'} locked."
    return f"{text}."


def _about_fleet(fleet: list[network.Deployment]) -> str:
    ships = sum(one.ships for one in fleet)
    offered = [one.available for one in fleet]
    text = f"It uses {count(ships, 'ship')}"
    if None not in offered:
        text += f" of the {number(sum(filter(None, offered)))} available"
    spent = [one.vessel_class for one in fleet if one.ships == one.available]
    return f"{text}, with no {listed(spent).replace(' and ', ' or ')} to spare." if spent else f"{text}."


def _about_today(result: Row, has_today: bool, kept: int) -> str:
    if not result["today"]:
        if has_today:
            return "Today's network cannot be sailed in this scenario."
        return "The case lists no present services to compare with."
    today, new = result["today"]["services"], len(result["services"]) - kept
    if kept == len(today) and not new:
        return "These are today's rotations and classes."
    return (
        f"{describe(today)}, priced under the same assumptions, with the best choice of whatever the case "
        f"leaves open. By rotation and class, this plan keeps {kept or 'none'} of them, "
        f"drops {len(today) - kept or 'none'} and adds {new or 'none'}."
    )


def _kept(result: Row) -> list[int]:
    """The services whose rotation and class are sailed today."""
    spare = Counter(named_identity(result["today"]["services"] if result["today"] else []))
    kept = []
    for at, service in enumerate(result["services"]):
        (which,) = named_identity([service])
        if spare[which]:
            spare[which] -= 1
            kept.append(at)
    return kept


def _charted(problem: Problem, priced: Priced) -> list[Row]:
    """Its services, with as much of a result's as the map reads."""
    return [
        {
            "rotation": calls,
            "legs": [
                leg._asdict() | {"port": port, "next_port": onward}
                for leg, (port, onward) in zip(legs, pairwise([*calls, calls[0]]), strict=True)
            ],
        }
        for service, legs in zip(priced.plan.services, priced.statement.legs, strict=True)
        for calls in [[problem.ports[port] for port in service.rotation]]
    ]


def _steps(amounts: list[float]) -> list[tuple[float, float]]:
    """Where each bar of a waterfall starts and how wide it is, in percent. The last is their sum."""
    levels = [0.0, *accumulate(amounts)]
    low, span = min(levels), max(levels) - min(levels) or 1
    bars = [*pairwise(levels), (0.0, levels[-1])]
    return [(round(100 * (min(a, b) - low) / span, 1), round(100 * abs(b - a) / span, 1)) for a, b in bars]


def _by_transfers(cargo: list[Row]) -> list[tuple[int, float, float]]:
    """The TEU that make each number of transfers, and their mean days."""
    groups = defaultdict(list)
    for lot in cargo:
        groups[lot["transfers"]].append(lot)
    return [
        (transfers, teu, sum(lot["teu"] * lot["transit_days"] for lot in lots) / teu)
        for transfers, lots in sorted(groups.items())
        for teu in [sum(lot["teu"] for lot in lots)]
    ]


def _largest(lots: list[Row]) -> list[Row]:
    return sorted(lots, key=lambda lot: -lot["teu"])[:MOST_LOTS]


def _lot(lot: Row, names: Mapping[str, str]) -> tuple[str, str, int]:
    own = f" ({lot['lot']})" if lot["lot"] else ""
    return names[lot["origin"]], names[lot["destination"]] + own, round(lot["teu"])
