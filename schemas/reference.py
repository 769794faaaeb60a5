"""The warehouse's column reference: `python -m lsnd.schemas.reference > docs/warehouse.md`."""

from lsnd.schemas.warehouse import INPUTS, LEDGER, RECORD_KINDS

_INTRODUCTION = """\
# The warehouse

Every run is kept in `warehouse.duckdb` under `LSND_HOME`, by default `.lsnd` in the working directory. Rows
are only ever added. Read it with `lsnd sql QUERY`, `lsnd.sql(query)` or any DuckDB from 1.1 on. A client that
holds the file open keeps lsnd from writing, so close it, or query a copy.

| view | a row for each |
|---|---|
| `run_history` | run, with its status, label, note, and counts of scenarios solved, reused and failed |
| `results` | scenario, with the solve finally chosen for it; join the plan's tables on `solve_id` |
| `comparison` | scenario, with its design and its change against the base and today's services |
| `fleet` | scenario and class, with its `ships`, and those `available`, `owned`, `chartered` and `idle` |

For a network, `comparison` counts the `services`, sums their `ships`, names each `vessel_class` once, and
gives each zone's speed as the miles over the hours there, which is null for several services without ECA
miles. An empty network has 0 `services`; a scenario without a plan has no `profit_usd`.

`comparison` also has each solve's `teu_days`, `late_teu_days` and `on_time_share`. These and the other
columns of [time](time.md) are null in plans of format 1. Their services start at hour 0, and each sails all
its legs at the same speeds.

[analysis.md](analysis.md) and [refresh.md](refresh.md) name further views.

```sql
SELECT name, line, round(usd) AS usd FROM results JOIN lines USING (solve_id) WHERE line = 'carbon'
```

Each [table of a case](tables.md) is stored once for each content, as `input_ports` and so on, with a
`table_hash` and a `row_number` before its own columns. The other tables follow.
"""


def markdown() -> str:
    stored = [table for tables in RECORD_KINDS.values() for table in tables if table not in INPUTS.values()]
    lines = [_INTRODUCTION]
    for table in (*stored, LEDGER):
        lines += [f"## {table.name}", "", table.meaning, "", "| column | type | meaning |", "|---|---|---|"]
        lines += [f"| {column.name} | {column.kind} | {column.meaning} |" for column in table.columns] + [""]
    return "\n".join(lines)


if __name__ == "__main__":
    print(markdown(), end="")
