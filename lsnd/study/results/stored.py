"""Stored solves and their cases, read back as the core's types."""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from lsnd.errors import WarehouseError
from lsnd.inputs.case.convert import to_case
from lsnd.schemas import warehouse as schema
from lsnd.schemas.table import Table
from lsnd.schemas.warehouse import RECORD_KINDS, RELEASED_LINES
from lsnd.schemas.warehouse.solves import CARGO, CONTRACTS, LINES, SOLVES, UNSERVED
from lsnd.study.plans.lots import LotKey, lot_keys
from lsnd.study.plans.rows import Row
from lsnd.study.plans.services import as_sailed
from lsnd.study.results.inputs import stored_case
from lsnd.warehouse.ledger import RecordRows
from lsnd.warehouse.records import Record, format_of
from lsnd.warehouse.store import Warehouse
from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import Case, apply

_TABLES = {table.name: table for table in RECORD_KINDS["solve"]}


class StoredSolve:
    """A solve's record. Its own row is read as solve["status"], and the others by table."""

    def __init__(self, rows: RecordRows) -> None:
        self.rows = rows
        (self.own,) = self.table(SOLVES.name)
        self.format = format_of(self.own)

    @classmethod
    def from_record(cls, record: Record) -> "StoredSolve":
        """A solve that was never committed, as it would read back."""
        return cls({name: _padded(_TABLES[name], json.loads(text)) for name, text in record.tables.items()})

    def in_format(self, version: int) -> "StoredSolve":
        """As that format would have stored it: without the tables, columns and profit lines of later ones."""
        if version >= schema.FORMAT:
            return self
        lines = RELEASED_LINES[version]
        own = self.own | {"profit_usd": sum(usd for line, usd in self.lines.items() if line in lines)}
        rows = self.rows | {
            SOLVES.name: [tuple((own if self.has_plan else self.own).values())],
            LINES.name: [tuple(row.values()) for row in self.table(LINES.name) if row["line"] in lines],
        }
        if version == 1:  # It forgave no rounding error at a target.
            rows[CARGO.name] = [
                tuple(
                    (row | {"late": row["transit_days"] > (row["target_transit_days"] or math.inf)}).values()
                )
                for row in self.table(CARGO.name)
            ]
        kept = {}
        for name, table in _TABLES.items():
            if width := len(table.names_in(version)[1:]):
                kept[name] = _padded(table, (row[:width] for row in rows.get(name, ())))
        return StoredSolve(kept)

    def __getitem__(self, column: str) -> Any:
        return self.own[column]

    def table(self, name: str) -> list[dict[str, Any]]:
        names = _TABLES[name].names[1:]
        return [dict(zip(names, row, strict=True)) for row in self.in_order(_TABLES[name])]

    def in_order(self, table: Table) -> list[Row]:
        """The first two columns tell rows apart, except that lots need their names too."""
        last = table.names[1:].index("lot") if table in (UNSERVED, CONTRACTS) else 0
        return sorted(self.rows.get(table.name, ()), key=lambda row: (row[:2], str(row[last])))

    @property
    def has_plan(self) -> bool:
        return self["profit_usd"] is not None

    @property
    def settings(self) -> dict[str, Any]:
        return dict(json.loads(self["settings"]))

    @property
    def lines(self) -> dict[str, float]:
        return {row["line"]: row["usd"] for row in self.table("lines")}

    @property
    def services(self) -> list[dict[str, Any]]:
        """The rows of its services, each with its "legs"."""
        services: list[dict[str, Any]] = [row | {"legs": []} for row in self.table("services")]
        for leg in self.table("legs"):
            services[leg["service"]]["legs"].append(leg)
        return services

    @property
    def today_days(self) -> dict[LotKey, float | None]:
        rows = self.table("cargo") + self.table("unserved")
        return {(row["origin"], row["destination"], row["lot"]): row["today_transit_days"] for row in rows}

    @property
    def contract_usd(self) -> dict[LotKey, float | None]:
        rows = self.table(CONTRACTS.name)
        return {(row["origin"], row["destination"], row["lot"]): row["cost_usd_per_teu"] for row in rows}

    def plan(self, problem: Problem) -> Plan:
        """With every decision that it stored. Raises LookupError for a name that the problem lacks."""
        lots = {key: number for number, key in enumerate(lot_keys(problem))}
        cargo = (
            Shipment(lots[row["origin"], row["destination"], row["lot"]], row["teu"], _path(row["path"]))
            for row in self.table("cargo")
        )
        return Plan(as_sailed(problem, self.services), tuple(cargo), pooled_buffer=self.format == 1)


class StoredCases:
    """The cases of stored runs, the last few kept in memory."""

    def __init__(self, warehouse: Warehouse) -> None:
        self._warehouse = warehouse
        self._first_run: dict[str, str] = {}  # for each run, the first with the same tables and format
        self._read = lru_cache(8)(lambda run_id: to_case(stored_case(warehouse, run_id).tables))

    def case(self, run_id: str) -> Case:
        if run_id not in self._first_run:
            query = """SELECT *, (SELECT string_agg(table_hash ORDER BY table_name) FROM run_inputs
                                  WHERE run_id = runs.run_id) AS tables FROM runs ORDER BY run_id"""
            firsts: dict[tuple[str, int], str] = {}
            for run in self._warehouse.rows(query):
                if run["tables"]:
                    same_case = run["tables"], format_of(run)
                    self._first_run[run["run_id"]] = firsts.setdefault(same_case, run["run_id"])
        return self._read(self._first_run[run_id])

    def problem(self, solve: StoredSolve) -> Problem:
        return apply(self.case(solve["run_id"]), solve.settings)


@contextmanager
def trusting_records(warehouse: Warehouse) -> Iterator[None]:
    """For work that follows one record to another, which fails in these ways if one has been altered."""
    try:
        yield
    except (LookupError, ValueError) as error:
        cause = f"A record in {warehouse.path} is missing or does not fit the others ({error!r})"
        raise WarehouseError(f"{cause}. `lsnd verify` names it.") from error


def _padded(table: Table, rows: Iterable[Sequence[Any]]) -> list[Row]:
    """With an empty cell for each column that a row ends before."""
    width = len(table.columns) - 1
    return [(*row, *[None] * (width - len(row))) for row in rows]


@lru_cache(4096)
def _path(text: str) -> tuple[Ride, ...]:
    return tuple(Ride(**ride) for ride in json.loads(text))
