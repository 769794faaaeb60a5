"""Stored solves and their cases, read back as the core's types."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from lsnd.errors import WarehouseError
from lsnd.inputs.case.convert import to_case
from lsnd.schemas import warehouse as schema
from lsnd.schemas.table import Table
from lsnd.schemas.warehouse import LINES, RECORD_KINDS, RELEASED_LINES, SOLVES, UNSERVED
from lsnd.study.plans.rows import Row, lot_keys
from lsnd.study.results.inputs import stored_case
from lsnd.warehouse.ledger import RecordRows
from lsnd.warehouse.records import Record, format_of
from lsnd.warehouse.store import Warehouse
from lsnd_core.model.plan import Leg, Plan, Ride, Service, Shipment
from lsnd_core.model.problem import Problem, leg_ends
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
        """The first two columns tell rows apart, except that unserved lots need their names too."""
        last = table.names[1:].index("lot") if table is UNSERVED else 0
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

    def plan(self, problem: Problem) -> Plan:
        """With every decision that it stored. Raises KeyError for a name that the problem lacks."""
        ports = {code: number for number, code in enumerate(problem.ports)}
        vessels = {vessel.name: number for number, vessel in enumerate(problem.vessels)}
        lots = {key: number for number, key in enumerate(lot_keys(problem))}
        services, all_legs = [], self.table("legs")
        for row in self.table("services"):
            rotation = tuple(ports[code] for code in row["rotation"].split())
            own_legs = (leg for leg in all_legs if leg["service"] == row["service"])
            legs = tuple(
                _leg(problem, ends, leg, row, is_last=leg["call"] == len(rotation) - 1)
                for ends, leg in zip(leg_ends(rotation), own_legs, strict=True)
            )
            services.append(Service(rotation, vessels[row["vessel_class"]], row["ships"], legs))
        cargo = (
            Shipment(lots[row["origin"], row["destination"], row["lot"]], row["teu"], _path(row["path"]))
            for row in self.table("cargo")
        )
        return Plan(tuple(services), tuple(cargo))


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


def _leg(
    problem: Problem, ends: tuple[int, int], leg: dict[str, Any], service: dict[str, Any], *, is_last: bool
) -> Leg:
    """Without speeds of its own, a leg has its service's. The last leg waits whatever hours are left."""
    passages = {passage.name or None: passage for passage in problem.passages_between(*ends)}
    eca_kn, open_kn = (leg.get(speed) or service[speed] for speed in ("speed_eca_kn", "speed_open_kn"))
    return Leg(passages[leg["passage"]], eca_kn, open_kn, 0.0 if is_last else leg["waiting_h"])


def _padded(table: Table, rows: Iterable[Sequence[Any]]) -> list[Row]:
    """With an empty cell for each column that a row ends before."""
    width = len(table.columns) - 1
    return [(*row, *[None] * (width - len(row))) for row in rows]


@lru_cache(4096)
def _path(text: str) -> tuple[Ride, ...]:
    return tuple(Ride(**ride) for ride in json.loads(text))
