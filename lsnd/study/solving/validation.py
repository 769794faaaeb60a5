"""The last look at results before they are committed, as nothing stored can be taken back."""

import json
from collections.abc import Sequence

import pandas as pd
from pandera.errors import SchemaError

from lsnd.errors import LsndError
from lsnd.schemas.results import RESULT_SCHEMAS, WHOLE_PLANS
from lsnd.schemas.table import Table
from lsnd.warehouse.records import Record


def validate_results(records: Sequence[Record]) -> None:
    """Check the very rows that these solves would store, a table at a time. Raises LsndError."""
    frames = {table.name: _frame(table, records) for table in RESULT_SCHEMAS}
    totals = frames["solves"][["profit_usd", "teu"]].assign(
        lines_usd=frames["lines"]["usd"].groupby(level=0).sum(),
        cargo_teu=frames["cargo"]["teu"].groupby(level=0).sum(),
    )
    checks = [(schema, frames[table.name]) for table, schema in RESULT_SCHEMAS.items()]
    for schema, frame in (*checks, (WHOLE_PLANS, totals)):
        try:
            if len(frame):
                schema.validate(frame, inplace=True)
        except SchemaError as error:
            raise LsndError(
                f"Results were not stored, as their {schema.name} fail a check: {str(error)[:300]}. "
                "This is a fault in lsnd, not in your input. Please report it, with the case."
            ) from None


def _frame(table: Table, records: Sequence[Record]) -> pd.DataFrame:
    """Indexed by solve. A row may end before its last, optional columns."""
    parts = {record.id: json.loads(record.tables.get(table.name, "[]")) for record in records}
    solves = [solve_id for solve_id, rows in parts.items() for _ in rows]
    names = table.names[1:]
    padded = [row + [None] * (len(names) - len(row)) for rows in parts.values() for row in rows]
    frame = pd.DataFrame(padded, index=solves, columns=names)
    numbers = [column.name for column in table.columns if column.kind == "number"]
    return frame.astype({name: float for name in numbers if frame.dtypes[name] != "float64"})
