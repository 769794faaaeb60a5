"""Checking that the warehouse holds what was committed to it, and that every plan earns what it says."""

import logging
import re
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from lsnd.errors import Finding, InputError, WarehouseError
from lsnd.inputs.tables.text import quoted
from lsnd.schemas import warehouse as schema
from lsnd.schemas.warehouse import INPUTS, RECORD_KINDS
from lsnd.study.audit.links import broken_links
from lsnd.study.audit.repricing import mispricings, unpriceable
from lsnd.study.plans.stored import StoredCases, StoredSolve
from lsnd.warehouse.format import missing_columns
from lsnd.warehouse.ledger import Entry, RecordRows, entry_pages, strays, with_rows
from lsnd.warehouse.records import make_record, next_link
from lsnd.warehouse.store import Warehouse

MOST_FAULTS = 1000
_LINE_EVERY_S = 5.0
_NAMED_BY_CONTENT = {table.name for table in INPUTS.values()}
_log = logging.getLogger("lsnd")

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


@dataclass
class Verification:
    records: int = 0
    plans: int = 0  # how many were priced again
    head: str | None = None  # the chain's last link
    fault_count: int = 0
    faults: list[Fault] = field(default_factory=list)  # the first MOST_FAULTS

    @property
    def ok(self) -> bool:
        return not self.fault_count

    def add(self, fault: Fault) -> None:
        self.fault_count += 1
        if len(self.faults) < MOST_FAULTS:
            self.faults.append(fault)

    def as_dict(self) -> dict[str, Any]:
        return {"ok": self.ok} | asdict(self)


def verify(warehouse: Warehouse, head: str | None = None) -> Verification:
    """Check everything committed so far. `head` is one printed earlier, which the chain must still hold."""
    sought = None if head is None else _checked(head)
    found, last, said = Verification(), Entry(0, "", "", "", ""), time.monotonic()
    for fault in _layout_faults(warehouse):
        found.add(fault)
    if not found.ok:
        return found
    cases = StoredCases(warehouse)
    least_format = warehouse.rows("SELECT min(version) AS first FROM format")[0]["first"]
    for page in entry_pages(warehouse):
        for entry in page:
            for fault in _chain_faults(last, entry):
                found.add(fault)
            last, sought = entry, None if sought and entry.chain.startswith(sought) else sought
        for entry, rows in with_rows(warehouse, page):
            _check_record(entry, rows, cases, found)
            least_format = _check_format(entry, rows, least_format, found)
        found.records, found.head = found.records + len(page), last.chain
        if time.monotonic() - said >= _LINE_EVERY_S:
            said = time.monotonic()
            _log.info("Checked %s records.", f"{found.records:,}")
    if sought:
        detail = "the chain no longer passes through this head, so it was cut short or written anew"
        found.add(Fault("removed", "ledger", sought, detail))
    for fault in _outside_the_ledger(warehouse, {fault.record_id for fault in found.faults}):
        found.add(fault)
    return found


def _checked(head: str) -> str:
    if not re.fullmatch("[0-9a-f]{16,64}", digits := head.strip().lower()):
        remedy = "Give one that `lsnd verify` printed, or at least its first 16 characters"
        raise InputError(Finding(f"{quoted(head)} is not the head of a chain", remedy))
    return digits


def _layout_faults(warehouse: Warehouse) -> Iterator[Fault]:
    warehouse.check()
    for table, columns in missing_columns(warehouse.path).items() if warehouse.path.exists() else ():
        detail = f"it lacks {', '.join(columns)} as they were made, so no record was checked"
        yield Fault("changed", "table", table, detail)


def _chain_faults(last: Entry, entry: Entry) -> Iterator[Fault]:
    """Each link is checked against the one stored before it, so that one break is named once."""
    if entry.position > last.position + 1:
        first, final = last.position + 1, entry.position - 1
        span = f"entry {first}" if first == final else f"entries {first} to {final}"
        yield Fault("removed", "ledger", span, f"the chain jumps to {entry.kind} {entry.record_id}")
    elif entry.chain != next_link(last.chain, *entry[:4]):
        detail = f"ledger entry {entry.position} does not follow from the one before it"
        yield Fault("changed", entry.kind, entry.record_id, detail)
    elif entry.kind not in RECORD_KINDS:
        yield Fault("added", entry.kind, entry.record_id, "there is no such kind of record")


def _check_record(entry: Entry, rows: RecordRows, cases: StoredCases, found: Verification) -> None:
    def note(problem: Problem, detail: str) -> None:
        found.add(Fault(problem, entry.kind, entry.record_id, detail, _cell(entry.kind, rows, "run_id")))

    try:
        digest = make_record(entry.kind, entry.record_id, rows).digest
    except (TypeError, ValueError):  # rows that could never have been committed, such as one with NaN
        digest = None
    if digest != entry.digest:
        if rows:
            note("changed", "its rows no longer have the hash that the ledger holds")
        else:
            note("removed", f"ledger entry {entry.position} names it, and its rows are gone")
    elif entry.kind in _NAMED_BY_CONTENT and digest != entry.record_id:
        note("changed", "its rows no longer have the hash that names them")
    elif entry.kind == "solve":
        try:
            if (solve := StoredSolve(rows)).has_plan:
                found.plans += 1
                if wrong := list(mispricings(cases.problem(solve), solve)):
                    note("mispriced", "; ".join(wrong[:3]))
        except WarehouseError:
            raise
        except Exception as error:  # Damaged inputs can fail in any way, and the rest must still be checked.
            note("mispriced", unpriceable(error))


def _check_format(entry: Entry, rows: RecordRows, least: int, found: Verification) -> int:
    """Formats never fall along the ledger, so a plan cannot claim an older one to escape a later check.

    Returns the least format that the next record may have.
    """
    if entry.kind not in ("run", "solve") or not rows:
        return least
    version: int = _cell(entry.kind, rows, "format") or 1
    if least <= version <= schema.FORMAT:
        return version
    detail = f"it claims format {version}, and the warehouse had format {least} when it was written"
    found.add(Fault("changed", entry.kind, entry.record_id, detail, _cell(entry.kind, rows, "run_id")))
    return least


def _cell(kind: str, rows: RecordRows, column: str) -> Any:
    """The record's value in the first of its tables that has this column, or None."""
    for table in RECORD_KINDS[kind]:
        if column in table.names[1:] and rows.get(table.name):
            return rows[table.name][0][table.names.index(column) - 1]
    return None


def _outside_the_ledger(warehouse: Warehouse, named: set[str]) -> Iterator[Fault]:
    for kind, record_id, table, size in strays(warehouse):
        yield Fault(
            "added", kind, record_id, f"the ledger does not list it, and {table} has {size:,} of its rows"
        )
    for problem, kind, record_id, detail in broken_links(warehouse):
        if record_id not in named:
            yield Fault(problem, kind, record_id, detail)
