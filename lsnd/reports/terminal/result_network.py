"""A network's result in the terminal. However large it is, only `--all` fills more than a screen or two."""

import shlex
from collections.abc import Sequence

from rich.console import Console

from lsnd.reports import measures as network
from lsnd.reports.measures import Row
from lsnd.reports.terminal import result_parts as parts
from lsnd.reports.terminal.console import plain, print_long, table
from lsnd.reports.wording.plans import network_size, stopped_early, was_given
from lsnd.reports.wording.text import NOTHING, listed, number, share
from lsnd.study.plans.designs import describe
from lsnd.text import count

MOST_SERVICES = 20
_MOST_HUBS = _MOST_LOTS = 5


def print_network(out: Console, result: Row, every: bool) -> None:
    services = result["services"]
    _print_headline(out, result)
    if services:
        _print_services(out, services, every)
        _print_fleet(out, result)
    out.print()
    out.print(parts.profit_table(result))
    _print_cargo(out, result, every)
    if every or len(services) == 1:
        for at, service in enumerate(services):
            _print_legs(out, at, service, every)
    out.print()
    if every:
        _print_lots(out, result)
    else:
        scenario = f" --scenario {shlex.quote(result['name'])}" * (result["name"] != "base")
        run = result["run_id"][:8]
        out.print(plain(f"`lsnd show {run}{scenario} --all` lists every service, leg, hub and lot.", "dim"))
        out.print(plain(f"`lsnd report {run}{scenario}` draws the network on a map.", "dim"))


def _print_headline(out: Console, result: Row) -> None:
    services, today = result["services"], result["today"]
    if services:
        out.print(plain(f"Sail {describe(services)}."))
    else:
        out.print("Sail nothing." if was_given(result) else "Sail nothing: no service found pays its way.")
    if chosen := [
        n for key, n in parts.CHOICE_NAMES.items() if any(key in s.get("chosen", ()) for s in services)
    ]:
        out.print(f"Chosen where left open: {listed([*chosen, 'cargo'])}.")
    parts.print_week(out, result, f"network ({count(len(today['services']), 'service')})" if today else "")
    if services and result["profit_usd"] < 0:
        out.print(plain("It loses money.", "yellow"))
    if stopped := stopped_early(result):
        out.print(plain(stopped, "yellow"))


def _print_services(out: Console, services: list[Row], every: bool) -> None:
    dearest = sorted(range(len(services)), key=lambda at: -services[at]["cost_usd"])
    shown = sorted(dearest if every else dearest[:MOST_SERVICES])
    rows = [
        (
            f"{at}{'*' * service['locked']}",
            service["vessel_class"],
            service["ships"],
            f"{service['speed_eca_kn']:.1f}/{service['speed_open_kn']:.1f}",
            share(network.utilisation(service)),
            number(service["cost_usd"]),
            plain(" ".join(service["rotation"]), "cyan"),
        )
        for at in shown
        for service in [services[at]]
    ]
    headers = ["\n#", "\nClass", "\nShips", "Knots\nECA/open", "\nFull", "Cost\nUSD/week", "\nRotation"]
    out.print()
    out.print(table(headers, rows, left=(0, 1, 6)))
    if rest := [services[at] for at in dearest[len(shown) :]]:
        cost = number(sum(service["cost_usd"] for service in rest))
        out.print(f"Not shown: the smallest {network_size(rest)}, costing {cost} USD.")
    if any(services[at]["locked"] for at in shown):
        out.print(plain("* Locked in the case.", "dim"))


def _print_fleet(out: Console, result: Row) -> None:
    rows = [
        (
            name,
            services,
            ships,
            "any" if available is None else available,
            share(load) if services else NOTHING,
        )
        for name, services, ships, available, load in network.fleet(result)
    ]
    out.print()
    out.print(table(["Fleet", "Services", "Ships", "Available", "Full"], rows))


def _print_cargo(out: Console, result: Row, every: bool) -> None:
    trade, hubs = network.trade(result), network.hubs(result)
    out.print()
    if trade.carried:
        changing = f"{trade.transshipped_share:.1%}" if hubs else "none"
        out.print(f"It carries {trade.carried_share:.1%} of demand, and {changing} of that changes ship.")
    parts.print_transit(out, result)
    parts.print_unserved(out, result)
    rows = [(hub.port, number(hub.transferred_teu), number(hub.local_teu), len(hub.services)) for hub in hubs]
    headers = ["Hub", "Transfers, TEU", "Local, TEU", "Services"]
    _print_first(out, headers, rows, len(rows) if every else _MOST_HUBS, "hub")
    if every:
        return
    late = sorted((lot for lot in result["cargo"] if lot["late"]), key=lambda lot: -lot["teu"])
    _print_first(
        out,
        ["Late", "TEU", "Days", "Transfers"],
        [(network.lot_name(c), number(c["teu"]), number(c["transit_days"], 1), c["transfers"]) for c in late],
        _MOST_LOTS,
        "shipment",
    )
    unserved = sorted(result["unserved"], key=lambda lot: -lot["teu"])
    _print_first(
        out,
        ["Unserved", "TEU", "Why"],
        [(network.lot_name(lot), number(lot["teu"]), lot["reason"]) for lot in unserved],
        _MOST_LOTS,
        "lot",
    )


def _print_first(
    out: Console, headers: list[str], rows: Sequence[Sequence[object]], most: int, noun: str
) -> None:
    if rows:
        out.print()
        out.print(
            table(headers, rows[:most], [at for at, name in enumerate(headers) if not at or name == "Why"])
        )
    if rows[most:]:
        out.print(plain(f"and {count(len(rows) - most, f'smaller {noun}')}", "dim"))


def _print_legs(out: Console, at: int, service: Row, every: bool) -> None:
    out.print()
    out.print(plain(f"Service {at}: {service['ships']} × {service['vessel_class']}", "bold"))
    out.print(parts.timetable(service))
    for leg in service["legs"]:
        if leg["canals"]:
            canals = listed(leg["canals"].title().split())
            out.print(
                plain(f"{leg['port']}–{leg['next_port']} pays {number(leg['canal_usd'])} USD for {canals}.")
            )
    if every:
        out.print()
        out.print(parts.emissions(service))


def _print_lots(out: Console, result: Row) -> None:
    rows = [
        (network.lot_name(lot), number(lot["teu"]), number(lot["transit_days"], 1), network.path(result, lot))
        for lot in result["cargo"]
    ]
    rows += [
        (network.lot_name(lot), number(lot["teu"]), "", f"unserved: {lot['reason']}")
        for lot in result["unserved"]
    ]
    headers = ["Lot", "TEU", "Days", "Services and transfers"]
    print_long(out, headers, sorted(rows, key=lambda row: row[0]), left=(0, 3))
