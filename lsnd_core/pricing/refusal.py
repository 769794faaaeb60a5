"""Why services cannot be sailed: the rules that they break even empty and as fast as they may go."""

import math

from lsnd_core.model.constants import HOURS_PER_WEEK
from lsnd_core.model.design import Design, LegDesign, Network
from lsnd_core.model.plan import Leg, Plan, Service
from lsnd_core.model.problem import Problem, SpeedRule
from lsnd_core.pricing import rules
from lsnd_core.pricing.passages import steady_service
from lsnd_core.pricing.voyage import sail


def why_refused(problem: Problem, network: Network) -> str:
    """Every fault of every service, and of the services together."""
    faults, services, movable = [], [], []
    for number, design in enumerate(network):
        whose = rules.label(problem, len(network), number, design.vessel)
        if broken := list(rules.rotation_faults(problem, design.rotation)):
            faults.append(whose + "; ".join(broken))
            services.append(Service(design.rotation, design.vessel or 0, design.ships or 0, ()))
            continue
        vessels = range(len(problem.vessels)) if design.vessel is None else [design.vessel]
        attempts = [_at_top_speed(problem, design, vessel) for vessel in vessels]
        nearest = min(attempts, key=lambda service: _distance(problem, service))
        broken = _own_faults(problem, nearest)
        if len(attempts) > 1:
            if broken := broken + list(rules.fleet_faults(problem, [nearest], named=False)):
                whose += f"no class can sail it; with {problem.vessels[nearest.vessel].name}, "
            movable.append(number)
            nearest = nearest._replace(ships=0)  # It is not bound to this class, so uses none of it.
        if broken:
            faults.append(whose + "; ".join(broken))
        services.append(nearest)
    faults += rules.network_faults(problem, Plan(tuple(services), ()))
    if faults:
        return "; ".join(faults)
    if len(movable) > 1:
        return f"the fleet is too small, whichever classes sail services {', '.join(map(str, movable))}"
    if movable and len(network) > 1:
        return f"service {movable[0]}: the other services leave too few ships of any class that can sail it"
    return "a speed or a round trip misses its limit by no more than a rounding error"


def _own_faults(problem: Problem, service: Service) -> list[str]:
    return list(rules.service_faults(problem, service, sail(problem, Plan((service,), ()))[0]))


def _distance(problem: Problem, service: Service) -> tuple[int, float]:
    """How far a class is from sailing the service. Of two as far, the faster makes the better example."""
    faults = [*_own_faults(problem, service), *rules.fleet_faults(problem, [service], named=False)]
    return len(faults), -problem.vessels[service.vessel].max_speed_kn


def _at_top_speed(problem: Problem, design: Design, number: int) -> Service:
    vessel, given = problem.vessels[number], design.legs or (LegDesign(),) * len(design.rotation)
    speeds = [
        (leg.speed_eca_kn or design.speed_eca_kn, leg.speed_open_kn or design.speed_open_kn) for leg in given
    ]
    top_kn = vessel.design_speed_kn if problem.speed_rule == SpeedRule.DESIGN else vessel.max_speed_kn
    if problem.speed_rule == SpeedRule.ONE:
        top_kn = next((kn for pair in speeds for kn in pair if kn), top_kn)
    service = steady_service(problem, design.rotation, number, 1, top_kn, top_kn, design.passages)
    legs = tuple(
        Leg(
            leg.passage,
            eca_kn or open_kn or top_kn,
            open_kn or top_kn,
            max(leg.waiting_h, own.waiting_h or 0.0),
        )
        for leg, own, (eca_kn, open_kn) in zip(service.legs, given, speeds, strict=True)
    )
    service = service._replace(legs=legs, start_h=design.start_h or 0.0)
    overrun_h = legs[-1].waiting_h - sail(problem, Plan((service,), ()))[0][-1].waiting_h
    needed = max(1, 1 + math.ceil(overrun_h / HOURS_PER_WEEK))
    return service._replace(ships=design.ships or needed)
