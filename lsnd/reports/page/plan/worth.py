"""What templates/plan/worth.html shows."""

from collections.abc import Mapping
from operator import itemgetter
from typing import Any

from lsnd.reports import worth
from lsnd.reports.measures import Row
from lsnd.reports.page.plan.cargo import MOST_LOTS
from lsnd.reports.page.tables import Column, sortable


def worth_section(result: Row, names: Mapping[str, str]) -> dict[str, Any]:
    lot = (
        Column("From", lambda lane: names[lane["origin"]]),
        Column("To", lambda lane: names[lane["destination"]]),
        Column("Lot", itemgetter("lot"), optional=True),
    )
    return {
        "about_contracts": worth.contracts_sentence(result, names),
        "contracts": sortable(
            worth.contracts(result)[:MOST_LOTS],
            *lot,
            Column("Minimum\nTEU", itemgetter("min_teu"), 0),
            Column("Carried\nTEU", itemgetter("teu"), 0),
            Column("Last TEU\ncosts, USD", itemgetter("cost_usd_per_teu"), 0),
        ),
        "contract_method": worth.CONTRACT_METHOD,
        "about_slots": worth.slots_sentence(result, names),
        "slots": sortable(
            worth.slots(result),
            Column("Full leg from", lambda leg: names[leg["port"]]),
            Column("To", lambda leg: names[leg["next_port"]]),
            *[Column("Service", lambda leg: f"#{leg['service']}")] * bool(result["services"][1:]),
            Column("A slot earns\nUSD/week", itemgetter("slot_usd"), 0),
        ),
        "lanes": sortable(
            worth.lanes(result)[:MOST_LOTS],
            *lot,
            Column("Offered\nTEU", itemgetter("offered_teu"), 0),
            Column("Carried\nTEU", itemgetter("teu"), 0),
            Column("Rate\nUSD/TEU", itemgetter("rate_usd_per_teu"), 0),
            Column("Rejection\nUSD/TEU", itemgetter("rejection_usd_per_teu"), 0, optional=True),
            Column("Break-even\nUSD/TEU", itemgetter("break_even_usd_per_teu"), 0),
            Column("Rate over\nbreak-even", _margin_usd, 0, signed=True),
        ),
        "method": worth.lane_method(result),
        "ship_method": worth.SHIP_METHOD,
    }


def _margin_usd(lane: Row) -> float:
    return float(lane["rate_usd_per_teu"] - lane["break_even_usd_per_teu"])
