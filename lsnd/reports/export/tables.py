"""The tables that a run is exported as, each read a page at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from lsnd.schemas.axes import AXES, in_order
from lsnd.schemas.warehouse import regulation
from lsnd.schemas.warehouse.solves import CARGO, CONTRACTS, LEGS, LINES, SERVICES, UNSERVED
from lsnd.study.results.run import Run
from lsnd.study.results.speeds import SAILED_COMPARISON

_DETAILS = (SERVICES, LEGS, CARGO, UNSERVED, LINES)
_IN_PAGE = "run_id = $run AND position >= $first AND position < $end"
_COMPARISON_PAGE = 20_000  # scenarios
_PLANS = f"(SELECT position, name, solve_id FROM results WHERE {_IN_PAGE} AND profit_usd IS NOT NULL)"
_DERIVED = {
    "fleet": (
        "The ships of each class that a plan uses: owned and chartered, against those idle and available.",
        f"""SELECT name AS scenario, * EXCLUDE (run_id, position, name) FROM fleet
            WHERE {_IN_PAGE} ORDER BY position, vessel_class""",
    ),
    "ports": (  # Whatever is loaded at a port and did not start there has changed ship.
        "The cargo that starts, ends and changes ship at each port called.",
        f"""WITH plans AS {_PLANS}, carried AS (FROM cargo SEMI JOIN plans USING (solve_id))
            SELECT name AS scenario, port, services, calls,
                coalesce(starting, 0) AS origin_teu, coalesce(ending, 0) AS destination_teu,
                abs(round(loaded - origin_teu, 6)) AS transshipped_teu
            FROM (SELECT position, name, solve_id, port, count(DISTINCT service) AS services,
                      count(*) AS calls, sum(loaded_teu) AS loaded
                  FROM plans JOIN legs USING (solve_id) GROUP BY ALL)
            LEFT JOIN (SELECT solve_id, origin AS port, sum(teu) AS starting FROM carried GROUP BY ALL)
                USING (solve_id, port)
            LEFT JOIN (SELECT solve_id, destination AS port, sum(teu) AS ending FROM carried GROUP BY ALL)
                USING (solve_id, port)
            ORDER BY position, transshipped_teu DESC, port""",
    ),
}


@dataclass(frozen=True)
class Exported:
    name: str
    meaning: str
    run: Run
    query: str  # of $run, and of the scenarios from $first up to $end
    page: int

    @property
    def types(self) -> dict[str, str]:
        """The SQL type of each column."""
        described = self.run.warehouse.rows(f"DESCRIBE {self.query}", self._between(0, 1))
        return {column["column_name"]: column["column_type"] for column in described}

    @property
    def size(self) -> int:
        everything = self._between(0, self.run.info["scenarios"])
        return int(self.run.warehouse.rows(f"SELECT count(*) AS n FROM ({self.query})", everything)[0]["n"])

    def frames(self) -> Iterator[pd.DataFrame]:
        return (self.run.warehouse.frame(self.query, page) for page in self._pages())

    def rows(self) -> Iterator[list[Any]]:
        for page in self._pages():
            yield from (list(row.values()) for row in self.run.warehouse.rows(self.query, page))

    def _pages(self) -> Iterator[dict[str, Any]]:
        return (self._between(at, at + self.page) for at in range(0, self.run.info["scenarios"], self.page))

    def _between(self, first: int, end: int) -> dict[str, Any]:
        return {"run": self.run.run_id, "first": first, "end": end}


def exported_tables(run: Run) -> list[Exported]:
    """The comparison first. A table on regulation or contracts is left out if the run has no row in it."""
    meaning = "One row a scenario, against the base and against today's services."
    tables = [Exported("comparison", meaning, run, _comparison(run), _COMPARISON_PAGE)]
    page = run.page_size
    for table in (*_DETAILS, *regulation.TABLES, CONTRACTS):
        lots = ", lot NULLS FIRST" if table in (UNSERVED, CONTRACTS) else ""
        query = f"""SELECT name AS scenario, {table.name}.* EXCLUDE (solve_id)
                    FROM {_PLANS} JOIN {table.name} USING (solve_id) ORDER BY position, 2, 3{lots}"""
        exported = Exported(table.name, table.meaning, run, query, page)
        if table in _DETAILS or exported.size:
            tables.append(exported)
    return tables + [Exported(name, about, run, query, page) for name, (about, query) in _DERIVED.items()]


def _quoted(text: str, mark: str = '"') -> str:
    """As an SQL name, or with ' as a string. An axis holds the user's names for rows."""
    return mark + text.replace(mark, 2 * mark) + mark


def _comparison(run: Run) -> str:
    """With a column for each axis that the grid varies, to sort and pivot by."""
    found = run.warehouse.rows("SELECT DISTINCT axis FROM scenario_axes WHERE run_id = ?", [run.run_id])
    varied = [AXES[axis] for axis in in_order(row["axis"] for row in found)]
    pivots = "".join(
        f""", max({"label" if axis.kind == "text" else "value"})
            FILTER (axis = {_quoted(axis.name, "'")})::{axis.sql_type} AS {_quoted(axis.name)} """
        for axis in varied
    )
    return f"""
        SELECT name AS scenario, {"".join(f"axes.{_quoted(axis.name)}, " for axis in varied)}
            compared.* EXCLUDE (name, design, position, scenario_id, run_id), position, scenario_id, run_id
        FROM (SELECT * FROM {SAILED_COMPARISON} WHERE {_IN_PAGE}) AS compared
        LEFT JOIN (SELECT position {pivots} FROM scenario_axes WHERE {_IN_PAGE} GROUP BY position) AS axes
        USING (position) ORDER BY position"""
