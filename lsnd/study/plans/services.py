"""Services and networks, between the core's numbers and the names that are stored."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from lsnd.inputs.case.convert import FIGURES, to_designs
from lsnd.study.plans.designs import Named, calls, passages, written_as
from lsnd_core.model.closures import skipping_closed_ports
from lsnd_core.model.design import Design, LegDesign, Network, canonical, leg_ends
from lsnd_core.model.plan import Leg, Service
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import Case
from lsnd_core.pricing.passages import shortest_passage

CHOICES = {"vessel_class": "vessel"} | {field: field for field in FIGURES}  # Design's field, by stored name
SPEEDS = ("speed_eca_kn", "speed_open_kn")

ROUTED_SERVICES = """
    SELECT * FROM services LEFT JOIN (
        SELECT solve_id, service, list(coalesce(passage, '') ORDER BY call) AS passages FROM legs GROUP BY ALL
    ) USING (solve_id, service)"""


class GoneError(LookupError):
    """A plan names something that the case no longer has."""


def by_name(case: Case | Problem, services: Iterable[Service | Design]) -> list[dict[str, Any]]:
    """Services as a result's JSON has them, which lsnd.inputs.case.plans reads back."""
    return [_named(case, service) for service in services]


def _named(case: Case | Problem, service: Service | Design) -> dict[str, Any]:
    named = {
        "rotation": [case.ports[port] for port in service.rotation],
        "vessel_class": None if service.vessel is None else case.vessels[service.vessel].name,
        **{field: getattr(service, field) for field in FIGURES},
    }
    if route := passages_of(case, service):
        named["passages"] = list(route)
    if service.legs:
        named["legs"] = [{field: getattr(leg, field) for field in LegDesign._fields} for leg in service.legs]
    if isinstance(service, Design) and service.locked:
        named["locked"] = True
    return named


def passages_of(case: Case | Problem, service: Service | Design) -> tuple[str | None, ...] | None:
    """As Design has them. None for a plan's service if the case offers no choice."""
    if isinstance(service, Design):
        return service.passages
    return case.passages and tuple(leg.passage.name for leg in service.legs)


def from_names(case: Case | Problem, services: Sequence[Named]) -> Network:
    """The reverse of by_name, which also reads rows of the services table. Raises GoneError."""
    gone = {code for service in services for code in calls(service)}.difference(case.ports)
    gone |= {one["vessel_class"] for one in services} - {None, *(vessel.name for vessel in case.vessels)}
    if gone:
        raise GoneError(f"the case no longer has {', '.join(sorted(gone))}")
    return to_designs(services, case.ports, case.vessels, case.passages)


def as_sailed(problem: Problem, services: Sequence[Named]) -> tuple[Service, ...]:
    """The services of a stored plan, which leaves nothing open, with the timetable that each had.

    In format 1, a service's speeds held on all its legs, it started at hour 0, and it waited before call 0.
    Raises GoneError.
    """
    sailed = []
    for named, design in zip(services, from_names(problem, services), strict=True):
        assert design.vessel is not None
        rows = named.get("legs") or [{}] * len(design.rotation)
        names = passages(named) or [None] * len(rows)
        legs = [
            _leg(problem, design.vessel, ends, name, row, named)
            for ends, name, row in zip(leg_ends(design.rotation), names, rows, strict=True)
        ]
        legs[-1] = legs[-1]._replace(waiting_h=0.0)  # It waits whatever hours are left.
        sailed.append(
            Service(design.rotation, design.vessel, named["ships"], tuple(legs), design.start_h or 0.0)
        )
    return tuple(sailed)


def _leg(
    problem: Problem, vessel: int, ends: tuple[int, int], name: str | None, leg: Named, service: Named
) -> Leg:
    if name is None:
        passage = shortest_passage(problem, problem.vessels[vessel], *ends)
    elif name in (offered := {one.name: one for one in problem.passages_between(*ends)}):
        passage = offered[name]
    else:
        start, end = (problem.ports[port] for port in ends)
        raise GoneError(f"the case no longer has its passage from {start} to {end}")
    eca_kn, open_kn = (leg.get(speed) or service[speed] for speed in SPEEDS)
    return Leg(passage, eca_kn, open_kn, leg.get("waiting_h", 0.0))


def freed(design: Design, fields: Collection[str]) -> Design:
    """With these fields of Design or LegDesign left open. Freeing what moves the hours frees the waits."""
    if not {"ships", "passages", *SPEEDS}.isdisjoint(fields):
        fields = {*fields, "waiting_h"}
    open_: dict[str, Any] = {field: None for field in Design._fields if field in fields}
    open_on_legs = {field: None for field in LegDesign._fields if field in fields}
    legs = tuple(leg._replace(**open_on_legs) for leg in design.legs or ())
    if len(set(legs)) == 1 and legs[0].waiting_h is None:  # The same speeds on all legs are the service's.
        open_ |= {speed: kn for speed in SPEEDS if (kn := getattr(legs[0], speed))}
        legs = ()
    return design._replace(**open_, legs=legs or None)


def services_sql(solves: str) -> str:
    """SQL for the services of each row of the table `solves`, as a list that from_names reads."""
    rows = f"""SELECT list(own ORDER BY service) FROM ({ROUTED_SERVICES}) AS own
               WHERE own.solve_id = {solves}.solve_id"""
    return f"coalesce(({rows}), [])"


def locks(case: Case | Problem, services: Sequence[Service | Design]) -> list[Design | None]:
    """For each service, the locked one of the case that it is, or None. A lock holds one service."""
    matched: list[Design | None] = [None] * len(services)
    # A lock that leaves much open could take the only service that fits a stricter one, so it picks last.
    for lock in sorted((design for design in case.today if design.locked), key=lambda d: d.count(None)):
        fitting = (
            at for at, service in enumerate(services) if not matched[at] and _fits(case, service, lock)
        )
        if (found := next(fitting, None)) is not None:
            matched[found] = lock
    return matched


def with_open_ships(case: Case | Problem, services: Sequence[Service | Design]) -> Network:
    """A network to try in another scenario: ships, passages and speeds are open, unless a lock fixes them."""
    return tuple(
        lock._replace(vessel=service.vessel) if lock else Design(service.rotation, service.vessel)
        for service, lock in zip(services, locks(case, services), strict=True)
    )


def _fits(case: Case | Problem, service: Service | Design, lock: Design) -> bool:
    if service.rotation != lock.rotation:  # Its start_h is the hour of another call.
        lock = lock._replace(start_h=None)
    if canonical(service.rotation) != canonical(lock.rotation):
        return False
    choices = [(getattr(lock, field), getattr(service, field)) for field in CHOICES.values()]
    choices += zip(
        written_as(lock, service.rotation).passages or (), passages_of(case, service) or (), strict=False
    )
    return all(None in (fixed, chosen) or fixed == chosen for fixed, chosen in choices)


def today_names(case: Case, problem: Problem) -> list[str]:
    """Those of `problem.today`, which lacks any service that its closed ports end."""
    services = zip(case.service_names, case.today, strict=True)
    return [name for name, design in services if skipping_closed_ports(problem, (design,))]
