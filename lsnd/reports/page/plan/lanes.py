"""What templates/plan/lanes.html shows: each lane's transit days against its promise and against today."""

from collections.abc import Mapping
from typing import Any

from lsnd.reports import transit
from lsnd.reports.measures import Row
from lsnd.reports.page.plan.cargo import MOST_LOTS
from lsnd.reports.page.tables import Column, sortable


def lane_section(result: Row, names: Mapping[str, str]) -> dict[str, Any]:
    """With the lanes that the plan carries, those that it is too slow for, and those that today's carries."""
    lanes = [lane for lane in transit.lanes(result) if lane.teu or lane.fastest_days or lane.today_days]
    table = sortable(
        lanes[:MOST_LOTS],
        Column("From", lambda lane: names[lane.origin]),
        Column("To", lambda lane: names[lane.destination]),
        Column("Lot", lambda lane: lane.lot, optional=True),
        Column("TEU", lambda lane: lane.teu, 0),
        Column("Late\nTEU", lambda lane: lane.late_teu, 0, optional=True),
        Column("Transit\ndays", lambda lane: lane.transit_days, 1),
        Column("Target\ndays", lambda lane: lane.target_days, 1, optional=True),
        Column("Limit\ndays", lambda lane: lane.limit_days, 1, optional=True),
        Column("Against\npromise", lambda lane: lane.over_promise_days, 1, signed=True, optional=True),
        Column("Today\ndays", lambda lane: lane.today_days, 1, optional=True),
        Column("Against\ntoday", lambda lane: lane.over_today_days, 1, signed=True, optional=True),
        Column("Too slow:\nfastest", lambda lane: lane.fastest_days, 1, optional=True),
    )
    promised = any(lane.target_days or lane.limit_days for lane in lanes)
    return {"table": table, "promised": promised, "sentences": list(transit.sentences(result))}
