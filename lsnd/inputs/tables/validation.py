"""Runs a table's pandera schema, and puts what fails in a planner's words."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import pandas as pd
import pandera.pandas as pa

from lsnd.inputs.findings import Findings
from lsnd.schemas.table import Column, Table

Locate = Callable[[int, str], tuple[int, str]]  # (position in the frame, column) to the file's (row, column)


@cache
def _schema(table: Table) -> pa.DataFrameSchema:
    """Without the key, as pandera passes over repeats that have a blank in it."""
    return replace(table, key=()).schema()


def validate(frame: pd.DataFrame, table: Table, file: str, locate: Locate, findings: Findings) -> None:
    """Notes broken limits and repeated keys. The parser has already reported what is empty."""
    frame = frame.reset_index(drop=True)
    try:
        _schema(table).validate(frame, lazy=True)
    except pa.errors.SchemaErrors as failure:
        columns = {column.name: column for column in table.columns}
        for error in failure.schema_errors:
            reason = error.reason_code.name
            if reason == "DATAFRAME_CHECK":
                column = columns[error.schema.name]
                for at in error.failure_cases["index"]:
                    cause, remedy = breach(column, frame[column.name].iloc[at])
                    findings.error(cause, remedy, file, *locate(at, column.name))
            elif reason != "SERIES_CONTAINS_NULLS":
                raise
    if table.key:
        _note_repeats(frame, table, file, locate, findings)


def breach(column: Column, value: float) -> tuple[str, str]:
    """The cause and remedy for a value outside its column's limits."""
    limit = f"{column.breach(value)} {column.unit}".strip()
    return f"{value:.12g} is {'negative' if value < 0 else 'out of range'}", f"Make it {limit}"


def _note_repeats(frame: pd.DataFrame, table: Table, file: str, locate: Locate, findings: Findings) -> None:
    optional = [column.name for column in table.columns if column.name in table.key and not column.required]
    keys = frame[list(table.key)].fillna(dict.fromkeys(optional, "")).dropna()
    remedy = "Keep one of the two" + "".join(f", or give each a {name} of its own" for name in optional)
    first: dict[tuple[str, ...], int] = {}
    for at, *values in keys[keys.duplicated(keep=False)].itertuples(name=None):
        if (original := first.setdefault(tuple(values), at)) != at:
            cause = f"{row_name(table, values)} is a duplicate of row {locate(original, table.key[0])[0]}"
            findings.error(cause, remedy, file, *locate(at, table.key[0]))


def row_name(table: Table, key: Sequence[object]) -> str:
    """A row as messages name it: "CNSHA", "CNSHA to USSEA" or "CNSHA to USSEA (lot reefer)"."""
    if table.key[0] != "origin":
        return ", ".join(map(str, key))
    return f"{key[0]} to {key[1]}" + (f" ({table.key[2]} {key[2]})" if key[2] else "")
