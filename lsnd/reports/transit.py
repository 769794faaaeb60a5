"""Each lane's transit days against its promise and against today, for the terminal, page and workbook."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lsnd.reports.measures import Row, flow, total_teu
from lsnd.reports.wording.text import number


class Lane(NamedTuple):
    """The lots between two ports that have the same promise. A figure is None where there is none."""

    origin: str
    destination: str
    lot: str | None  # their names, if other lots between these ports have another promise
    teu: float  # carried
    unserved_teu: float
    transshipped_teu: float
    late_teu: float
    transit_days: float | None  # the mean by TEU
    longest_days: float | None
    target_days: float | None
    limit_days: float | None
    over_promise_days: float | None  # the mean less the target or the limit, whichever is tighter
    today_days: float | None  # for the same lots, if today's services carry them
    over_today_days: float | None
    fastest_days: float | None  # on offer to cargo that is left behind as too slow


def lanes(result: Row) -> list[Lane]:
    """Every lane with demand, by the TEU carried and then by the TEU left behind."""
    groups: dict[tuple[str, str, float | None, float | None], list[Row]] = defaultdict(list)
    for lot in (*result["cargo"], *result["unserved"]):
        groups[lot["origin"], lot["destination"], lot["target_transit_days"], lot["max_transit_days"]] += [
            lot
        ]
    promises = Counter(key[:2] for key in groups)
    found = (_lane(lots, named=promises[key[:2]] > 1) for key, lots in groups.items())
    return sorted(found, key=lambda lane: (-lane.teu, -lane.unserved_teu))


def _lane(lots: list[Row], *, named: bool) -> Lane:
    cargo, left = [lot for lot in lots if "path" in lot], [lot for lot in lots if "path" not in lot]
    carried = flow(cargo) if total_teu(cargo) else None
    target, limit = lots[0]["target_transit_days"], lots[0]["max_transit_days"]
    promise = min((days for days in (target, limit) if days is not None), default=None)
    today = _mean(cargo or left, "today_transit_days")
    compared = _mean([lot for lot in cargo if lot["today_transit_days"] is not None], "transit_days")
    return Lane(
        origin=lots[0]["origin"],
        destination=lots[0]["destination"],
        lot=(", ".join(sorted({lot["lot"] for lot in lots} - {None})) or None) if named else None,
        teu=total_teu(cargo),
        unserved_teu=total_teu(left),
        transshipped_teu=carried.transshipped_teu if carried else 0.0,
        late_teu=total_teu(lot for lot in cargo if lot["late"]),
        transit_days=carried.days if carried else None,
        longest_days=carried.longest_days if carried else None,
        target_days=target,
        limit_days=limit,
        over_promise_days=None if carried is None or promise is None else carried.days - promise,
        today_days=today,
        over_today_days=None if compared is None or today is None else compared - today,
        fastest_days=min(filter(None, (lot["fastest_transit_days"] for lot in left)), default=None),
    )


def _mean(lots: list[Row], key: str) -> float | None:
    """By TEU, over the lots that have the figure."""
    known = [lot for lot in lots if lot[key] is not None]
    return sum(lot["teu"] * lot[key] for lot in known) / teu if (teu := total_teu(known)) else None


def sentences(result: Row) -> Iterator[str]:
    """How the cargo carried fares against its targets, and against today's services."""
    if (on_time := result["on_time_share"]) is not None:
        part = "All" if on_time == 1 else f"{min(on_time, 0.999):.1%}"
        yield f"{part} of the cargo that has a target arrives within it."
    shared = [lot for lot in result["cargo"] if lot["today_transit_days"] is not None]
    now, today = (_mean(shared, key) for key in ("transit_days", "today_transit_days"))
    if now is not None and today is not None and abs(now - today) >= 0.05:
        yield f"Cargo that also sails today takes {now:.1f} days on average, against {today:.1f} today."


def why_unserved(lot: Row) -> str:
    """Its reason, with the days that it misses its limit by."""
    if lot["fastest_transit_days"] is None or lot["max_transit_days"] is None:
        return str(lot["reason"])
    fastest, limit = lot["fastest_transit_days"], lot["max_transit_days"]
    decimals = 1 if fastest - limit >= 0.1 else 2
    return f"{lot['reason']}: {number(fastest, decimals)} days at best, limit {number(limit, decimals)}"
