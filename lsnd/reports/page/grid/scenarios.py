"""The table of a grid's scenarios."""

from collections import defaultdict
from operator import itemgetter

from lsnd.reports.measures import Row
from lsnd.reports.page.tables import Column, Facts, Table, sortable
from lsnd.reports.regulation import COMPARED
from lsnd.reports.wording.design_labels import DesignLabels
from lsnd.study.results.run import Run
from lsnd.study.results.speeds import SAILED_COMPARISON
from lsnd.text import count

MOST_SCENARIOS = 25_000  # in the table, which keeps the page's size bounded


def scenario_rows(run: Run) -> list[Row]:
    """Past the limit, the base and a sample. Every nth would fall in step with a product's last axis."""
    return run.warehouse.rows(
        f"""SELECT * EXCLUDE (rotation, design) FROM {SAILED_COMPARISON}
            QUALIFY row_number() OVER (ORDER BY is_base DESC, scenario_id) <= $most
           ORDER BY position""",
        {"run": run.run_id, "most": MOST_SCENARIOS},
    )


def axes_by_name(run: Run) -> dict[str, dict[str, str]]:
    """Where each scenario lies on each axis that the grid varies, be it at the case's own value."""
    rows = run.warehouse.rows(
        """SELECT name, map(list(axis ORDER BY axis), list(label ORDER BY axis)) AS axes
           FROM scenarios JOIN scenario_axes USING (run_id, position) WHERE run_id = ? GROUP BY name""",
        [run.run_id],
    )
    return defaultdict(dict, {row["name"]: row["axes"] for row in rows})


def scenario_table(run: Run, scenarios: list[Row], letters: DesignLabels) -> Table:
    return sortable(
        scenarios,
        Column("Scenario", itemgetter("name")),
        Column("Profit\nUSD/week", itemgetter("profit_usd"), 0),
        Column("Against\nbase, %", itemgetter("profit_change_pct"), 2, signed=True),
        Column("Gain over\ntoday", itemgetter("gain_over_today_usd"), 0, signed=True),
        Column("CO2\nt/week", itemgetter("co2_t"), 0),
        Column("Cargo\nTEU", itemgetter("teu"), 0),
        Column("Design", lambda row: letters.of_solve(row["solve_id"])),
        Column("Changes", itemgetter("changes"), 0, optional=True),
        Column("Sails", _sailed),
        Column("Ships", itemgetter("ships"), 0),
        Column("Knots\nECA", itemgetter("speed_eca_kn"), 1, optional=True),
        Column("Knots\nopen", itemgetter("speed_open_kn"), 1, optional=True),
    )._replace(facts=_facts(run, scenarios, letters))


def charges_table(run: Run, scenarios: list[Row], letters: DesignLabels) -> Table | None:
    """None if no scenario is under a rule."""
    columns = [
        Column(heading, itemgetter(key), decimals, optional=True)
        for key, (heading, decimals) in COMPARED.items()
    ]
    table = sortable(scenarios, Column("Scenario", itemgetter("name")), *columns)
    return table._replace(facts=_facts(run, scenarios, letters)) if table.columns[1:] else None


def _facts(run: Run, scenarios: list[Row], letters: DesignLabels) -> list[Facts]:
    axes = axes_by_name(run)
    return [
        Facts(axes[row["name"]], row["is_base"], letters.of_solve(row["solve_id"]), row["position"])
        for row in scenarios
    ]


def _sailed(row: Row) -> str:
    if row["profit_usd"] is None:
        return f"{row['status']}: {row['error']}"
    return str(row["vessel_class"]) if row["services"] == 1 else count(row["services"], "service")
