"""All that the templates in templates/grid/ show: a grid's answers, their charts, and its scenarios."""

from collections.abc import Mapping
from typing import Any

from lsnd.reports.answer_tables import tabulate
from lsnd.reports.measures import Row
from lsnd.reports.page.grid import charts
from lsnd.reports.page.grid.along_axes import along_axes
from lsnd.reports.page.grid.plan_book import PlanBook
from lsnd.reports.page.grid.scenarios import charges_table, scenario_rows, scenario_table
from lsnd.reports.page.map.route_map import Port
from lsnd.reports.wording.answers import coverage, design_services
from lsnd.reports.wording.axes import axis_name
from lsnd.reports.wording.design_labels import DesignLabels
from lsnd.reports.wording.today import chosen_for_today
from lsnd.study.results.run import Run
from lsnd_core.model.scenario import Case, Settings

MOST_DESIGNS = 100  # in the legend; the table of scenarios opens the others


def grid_section(run: Run, answers: Row, shown: Row, case: Case, ports: Mapping[str, Port]) -> dict[str, Any]:
    """`shown` is the result that the page leads with. There are no `answers` if too little has a plan."""
    scenarios, letters = scenario_rows(run), DesignLabels(run)
    today = shown["today"] if shown["name"] == answers["base"] else None
    solved = [letters.of_solve(row["solve_id"]) for row in scenarios]
    analysed = [letters.of_row(row) for row in (*answers["design_map"], *answers["axis_curves"])]
    book = PlanBook(case, ports)
    book.add_scenarios(run, scenarios, letters)
    if answers["base"]:
        _add_repriced(
            book,
            answers,
            letters,
            set(filter(None, analysed)),
            run.stored_result(answers["base"])["settings"],
        )
    designs = sorted(set(filter(None, solved + analysed)), key=lambda letter: (len(letter), letter))
    return {
        "book": book,
        "chosen_for_today": chosen_for_today(case.today),
        "plans": book.data(answers["base"]),
        "coverage": coverage(run.info, answers),
        "answers": _answers(run, answers, scenarios, today, letters) if answers["base"] else None,
        "letters": letters,
        "designs": letters.legend(designs[:MOST_DESIGNS]),
        "design_count": len(designs),
        "charges": charges_table(run, scenarios, letters),
        "scenarios": scenario_table(run, scenarios, letters),
    }


def _add_repriced(
    book: PlanBook, answers: Row, letters: DesignLabels, analysed: set[str], base: Settings
) -> None:
    """The designs that the answers name, and that need be no scenario's best."""
    for letter in sorted(analysed):
        if book.key(letter) not in book:
            book.add_design(letter, f"Design {letter}, priced in the base", letters.services(letter), base)
    for row in answers["robust_design"]:
        if row["design"] == "robust":
            book.add_design("robust", "The safest design, priced in the base", design_services(row), base)


def _answers(
    run: Run, answers: Row, scenarios: list[Row], today: Row | None, letters: DesignLabels
) -> dict[str, Any]:
    robust = next((row for row in answers["robust_design"] if row["design"] == "robust"), None)
    curves = charts.curves(answers)
    return {
        "base": answers["base"],
        "tables": tabulate(answers),
        "robust": design_services(robust) if robust else [],
        "repriced": any(row["position"] is None for row in answers["axis_curves"]),
        "profit_tornado": charts.tornado(answers, "profit_usd", "Change in profit, USD a week", 1),
        "co2_tornado": charts.tornado(answers, "co2_t", "Change in CO2, tonnes a week", -1),
        "curves": {axis: charts.curve(axis, points) for axis, points in curves.items()},
        "along": along_axes(run, curves),
        "plane": _plane(answers["design_map"], letters),
        "regrets": charts.regrets(answers),
        "carbon": charts.against_co2(answers, "carbon_usd_per_t") if answers["carbon_tradeoff"][1:] else None,
        "frontier": charts.against_co2(answers, "max_co2_t") if answers["co2_frontier"][1:] else None,
        "cloud": charts.cloud(scenarios, today),
        "thinned": len(scenarios) > charts.MOST_DOTS,
    }


def _plane(cells: list[Row], letters: DesignLabels) -> dict[str, Any] | None:
    """Which design wins over two axes."""
    if not cells:
        return None
    steps = sorted({cell["y_step"] for cell in cells}, reverse=True)
    designs = letters.legend(map(letters.of_row, cells))
    return {
        "across": axis_name(cells[0]["x_axis"]),
        "up": axis_name(cells[0]["y_axis"]),
        "rows": [[cell for cell in cells if cell["y_step"] == step] for step in steps],
        "repriced": any(cell["position"] is None for cell in cells),
        "designs": designs,
        "colours": {design.letter: _pastel(at) for at, design in enumerate(designs)},
    }


def _pastel(number: int) -> str:
    """Hues a golden angle apart, so that neighbours differ however many there are."""
    return f"hsl({(176 + number * 222.5) % 360:.0f} 48% {(80, 90, 72)[number // 5 % 3]}%)"
