"""Stored solves, read back as the core's types and priced again."""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import islice
from typing import Any

from lsnd.errors import WarehouseError
from lsnd.inputs.case.convert import to_case
from lsnd.schemas.warehouse import RECORD_KINDS, SOLVES
from lsnd.study.plans.rows import Row, lot_keys, plan_rows, totals
from lsnd.study.results.inputs import stored_case
from lsnd.warehouse.ledger import RecordRows
from lsnd.warehouse.records import Record
from lsnd.warehouse.store import Warehouse
from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import Case, apply
from lsnd_core.pricing.passages import steady_service
from lsnd_core.pricing.statement import price

_NAMES = {table.name: table.names[1:] for table in RECORD_KINDS["solve"]}


class StoredSolve:
    """A solve's record. Its own row is read as solve["status"], and the others by table."""

    def __init__(self, rows: RecordRows) -> None:
        self.rows = rows
        (self._own,) = self.table(SOLVES.name)

    @classmethod
    def from_record(cls, record: Record) -> "StoredSolve":
        """A solve that was never committed, as it would read back."""
        return cls(
            {
                name: [(*row, *[None] * (len(_NAMES[name]) - len(row))) for row in json.loads(text)]
                for name, text in record.tables.items()
            }
        )

    def __getitem__(self, column: str) -> Any:
        return self._own[column]

    def table(self, name: str) -> list[dict[str, Any]]:
        return [dict(zip(_NAMES[name], row, strict=True)) for row in _in_order(self.rows.get(name, ()))]

    @property
    def has_plan(self) -> bool:
        return self["profit_usd"] is not None

    @property
    def settings(self) -> dict[str, Any]:
        return dict(json.loads(self["settings"]))

    @property
    def lines(self) -> dict[str, float]:
        return {row["line"]: row["usd"] for row in self.table("lines")}

    def plan(self, problem: Problem) -> Plan:
        """Raises KeyError if the problem lacks one of its ports, classes or lots."""
        ports = {code: number for number, code in enumerate(problem.ports)}
        vessels = {vessel.name: number for number, vessel in enumerate(problem.vessels)}
        lots = {key: number for number, key in enumerate(lot_keys(problem))}
        services = (
            steady_service(
                problem,
                tuple(ports[code] for code in row["rotation"].split()),
                vessels[row["vessel_class"]],
                row["ships"],
                row["speed_eca_kn"],
                row["speed_open_kn"],
            )
            for row in self.table("services")
        )
        cargo = (
            Shipment(lots[row["origin"], row["destination"], row["lot"]], row["teu"], _path(row["path"]))
            for row in self.table("cargo")
        )
        return Plan(tuple(services), tuple(cargo))


class StoredCases:
    """The cases of stored runs, the last few kept in memory."""

    def __init__(self, warehouse: Warehouse) -> None:
        self._warehouse = warehouse
        self._first_run: dict[str, str] = {}  # for each run, one that stands for all with its tables
        self._read = lru_cache(8)(lambda run_id: to_case(stored_case(warehouse, run_id).tables))

    def case(self, run_id: str) -> Case:
        if run_id not in self._first_run:
            query = """SELECT run_id, min(run_id) OVER (PARTITION BY tables) AS first FROM (
                SELECT run_id, string_agg(table_hash ORDER BY table_name) AS tables
                FROM run_inputs GROUP BY run_id)"""
            self._first_run = {row["run_id"]: row["first"] for row in self._warehouse.rows(query)}
        return self._read(self._first_run[run_id])

    def problem(self, solve: StoredSolve) -> Problem:
        return apply(self.case(solve["run_id"]), solve.settings)


def mispricings(problem: Problem, solve: StoredSolve) -> Iterator[str]:
    """The rules that a stored plan breaks, and where its stored figures are not what it comes to."""
    plan, lines = solve.plan(problem), solve.lines
    week = price(problem, plan)
    yield from week.faults
    figures = {name: (solve[name], priced) for name, priced in totals(week).items()}
    figures |= {line: (lines.get(line, 0.0), week.lines.get(line, 0.0)) for line in week.lines | lines}
    for name, (stored, priced) in figures.items():
        if not _agree(stored, priced):
            yield _disagreement(name, stored, priced)
    if solve["is_network"] != problem.is_network:
        yield _disagreement("is_network", solve["is_network"], problem.is_network)
    for table, rows in plan_rows(problem, plan, week).items():
        if table != "lines":
            yield from islice(_row_faults(table, solve.rows.get(table, []), rows), 1)


def unpriceable(error: Exception) -> str:
    return f"it cannot be priced from its run's stored inputs ({error!r})"


@contextmanager
def trusting_records(warehouse: Warehouse) -> Iterator[None]:
    """For work that follows one record to another, which fails in these ways if one has been altered."""
    try:
        yield
    except (LookupError, ValueError) as error:
        cause = f"A record in {warehouse.path} is missing or does not fit the others ({error!r})"
        raise WarehouseError(f"{cause}. `lsnd verify` names it.") from error


def shown(value: object) -> str:
    return "none" if value is None else f"{value:,.2f}" if isinstance(value, float) else str(value)


def _row_faults(table: str, stored: Sequence[Row], priced: Sequence[Row]) -> Iterator[str]:
    if len(stored) != len(priced):
        yield _disagreement(f"the number of rows in {table}", len(stored), len(priced))
    for ours, theirs in zip(_in_order(stored), _in_order(priced), strict=False):
        for column, one, other in zip(_NAMES[table], ours, theirs, strict=True) if ours != theirs else ():
            if not _agree(one, other):
                yield _disagreement(f"{table}.{column}", one, other)


def _agree(stored: object, priced: object) -> bool:
    if isinstance(stored, float) and isinstance(priced, float):
        return math.isclose(stored, priced, rel_tol=1e-12, abs_tol=0.005)
    return stored == priced


def _disagreement(name: str, stored: object, priced: object) -> str:
    return f"{name} is stored as {shown(stored)}, and comes to {shown(priced)}"


def _in_order(rows: Iterable[Row]) -> list[Row]:
    """Two columns tell rows apart, except for unserved lots, whose name comes last."""
    return sorted(rows, key=lambda row: (row[:2], str(row[-1])))


@lru_cache(4096)
def _path(text: str) -> tuple[Ride, ...]:
    return tuple(Ride(**ride) for ride in json.loads(text))
