"""Services and networks, between the core's numbers and the names that are stored."""

from collections.abc import Iterable, Mapping, Sequence
from operator import attrgetter
from typing import Any

from lsnd_core.model.plan import Service
from lsnd_core.model.problem import Design, Network, Problem, canonical
from lsnd_core.model.scenario import Case

_CHOICES = attrgetter("vessel", "ships", "speed_eca_kn", "speed_open_kn")


def by_name(problem: Problem, service: Service | Design) -> dict[str, Any]:
    """A service as a result's JSON has it, which lsnd.inputs.case.plans reads back."""
    return {
        "rotation": [problem.ports[port] for port in service.rotation],
        "vessel_class": None if service.vessel is None else problem.vessels[service.vessel].name,
        "ships": service.ships,
        "speed_eca_kn": service.speed_eca_kn,
        "speed_open_kn": service.speed_open_kn,
    } | ({"locked": True} if isinstance(service, Design) and service.locked else {})


def from_names(case: Case | Problem, services: Iterable[Mapping[str, Any]]) -> Network:
    """The reverse of by_name. Raises KeyError for a port or a class that the case lacks."""
    ports = {code: number for number, code in enumerate(case.ports)}
    vessels = {None: None} | {vessel.name: number for number, vessel in enumerate(case.vessels)}
    return tuple(
        Design(
            tuple(ports[code] for code in service["rotation"]),
            vessels[service["vessel_class"]],
            service["ships"],
            service["speed_eca_kn"],
            service["speed_open_kn"],
            bool(service.get("locked")),
        )
        for service in services
    )


def locks(case: Case | Problem, services: Sequence[Service | Design]) -> list[Design | None]:
    """For each service, the locked one of the case that it is, or None. A lock holds one service."""
    matched: list[Design | None] = [None] * len(services)
    # A lock that leaves much open could take the only service that fits a stricter one, so it picks last.
    for lock in sorted((design for design in case.today if design.locked), key=lambda d: d.count(None)):
        fitting = (at for at, service in enumerate(services) if not matched[at] and _fits(service, lock))
        if (found := next(fitting, None)) is not None:
            matched[found] = lock
    return matched


def with_open_ships(case: Case | Problem, services: Sequence[Service | Design]) -> Network:
    """A network to try in another scenario: ships and speeds are open, but for those that a lock fixes."""
    return tuple(
        lock._replace(vessel=service.vessel) if lock else Design(service.rotation, service.vessel)
        for service, lock in zip(services, locks(case, services), strict=True)
    )


def _fits(service: Service | Design, lock: Design) -> bool:
    choices = zip(_CHOICES(lock), _CHOICES(service), strict=True)
    same_cycle = canonical(service.rotation) == canonical(lock.rotation)
    return same_cycle and all(None in (fixed, chosen) or fixed == chosen for fixed, chosen in choices)
