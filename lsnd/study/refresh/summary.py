"""A stored refresh as the JSON that commands print."""

from dataclasses import asdict
from typing import Any

from lsnd.schemas.prices import PRICES
from lsnd.study.audit.diff.services import changed_parts, service_changes
from lsnd.study.refresh.decision import Decision
from lsnd.study.refresh.log import prices_in, read_refresh
from lsnd.study.refresh.rules import ADVICE
from lsnd.study.results.run import Run
from lsnd.warehouse.store import Warehouse

Summary = dict[str, Any]

_LEAST_KN = 0.05  # No ship is told to change speed by less.
_OWN_KEYS = ("refresh_id", "outcome", "reason", "case_name", "source")
_LIMIT_KEYS = ("move_pct", "threshold_pct", "switching_cost_usd")
_DECISION_KEYS = (
    *("advice", "last_usd", "as_is_usd", "adapted_usd", "best_usd", "gain_usd", "fault"),
    *("last_services", "adapted_services", "best_services", "search_gain_usd", "advised_usd"),
)


def summarise(warehouse: Warehouse, refresh_id: str) -> Summary:
    """Where nothing was solved, `run_id` is the run that stays current, and the counts are 0."""
    refresh = read_refresh(warehouse, refresh_id)
    row = refresh.row
    previous = read_refresh(warehouse, row["previous_id"]).row if row["previous_id"] else {}
    run = Run(warehouse, row["run_id"] or previous["run_id"]).summary
    against = row["against"] or ADVICE
    decisions = [decision_json(decision, against) for decision in refresh.decisions]
    return {
        **(run if row["run_id"] else run | {"solved": 0, "reused": 0, "failed": 0}),
        **{key: row[key] for key in (*_OWN_KEYS, *_LIMIT_KEYS)},
        "columns": {price.key: row[price.parameter] for price in PRICES}
        | {"fuels": row["fuel_columns"] or {}},
        "previous_run_id": previous.get("run_id"),
        "prices_before": _prices(previous) if previous else None,
        "prices": _prices(row),
        "against": against,
        "today": _today(row),
        "decision": decisions[0] if row["outcome"] == "solved" else None,
        "history": decisions if row["outcome"] == "history" else [],
    }


def decision_json(row: Decision, against: str) -> dict[str, Any]:
    last, advised = row["last_services"], row["advised_plan"]["services"]
    changes = [] if last is None else service_changes(last, advised, _LEAST_KN)
    return {
        "prices": _prices(row),
        **{key: row[key] for key in _DECISION_KEYS},
        "against": against,
        "today": _today(row),
        "advised_services": advised,
        "changed": changed_parts(changes),
        "service_changes": [asdict(change) for change in changes],
    }


def _today(row: dict[str, Any]) -> dict[str, Any] | None:
    """None without a services table."""
    today = {"profit_usd": row["today_usd"]}
    today |= {key: row[f"today_{key}"] for key in ("behind_usd", "services", "fault")}
    return today if today["fault"] or today["profit_usd"] is not None else None


def _prices(row: dict[str, Any]) -> dict[str, Any]:
    """The oils and CO2 are always there, if only as None, and the others where the feed has them."""
    always = dict.fromkeys(price.name for price in PRICES if price.since == 1)
    return {"date": str(row["price_date"])} | always | prices_in(row)
