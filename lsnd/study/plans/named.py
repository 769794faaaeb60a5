"""Plans by port codes, class names and lot names, which outlive an edit of the case."""

from typing import Any

from lsnd.study.plans.lots import lot_keys
from lsnd.study.plans.services import GoneError, as_sailed, by_name
from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.model.problem import Problem

NamedPlan = dict[str, Any]  # "services" and "cargo", as in a result's JSON


def named(problem: Problem, plan: Plan) -> NamedPlan:
    lots = lot_keys(problem)
    return {
        "services": by_name(problem, plan.services),
        "cargo": [
            dict(zip(("origin", "destination", "lot"), lots[lot], strict=True))
            | {"teu": teu, "path": [ride._asdict() for ride in path]}
            for lot, teu, path in plan.cargo
        ],
    }


def plan_in(problem: Problem, plan: NamedPlan) -> Plan:
    """Raises GoneError."""
    services = as_sailed(problem, plan["services"])
    lots = {key: at for at, key in enumerate(lot_keys(problem))}
    cargo = []
    for row in plan["cargo"]:
        origin, destination, name = key = row["origin"], row["destination"], row.get("lot")
        if key not in lots:
            raise GoneError(
                f"there is no longer demand from {origin} to {destination}" + f", lot {name}" * bool(name)
            )
        cargo.append(Shipment(lots[key], row["teu"], tuple(Ride(**ride) for ride in row["path"])))
    is_format_1 = any(service.get("start_h") is None for service in plan["services"])
    return Plan(services, tuple(cargo), pooled_buffer=is_format_1)
