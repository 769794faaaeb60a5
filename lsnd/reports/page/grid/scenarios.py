"""The table of a grid's scenarios."""

from operator import itemgetter

from lsnd.reports.measures import Row
from lsnd.reports.page.tables import Column, Table, sortable
from lsnd.reports.wording.design_labels import DesignLabels
from lsnd.study.results.run import Run
from lsnd.text import count

MOST_SCENARIOS = 25_000  # in the table, which keeps the page's size bounded


def scenario_rows(run: Run) -> list[Row]:
    """Past the limit, the base and a sample. Every nth would fall in step with a product's last axis."""
    return run.warehouse.rows(
        """SELECT * EXCLUDE (rotation, settings, design) FROM comparison
           WHERE run_id = ? QUALIFY row_number() OVER (ORDER BY is_base DESC, scenario_id) <= ?
           ORDER BY position""",
        [run.run_id, MOST_SCENARIOS],
    )


def scenario_table(scenarios: list[Row], letters: DesignLabels) -> Table:
    return sortable(
        scenarios,
        Column("Scenario", itemgetter("name")),
        Column("Profit\nUSD/week", itemgetter("profit_usd"), 0),
        Column("Against\nbase, %", itemgetter("profit_change_pct"), 2, signed=True),
        Column("Gain over\ntoday", itemgetter("gain_over_today_usd"), 0, signed=True),
        Column("CO2\nt/week", itemgetter("co2_t"), 0),
        Column("Cargo\nTEU", itemgetter("teu"), 0),
        Column("Design", lambda row: letters.of_solve(row["solve_id"])),
        Column("Sails", _sailed),
        Column("Ships", itemgetter("ships"), 0),
        Column("Knots", itemgetter("speed_open_kn"), 1),
    )


def _sailed(row: Row) -> str:
    if row["profit_usd"] is None:
        return f"{row['status']}: {row['error']}"
    return str(row["vessel_class"]) if row["services"] == 1 else count(row["services"], "service")
