"""Checking that the warehouse holds what was committed to it, and that every plan earns what it says."""

import logging
import re
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from lsnd.errors import Finding, InputError
from lsnd.inputs.tables.text import quoted
from lsnd.schemas import warehouse as schema
from lsnd.schemas.warehouse import RECORD_KINDS
from lsnd.study.audit.links import broken_links
from lsnd.study.audit.records import Checked, Fault, checking
from lsnd.study.solving.cores import all_cores
from lsnd.warehouse.format import missing_columns
from lsnd.warehouse.ledger import Entry, entry_pages, strays
from lsnd.warehouse.records import next_link
from lsnd.warehouse.store import Warehouse

MOST_FAULTS = 1000
_LINE_EVERY_S = 5.0
_PLANS_A_WORKER = 400  # Pricing fewer takes less time than starting a process.
_START = """
WITH since AS (SELECT coalesce(min(position), 0) AS priced FROM ledger WHERE starts_with(chain, $since))
SELECT priced, (SELECT min(version) FROM format) AS least_format, (SELECT count(*) FROM solves) AS solves,
    (SELECT count(*) FROM ledger JOIN solves ON kind = 'solve' AND record_id = solve_id
     WHERE ledger.position <= priced AND profit_usd IS NOT NULL) AS earlier_plans
FROM since
"""
_log = logging.getLogger("lsnd")


@dataclass
class Verification:
    records: int = 0
    plans: int = 0  # how many were priced again
    head: str | None = None  # the chain's last link
    fault_count: int = 0
    faults: list[Fault] = field(default_factory=list)  # the first MOST_FAULTS
    earlier_plans: int = 0  # how many were not priced again, as they precede `since`

    @property
    def ok(self) -> bool:
        return not self.fault_count

    def add(self, fault: Fault) -> None:
        self.fault_count += 1
        if len(self.faults) < MOST_FAULTS:
            self.faults.append(fault)

    def as_dict(self) -> dict[str, Any]:
        return {"ok": self.ok} | asdict(self)


def verify(warehouse: Warehouse, head: str | None = None, since: str | None = None) -> Verification:
    """Check everything committed so far. `head` is one printed earlier, which the chain must still hold.

    So is `since`, and the plans up to it are not priced again. Their hashes are still checked.
    """
    sought = [_checked(given) for given in (head, since) if given is not None]
    found, last, said = Verification(), Entry(0, "", "", "", ""), time.monotonic()
    for fault in _layout_faults(warehouse):
        found.add(fault)
    if not found.ok:
        return found
    (start,) = warehouse.rows(_START, {"since": None if since is None else sought[-1]})
    least_format, found.earlier_plans = start["least_format"], start["earlier_plans"]
    workers = max(1, min(all_cores(), start["solves"] // _PLANS_A_WORKER))
    with checking(warehouse, start["priced"], workers) as check:
        for page in entry_pages(warehouse):
            for entry in page:
                for fault in _chain_faults(last, entry):
                    found.add(fault)
                last, sought = entry, [link for link in sought if not entry.chain.startswith(link)]
            for record in check(page):
                least_format = _tally(record, least_format, found)
            found.records, found.head = found.records + len(page), last.chain
            if time.monotonic() - said >= _LINE_EVERY_S:
                said = time.monotonic()
                _log.info("Checked %s records.", f"{found.records:,}")
    for link in dict.fromkeys(sought):
        detail = "the chain no longer passes through this head, so it was cut short or written anew"
        found.add(Fault("removed", "ledger", link, detail))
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


def _tally(record: Checked, least: int, found: Verification) -> int:
    """Notes how a record fared, and returns the least format that the next may have.

    Formats never fall along the ledger, so a plan cannot claim an older one to escape a later check.
    """
    found.plans += record.repriced
    if record.fault:
        found.add(record.fault)
    if record.format is None or least <= record.format <= schema.FORMAT:
        return record.format or least
    detail = f"it claims format {record.format}, and the warehouse had format {least} when it was written"
    found.add(Fault("changed", record.entry.kind, record.entry.record_id, detail, record.run_id))
    return least


def _outside_the_ledger(warehouse: Warehouse, named: set[str]) -> Iterator[Fault]:
    for kind, record_id, table, size in strays(warehouse):
        yield Fault(
            "added", kind, record_id, f"the ledger does not list it, and {table} has {size:,} of its rows"
        )
    for problem, kind, record_id, detail in broken_links(warehouse):
        if record_id not in named:
            yield Fault(problem, kind, record_id, detail)
