"""A result's cargo in the terminal: what is carried, its transit times and hubs, and what is left behind."""

from collections.abc import Iterator

from lsnd.reports import measures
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
    slow = [(lot_name(c), number(c["teu"]), number(c["transit_days"], 1), c["transfers"] or "") for c in late]
    yield Table(["Late", "TEU", "Days", "Transfers"], slow).first(most)
    left = [(lot_name(lot), number(lot["teu"]), lot["reason"]) for lot in _largest_first(result["unserved"])]
    yield Table(["Unserved", "TEU", "Why"], left, (0, 2)).first(most)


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
    if late:
        teu = number(measures.total_teu(late))
        yield plain(f"{teu} TEU in {count(len(late), 'shipment')} take longer than their target.", "yellow")


def _unserved(result: Row) -> Iterator[Line]:
    for teu, lots, reason in measures.unserved_by_reason(result):
        yield f"Unserved, {reason}: {number(teu)} TEU in {count(lots, 'lot')}."


def _transit_table(result: Row) -> Table:
    lanes = measures.flows(result, "origin", "destination")
    rows = [
        (
            f"{origin}–{destination}",
            number(lane.teu),
            number(lane.days, 1),
            number(lane.longest_days, 1) if lane.longest_days >= lane.days + 0.05 else "",
            share(lane.transshipped_teu / lane.teu) if lane.transshipped_teu else "",
        )
        for (origin, destination), lane in sorted(lanes.items(), key=lambda item: -item[1].teu)
    ]
    return Table(["Lane", "TEU", "Transit days", "Longest", "Changes ship"], rows)


def _lot_table(result: Row) -> Table:
    rows = [
        (lot_name(lot), number(lot["teu"]), number(lot["transit_days"], 1), measures.path(result, lot))
        for lot in result["cargo"]
    ]
    rows += [
        (lot_name(lot), number(lot["teu"]), "", f"unserved: {lot['reason']}") for lot in result["unserved"]
    ]
    return Table(
        ["Lot", "TEU", "Days", "Services and transfers"], sorted(rows, key=lambda row: row[0]), (0, 3)
    )
