"""All that templates/plan/ shows. It needs one result and its case, and nothing else of the run."""

from collections.abc import Mapping
from typing import Any

from lsnd.reports.measures import Row, flows, hubs, unserved_by_reason
from lsnd.reports.page.map.route_map import Port, colours, route_map
from lsnd.reports.page.plan import against_today, cargo, decision, key_figures, summary
from lsnd.reports.page.plan.lanes import lane_section
from lsnd.reports.page.plan.priced import priced_services
from lsnd.reports.page.plan.profit import profit_steps
from lsnd.reports.page.plan.regulation import regulation_section
from lsnd.reports.page.plan.worth import worth_section
from lsnd.reports.wording.plans import plan_warnings
from lsnd.reports.wording.today import about_today
from lsnd_core.model.scenario import Case, apply
from lsnd_core.solvers import solver_for


def plan_section(result: Row, case: Case, ports: Mapping[str, Port]) -> dict[str, Any]:
    """For a result that has a plan."""
    problem = apply(case, result["settings"])
    # The warehouse has only the totals of today's services, so their cargo and costs are priced again.
    differs = result["today"] and not decision.is_today(result)
    today = solver_for(problem).evaluate(problem, problem.today).best if differs else None
    todays = priced_services(problem, today) if today else []
    names = {code: port.name for code, port in ports.items()}
    figures = key_figures.compared(key_figures.of_result(result), today and key_figures.of_priced(today))
    return {
        "result": result,
        "names": names,
        "prices": problem.parameters,
        "rejection": summary.rejection(problem.lots.rejection_usd_per_teu),
        "figures": figures,
        "cautions": list(
            filter(None, [about_today(case, result), *decision.cautions(result, figures, problem, today)])
        )
        + plan_warnings(result),
        "certainty": decision.certainty(result),
        "map": route_map(ports, result, todays, problem.eca_zones),
        "colours": colours(result["services"]),
        "summary": [
            *summary.topics(result, names),
            against_today.topic(result, case, problem, todays, names),
        ],
        "fates": against_today.fates(todays, result["services"]),
        "profit": profit_steps(result["lines"], today.statement.lines if today else None),
        "hubs": hubs(result),
        "ports": cargo.port_table(result, names),
        "transit": cargo.transit_matrix(result),
        "lanes": lane_section(result, names),
        "regulation": regulation_section(result, names),
        "worth": worth_section(result, names),
        "by_transfers": sorted(flows(result, "transfers").items()),
        "shipments": cargo.shipment_table(result, names),
        "reasons": unserved_by_reason(result),
        "unserved": cargo.unserved_table(result, names),
    }
