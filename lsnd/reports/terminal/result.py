"""One result, explained: what to sail, what it earns, and what it leaves behind."""

from rich.console import Console

from lsnd.reports.measures import Row
from lsnd.reports.terminal import result_parts as parts
from lsnd.reports.terminal.console import plain, table
from lsnd.reports.terminal.result_network import print_network
from lsnd.reports.wording.text import number


def print_result(out: Console, result: Row, every_lot: bool = False) -> None:
    reused = f", reused from run {result['reused_from']}" if result["reused_from"] else ""
    out.print(plain(f"Run {result['run_id']}, scenario {result['name']}: {result['status']}{reused}", "bold"))
    if result["profit_usd"] is None:
        out.print(plain(f"There is no plan: {result['error']}.", "red"))
        return
    out.print()
    (print_network if result["is_network"] else _print_service)(out, result, every_lot)


def _print_service(out: Console, result: Row, every_lot: bool) -> None:
    (service,) = result["services"]
    _print_headline(out, result, service)
    for shown in (
        parts.profit_table(result),
        parts.timetable(service),
        *([parts.emissions(service)] if every_lot else []),
    ):
        out.print()
        out.print(shown)
    out.print()
    parts.print_transit(out, result)
    parts.print_unserved(out, result)
    if every_lot:
        out.print()
        _print_lots(out, result)
    else:
        command = f"lsnd show {result['run_id'][:8]} --all"
        out.print(plain(f"`{command}` lists every lot, and emissions by leg and zone.", "dim"))


def _print_headline(out: Console, result: Row, service: Row) -> None:
    speeds = f"{service['speed_eca_kn']:.3f} kn in ECAs and {service['speed_open_kn']:.3f} kn outside"
    out.print(plain(f"Sail {service['ships']} × {service['vessel_class']} at {speeds}:"))
    out.print(plain(f"  {' '.join(service['rotation'])}", "cyan"))
    if chosen := service.get("chosen"):
        out.print(f"Chosen for it: {', '.join(parts.CHOICE_NAMES[choice] for choice in chosen)} and cargo.")
    today = result["today"]["services"] if result["today"] else []
    fleet = " and ".join(f"{one['ships']} × {one['vessel_class']}" for one in today)
    parts.print_week(out, result, f"service ({fleet})")
    if result["profit_usd"] < 0:
        loss = "No service earns money here; this one loses least."
        out.print(plain(loss if parts.searched(result) else "It loses money.", "yellow"))


def _print_lots(out: Console, result: Row) -> None:
    rows = [
        (c["origin"], c["destination"], number(c["teu"]), number(c["transit_days"], 1), "late" * c["late"])
        for c in result["cargo"]
    ]
    rows += [
        (lot["origin"], lot["destination"], number(lot["teu"]), "", f"unserved: {lot['reason']}")
        for lot in result["unserved"]
    ]
    out.print(table(["From", "To", "TEU", "Days", ""], sorted(rows, key=lambda row: row[:2]), left=(0, 1, 4)))
