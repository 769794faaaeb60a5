"""A loop with room to spare often earns the same either way round, and one way is quicker for its cargo."""

from lsnd_core.model.constants import SLACK_TEU
from lsnd_core.model.design import Design, LegDesign, canonical, leg_ends
from lsnd_core.model.plan import Plan, Ride, Service, Shipment
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.passages import allowed_passages
from lsnd_core.pricing.voyage import sail
from lsnd_core.timetable.finish import timetabled
from lsnd_core.timetable.paths import direct_rides


def with_quicker_directions(problem: Problem, plan: Plan) -> Plan | None:
    """The plan with each service reversed that then carries the same cargo fewer miles; None if none does."""
    locked = {canonical(design.rotation) for design in problem.today if design.locked}
    given = plan
    for number, service in enumerate(given.services):
        if canonical(service.rotation) not in locked and (other := _reversed(problem, service)):
            plan = _if_shorter(problem, plan, number, other)
    if plan is given:
        return None
    network = (
        _held(one) if canonical(one.rotation) in locked else Design(one.rotation) for one in plan.services
    )
    return timetabled(problem, plan, tuple(network))


def _reversed(problem: Problem, service: Service) -> Service | None:
    """None where some passage is not the same, or not allowed, on the way back."""
    rotation, legs = service.rotation[:1] + service.rotation[:0:-1], service.legs[::-1]
    vessel = problem.vessels[service.vessel]
    is_same = all(
        leg.passage in allowed_passages(problem, vessel, *ends)
        for leg, ends in zip(legs, leg_ends(rotation), strict=True)
    )
    return service._replace(rotation=rotation, legs=legs) if is_same and len(rotation) > 2 else None


def _if_shorter(problem: Problem, plan: Plan, number: int, other: Service) -> Plan:
    """The plan with `other` in place of a service, if its cargo fits and rides fewer miles; else as it is."""
    own, rides, calls = plan.services[number], direct_rides(other.rotation), len(other.rotation)

    def miles(ride: Ride) -> float:
        legs = (other.legs * 2)[ride.load_call :][: (ride.discharge_call - ride.load_call) % calls]
        return sum(leg.passage.nm for leg in legs)

    def moved(ride: Ride) -> Ride:
        mirrored = Ride(0, -ride.load_call % calls, -ride.discharge_call % calls)
        ends = own.rotation[ride.load_call], own.rotation[ride.discharge_call]
        return min(rides.get(ends, [mirrored]), key=miles)._replace(service=number)

    cargo = tuple(
        Shipment(lot, teu, tuple(moved(ride) if ride.service == number else ride for ride in path))
        for lot, teu, path in plan.cargo
    )
    changed = Plan((*plan.services[:number], other, *plan.services[number + 1 :]), cargo)
    before, after = (sail(problem, one)[number] for one in (plan, changed))
    fits = max(leg.aboard_teu for leg in after) <= problem.vessels[own.vessel].capacity_teu + SLACK_TEU
    saved_teu_nm = sum(leg.aboard_teu * (leg.open_nm + leg.eca_nm) for leg in before) - sum(
        leg.aboard_teu * (leg.open_nm + leg.eca_nm) for leg in after
    )
    return changed if fits and saved_teu_nm > 1 else plan


def _held(service: Service) -> Design:
    legs = tuple(LegDesign(waiting_h=leg.waiting_h) for leg in service.legs)
    return Design(service.rotation, start_h=service.start_h, legs=legs)
