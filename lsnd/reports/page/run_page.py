"""The report of one run."""

import json

from lsnd.inputs.case.convert import to_case
from lsnd.reports.page import refreshes
from lsnd.reports.page.grid.section import grid_section
from lsnd.reports.page.map.route_map import ports_of
from lsnd.reports.page.plan import decision
from lsnd.reports.page.plan.section import plan_section
from lsnd.reports.page.rendering import render
from lsnd.reports.wording import refreshed
from lsnd.reports.wording.axes import setting
from lsnd.study.analysis.answers import Analysis
from lsnd.study.results.inputs import stored_case
from lsnd.study.results.run import Run
from lsnd.study.scenarios.expand import effective, own_value


def run_page(run: Run, scenario: str | None = None) -> str:
    """It leads with `scenario`, by default the base or, if that has no plan, the nearest that has."""
    named = run.stored_result(scenario)["scenario_id"]
    answers = Analysis(run).as_dict()
    result = run.result(answers["base"] or _any_planned(run) if scenario is None else named)
    tables = stored_case(run.warehouse, run.run_id).tables
    case = to_case(tables)
    ports, advice = ports_of(tables["ports"]), refreshed.advice(run, result["name"])
    return render(
        "run.html",
        info=run.info,
        result=result,
        names={code: port.name for code, port in ports.items()},
        advice=advice,
        headline=(advice and advice.headline) or decision.headline(result),
        lede=decision.lede(result),
        settings=[
            setting(axis, value, own_value(case, axis))
            for axis, value in effective(case, result["settings"]).items()
        ],
        has_today=bool(case.today),
        plan=None if result["profit_usd"] is None else plan_section(result, case, ports),
        grid=grid_section(run, answers, result, case, ports) if run.info["scenarios"] > 1 else None,
        history=refreshes.history(run),
        warnings=run.warnings,
        inputs=run.warehouse.rows("SELECT * FROM run_inputs WHERE run_id = ? ORDER BY ALL", [run.run_id]),
        dependencies=json.loads(run.info["dependencies"]),
    )


def _any_planned(run: Run) -> str | None:
    query = (
        "SELECT name FROM results WHERE run_id = ? AND profit_usd IS NOT NULL ORDER BY is_base DESC LIMIT 1"
    )
    return next((row["name"] for row in run.warehouse.rows(query, [run.run_id])), None)
