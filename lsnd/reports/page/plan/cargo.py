"""A plan's cargo, arranged for tables: by port, by pair of ports, by shipment, and what is left behind."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from lsnd.reports.measures import Row, flows, path, traffic
from lsnd.reports.page.tables import Column, Table, sortable
from lsnd.reports.transit import why_unserved

MOST_LOTS = 20_000  # in each table, which keeps the page's size bounded
MOST_MATRIX_PORTS = 30  # on each side; more would not fit a sheet of paper


def port_table(result: Row, names: Mapping[str, str]) -> Table:
    calling = (
        Column("Services", lambda call: len(call.services), 0),
        Column("Which", lambda call: " ".join(f"#{at}" for at in call.services)),
    )
    return sortable(
        traffic(result),
        Column("Port", lambda call: names[call.port]),
        Column("Code", lambda call: call.port),
        Column("Transfers\nTEU/week", lambda call: call.transferred_teu, 0, optional=True),
        Column("Local\nTEU/week", lambda call: call.local_teu, 0),
        *(calling if result["services"][1:] else ()),
    )


def transit_matrix(result: Row) -> dict[str, Any]:
    """The days between the busiest origins and destinations, which are in the order called."""
    lanes = flows(result, "origin", "destination")
    called = dict.fromkeys(port for service in result["services"] for port in service["rotation"])

    def busiest(end: int) -> list[str]:
        teu: Counter[str] = Counter()
        for lane, flow in lanes.items():
            teu[lane[end]] += round(flow.teu)
        top = dict(teu.most_common(MOST_MATRIX_PORTS))
        return [port for port in called if port in top]

    origins, destinations = busiest(0), busiest(1)
    cells = {lane: flow for lane, flow in lanes.items() if lane[0] in origins and lane[1] in destinations}
    return {
        "cells": cells,
        "origins": origins,
        "destinations": destinations,
        "cut": len(cells) < len(lanes),
        "longest": max((cell.days for cell in cells.values()), default=0) or 1,
        "late": any(cell.late for cell in cells.values()),
    }


def shipment_table(result: Row, names: Mapping[str, str]) -> Table:
    return _lot_table(
        result["cargo"],
        names,
        Column("Days", lambda lot: lot["transit_days"], 1),
        Column("Target", lambda lot: lot["target_transit_days"], 1, optional=True),
        Column("Transfers", lambda lot: lot["transfers"], 0, optional=True),
        Column("Path", lambda lot: path(result, lot, names)),
    )


def unserved_table(result: Row, names: Mapping[str, str]) -> Table:
    return _lot_table(result["unserved"], names, Column("Why", why_unserved))


def _lot_table(lots: list[Row], names: Mapping[str, str], *columns: Column) -> Table:
    return sortable(
        sorted(lots, key=lambda lot: -lot["teu"])[:MOST_LOTS],
        Column("From", lambda lot: names[lot["origin"]]),
        Column("To", lambda lot: names[lot["destination"]]),
        Column("Lot", lambda lot: lot["lot"], optional=True),
        Column("TEU", lambda lot: lot["teu"], 0),
        *columns,
    )
