"""A stored run, read back as DataFrames or as the JSON that commands print."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.tables.text import quoted
from lsnd.study.results.history import find_run
from lsnd.warehouse.store import Warehouse

# Results are read a page at a time, which bounds memory and frees the file in between.
_LOTS_A_PAGE, _FEWEST_PLANS, _MOST_PLANS = 30_000, 8, 200
_DETAIL_ORDER = {
    "services": "service",
    "legs": "service, call",
    "cargo": "shipment",
    "unserved": "origin, destination, lot NULLS FIRST",
    "lines": "number",
    "surcharges": "origin, destination",
    "fuel_use": "fuel",
    "cii_ratings": "service, year",
    "plan_warnings": "number",
}
# Every other column of the view `results` is a key of a result.
_NOT_KEYS = (
    *("position", "is_base", "solve_id", "solve_key", "stage", "budget", "start", "moves", "pricings"),
    *("trail", "format", "today_profit_usd", "today_co2_t", "today_ets_t", "today_services"),
)
_FLEET = """
SELECT vessel_class, available FROM run_inputs JOIN input_vessels USING (table_hash)
WHERE run_id = ? ORDER BY capacity_teu, vessel_class
"""


class Run:
    """A run in the warehouse. Each property reads it afresh, except `info`."""

    def __init__(self, warehouse: Warehouse, name: str) -> None:
        self.warehouse = warehouse
        self.info = find_run(warehouse, name)  # its row of run_history
        self.run_id: str = self.info["run_id"]

    def __repr__(self) -> str:
        return "<Run {run_id}: {case_name}, {scenarios} scenarios, {status}>".format(**self.info)

    @property
    def comparison(self) -> pd.DataFrame:
        """One row a scenario: profit, its change against the base and today's services, CO2 and design."""
        return self.warehouse.frame(
            "SELECT * FROM comparison WHERE run_id = ? ORDER BY position", [self.run_id]
        )

    @property
    def services(self) -> pd.DataFrame:
        return self._detail("services")

    @property
    def legs(self) -> pd.DataFrame:
        return self._detail("legs")

    @property
    def cargo(self) -> pd.DataFrame:
        return self._detail("cargo")

    @property
    def unserved(self) -> pd.DataFrame:
        return self._detail("unserved")

    @property
    def lines(self) -> pd.DataFrame:
        return self._detail("lines")

    @property
    def surcharges(self) -> pd.DataFrame:
        """For each lane, the USD a TEU that would recover the EU ETS bill."""
        return self._detail("surcharges")

    @property
    def fuel_use(self) -> pd.DataFrame:
        return self._detail("fuel_use")

    @property
    def cii_ratings(self) -> pd.DataFrame:
        return self._detail("cii_ratings")

    @property
    def warnings(self) -> list[str]:
        query = "SELECT message FROM run_warnings WHERE run_id = ? ORDER BY number"
        return [row["message"] for row in self.warehouse.rows(query, [self.run_id])]

    @property
    def page_size(self) -> int:
        """How many of its plans to hold in memory at once."""
        query = "SELECT count(*) AS n FROM run_inputs JOIN input_demand USING (table_hash) WHERE run_id = ?"
        lots: int = self.warehouse.rows(query, [self.run_id])[0]["n"]
        return max(_FEWEST_PLANS, min(_LOTS_A_PAGE // (lots or 1), _MOST_PLANS))

    @property
    def summary(self) -> dict[str, Any]:
        """The keys that come before "scenarios" in a run's JSON."""
        return {key: self.info[key] for key in ("run_id", "status", "solved", "reused", "failed")}

    def result(self, scenario: str | None = None) -> dict[str, Any]:
        """One scenario's result in full, by its name or id; by default the base's."""
        query = "SELECT * FROM results WHERE run_id = $run"
        chosen = "AND ($name IS NULL OR $name IN (name, scenario_id)) ORDER BY is_base DESC, position LIMIT 1"
        rows = self.warehouse.rows(f"{query} {chosen}", {"run": self.run_id, "name": scenario})
        if not rows:
            names = [row["name"] for row in self.warehouse.rows(f"{query} LIMIT 2000", {"run": self.run_id})]
            remedy = (
                did_you_mean(scenario, names) if scenario and names else "Give its command again to finish it"
            )
            cause = f"run {self.run_id} has no result for {quoted(scenario or 'any scenario')}"
            raise InputError(Finding(cause, remedy))
        return next(self._in_full(rows))

    def results(self) -> Iterator[dict[str, Any]]:
        """Every scenario's result in full, in the grid's order."""
        query = "SELECT * FROM results WHERE run_id = ? AND position >= ? AND position < ? ORDER BY position"
        for first in range(0, self.info["scenarios"], page := self.page_size):
            yield from self._in_full(self.warehouse.rows(query, [self.run_id, first, first + page]))

    def _detail(self, table: str) -> pd.DataFrame:
        return self.warehouse.frame(
            f"""SELECT name AS scenario, {table}.* EXCLUDE (solve_id)
                FROM results JOIN {table} USING (solve_id)
                WHERE run_id = ? ORDER BY position, {_DETAIL_ORDER[table]}""",
            [self.run_id],
        )

    def _in_full(self, rows: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
        query = "SELECT * FROM {} WHERE solve_id IN (SELECT unnest(string_split(?, ' '))) ORDER BY {}"
        ids = " ".join(row["solve_id"] for row in rows)
        queries = [(query.format(*detail), [ids]) for detail in _DETAIL_ORDER.items()]
        *tables, fleet = self.warehouse.several([*queries, (_FLEET, [self.run_id])])
        details: dict[str, dict[str, list[dict[str, Any]]]] = defaultdict(lambda: defaultdict(list))
        for table, found in zip(_DETAIL_ORDER, tables, strict=True):
            for row in found:
                details[row.pop("solve_id")][table].append(row)
        return (_result(row, details[row["solve_id"]], fleet) for row in rows)


def _result(
    row: dict[str, Any], detail: dict[str, list[dict[str, Any]]], fleet: list[dict[str, Any]]
) -> dict[str, Any]:
    today = row["today_services"] and {
        "profit_usd": row["today_profit_usd"],
        "co2_t": row["today_co2_t"],
        "ets_t": row["today_ets_t"],
        "services": json.loads(row["today_services"]),
    }
    given = json.loads(row["start"]) if row["stage"] == "evaluate" else None
    ships = Counter[str]()
    for service in detail["services"]:
        ships[service["vessel_class"]] += service["ships"]
    return _without(row, *_NOT_KEYS) | {
        "settings": json.loads(row["settings"]),
        "services": [_service(service, detail, given) for service in detail["services"]],
        "fleet": [vessel | {"ships": ships[vessel["vessel_class"]]} for vessel in fleet],
        "cargo": [
            _without(cargo, "shipment") | {"path": json.loads(cargo["path"])} for cargo in detail["cargo"]
        ],
        "unserved": detail["unserved"],
        "lines": {line["line"]: line["usd"] for line in detail["lines"]},
        "surcharges": detail["surcharges"],
        "fuel_use": detail["fuel_use"],
        "plan_warnings": [warning["message"] for warning in detail["plan_warnings"]],
        "today": today,
    }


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
