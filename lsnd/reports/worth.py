"""What contracts cost, and what cargo and slots are worth, in words and tables for every kind of report."""

from collections.abc import Mapping

from lsnd.reports.measures import Row, lot_name
from lsnd.reports.tables import Table
from lsnd.reports.wording.text import number
from lsnd.text import count

CONTRACT_METHOD = "The last TEU's cost is what a TEU less of the contract would earn, with the design held."
SHIP_METHOD = (
    "One more ship would be chartered, and sail the same rotations. It earns 0 where none is wanted."
)


def contracts(result: Row) -> list[Row]:
    """The dearest first."""
    return sorted(result["contracts"], key=lambda lot: (-(lot["cost_usd_per_teu"] or 0), -lot["min_teu"]))


def contracts_sentence(result: Row, names: Mapping[str, str] | None = None) -> str:
    if not (lots := contracts(result)):
        return ""
    teu = number(sum(lot["min_teu"] for lot in lots))
    text = f"The plan meets {count(len(lots), 'contract')}, for {teu} TEU a week."
    if not (binding := [lot for lot in lots if lot["cost_usd_per_teu"]]):
        free = f" {'No contract binds' if lots[1:] else 'It does not bind'}, so the last TEU costs nothing."
        return text + free * (lots[0]["cost_usd_per_teu"] is not None)
    dearest = binding[0]
    ends = _between(dearest["origin"], dearest["destination"], names)
    last = f"the last TEU {ends} costs USD {number(dearest['cost_usd_per_teu'])}"
    if binding[1:]:
        return f"{text} Of the {len(binding):,} that bind, {last}, which is the most."
    return f"{text} {'One' if lots[1:] else 'It'} binds: {last}."


def contract_table(result: Row) -> Table:
    rows = [
        (lot_name(one), *(number(one[key]) for key in ("min_teu", "teu", "cost_usd_per_teu")))
        for one in contracts(result)
    ]
    return Table(["\nContract", "Minimum\nTEU", "Carried\nTEU", "Last TEU\ncosts, USD"], rows)


def slots(result: Row) -> list[Row]:
    """The most valuable first."""
    return sorted(result["slot_values"] or (), key=lambda leg: -leg["slot_usd"])


def slots_sentence(result: Row, names: Mapping[str, str] | None = None) -> str:
    if not (full := slots(result)):
        return "No leg is full." if result["slot_values"] is not None and result["services"] else ""
    text = f"{count(len(full), 'leg')} {'are' if full[1:] else 'is'} full."
    if not (best := full[0])["slot_usd"]:
        return f"{text} One more slot on a single leg would earn nothing."
    ends, most = _between(best["port"], best["next_port"], names), ", which is the most" * bool(full[1:])
    return f"{text} One more slot {ends} would earn USD {number(best['slot_usd'])} a week{most}."


def slot_table(result: Row) -> Table:
    rows = [
        (
            f"{leg['port']}–{leg['next_port']}",
            leg["service"] if result["services"][1:] else "",
            number(leg["slot_usd"]),
        )
        for leg in slots(result)
    ]
    return Table(["\nFull leg", "\nService", "A slot earns\nUSD/week"], rows)


def lanes(result: Row) -> list[Row]:
    """Those on which some rate would pay, the largest first."""
    open_lanes = (lane for lane in result["break_even"] or () if lane["break_even_usd_per_teu"] is not None)
    return sorted(open_lanes, key=lambda lane: -lane["offered_teu"])


def lane_method(result: Row) -> str:
    transfers = " transfers," * bool(result["transshipped_teu"])
    text = (
        f"One more TEU pays above its break-even rate, which covers its handling,{transfers} lateness and "
        "port time, and the cargo that it displaces. The design and timetable are held."
    )
    booked = " A lot with a rejection charge is worth carrying at that much less, as it saves the charge."
    return text + booked * _has_rejection(result)


def lane_table(result: Row) -> Table:
    columns = {"Offered\nTEU": "offered_teu", "Carried\nTEU": "teu", "Rate\nUSD/TEU": "rate_usd_per_teu"}
    columns |= {"Rejection\nUSD/TEU": "rejection_usd_per_teu"} if _has_rejection(result) else {}
    columns |= {"Break-even\nUSD/TEU": "break_even_usd_per_teu"}
    rows = [(lot_name(lane), *(number(lane[key]) for key in columns.values())) for lane in lanes(result)]
    return Table(["\nLane", *columns], rows)


def _has_rejection(result: Row) -> bool:
    return any(lane["rejection_usd_per_teu"] for lane in result["break_even"] or ())


def _between(start: str, end: str, names: Mapping[str, str] | None) -> str:
    return f"from {names[start]} to {names[end]}" if names else f"from {start} to {end}"
