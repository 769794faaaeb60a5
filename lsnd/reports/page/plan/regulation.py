"""What templates/plan/regulation.html shows."""

from collections.abc import Mapping
from operator import itemgetter
from typing import Any

from lsnd.reports import regulation
from lsnd.reports.measures import Row
from lsnd.reports.page.plan.cargo import MOST_LOTS
from lsnd.reports.page.tables import Column, sortable


def regulation_section(result: Row, names: Mapping[str, str]) -> dict[str, Any]:
    """A network has thousands of lanes, so theirs is a table to sort and filter."""
    lanes = sortable(
        regulation.surcharges(result)[:MOST_LOTS],
        Column("From", lambda lane: names[lane["origin"]]),
        Column("To", lambda lane: names[lane["destination"]]),
        Column("TEU", itemgetter("teu"), 0),
        Column("Surcharge\nUSD/TEU", itemgetter("ets_usd_per_teu"), 2),
        Column("Recovers\nUSD/week", itemgetter("ets_usd"), 0),
    )
    return {"topics": regulation.topics(result), "lanes": lanes, "note": regulation.PLANNING_ONLY}
