"""Checking records one by one, on several cores where there are enough plans to price."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain
from pathlib import Path
from typing import Any, Literal, NamedTuple

from lsnd.errors import WarehouseError
from lsnd.schemas.warehouse import INPUTS, RECORD_KINDS
from lsnd.study.audit.repricing import mispricings, unpriceable
from lsnd.study.results.stored import StoredCases, StoredSolve
from lsnd.warehouse.ledger import Entry, RecordRows, with_rows
from lsnd.warehouse.records import make_record
from lsnd.warehouse.store import Warehouse

_NAMED_BY_CONTENT = {table.name for table in INPUTS.values()}

Problem = Literal["changed", "removed", "added", "mispriced"]


@dataclass(frozen=True)
class Fault:
    problem: Problem
    kind: str  # of record, or "ledger" or "table"
    record_id: str
    detail: str
    run_id: str | None = None  # the run that made the record, where its rows still say

    def __str__(self) -> str:
        owner = f" of run {self.run_id}" if self.run_id not in (None, self.record_id) else ""
        return f"{self.kind} {self.record_id}{owner} was {self.problem}: {self.detail}."


class Checked(NamedTuple):
    entry: Entry
    run_id: str | None
    format: int | None  # that a run or a solve claims
    repriced: bool
    fault: Fault | None


@contextmanager
def checking(
    warehouse: Warehouse, after: int, workers: int
) -> Iterator[Callable[[list[Entry]], Iterator[Checked]]]:
    """A function that checks a page's records in order, and reprices the plans past position `after`."""
    if workers == 1:
        yield partial(_check, warehouse, StoredCases(warehouse), after)
        return
    # Pricing holds the GIL. Unlike multiprocessing, loky does not run the caller's script again.
    from loky import ProcessPoolExecutor

    with ProcessPoolExecutor(workers) as pool:

        def check_in_parts(page: list[Entry]) -> Iterator[Checked]:
            size = math.ceil(len(page) / workers)
            parts = (page[first : first + size] for first in range(0, len(page), size))
            return chain.from_iterable(pool.map(partial(_check_part, warehouse.home, after), parts))

        yield check_in_parts


@cache
def _opened(home: Path) -> tuple[Warehouse, StoredCases]:
    """Once in each worker."""
    return (warehouse := Warehouse(home)), StoredCases(warehouse)


def _check_part(home: Path, after: int, entries: list[Entry]) -> list[Checked]:
    return list(_check(*_opened(home), after, entries))


def _check(
    warehouse: Warehouse, cases: StoredCases, after: int, entries: Sequence[Entry]
) -> Iterator[Checked]:
    for entry, rows in with_rows(warehouse, entries):
        run_id, repriced, wrong = _cell(entry.kind, rows, "run_id"), False, _altered(entry, rows)
        if not wrong and entry.kind == "solve" and entry.position > after:
            repriced, wrong = _cell(entry.kind, rows, "profit_usd") is not None, _mispriced(rows, cases)
        claims_format = entry.kind in ("run", "solve") and rows
        version = (_cell(entry.kind, rows, "format") or 1) if claims_format else None
        fault = Fault(wrong[0], entry.kind, entry.record_id, wrong[1], run_id) if wrong else None
        yield Checked(entry, run_id, version, repriced, fault)


def _altered(entry: Entry, rows: RecordRows) -> tuple[Problem, str] | None:
    try:
        digest = make_record(entry.kind, entry.record_id, rows).digest
    except (TypeError, ValueError):  # rows that could never have been committed, such as one with NaN
        digest = None
    if digest != entry.digest and rows:
        return "changed", "its rows no longer have the hash that the ledger holds"
    if digest != entry.digest:
        return "removed", f"ledger entry {entry.position} names it, and its rows are gone"
    if entry.kind in _NAMED_BY_CONTENT and digest != entry.record_id:
        return "changed", "its rows no longer have the hash that names them"
    return None


def _mispriced(rows: RecordRows, cases: StoredCases) -> tuple[Problem, str] | None:
    try:
        solve = StoredSolve(rows)
        wrong = list(mispricings(cases.problem(solve), solve)) if solve.has_plan else []
    except WarehouseError:
        raise
    except Exception as error:  # Damaged inputs can fail in any way, and the rest must still be checked.
        wrong = [unpriceable(error)]
    return ("mispriced", "; ".join(wrong[:3])) if wrong else None


def _cell(kind: str, rows: RecordRows, column: str) -> Any:
    """The record's value in the first of its tables that has this column, or None."""
    for table in RECORD_KINDS[kind]:
        if column in table.names[1:] and rows.get(table.name):
            return rows[table.name][0][table.names.index(column) - 1]
    return None
