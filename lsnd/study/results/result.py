"""A scenario's stored rows, put together as the result that commands print."""

import json
from collections import Counter
from typing import Any

# Every other column of the view `results` is a key of a result.
_NOT_KEYS = (
    *("position", "is_base", "solve_id", "solve_key", "stage", "budget", "start", "moves", "pricings"),
    *("trail", "format", "today_profit_usd", "today_co2_t", "today_ets_t", "today_services"),
)


def as_result(
    row: dict[str, Any], detail: dict[str, list[dict[str, Any]]], fleet: list[dict[str, Any]]
) -> dict[str, Any]:
    """From its row of `results`, its plan's rows by table, and the case's classes."""
    today = row["today_services"] and {
        "profit_usd": row["today_profit_usd"],
        "co2_t": row["today_co2_t"],
        "ets_t": row["today_ets_t"],
        "services": json.loads(row["today_services"]),
    }
    given = given_services(row)
    return _without(row, *_NOT_KEYS) | {
        "settings": json.loads(row["settings"]),
        "services": [_service(service, detail, given) for service in detail["services"]],
        "fleet": _fleet(fleet, detail),
        "cargo": [
            _without(cargo, "shipment") | {"path": json.loads(cargo["path"])} for cargo in detail["cargo"]
        ],
        "unserved": detail["unserved"],
        "lines": {line["line"]: line["usd"] for line in detail["lines"]},
        "surcharges": detail["surcharges"],
        "fuel_use": detail["fuel_use"],
        "plan_warnings": [warning["message"] for warning in detail["plan_warnings"]],
        "today": today,
        "contracts": detail["contracts"],
        "break_even": None,
        "slot_values": None,
    }


def given_services(row: dict[str, Any]) -> list[dict[str, Any]] | None:
    """Those that the user gave to be priced; None after a search."""
    return json.loads(row["start"]) if row["stage"] == "evaluate" else None


def _fleet(classes: list[dict[str, Any]], detail: dict[str, list[dict[str, Any]]]) -> list[dict[str, Any]]:
    ships, stored = Counter[str](), {use["vessel_class"]: use for use in detail["fleet_use"]}
    for service in detail["services"]:
        ships[service["vessel_class"]] += service["ships"]
    return [
        vessel
        | {"ships": ships[name], "owned": 0, "chartered": ships[name], "idle": 0, "one_more_ship_usd": None}
        | stored.get(name, {})
        for vessel in classes
        for name in [vessel["vessel_class"]]
    ]


def _service(
    row: dict[str, Any], detail: dict[str, list[dict[str, Any]]], given: list[dict[str, Any]] | None
) -> dict[str, Any]:
    service = _without(row, "service", "canonical_rotation") | {"rotation": row["rotation"].split()}
    service["start_h"] = row["start_h"] or 0.0  # as every service of format 1 had it
    if given:
        service["chosen"] = _left_open(given[row["service"]])
    ratings, legs = (
        [_without(one, "service") for one in detail[table] if one["service"] == row["service"]]
        for table in ("cii_ratings", "legs")
    )
    return service | {"cii_ratings": ratings, "legs": legs}


def _left_open(given: dict[str, Any]) -> list[str]:
    """Of its class, ships and speeds. A speed is given if the service has it, or else every leg."""
    legs = given.get("legs") or [{}]
    unset = (choice for choice, value in given.items() if value is None and choice != "start_h")
    return [choice for choice in unset if any(leg.get(choice) is None for leg in legs)]


def _without(row: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in row.items() if key not in keys}
