"""Plans by port codes, class names and lot names, which outlive an edit of the case."""

from collections.abc import Sequence
from typing import Any, cast

from lsnd.study.plans.designs import Named
from lsnd.study.plans.rows import lot_keys
from lsnd.study.plans.services import by_name
from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.model.problem import Design, Network, Problem
from lsnd_core.model.scenario import Case
from lsnd_core.pricing.passages import steady_service

NamedPlan = dict[str, Any]  # "services" and "cargo", as in a result's JSON


class GoneError(Exception):
    """A plan names something that the case no longer has."""


def named(problem: Problem, plan: Plan) -> NamedPlan:
    lots = lot_keys(problem)
    return {
        "services": [by_name(problem, service) for service in plan.services],
        "cargo": [
            dict(zip(("origin", "destination", "lot"), lots[lot], strict=True))
            | {"teu": teu, "path": [ride._asdict() for ride in path]}
            for lot, teu, path in plan.cargo
        ],
    }


def plan_in(problem: Problem, plan: NamedPlan) -> Plan:
    designs = services_in(problem, plan["services"])
    services = tuple(steady_service(problem, *cast(Any, design[:5])) for design in designs)
    lots = {key: at for at, key in enumerate(lot_keys(problem))}
    cargo = []
    for row in plan["cargo"]:
        origin, destination, name = key = row["origin"], row["destination"], row.get("lot")
        if key not in lots:
            raise GoneError(
                f"there is no longer demand from {origin} to {destination}" + f", lot {name}" * bool(name)
            )
        cargo.append(Shipment(lots[key], row["teu"], tuple(Ride(**ride) for ride in row["path"])))
    return Plan(services, tuple(cargo))


def services_in(world: Case | Problem, services: Sequence[Named]) -> Network:
    ports = {code: at for at, code in enumerate(world.ports)}
    classes = {vessel.name: at for at, vessel in enumerate(world.vessels)}
    gone = {code for service in services for code in service["rotation"]}.difference(ports)
    if gone := gone | {service["vessel_class"] for service in services}.difference(classes):
        raise GoneError(f"the case no longer has {', '.join(sorted(gone))}")
    return tuple(
        Design(
            tuple(ports[code] for code in service["rotation"]),
            classes[service["vessel_class"]],
            *(service[key] for key in ("ships", "speed_eca_kn", "speed_open_kn")),
        )
        for service in services
    )
