"""A result's cargo in the terminal: what is carried, its transit times and hubs, and what is left behind."""

from collections.abc import Iterator

from lsnd.reports import measures, transit
from lsnd.reports.measures import Row, lot_name
from lsnd.reports.tables import Table
from lsnd.reports.terminal.blocks import Block, Line
from lsnd.reports.terminal.console import plain
from lsnd.reports.wording.text import number, share
from lsnd.text import count

_MOST_ROWS = 5


def cargo_blocks(result: Row, every: bool) -> Iterator[Block]:
    """The largest lanes, hubs, late shipments and unserved lots; or every lane, hub and lot."""
    most = None if every else _MOST_ROWS
    late = _largest_first([shipment for shipment in result["cargo"] if shipment["late"]])
    yield [*_carried(result, late), *_unserved(result)]
    yield _transit_table(result).first(most)
    hubs = [
        (hub.port, number(hub.transferred_teu), number(hub.local_teu), len(hub.services))
        for hub in measures.hubs(result)
    ]
    yield Table(["Hub", "Transfers, TEU", "Local, TEU", "Services"], hubs).first(most)
    if every:
        yield _lot_table(result)
        return
    slow = [
        (
            lot_name(one),
            number(one["teu"]),
            *(_days(one[key]) for key in ("transit_days", "target_transit_days")),
            one["transfers"] or "",
        )
        for one in late
    ]
    yield Table(["Late", "TEU", "Days", "Target", "Transfers"], slow).first(most)
    left = [
        (lot_name(c), number(c["teu"]), transit.why_unserved(c)) for c in _largest_first(result["unserved"])
    ]
    yield Table(["Unserved", "TEU", "Why"], left, (0, 2)).first(most)


def _days(days: float | None, sign: str = "") -> str:
    return "" if days is None else number(days, 1, sign)


def _largest_first(lots: list[Row]) -> list[Row]:
    return sorted(lots, key=lambda lot: -lot["teu"])


def _carried(result: Row, late: list[Row]) -> Iterator[Line]:
    if not (cargo := result["cargo"]):
        return
    trade = measures.trade(result)
    changing = f", and {trade.transshipped_share:.1%} of that changes ship" * bool(trade.transshipped)
    yield f"It carries {trade.carried_share:.1%} of demand{changing}."
    slowest = max(cargo, key=lambda shipment: shipment["transit_days"])
    longest = f"{slowest['transit_days']:.1f} from {slowest['origin']} to {slowest['destination']}"
    yield f"Transit takes {measures.flow(cargo).days:.1f} days on average, and {longest}."
    yield from transit.sentences(result)
    if late:
        teu = number(measures.total_teu(late))
        yield plain(f"{teu} TEU in {count(len(late), 'shipment')} take longer than their target.", "yellow")


def _unserved(result: Row) -> Iterator[Line]:
    for teu, lots, reason in measures.unserved_by_reason(result):
        yield f"Unserved, {reason}: {number(teu)} TEU in {count(lots, 'lot')}."


def _transit_table(result: Row) -> Table:
    lanes = [lane for lane in transit.lanes(result) if lane.teu]
    differs = any(abs(lane.over_today_days or 0) >= 0.05 for lane in lanes)
    rows = [
        (
            lot_name(lane._asdict()),
            number(lane.teu),
            _days(lane.transit_days),
            _days(lane.longest_days) if _days(lane.longest_days) != _days(lane.transit_days) else "",
            _days(lane.target_days),
            _days(lane.limit_days),
            _days(lane.over_promise_days, "+"),
            _days(lane.today_days),
            _days(lane.over_today_days, "+") if differs else "",
            share(lane.transshipped_teu / lane.teu) if lane.transshipped_teu else "",
        )
        for lane in lanes
    ]
    headers = ["\nLane", "\nTEU", "Transit\ndays", "\nLongest", "\nTarget", "\nLimit", "Against\npromise"]
    headers += ["\nToday", "Against\ntoday", "Changes\nship"]
    return Table(headers, rows, spare=("Changes\nship", "\nLongest", "Against\ntoday", "Against\npromise"))


def _lot_table(result: Row) -> Table:
    lots = [(lot, lot["transit_days"], measures.path(result, lot)) for lot in result["cargo"]]
    lots += [(lot, None, f"unserved: {transit.why_unserved(lot)}") for lot in result["unserved"]]
    rows = [
        (lot_name(lot), number(lot["teu"]), _days(days), _days(lot["target_transit_days"]), fate)
        for lot, days, fate in lots
    ]
    headers = ["Lot", "TEU", "Days", "Target", "Services and transfers"]
    return Table(headers, sorted(rows, key=lambda row: row[0]), (0, 4))
