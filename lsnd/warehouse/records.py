"""Records: the unit in which rows are hashed, sent between processes and committed."""

import hashlib
import json
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from lsnd.schemas import warehouse as schema
from lsnd.schemas.table import Kind, Table

Rows = Iterable[Sequence[Any]]

# A value must read back from DuckDB as the very same text. Adding 0.0 turns −0.0, which may not, into 0.0.
_PLAIN: dict[Kind, Callable[[Any], Any]] = {
    "text": str,
    "number": partial(operator.add, 0.0),
    "integer": int,
    "boolean": bool,
    "date": str,
    "time": str,
}


class Record(NamedTuple):
    kind: str
    id: str
    digest: str
    tables: dict[str, str]  # each table's rows as JSON, less the first column, which is the id


def make_record(kind: str, record_id: str | None, rows: Mapping[str, Rows]) -> Record:
    """A record from rows by table name, each less its first column. Without an id, its hash is its id.

    A table's rows may end before its last, optional columns.
    Rows read back from the warehouse give the same digest, in whatever order they come.
    """
    encoded = {table.name: _encode(table, rows.get(table.name, ())) for table in schema.RECORD_KINDS[kind]}
    tables = {name: text for name, text in encoded.items() if text != "[]"}
    digest = hashlib.sha256("\n".join([kind, *(name + text for name, text in tables.items())]).encode())
    return Record(kind, record_id or digest.hexdigest(), digest.hexdigest(), tables)


def stamped_row(table: Table, cells: Mapping[str, Any]) -> tuple[Any, ...]:
    """A run's or a solve's own row, from its cells by name, which also says what format it is written in."""
    return tuple(map({**cells, "format": schema.FORMAT}.get, table.names[1:]))


def format_of(row: Mapping[str, Any]) -> int:
    """The format in which a run or a solve was written."""
    return row.get("format") or 1


def next_link(chain: str, position: int, kind: str, record_id: str, digest: str) -> str:
    """The ledger's chain after one more entry. It starts from the empty string."""
    return hashlib.sha256(f"{chain} {position} {kind} {record_id} {digest}".encode()).hexdigest()


def _encode(table: Table, rows: Rows) -> str:
    if not (columns := list(zip(*rows, strict=True))):
        return "[]"
    casts = [_PLAIN[column.kind] for column in table.columns[1 : 1 + len(columns)]]
    # By column, as most have no gaps and can then be cast without a step of Python for each value.
    cast_columns = (
        [None if v is None else cast(v) for v in values] if None in values else map(cast, values)
        for cast, values in zip(casts, columns, strict=True)
    )
    plain = list(map(list, zip(*cast_columns, strict=True)))
    for row in plain:
        while row and row[-1] is None:  # so that a column added by a later format changes no digest
            row.pop()
    plain.sort()
    return json.dumps(plain, separators=(",", ":"), allow_nan=False)
