"""What records say of each other. This names a record that went together with its ledger entry."""

from collections.abc import Iterator
from typing import Literal

from lsnd.schemas.warehouse import INPUTS, RECORD_KINDS
from lsnd.study.ids import content_id
from lsnd.warehouse.store import Warehouse

_MOST = 1000
_TARGETS = {"run_id": ("run", "runs"), "solve_id": ("solve", "solves")}
_UNANSWERED = """
SELECT run_id, scenarios, count(DISTINCT position) AS answered
FROM runs
LEFT JOIN (SELECT run_id, position FROM choices JOIN scenarios USING (run_id, position)) USING (run_id)
WHERE run_id IN (SELECT run_id FROM events WHERE kind = 'status' AND value = 'completed')
GROUP BY ALL HAVING answered <> scenarios
"""
_CASES = """
SELECT run_id, case_hash, list(table_name ORDER BY table_name) AS names,
    list(table_hash ORDER BY table_name) AS hashes
FROM runs JOIN run_inputs USING (run_id) GROUP BY ALL
"""


def broken_links(warehouse: Warehouse) -> Iterator[tuple[Literal["changed", "removed"], str, str, str]]:
    """Each as problem, kind, record id and detail."""
    references = list(_references())
    queries = [_UNANSWERED, _CASES, *(query for _, _, query in references)]
    unanswered, cases, *dangling = warehouse.several([(query, ()) for query in queries])
    referrers: dict[tuple[str, str], str] = {}
    for (kind, referrer, _), rows in zip(references, dangling, strict=True):
        for row in rows:
            referrers.setdefault((kind, row["id"]), referrer)
    for (kind, record_id), referrer in referrers.items():
        yield "removed", kind, record_id, f"rows of {referrer} still refer to it"
    for row in unanswered:
        detail = "it completed {scenarios:,} scenarios, and {answered:,} have an answer".format(**row)
        yield "changed", "run", row["run_id"], detail
    for row in cases:
        if content_id(dict(zip(row["names"], row["hashes"], strict=True))) != row["case_hash"]:
            yield "changed", "run", row["run_id"], "its input tables no longer have its case_hash"


def _references() -> Iterator[tuple[str, str, str]]:
    """A kind, a table that refers to records of it, and a query for the ids that lead nowhere."""
    query = "SELECT DISTINCT {0} AS id FROM {1} ANTI JOIN {2} USING ({0}) WHERE {3} ORDER BY id LIMIT {4}"
    for table in (table for tables in RECORD_KINDS.values() for table in tables):
        for column in _TARGETS.keys() & table.names[1:]:
            kind, target = _TARGETS[column]
            yield kind, table.name, query.format(column, table.name, target, f"{column} IS NOT NULL", _MOST)
    for name, table in INPUTS.items():
        # An empty table leaves no rows, so it is the ledger that must know it.
        listed = f"(SELECT record_id AS table_hash FROM ledger WHERE kind = '{table.name}')"
        yield (
            table.name,
            "run_inputs",
            query.format("table_hash", "run_inputs", listed, f"table_name = '{name}'", _MOST),
        )
