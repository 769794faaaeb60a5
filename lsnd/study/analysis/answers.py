"""A run's analysis: worked out once, kept in the warehouse, and read through its views."""

import logging
from typing import Any

import pandas as pd

from lsnd.errors import WarehouseError
from lsnd.study.analysis.grid import load_grid
from lsnd.study.analysis.robust import regret_rows
from lsnd.study.analysis.slices import line, line_rows, plane_rows
from lsnd.study.ids import content_id
from lsnd.study.results.run import Run
from lsnd.warehouse.records import make_record
from lsnd.warehouse.store import Unstored, Warehouse

VIEWS = (
    *("sensitivity", "design_changes", "robust_design", "carbon_tradeoff", "transit_tradeoff"),
    *("co2_frontier", "change_tradeoff", "axis_curves", "design_map"),
)
_SELECT = "SELECT * EXCLUDE (run_id) FROM {} WHERE run_id = ?"
_SLOW_SCENARIOS = 2000
_log = logging.getLogger("lsnd")


class Analysis:
    """The answers from a grid. Each table is the run's part of the SQL view of the same name."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self._warehouse = _analysed(run)

    def __repr__(self) -> str:
        return f"<Analysis of run {self.run.run_id}: {', '.join(VIEWS)}>"

    @property
    def sensitivity(self) -> pd.DataFrame:
        """For each axis, the elasticities of profit and CO2 around the base, and how far they swing."""
        return self._frame("sensitivity")

    @property
    def design_changes(self) -> pd.DataFrame:
        """Where the best services, rotations, classes or ships change along each axis. A tie is no change."""
        return self._frame("design_changes")

    @property
    def robust_design(self) -> pd.DataFrame:
        """The design with the least worst regret, beside the base's best and today's service."""
        return self._frame("robust_design")

    @property
    def carbon_tradeoff(self) -> pd.DataFrame:
        """Profit and CO2 as the carbon price rises, with the cost of each tonne avoided."""
        return self._frame("carbon_tradeoff")

    @property
    def transit_tradeoff(self) -> pd.DataFrame:
        """Profit as transit_factor tightens the promises, with the cost of each day of mean promise."""
        return self._frame("transit_tradeoff")

    @property
    def co2_frontier(self) -> pd.DataFrame:
        """Profit and CO2 as max_co2_t tightens, with the cost of each tonne avoided."""
        return self._frame("co2_frontier")

    @property
    def change_tradeoff(self) -> pd.DataFrame:
        """Profit as max_changes rises, with what each further change earns."""
        return self._frame("change_tradeoff")

    @property
    def axis_curves(self) -> pd.DataFrame:
        """The best plan along each axis, with the others as in the base."""
        return self._frame("axis_curves")

    @property
    def design_map(self) -> pd.DataFrame:
        """The best plan over the two axes that matter most to the design."""
        return self._frame("design_map")

    def as_dict(self) -> dict[str, Any]:
        """What `lsnd analyse --json` prints."""
        queries = [(_SELECT.format(view), [self.run.run_id]) for view in ("latest_analyses", *VIEWS)]
        head, *tables = self._warehouse.several(queries)
        base, scenarios = (head[0]["base"], head[0]["scenarios"]) if head else (None, 0)
        summary = {"run_id": self.run.run_id, "status": self.run.info["status"]}
        return summary | {"base": base, "scenarios": scenarios} | dict(zip(VIEWS, tables, strict=True))

    def _frame(self, view: str) -> pd.DataFrame:
        return self._warehouse.frame(_SELECT.format(view), [self.run.run_id])


def _analysed(run: Run) -> Warehouse:
    """Where to read the analysis. It is appended unless it is there, or no two scenarios can be compared."""
    (state,) = run.warehouse.rows(
        """SELECT count(*) AS choices, (SELECT max(choices) FROM analyses WHERE run_id = $run) AS analysed
           FROM choices WHERE run_id = $run""",
        {"run": run.run_id},
    )
    if state["choices"] in (1, state["analysed"]) or (grid := load_grid(run)) is None or not grid.axes:
        return run.warehouse
    if len(grid.planned) >= _SLOW_SCENARIOS:
        _log.info("Pricing designs in %s scenarios. This is done once for a run.", f"{len(grid.planned):,}")
    lines = {axis: line(grid, axis) for axis in grid.axes}
    rows: dict[str, Any] = {
        "analyses": [(run.run_id, state["choices"], grid.base.name, len(grid.planned))],
        "analysis_curves": line_rows(grid, lines),
        "analysis_plane": plane_rows(grid, lines),
        "analysis_regrets": regret_rows(grid),
    }
    records = [make_record("analysis", content_id(run.run_id, state["choices"]), rows)]
    try:
        run.warehouse.append(records)
    except WarehouseError:  # such as for a read-only copy, or a full disk
        _log.info("The warehouse cannot be written, so this analysis is not stored.")
        return Unstored(run.warehouse.home, records)
    return run.warehouse
