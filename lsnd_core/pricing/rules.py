"""The rules that a plan must keep. Each function names, in a planner's words, the ones broken."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from lsnd_core.model.constants import SLACK_TEU
from lsnd_core.model.design import Rotation, leg_ends
from lsnd_core.model.plan import Plan, Service
from lsnd_core.model.problem import Passage, Problem, Vessel
from lsnd_core.pricing.changes import count_changes
from lsnd_core.pricing.cii import ROUNDING
from lsnd_core.pricing.passages import allowed_passages, why_barred
from lsnd_core.pricing.timetable_rules import speed_faults, wait_faults
from lsnd_core.pricing.transit import is_too_slow
from lsnd_core.pricing.unserved import Reason, Unserved
from lsnd_core.pricing.voyage import SailedLeg


def label(problem: Problem, services: int, number: int, vessel: int | None) -> str:
    """What goes before a service's fault to say whose it is; nothing in a problem of one service."""
    if services == 1 and not problem.is_network:
        return ""
    return f"service {number}: " if vessel is None else f"service {number} ({problem.vessels[vessel].name}): "


def rotation_faults(problem: Problem, rotation: Rotation) -> Iterator[str]:
    yield from call_faults([problem.ports[port] for port in rotation], problem.parameters.max_calls_per_port)
    for port in sorted(problem.closed_ports.intersection(rotation)):
        yield f"{problem.ports[port]} is closed"


def call_faults(rotation: Sequence[str], max_calls_per_port: float) -> Iterator[str]:
    """Of a rotation written in port codes."""
    if len(rotation) < 2:
        yield "a rotation needs at least 2 calls"
        return
    for port, calls in Counter(rotation).items():
        if calls > max_calls_per_port:
            yield f"{port} is called {calls} times, and the limit is {max_calls_per_port:g}"
    for call, port in enumerate(rotation):
        if port == rotation[call - 1]:
            yield f"{port} is called twice in a row"


def service_faults(
    problem: Problem, service: Service, legs: list[SailedLeg], *, pooled_buffer: bool = False
) -> Iterator[str]:
    vessel, given = problem.vessels[service.vessel], problem.parameters
    yield from rotation_faults(problem, service.rotation)
    yield from _seaway_faults(problem, vessel, service)
    yield from fuel_faults(problem, vessel)
    yield from speed_faults(problem, service)
    if service.ships < 1 or service.ships != int(service.ships):
        yield f"{service.ships} ships is not a whole number of 1 or more"
    if given.max_ships is not None and service.ships > given.max_ships:
        yield f"{service.ships} ships is more than max_ships, {given.max_ships}"
    yield from wait_faults(problem, service, legs, pooled_buffer=pooled_buffer)
    for port, leg in zip(service.rotation, legs, strict=True):
        if leg.aboard_teu > vessel.capacity_teu + SLACK_TEU:
            yield (
                f"the ship leaves {problem.ports[port]} with {leg.aboard_teu:,.1f} TEU, "
                f"and holds {vessel.capacity_teu:,.0f}"
            )


def fuel_faults(problem: Problem, vessel: Vessel) -> Iterator[str]:
    zones = (
        ("on the open sea", problem.law.open_sea_sulphur_limit),
        ("in ECAs", problem.law.eca_sulphur_limit),
    )
    for fuel, (zone, limit) in zip(problem.fuels_of(vessel), zones, strict=True):
        if not fuel.allowed:
            yield (
                f"{vessel.name} has no scrubber and burns {fuel.name} {zone}, which is "
                f"{100 * fuel.sulphur_share:.4g}% sulphur where the limit is {100 * limit:g}%"
            )


def cap_faults(problem: Problem, co2_t: float) -> Iterator[str]:
    most_t = problem.parameters.max_co2_t
    if most_t is not None and co2_t > most_t * (1 + ROUNDING):
        yield f"the plan emits {co2_t:,.2f} t of CO2 a week, and max_co2_t is {most_t:,.10g}"


def _seaway_faults(problem: Problem, vessel: Vessel, service: Service) -> Iterator[str]:
    ports, rotation = problem.ports, service.rotation
    if problem.terminals is not None:
        for port in dict.fromkeys(rotation):
            if vessel.draft_m > (limit_m := problem.terminals.draft_m.item(port)):
                yield f"{ports[port]} allows a draft of {limit_m:g} m, and it draws {vessel.draft_m:g} m"
    for (start, end), leg in dict.fromkeys(zip(leg_ends(rotation), service.legs, strict=True)):
        if start != end and leg.passage not in allowed_passages(problem, vessel, start, end):
            yield _passage_fault(problem, vessel, leg.passage, start, end)


def _passage_fault(problem: Problem, vessel: Vessel, taken: Passage, start: int, end: int) -> str:
    ends, offered = (
        f"from {problem.ports[start]} to {problem.ports[end]}",
        problem.passages_between(start, end),
    )
    reasons = [why_barred(problem, vessel, passage) for passage in offered]
    if offered and all(reasons):
        return f"no passage {ends} is open to it, as {' and '.join(dict.fromkeys(reasons))}"
    if taken not in offered:
        return f"the case has no such passage {ends}" + f" as {taken.name}" * bool(taken.name)
    if why := reasons[offered.index(taken)]:
        return f"its passage {ends} is not open to it, as {why}"
    return f"it does not take the shortest passage {ends} that is open to it, and passage_rule is shortest"


def network_faults(problem: Problem, plan: Plan) -> Iterator[str]:
    services, most = len(plan.services), problem.parameters.max_services
    if most == 1 and services != 1:
        yield f"the plan has {services} services, and the case allows exactly 1, as max_services is 1"
    elif services > most:
        yield f"the plan has {services} services, and max_services is {most}"
    for port in sorted(problem.must_call.difference(*(service.rotation for service in plan.services))):
        yield f"{problem.ports[port]} must be called, and is not"
    yield from fleet_faults(problem, plan.services, named=problem.is_network)
    allowed = problem.parameters.max_changes
    if allowed is not None and (made := changes(problem, plan.services)) > allowed:
        yield f"the plan adds or drops {made} of today's calls, and max_changes is {allowed}"


def changes(problem: Problem, services: Sequence[Service]) -> int:
    return count_changes([one.rotation for one in problem.today], [one.rotation for one in services])


def fleet_faults(problem: Problem, services: Sequence[Service], *, named: bool) -> Iterator[str]:
    for number, vessel in enumerate(problem.vessels):
        users = {str(n): s.ships for n, s in enumerate(services) if s.vessel == number and s.ships}
        if vessel.available is not None and (used := sum(users.values())) > vessel.available:
            where = f" on service{'s' * (len(users) > 1)} {', '.join(users)}" if named else ""
            yield f"the plan uses {used} of {vessel.name}{where}, and {vessel.available} are available"


def _own_port_passed(rotation: Rotation, load_call: int, discharge_call: int) -> list[int]:
    """Cargo boards at the last call at its port, and leaves at the first; it never rides to spare a stay."""
    between = (rotation * 2)[load_call + 1 : discharge_call + len(rotation) * (discharge_call < load_call)]
    return [port for port in between if port in (rotation[load_call], rotation[discharge_call])]


def lot_name(problem: Problem, lot: int) -> str:
    lots = problem.lots
    ends = f"{problem.ports[lots.origin[lot]]} to {problem.ports[lots.destination[lot]]}"
    return f"{ends} (lot {lots.name[lot]})" if lots.name and lots.name[lot] else ends


def contract_faults(problem: Problem, left: list[Unserved]) -> Iterator[str]:
    for lot, left_teu, reason, _ in left if problem.has_contracts else ():
        carried_teu, min_teu = max(problem.lots.teu.item(lot) - left_teu, 0.0), problem.lots.min_teu.item(lot)
        if carried_teu < min_teu - SLACK_TEU:
            why = "" if reason == Reason.DOES_NOT_PAY else f" ({reason})"
            carries = f"carries {round(carried_teu, 2):,.10g} TEU of a min_teu of {min_teu:,.10g}"
            yield f"{lot_name(problem, lot)} {carries}{why}"


def cargo_faults(
    problem: Problem, plan: Plan, carried_teu: list[float], transit_days: list[float]
) -> Iterator[str]:
    origins, destinations = problem.lots.origin.tolist(), problem.lots.destination.tolist()
    ports, name = problem.ports, partial(lot_name, problem)
    fees = [] if problem.terminals is None else problem.terminals.transship_usd_per_teu.tolist()
    hubs = {port for port, usd in enumerate(fees) if math.isfinite(usd)}
    limits = problem.lots.max_transit_days.tolist()
    lifts_delay = problem.is_timed and problem.cargo_takes_time
    for (lot, teu, path), days in zip(plan.cargo, transit_days, strict=True):
        if teu > 0 and is_too_slow(days, limits[lot]):
            yield f"{name(lot)} takes {days:,.2f} days, and max_transit_days is {limits[lot]:g}"
        if not teu >= 0:
            yield f"{name(lot)} carries {teu:g} TEU"
        if not path:
            yield f"{name(lot)} takes no ride"
            continue
        at = origins[lot]
        for ride, (service, load_call, discharge_call) in enumerate(path):
            rotation = plan.services[service].rotation
            port = rotation[load_call]
            if load_call == discharge_call:
                yield f"{name(lot)} is loaded and discharged at one call of service {service}"
            elif lifts_delay and (passed := _own_port_passed(rotation, load_call, discharge_call)):
                yield f"{name(lot)} stays aboard service {service} during a call at {ports[passed[0]]}"
            if ride and port != at:
                yield f"{name(lot)} is discharged at {ports[at]}, and loaded again at {ports[port]}"
            elif ride and port not in hubs:
                yield f"{name(lot)} changes ship at {ports[port]}, which has no transship_usd_per_teu"
            at = rotation[discharge_call]
        first = path[0]
        if plan.services[first.service].rotation[first.load_call] != origins[lot] or at != destinations[lot]:
            yield f"{name(lot)} is loaded or discharged at another port"
    for lot, (carried, demand) in enumerate(zip(carried_teu, problem.lots.teu.tolist(), strict=True)):
        if carried > demand + SLACK_TEU:
            yield f"{name(lot)} carries {carried:,.1f} TEU, and demand is {demand:,.1f}"
