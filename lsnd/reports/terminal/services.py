"""A result's services in the terminal: an overview, the fleet, and each one's timetable and emissions."""

from collections.abc import Iterator
from itertools import accumulate

from lsnd.reports import measures
from lsnd.reports.measures import Row
from lsnd.reports.tables import Table
from lsnd.reports.terminal.console import plain
from lsnd.reports.timetable import timetable
from lsnd.reports.wording.plans import network_size, service_in_words
from lsnd.reports.wording.text import NOTHING, number, share

_MOST_SERVICES = 12
_MOST_LINES = 50  # of the overview and the timetables together
_OVERVIEW_LINES, _HEADING_LINES = 2, 5  # for a service, whose rotation may fold; above a timetable's calls
_ZONES = {"open": ("open",), "ECA": ("eca",), "aux": ("aux", "idle")}  # Idle fuel counts as auxiliary.
_EMISSIONS = {"fuel": ("Fuel", 1), "co2": ("CO2", 1), "so2": ("SO2", 2)}  # heading and decimals


def service_table(services: list[Row], every: bool) -> Table:
    shown = sorted(_dearest_first(services)[: None if every else _MOST_SERVICES])
    rows = [
        (
            f"{at}{'*' * service['locked']}",
            service["vessel_class"],
            service["ships"],
            "/".join(number(measures.mean_speed([service], zone), 1) for zone in ("eca", "open")),
            share(measures.utilisation(service)),
            number(service["cost_usd"]),
            plain(" ".join(service["rotation"]), "cyan"),
        )
        for at, service in enumerate(services)
        if at in shown
    ]
    notes = ["* Locked in the case."] if any(services[at]["locked"] for at in shown) else []
    if rest := [service for at, service in enumerate(services) if at not in shown]:
        cost = number(sum(service["cost_usd"] for service in rest))
        notes.append(f"Not shown: the smallest {network_size(rest)}, costing {cost} USD.")
    headers = ["\n#", "\nClass", "\nShips", "Knots\nECA/open", "\nFull", "Cost\nUSD/week", "\nRotation"]
    return Table(headers, rows, (0, 1, 6), note=" ".join(notes))


def fleet_table(result: Row) -> Table:
    """Empty where it would only repeat the services: no class is owned or limited, or sails more than one."""
    fleet, owns = measures.fleet(result), measures.owns_ships(result)
    rows = [
        (
            one.vessel_class,
            one.services,
            one.ships,
            *(ships if owns else "" for ships in (one.owned, one.chartered, one.idle)),
            "any" if one.available is None else one.available,
            share(one.utilisation) if one.ships else NOTHING,
            "" if one.one_more_ship_usd is None else number(one.one_more_ship_usd),
        )
        for one in fleet
    ]
    adds = owns or any(one.available is not None or one.services > 1 for one in fleet)
    headers = [
        "\nFleet",
        "\nServices",
        "\nShips",
        "Owned\nsailing",
        "\nChartered",
        "Owned\nidle",
        "\nAvailable",
    ]
    headers += ["\nFull", "One more\nearns, USD"]
    return Table(headers, rows if adds else [], spare=("\nServices", "\nFull"))


def timetables(services: list[Row], every: bool) -> Iterator[Table]:
    """Those of the dearest services, as far as there is room; or every one, each with its emissions."""
    order, room = _dearest_first(services), _MOST_LINES - _OVERVIEW_LINES * len(services)
    needed = accumulate(_HEADING_LINES + len(services[at]["legs"]) for at in order)
    for at in sorted(at for at, lines in zip(order, needed, strict=True) if every or lines <= room):
        yield _timetable(services[at])._replace(title=f"Service {at}: {service_in_words(services[at])}")
        if every:
            yield _emissions(services[at])


def _dearest_first(services: list[Row]) -> list[int]:
    return sorted(range(len(services)), key=lambda at: -services[at]["cost_usd"])


def _timetable(service: Row) -> Table:
    columns = timetable(service)
    headers = [f"{one.heading}\n{one.unit}" if one.unit else f"\n{one.heading}" for one, _ in columns]
    rows = zip(service["rotation"], *(cells for _, cells in columns), strict=True)
    words = [at for at, (column, _) in enumerate(columns, 1) if column.text]
    minor = [header for header, (column, _) in zip(headers, columns, strict=True) if column.minor]
    return Table(["\nPort", *headers], list(rows), (0, *words), spare=minor[::-1])


def _emissions(service: Row) -> Table:
    rows = [
        (
            f"{leg['port']}–{leg['next_port']}",
            *(
                number(sum(leg[f"{part}_{what}_t"] for part in parts), decimals)
                for what, (_, decimals) in _EMISSIONS.items()
                for parts in _ZONES.values()
            ),
        )
        for leg in service["legs"]
    ]
    headers = [f"{heading}\n{zone}" for heading, _ in _EMISSIONS.values() for zone in _ZONES]
    return Table(["Tonnes\non leg", *headers], rows)
