"""A stored run, read back as DataFrames or as the JSON that commands print."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import pandas as pd

from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.tables.text import quoted
from lsnd.schemas.table import Table
from lsnd.study.results.history import find_run
from lsnd.study.results.inputs import case_of
from lsnd.study.results.result import as_result, given_services
from lsnd.study.results.worth import BREAK_EVEN, SHIP_VALUES, SLOT_VALUES, Worth, as_frame
from lsnd.warehouse.store import Warehouse
from lsnd_core.model.scenario import Case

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
    "fleet_use": "vessel_class",
    "contracts": "origin, destination, lot NULLS FIRST",
}
_FLEET = """
SELECT vessel_class, available FROM run_inputs JOIN input_vessels USING (table_hash)
WHERE run_id = ? ORDER BY capacity_teu, vessel_class
"""
_log = logging.getLogger("lsnd")

_Stored = tuple[dict[str, Any], dict[str, Any]]  # a row of the view `results`, and its result


class Run:
    """A run in the warehouse. Each property reads it afresh, except `info`."""

    def __init__(self, warehouse: Warehouse, name: str) -> None:
        self.warehouse = warehouse
        self.info = find_run(warehouse, name)  # its row of run_history
        self.run_id: str = self.info["run_id"]
        self._last_worth: tuple[str, Worth] | None = None  # with the id of its solve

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
    def contracts(self) -> pd.DataFrame:
        """Each lot that has a min_teu, with what its last TEU costs."""
        return self._detail("contracts")

    @property
    def fleet(self) -> pd.DataFrame:
        """Each class's ships: owned, chartered and idle, and what one more would earn."""
        query = """SELECT name AS scenario, * EXCLUDE (run_id, position, name) FROM fleet
                   WHERE run_id = ? ORDER BY position, vessel_class"""
        fleet = self.warehouse.frame(query, [self.run_id])
        values = self._valued(SHIP_VALUES) if fleet["available"].notna().any() else as_frame(SHIP_VALUES, [])
        return fleet.merge(values, "left", ["scenario", "vessel_class"])

    @property
    def break_even(self) -> pd.DataFrame:
        """For each lot, the rate above which one more TEU pays."""
        return self._valued(BREAK_EVEN)

    @property
    def slot_values(self) -> pd.DataFrame:
        """For each full leg, what one more slot would earn."""
        return self._valued(SLOT_VALUES)

    @cached_property
    def case(self) -> Case:
        return case_of(self.warehouse, self.run_id)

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
        return self._with_worth(*self._one(scenario))

    def stored_result(self, scenario: str | None = None) -> dict[str, Any]:
        """The same at once, with None for what cargo, slots and ships are worth."""
        return self._one(scenario)[1]

    def results(self) -> Iterator[dict[str, Any]]:
        """Every scenario's result, in the grid's order. Those of a grid are as `stored_result` has them."""
        is_grid = self.info["scenarios"] > 1
        return (result if is_grid else self._with_worth(row, result) for row, result in self._all())

    def _one(self, scenario: str | None) -> _Stored:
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

    def _all(self) -> Iterator[_Stored]:
        query = "SELECT * FROM results WHERE run_id = ? AND position >= ? AND position < ? ORDER BY position"
        for first in range(0, self.info["scenarios"], page := self.page_size):
            yield from self._in_full(self.warehouse.rows(query, [self.run_id, first, first + page]))

    def _with_worth(self, row: dict[str, Any], result: dict[str, Any]) -> dict[str, Any]:
        lanes, slots, ships = (
            self._worth(one, row, result) for one in (BREAK_EVEN, SLOT_VALUES, SHIP_VALUES)
        )
        values = {one["vessel_class"]: one for one in ships or ()}
        fleet = [one | values.get(one["vessel_class"], {}) for one in result["fleet"]]
        return result | {"break_even": lanes, "slot_values": slots, "fleet": fleet}

    def _valued(self, table: Table) -> pd.DataFrame:
        plans = ((row["name"], self._worth(table, row, result) or ()) for row, result in self._all())
        return as_frame(table, [(name, *one.values()) for name, rows in plans for one in rows])

    def _worth(
        self, table: Table, row: dict[str, Any], result: dict[str, Any]
    ) -> list[dict[str, Any]] | None:
        if result["profit_usd"] is None:
            return []
        try:
            if self._last_worth is None or self._last_worth[0] != row["solve_id"]:
                self._last_worth = row["solve_id"], Worth(self.case, result, given_services(row))
            return self._last_worth[1].rows(table)
        except (ArithmeticError, LookupError) as error:  # What was stored can still be shown.
            _log.warning("Scenario %s has no %s: %s.", row["name"], table.name, error)
            return None

    def _detail(self, table: str) -> pd.DataFrame:
        return self.warehouse.frame(
            f"""SELECT name AS scenario, {table}.* EXCLUDE (solve_id)
                FROM results JOIN {table} USING (solve_id)
                WHERE run_id = ? ORDER BY position, {_DETAIL_ORDER[table]}""",
            [self.run_id],
        )

    def _in_full(self, rows: list[dict[str, Any]]) -> Iterator[_Stored]:
        query = "SELECT * FROM {} WHERE solve_id IN (SELECT unnest(string_split(?, ' '))) ORDER BY {}"
        ids = " ".join(row["solve_id"] for row in rows)
        queries = [(query.format(*detail), [ids]) for detail in _DETAIL_ORDER.items()]
        *tables, fleet = self.warehouse.several([*queries, (_FLEET, [self.run_id])])
        details: dict[str, dict[str, list[dict[str, Any]]]] = defaultdict(lambda: defaultdict(list))
        for table, found in zip(_DETAIL_ORDER, tables, strict=True):
            for row in found:
                details[row.pop("solve_id")][table].append(row)
        return ((row, as_result(row, details[row["solve_id"]], fleet)) for row in rows)
