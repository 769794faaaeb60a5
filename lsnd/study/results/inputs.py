"""A case's tables into the warehouse, and back out."""

from collections.abc import Iterable, Mapping

import pandas as pd

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.parameter_values import parameter_table
from lsnd.inputs.case.read import CaseTables
from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.parameters import PARAMETER_ROWS
from lsnd.schemas.table import Column
from lsnd.schemas.warehouse import INPUTS
from lsnd.warehouse.records import Record, format_of, make_record
from lsnd.warehouse.store import Warehouse
from lsnd_core.model.scenario import Case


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
    """The tables that a run was given, with the meaning that they had in its format."""
    used = warehouse.rows("SELECT * FROM run_inputs JOIN runs USING (run_id) WHERE run_id = ?", [run_id])
    hashes = {row["table_name"]: row["table_hash"] for row in used}
    return CaseTables(used[0]["case_name"], stored_tables(warehouse, hashes, format_of(used[0])))


def stored_tables(warehouse: Warehouse, hashes: Mapping[str, str], version: int) -> dict[str, pd.DataFrame]:
    """The tables with these hashes, by name, with the meaning that they had in the format `version`."""
    tables = [table for table in CASE_TABLES.values() if table.name in hashes]
    query = "SELECT * FROM {} WHERE table_hash = ? ORDER BY row_number"
    contents = warehouse.several([(query.format(INPUTS[t.name].name), [hashes[t.name]]) for t in tables])
    frames = {
        table.name: pd.DataFrame(
            {c.name: pd.Series([row[c.name] for row in rows], dtype=c.dtype) for c in table.columns}
        )
        for table, rows in zip(tables, contents, strict=True)
    }
    return _with_former_values(frames, version)


def case_of(warehouse: Warehouse, run_id: str) -> Case:
    return to_case(stored_case(warehouse, run_id).tables)


def _with_former_values(frames: dict[str, pd.DataFrame], version: int) -> dict[str, pd.DataFrame]:
    """Fill in the later columns and parameters whose defaults would change a case of this format."""

    def former(columns: Iterable[Column]) -> dict[str, str | float]:
        return {c.name: c.formerly for c in columns if c.since > version and c.formerly is not None}

    filled = {name: frame.fillna(former(CASE_TABLES[name].columns)) for name, frame in frames.items()}
    if parameters := former(PARAMETER_ROWS.values()):
        added = parameter_table(parameters)
        filled["parameters"] = pd.concat([filled["parameters"], added], ignore_index=True)
    return filled
