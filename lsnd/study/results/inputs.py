"""A case's tables into the warehouse, and back out."""

from collections.abc import Mapping

import pandas as pd

from lsnd.inputs.case.read import CaseTables
from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.warehouse import INPUTS
from lsnd.warehouse.records import Record, make_record
from lsnd.warehouse.store import Warehouse


def input_records(tables: Mapping[str, pd.DataFrame]) -> dict[str, Record]:
    """A record for each table, named by the hash of its content."""
    records = {}
    for name, frame in tables.items():
        cells = frame[CASE_TABLES[name].names].to_numpy(dtype=object)
        cells[pd.isna(cells)] = None
        rows = [(number, *row) for number, row in enumerate(cells.tolist())]
        records[name] = make_record(INPUTS[name].name, None, {INPUTS[name].name: rows})
    return records


def stored_case(warehouse: Warehouse, run_id: str) -> CaseTables:
    """The tables that a run was given."""
    used = warehouse.rows("SELECT * FROM run_inputs JOIN runs USING (run_id) WHERE run_id = ?", [run_id])
    hashes = {row["table_name"]: row["table_hash"] for row in used}
    tables = [table for table in CASE_TABLES.values() if table.name in hashes]
    query = "SELECT * FROM {} WHERE table_hash = ? ORDER BY row_number"
    contents = warehouse.several([(query.format(INPUTS[t.name].name), [hashes[t.name]]) for t in tables])
    frames = {
        table.name: pd.DataFrame(
            {c.name: pd.Series([row[c.name] for row in rows], dtype=c.dtype) for c in table.columns}
        )
        for table, rows in zip(tables, contents, strict=True)
    }
    return CaseTables(used[0]["case_name"], frames)
