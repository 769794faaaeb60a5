"""The warehouse's tables.

Rows are written in records: a record is all the rows, in the tables of its kind, whose first column holds
its id. Within a record, the columns that follow sort its rows.

A column or a table that the last release lacks is marked with the next format's number, such as `since=2`.
Its migration follows from that, and older records are checked without it.
"""

from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.table import Table
from lsnd.schemas.warehouse import analysis, ingests, refreshes, runs, solves
from lsnd.schemas.warehouse.columns import column

FORMAT = 2  # Raise it with the first change to a table, a view or the profit lines after a release.

# The profit lines of each released format. Its plans are not held to lines that came later.
RELEASED_LINES = {
    1: {"freight", "loading", "discharge", "charter", "call_fees", "open_sea_fuel", "eca_fuel", "aux_fuel"}
    | {"carbon", "transshipment", "canal_fees", "idle_fuel", "rejection"},
}
RELEASED_LINES[2] = RELEASED_LINES[1] | {"lateness", "ets", "fueleu", "owned_ships", "idle_ships"}


LEDGER = Table(
    "ledger",
    "Every record, in the order committed.",
    (
        column("position", "integer", "Counts from 1."),
        column("kind", "text", "The kind of record."),
        column("record_id", "text", "The value in the first column of its rows."),
        column("digest", "text", "SHA-256 of its rows."),
        column("chain", "text", "SHA-256 of this entry and the chain before it."),
    ),
)

INPUTS = {
    name: Table(
        f"input_{name}",
        f"Every {name} table that a run has used, stored once.",
        (
            column("table_hash", "text", "Its content's hash."),
            column("row_number", "integer", "Counts from 0."),
            *table.columns,
        ),
        since=table.since,
    )
    for name, table in CASE_TABLES.items()
}

RECORD_KINDS: dict[str, tuple[Table, ...]] = {
    **{table.name: (table,) for table in INPUTS.values()},
    **runs.KINDS,
    **solves.KINDS,
    **analysis.KINDS,
    **refreshes.KINDS,
    **ingests.KINDS,
}
