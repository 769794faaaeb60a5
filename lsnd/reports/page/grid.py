"""The part of the page about a grid: its answers, its figures and its table of scenarios."""

from typing import Any

from lsnd.reports import wording
from lsnd.reports.answer_tables import tabulate
from lsnd.reports.measures import Row
from lsnd.reports.page import grid_figures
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


def scenario_table(scenarios: list[Row], letters: DesignLabels) -> list[list[Any]]:
    """The cells that static/table.js shows, in the order of the headers in templates/scenarios.html."""
    decimals = {"profit_usd": 0, "profit_change_pct": 2, "gain_over_today_usd": 0, "co2_t": 0, "teu": 0}
    return [
        [
            row["name"],
            *(None if row[key] is None else round(row[key], places) for key, places in decimals.items()),
            letters.of_solve(row["solve_id"]),
            _sailed(row, letters.networks),
            row["ships"],
            row["speed_open_kn"] and round(row["speed_open_kn"], 1),
        ]
        for row in scenarios
    ]


def _sailed(row: Row, networks: bool) -> str:
    if row["profit_usd"] is None:
        return f"{row['status']}: {row['error']}"
    return count(row["services"], "service") if networks else str(row["vessel_class"])


def grid_section(
    answers: Row, scenarios: list[Row], today: Row | None, letters: DesignLabels
) -> dict[str, Any]:
    robust = next((row for row in answers["robust_design"] if row["design"] == "robust"), None)
    return {
        "tables": tabulate(answers),
        "robust": wording.design_services(robust) if robust else [],
        "repriced": any(row["position"] is None for row in answers["axis_curves"]),
        "profit_tornado": grid_figures.tornado(answers, "profit_usd", "Change in profit, USD a week", 1),
        "co2_tornado": grid_figures.tornado(answers, "co2_t", "Change in CO2, tonnes a week", -1),
        "curves": {
            axis: grid_figures.curve(axis, line) for axis, line in grid_figures.curves(answers).items()
        },
        "plane": _plane(answers["design_map"], letters),
        "regrets": grid_figures.regrets(answers),
        "carbon": grid_figures.carbon(answers) if len(answers["carbon_tradeoff"]) > 1 else None,
        "cloud": grid_figures.cloud(scenarios, today),
        "thinned": len(scenarios) > grid_figures.MOST_DOTS,
    }


def _plane(cells: list[Row], letters: DesignLabels) -> dict[str, Any] | None:
    if not cells:
        return None
    steps = sorted({cell["y_step"] for cell in cells}, reverse=True)
    return {
        "across": wording.axis_name(cells[0]["x_axis"]),
        "up": wording.axis_name(cells[0]["y_axis"]),
        "rows": [[cell for cell in cells if cell["y_step"] == step] for step in steps],
        "designs": letters.legend(map(letters.of_row, cells)),
    }
