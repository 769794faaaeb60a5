"""Cases that are kept in the warehouse, where an id stands for the files. They are never validated again."""

import json
import os
import re
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from lsnd.errors import Finding, InputError
from lsnd.home import Home
from lsnd.inputs.case.read import CaseSource, CaseTables, read_case
from lsnd.schemas.warehouse.ingests import INGESTS
from lsnd.study.ids import as_json, content_id
from lsnd.study.results.inputs import input_records, stored_tables
from lsnd.study.results.provenance import new_id, now
from lsnd.warehouse.records import Record, format_of, make_record, stamped_row
from lsnd.warehouse.store import Warehouse

_ID = re.compile("[0-9a-fA-F]{8,24}")
# A case that was only ever solved, never ingested, is known by its runs.
_STORED = """
FROM (
    SELECT case_hash, case_name, table_hashes, warnings, format, position
    FROM ingests JOIN ledger ON record_id = ingest_id WHERE starts_with(case_hash, $id)
    UNION ALL BY NAME
    SELECT case_hash, case_name, format, run_id, '[]' AS warnings FROM runs WHERE starts_with(case_hash, $id)
)
QUALIFY row_number() OVER (PARTITION BY case_hash ORDER BY position DESC NULLS LAST, format DESC, run_id) = 1
"""


def case_hash(inputs: Mapping[str, Record]) -> str:
    return content_id({name: record.id for name, record in inputs.items()})


def store_case(warehouse: Warehouse, case: CaseTables) -> str:
    """Store a validated case, unless it is there already, and return its id."""
    inputs = input_records(case.tables)
    case_id = case_hash(inputs)
    cells = {
        "case_hash": case_id,
        "case_name": case.name,
        "table_hashes": as_json({name: record.id for name, record in inputs.items()}),
        "warnings": as_json([asdict(warning) for warning in case.warnings]),
    }
    if not any(cells.items() <= known.items() for known in warehouse.rows(_STORED, {"id": case_id})):
        row = stamped_row(INGESTS, cells | {"ingested_at": now()})
        warehouse.append([*inputs.values(), make_record("ingest", new_id(), {INGESTS.name: [row]})])
    return case_id


def is_case_id(source: object) -> bool:
    """An id may be cut to its first 8 characters. A file or folder of that name comes first."""
    return isinstance(source, str) and bool(_ID.fullmatch(source)) and not os.path.lexists(source)


def full_case_id(warehouse: Warehouse, case_id: str) -> str:
    return str(_find(warehouse, case_id)["case_hash"])


def open_case(source: CaseSource, home: Home = None, *, draft: bool = False) -> CaseTables:
    """The stored case that `source` is the id of, or else the case read and validated. Raises InputError."""
    if not is_case_id(source):
        return read_case(source, draft=draft)
    row = _find(warehouse := Warehouse(home), str(source))
    if row["table_hashes"]:
        hashes = json.loads(row["table_hashes"])
    else:
        used = warehouse.rows("SELECT * FROM run_inputs WHERE run_id = ?", [row["run_id"]])
        hashes = {table["table_name"]: table["table_hash"] for table in used}
    warnings = tuple(Finding(**warning) for warning in json.loads(row["warnings"]))
    return CaseTables(row["case_name"], stored_tables(warehouse, hashes, format_of(row)), warnings)


def _find(warehouse: Warehouse, case_id: str) -> dict[str, Any]:
    found = warehouse.rows(_STORED, {"id": case_id.lower()})
    if not found:
        cause = f"there is no such case, on disk or in {warehouse.home}"
        raise InputError(Finding(cause, "Check the id and LSND_HOME; `lsnd ingest` stores a case", case_id))
    if len(found) > 1:
        raise InputError(Finding("the ids of several cases start so", "Give more of the id", case_id))
    return found[0]
