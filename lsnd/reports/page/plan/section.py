"""All that templates/plan/ shows. It needs one result and its case, and nothing else of the run."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from lsnd.reports.measures import Row, flows, hubs, unserved_by_reason
from lsnd.reports.page.map.route_map import Port, colours, route_map
from lsnd.reports.page.plan import cargo, decision, key_figures, summary
from lsnd.reports.page.plan.lanes import lane_section
from lsnd.reports.page.plan.profit import profit_steps
from lsnd_core.model.problem import Problem
from lsnd_core.solution import Priced
from lsnd_core.solvers import solver_for


def plan_section(result: Row, problem: Problem, ports: Mapping[str, Port]) -> dict[str, Any]:
    """For a result that has a plan, and the problem of its scenario."""
    # The warehouse has only the totals of today's services, so their cargo and costs are priced again.
    differs = result["today"] and not decision.is_today(result)
    today = solver_for(problem).evaluate(problem, problem.today).best if differs else None
    names = {code: port.name for code, port in ports.items()}
    figures = key_figures.compared(key_figures.of_result(result), today and key_figures.of_priced(today))
    return {
        "result": result,
        "names": names,
        "prices": problem.parameters,
        "figures": figures,
        "cautions": list(decision.cautions(result, figures)),
        "certainty": decision.certainty(result),
        "map": route_map(ports, result, _with_legs(problem, today) if today else ()),
        "colours": colours(result["services"]),
        "summary": list(summary.topics(result, problem, names)),
        "kept": summary.kept_services(result) if today else [],
        "profit": profit_steps(result["lines"], today.statement.lines if today else None),
        "hubs": hubs(result),
        "ports": cargo.port_table(result, names),
        "transit": cargo.transit_matrix(result),
        "lanes": lane_section(result, names),
        "by_transfers": sorted(flows(result, "transfers").items()),
        "shipments": cargo.shipment_table(result, names),
        "reasons": unserved_by_reason(result),
        "unserved": cargo.unserved_table(result, names),
    }


def _with_legs(problem: Problem, priced: Priced) -> list[Row]:
    """Its services, with as much of a result's as the map reads."""
    return [
        {
            "rotation": calls,
            "legs": [
                leg._asdict() | {"port": port, "next_port": onward}
                for leg, (port, onward) in zip(legs, pairwise([*calls, calls[0]]), strict=True)
            ],
        }
        for service, legs in zip(priced.plan.services, priced.statement.legs, strict=True)
        for calls in [[problem.ports[port] for port in service.rotation]]
    ]
