"""The report of one run."""

import json
from typing import Any

from lsnd.inputs.case.convert import to_case
from lsnd.reports import wording
from lsnd.reports.measures import Row
from lsnd.reports.page import cargo, decision, grid, grid_figures, refreshes
from lsnd.reports.page.figures import bridge
from lsnd.reports.page.network_axes import along_axes
from lsnd.reports.page.network_page import network_section
from lsnd.reports.page.rendering import render
from lsnd.reports.page.sea_map import Port, ports_of, sea_map
from lsnd.reports.wording.design_labels import DesignLabels
from lsnd.study.analysis.answers import Analysis
from lsnd.study.results.inputs import stored_case
from lsnd.study.results.run import Run
from lsnd.study.scenarios.expand import effective
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import apply
from lsnd_core.solvers import solver_for


def run_page(run: Run, scenario: str | None = None) -> str:
    """It leads with `scenario`, by default the base or, if that has no plan, the nearest that has."""
    named = run.result(scenario)
    answers = Analysis(run).as_dict()
    result = run.result(answers["base"] or _any_planned(run)) if scenario is None else named
    tables = stored_case(run.warehouse, run.run_id).tables
    case = to_case(tables)
    problem, ports = apply(case, result["settings"]), ports_of(tables["ports"])
    plan = None if result["profit_usd"] is None else _plan(result, problem, ports)
    return render(
        "run.html",
        info=run.info,
        result=result,
        names={code: port.name for code, port in ports.items()},
        headline=decision.headline(result),
        lede=decision.lede(result),
        cautions=decision.cautions(run.info, result, plan["figures"] if plan else []),
        plan=plan,
        has_today=bool(problem.today),
        prices=problem.parameters,
        settings=effective(case, result["settings"]),
        history=refreshes.history(run),
        warnings=run.warnings,
        inputs=run.warehouse.rows("SELECT * FROM run_inputs WHERE run_id = ? ORDER BY ALL", [run.run_id]),
        dependencies=json.loads(run.info["dependencies"]),
        **_grid(run, answers, result),
    )


def _any_planned(run: Run) -> str | None:
    query = (
        "SELECT name FROM results WHERE run_id = ? AND profit_usd IS NOT NULL ORDER BY is_base DESC LIMIT 1"
    )
    return next((row["name"] for row in run.warehouse.rows(query, [run.run_id])), None)


def _plan(result: Row, problem: Problem, ports: dict[str, Port]) -> dict[str, Any]:
    # The warehouse has only the totals of today's services, so their cargo and costs are priced again.
    differs = result["today"] and not decision.is_today(result)
    today = solver_for(problem).evaluate(problem, problem.today).best if differs else None
    shared = {
        "figures": decision.figures(decision.measure_result(result), today and decision.measure_plan(today)),
        "certainty": decision.certainty(result),
        "today_lines": today.statement.lines if today else None,
        "unserved": cargo.unserved(result),
    }
    if result["is_network"]:
        return shared | network_section(result, problem, ports, today)
    before = result["today"]["services"][0] if differs else None
    return shared | {
        "today": before,
        "map": sea_map(ports, result["services"][0]["rotation"], before["rotation"] if before else ()),
        "transit": cargo.transit(result),
        "waterfall": bridge(result["lines"], "Profit"),
    }


def _grid(run: Run, answers: Row, result: Row) -> dict[str, Any]:
    if run.info["scenarios"] == 1:
        return {"grid": None, "scenarios": None, "coverage": None}
    scenarios, letters = grid.scenario_rows(run), DesignLabels(run)
    today = result["today"] if result["name"] == answers["base"] else None
    section = grid.grid_section(answers, scenarios, today, letters) if answers["base"] else None
    if section and letters.networks:
        section["along"] = along_axes(run, grid_figures.curves(answers))
    analysed = map(letters.of_row, [*answers["design_map"], *answers["axis_curves"] * letters.networks])
    return {
        "base": answers["base"],
        "coverage": wording.coverage(run.info, answers),
        "grid": section,
        "networks": letters.networks,
        "letters": letters,
        "designs": letters.legend([*(letters.of_solve(row["solve_id"]) for row in scenarios), *analysed]),
        "scenarios": grid.scenario_table(scenarios, letters),
    }
