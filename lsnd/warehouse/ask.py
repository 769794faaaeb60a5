"""Users' own SQL, which may read the warehouse and nothing else."""

from collections.abc import Callable
from typing import TypeVar

import duckdb

from lsnd.errors import Finding, InputError
from lsnd.warehouse.connection import Connection
from lsnd.warehouse.store import Warehouse

_Answer = TypeVar("_Answer")
_SEE_TABLES = 'Correct it; `lsnd sql "SHOW TABLES"` and `lsnd sql "DESCRIBE comparison"` list what there is'


def ask(warehouse: Warehouse, query: str, fetch: Callable[[Connection], _Answer]) -> _Answer:
    """What `fetch` makes of the query's result. Raises InputError."""
    with warehouse.reading() as connection:
        try:
            if not _only_reads(connection, query):
                remedy = "Give one SELECT or PIVOT statement"
                raise InputError(Finding("the warehouse is read-only here", remedy, "query"))
            return fetch(connection.execute(query))
        except duckdb.Error as error:
            cause = " ".join(str(error).split("\n\nLINE")[0].split()).rstrip(".!?")
            raise InputError(Finding(cause, _SEE_TABLES, "query")) from None


def _only_reads(connection: Connection, query: str) -> bool:
    kinds = [statement.type for statement in connection.extract_statements(query)]
    if kinds != [duckdb.StatementType.MULTI]:
        return kinds == [duckdb.StatementType.SELECT]
    # DuckDB makes several statements of a PIVOT, even of one in a CREATE. Only a query can be a subquery.
    text = query.encode()
    end = next((at for at, _ in duckdb.tokenize(query) if text[at : at + 1] == b";"), len(text))
    try:
        connection.extract_statements(f"FROM ({text[:end].decode()}\n)")
    except duckdb.ParserException:
        return False
    return True
