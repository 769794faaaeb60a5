"""The history of the refreshes of a run's case."""

import json
from itertools import cycle
from typing import Any

from lsnd.reports.measures import Row
from lsnd.reports.page.charts import GREY, NAVY, RUST, TEAL, Figure, figure
from lsnd.reports.wording import advice as wording
from lsnd.reports.wording.text import sentence
from lsnd.schemas.prices import ETS, PRICES
from lsnd.study.refresh.log import prices_in
from lsnd.study.results.run import Run
from lsnd_core.model.fuels import price_setting

_LISTED = 26  # half a year of weekly refreshes
_COLOURS = (TEAL, NAVY, GREY, RUST, "#7a5195", "#b58900", "#3d85c6")

# The case and grid that this run refreshed, or else the last to be refreshed of a case with its name.
# It is a query of its own: as a subquery of the next ones, DuckDB 2.0.1 shares their scans and loses rows.
_TRACK = """SELECT track_id FROM refresh_history WHERE run_id = $run OR case_name = $case
    ORDER BY run_id IS NOT DISTINCT FROM $run DESC, position DESC LIMIT 1"""
_REFRESHES = "SELECT * FROM refresh_history WHERE track_id = ? ORDER BY as_of DESC, position DESC"
# A day that was replayed more than once counts as it last came out.
_DECISIONS = """
    SELECT decisions.* EXCLUDE (best_services, advised_plan, last_services, adapted_services, today_services),
        outcome, against
    FROM decisions JOIN refresh_history USING (refresh_id) WHERE track_id = ?
    QUALIFY outcome = 'solved'
        OR row_number() OVER (PARTITION BY decisions.price_date, outcome ORDER BY position DESC) = 1
    ORDER BY decisions.price_date, outcome = 'solved', position"""


def history(run: Run) -> dict[str, Any] | None:
    if not (found := run.warehouse.rows(_TRACK, {"run": run.run_id, "case": run.info["case_name"]})):
        return None
    track = [found[0]["track_id"]]
    refreshes, decisions = run.warehouse.several([(_REFRESHES, track), (_DECISIONS, track)])
    replayed = [day for day in decisions if day["outcome"] == "history"]
    days = list({day["price_date"]: day for day in decisions}.values())
    rows = [row for row in refreshes if row["outcome"] != "history"]
    rows += [
        day | {"as_of": day["price_date"], "reason": "a day of a replay of past prices"} for day in replayed
    ]
    rows.sort(key=lambda row: row["as_of"], reverse=True)
    fuels = {fuel for row in refreshes for fuel in json.loads(row["fuel_columns"] or "{}")}
    labels = {price.name: sentence(price.label) for price in PRICES}
    labels |= {price_setting(fuel): fuel for fuel in sorted(fuels)}
    rows, days = ([dict.fromkeys(labels) | row | prices_in(row) for row in some] for some in (rows, days))
    if all(row[ETS] is None for row in rows):
        del labels[ETS]
    return {
        "labels": labels,
        "count": len(refreshes),
        "switches": [day for day in decisions if day["advice"] == "switch"],
        "replayed": wording.replayed_advice(replayed) if replayed else None,
        "has_today": any(row["today_usd"] is not None or row["today_fault"] for row in rows),
        "rows": rows[:_LISTED],
        "cut": len(rows) > _LISTED,
        "current": next((row for row in refreshes if row["is_current"]), None),
        "prices": _prices(days, labels) if len(days) > 1 else None,
        "profit": _profit(days, decisions) if len(days) > 1 else None,
    }


def _prices(days: list[Row], labels: dict[str, str]) -> Figure:
    coloured = zip(labels.items(), cycle(_COLOURS))
    series = [_series(days, *one, colour) for one, colour in coloured if any(day[one[0]] for day in days)]
    return _over_time(series, "USD a tonne")


def _profit(days: list[Row], decisions: list[Row]) -> Figure:
    switches = [day for day in decisions if day["advice"] == "switch"]
    marks = _series(switches, "advised_usd", "Switch", RUST) | {
        "mode": "markers",
        "marker": {"size": 10, "color": RUST},
    }
    lines = [_series(days, "advised_usd", "Plan advised", NAVY)]
    if any(day["today_usd"] is not None for day in days):
        lines.append(_series(days, "today_usd", "Today's services", GREY))
    return _over_time([*lines, marks], "Profit, USD a week")


def _series(days: list[Row], key: str, name: str, colour: str) -> dict[str, Any]:
    dates = [day["price_date"].isoformat() for day in days]
    return {"name": name, "x": dates, "y": [day[key] for day in days], "line": {"color": colour, "width": 2}}


def _over_time(traces: list[dict[str, Any]], title: str) -> Figure:
    dates = {"type": "date", "nticks": 6}
    return figure(traces, 280, showlegend=True, xaxis=dates, yaxis={"title": {"text": title}})
