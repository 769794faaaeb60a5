"""The warehouse: append records, and ask questions."""

import json
import os
import time
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import pandas as pd

from lsnd.home import Home, find_home
from lsnd.schemas import warehouse as schema
from lsnd.schemas.warehouse import RECORD_KINDS
from lsnd.warehouse.connection import (
    PATIENCE_S,
    Connection,
    ReadOnlyError,
    WarehouseBusyError,
    connect,
    explain,
)
from lsnd.warehouse.format import create, create_empty, ensure_current, read_as_current
from lsnd.warehouse.liveness import mark_gone_runs
from lsnd.warehouse.records import Record, next_link

Parameters = Sequence[Any] | Mapping[str, Any]


class Warehouse:
    """Holds no connection between calls. One that does not exist reads as empty, and is not made."""

    def __init__(self, home: Home = None) -> None:
        self.home = find_home(home)
        self.path = self.home / "warehouse.duckdb"
        self._waiting = self.home / "waiting"  # records that found the file held open
        self._format: int | None = None  # once it has been checked

    def append(self, records: Sequence[Record], patience_s: float = PATIENCE_S) -> None:
        """Commit the records, all or none, after any that are waiting. One already stored is passed over."""
        try:
            if not self.path.exists():
                create(self.path)
        except OSError as error:
            raise explain(self.path, error) from error
        self.check()
        with connect(self.path, write=True, patience_s=patience_s) as connection:
            files = sorted(self._waiting.glob("*.json"))
            for file in files:
                _commit(connection, [Record(*fields) for fields in json.loads(file.read_bytes())])
                file.unlink()
            _commit(connection, records)

    def append_or_keep(self, records: Sequence[Record], patience_s: float) -> WarehouseBusyError | None:
        """As append, but if the file is held open, keep the records beside it and return the reason."""
        try:
            self.append(records, patience_s)
        except WarehouseBusyError as busy:
            draft = self._waiting / f"{time.time_ns():020}-{uuid.uuid4().hex}.part"
            try:
                self._waiting.mkdir(exist_ok=True)
                with draft.open("w", encoding="utf-8") as file:
                    json.dump(records, file)
                    file.flush()
                    os.fsync(file.fileno())
                draft.rename(draft.with_suffix(".json"))
            except OSError as error:
                raise explain(self.path, error) from error
            return busy
        return None

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A read-only connection, for the modules of this package."""
        if not self.path.exists():
            with _empty().cursor() as connection:
                yield connection
            return
        self.check()
        if any(self._waiting.glob("*.json")):
            with suppress(WarehouseBusyError, ReadOnlyError):
                self.append([], patience_s=0.5)
        with connect(self.path, write=False) as connection:
            if self._format and self._format < schema.FORMAT:
                read_as_current(connection, self._format)
            mark_gone_runs(connection)
            yield connection

    def frame(self, query: str, parameters: Parameters = ()) -> pd.DataFrame:
        with self.reading() as connection:
            return connection.execute(query, parameters).df()

    def rows(self, query: str, parameters: Parameters = ()) -> list[dict[str, Any]]:
        """Rows of plain Python values, by column name."""
        return self.several([(query, parameters)])[0]

    def several(self, queries: Sequence[tuple[str, Parameters]]) -> list[list[dict[str, Any]]]:
        """The rows of each query, all from one state of the warehouse."""
        with self.reading() as connection:
            return [_named(connection.execute(query, parameters)) for query, parameters in queries]

    def check(self) -> None:
        """Raise WarehouseError if there is a file that this release cannot use."""
        if self._format is None and self.path.exists():
            self._format = ensure_current(self.path)


class Unstored(Warehouse):
    """Records that could not be stored, in memory, where the warehouse's views still read them."""

    def __init__(self, home: Home, records: Sequence[Record]) -> None:
        super().__init__(home)
        self._connection = create_empty()
        _commit(self._connection, records)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self._connection.cursor() as connection:
            yield connection


@cache
def _empty() -> Connection:
    """Stands in for every warehouse that does not exist yet, as laying one out takes a tenth of a second."""
    return create_empty()


def _named(result: Connection) -> list[dict[str, Any]]:
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def _commit(connection: Connection, records: Sequence[Record]) -> None:
    ids = " ".join(record.id for record in records)
    known = "SELECT kind, record_id FROM ledger WHERE record_id IN (SELECT unnest(string_split(?, ' ')))"
    stored = set(connection.execute(known, [ids]).fetchall())
    new = [record for record in records if (record.kind, record.id) not in stored]
    if not new:
        return
    connection.begin()
    for kind, tables in RECORD_KINDS.items():
        for table in tables:
            if parts := [r for r in new if r.kind == kind and table.name in r.tables]:
                cells = (f"cells[{at}]::{column.sql_type}" for at, column in enumerate(table.columns[1:], 1))
                # DuckDB parses the very JSON that was hashed, off the GIL and with no DataFrame between.
                connection.execute(
                    f"""INSERT INTO {table.name} SELECT id, {", ".join(cells)} FROM (
                        SELECT id, unnest(from_json(body, '[["VARCHAR"]]')) AS cells
                        FROM (SELECT unnest(?::VARCHAR[]) AS id, unnest(?::VARCHAR[]) AS body))""",
                    [[record.id for record in parts], [record.tables[table.name] for record in parts]],
                )
    _extend_ledger(connection, new)
    connection.commit()


def _extend_ledger(connection: Connection, records: Sequence[Record]) -> None:
    head = connection.execute("SELECT position, chain FROM ledger ORDER BY position DESC LIMIT 1").fetchone()
    last, chain = head or (0, "")
    entries = []
    for position, (kind, record_id, digest, _) in enumerate(records, last + 1):
        chain = next_link(chain, position, kind, record_id, digest)
        entries.append((position, kind, record_id, digest, chain))
    connection.execute(
        """INSERT INTO ledger SELECT entry[1]::BIGINT, entry[2], entry[3], entry[4], entry[5]
           FROM (SELECT unnest(from_json(?, '[["VARCHAR"]]')) AS entry)""",
        [json.dumps(entries)],
    )
