"""A plan's cargo, arranged for tables."""

from collections import defaultdict
from typing import Any, NamedTuple

from lsnd.reports.measures import Row

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_LARGEST = 10


class Transit(NamedTuple):
    teu: float
    days: float  # the mean by TEU, where a lot is split between rides
    late: bool


def clock(hours: float) -> str:
    """The time so many hours after 00:00 on the Monday of week 1."""
    day, hour = divmod(round(hours), 24)
    return f"wk {day // 7 + 1} {_WEEKDAYS[day % 7]} {hour:02}:00"


def transit(result: Row) -> dict[str, Any]:
    """A matrix of days, with its ports in the order called."""
    rides = defaultdict(list)
    for ride in result["cargo"]:
        rides[ride["origin"], ride["destination"]].append(ride)
    cells = {
        pair: Transit(teu, sum(r["teu"] * r["transit_days"] for r in lot) / teu, any(r["late"] for r in lot))
        for pair, lot in rides.items()
        for teu in [sum(ride["teu"] for ride in lot)]
    }
    called = dict.fromkeys(port for service in result["services"] for port in service["rotation"])
    origins, destinations = ({pair[end] for pair in cells} for end in (0, 1))
    return {
        "cells": cells,
        "origins": [port for port in called if port in origins],
        "destinations": [port for port in called if port in destinations],
        "longest": max((cell.days for cell in cells.values()), default=0) or 1,
        "late": any(cell.late for cell in cells.values()),
    }


def unserved(result: Row) -> dict[str, Any]:
    lots = sorted(result["unserved"], key=lambda lot: -lot["teu"])
    reasons: dict[str, list[float]] = defaultdict(list)
    for lot in lots:
        reasons[lot["reason"]].append(lot["teu"])
    teu = sum(lot["teu"] for lot in lots)
    return {
        "teu": teu,
        "share": teu / (teu + result["teu"]) if teu else 0.0,
        "reasons": sorted(((sum(sizes), len(sizes), why) for why, sizes in reasons.items()), reverse=True),
        "largest": lots[:_LARGEST],
        "others": lots[_LARGEST:],
    }
