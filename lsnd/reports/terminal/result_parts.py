"""The tables and sentences that the terminal shows of one service and of a network alike."""

from collections import defaultdict

from rich.console import Console
from rich.table import Table

from lsnd.reports.measures import Row, tonnes
from lsnd.reports.terminal.console import plain, table
from lsnd.reports.wording.plans import was_given
from lsnd.reports.wording.profit import LINE_NAMES, profit_lines
from lsnd.reports.wording.text import gap_pct, number
from lsnd.text import count

CHOICE_NAMES = {
    "vessel_class": "class",
    "ships": "ships",
    "speed_eca_kn": "ECA speed",
    "speed_open_kn": "open-sea speed",
}


def print_week(out: Console, result: Row, today_is: str) -> None:
    """The totals, against today's and against what is proven."""
    profit, today = result["profit_usd"], result["today"]
    out.print(
        f"A week: {number(profit, 2)} USD profit, {number(result['teu'])} TEU, "
        f"{number(result['co2_t'])} t CO2, {number(result['so2_t'], 1)} t SO2."
    )
    if today:
        gain, more = profit - today["profit_usd"], result["co2_t"] - today["co2_t"]
        change = f"{number(gain, sign='+')} USD, {number(more, sign='+')} t CO2"
        out.print(plain(f"Against today's {today_is}: {change}."))
    if result["bound_usd"] is not None and searched(result):
        gap = gap_pct(profit, result["bound_usd"])
        out.print(
            f"Proven: no plan earns more than {number(result['bound_usd'], 2)} USD, a gap of {gap:.3f}%."
        )


def searched(result: Row) -> bool:
    """Otherwise the rotations were the user's or today's, and nothing can be said of others."""
    return not (was_given(result) or result["stop_reason"] == "exact")


def profit_table(result: Row) -> Table:
    lines = [
        (LINE_NAMES.get(line, line), number(usd))
        for line, usd in profit_lines(result).items()
        if usd or result["services"]
    ]
    total = plain("Profit", "bold"), plain(number(result["profit_usd"]), "bold")
    return table(["", "USD/week"], [*lines, total])


def timetable(service: Row) -> Table:
    headers = [
        "\nPort",
        "Arrive\nday",
        "Leave\nday",
        "Off\nTEU",
        "On\nTEU",
        "Aboard\nTEU",
        "\nFull",
        "Next\nnm",
        "In ECA\nnm",
        "Fuel\nt",
        "CO2\nt",
    ]
    rows = [
        (
            leg["port"],
            number(leg["arrival_h"] / 24, 1),
            number(leg["departure_h"] / 24, 1),
            *(number(leg[key]) for key in ("discharged_teu", "loaded_teu", "aboard_teu")),
            f"{leg['aboard_teu'] / service['capacity_teu']:.0%}",
            number(leg["open_nm"] + leg["eca_nm"]),
            number(leg["eca_nm"]),
            *(number(tonnes(leg, what)) for what in ("fuel", "co2")),
        )
        for leg in service["legs"]
    ]
    return table(headers, rows)


def emissions(service: Row) -> Table:
    """Idle fuel is treated like auxiliary fuel, and is counted with it."""
    zones = {"open": ("open",), "ECA": ("eca",), "aux": ("aux", "idle")}
    measures = {"fuel": "Fuel", "co2": "CO2", "so2": "SO2"}
    keys = [(zone, what) for what in measures for zone in zones]
    rows = [
        (
            f"{leg['port']}–{leg['next_port']}",
            *(
                number(sum(leg[f"{part}_{what}_t"] for part in zones[zone]), 2 if what == "so2" else 1)
                for zone, what in keys
            ),
        )
        for leg in service["legs"]
    ]
    return table(["Tonnes\non leg", *(f"{measures[what]}\n{zone}" for zone, what in keys)], rows)


def print_transit(out: Console, result: Row) -> None:
    cargo = result["cargo"]
    if cargo:
        mean = sum(lot["teu"] * lot["transit_days"] for lot in cargo) / result["teu"]
        slowest = max(cargo, key=lambda lot: lot["transit_days"])
        longest = f"{slowest['transit_days']:.1f} from {slowest['origin']} to {slowest['destination']}"
        out.print(plain(f"Transit takes {mean:.1f} days on average, and {longest}."))
    if late := [lot for lot in cargo if lot["late"]]:
        teu = number(sum(lot["teu"] for lot in late))
        out.print(
            plain(f"{teu} TEU in {count(len(late), 'shipment')} take longer than their target.", "yellow")
        )


def print_unserved(out: Console, result: Row) -> None:
    by_reason = defaultdict(list)
    for lot in result["unserved"]:
        by_reason[lot["reason"]].append(lot["teu"])
    for reason, amounts in by_reason.items():
        out.print(f"Unserved, {reason}: {number(sum(amounts))} TEU in {count(len(amounts), 'lot')}.")
