"""Services and networks, between the core's numbers and the names that are stored."""

from collections.abc import Iterable, Sequence
from typing import Any

from lsnd.study.plans.designs import Named, calls
from lsnd_core.model.plan import Service
from lsnd_core.model.problem import Design, Network, Problem, canonical
from lsnd_core.model.scenario import Case

# A field added to Design is named, read back, matched with locks and freed by way of these two.
FIGURES = tuple(
    field for field in Design._fields if field not in ("rotation", "vessel", "locked", "start_h", "legs")
)
CHOICES = {"vessel_class": "vessel"} | {field: field for field in FIGURES}  # Design's field, by stored name


class GoneError(LookupError):
    """A plan names something that the case no longer has."""


def by_name(case: Case | Problem, services: Iterable[Service | Design]) -> list[dict[str, Any]]:
    """Services as a result's JSON has them, which lsnd.inputs.case.plans reads back."""
    return [
        {
            "rotation": [case.ports[port] for port in service.rotation],
            "vessel_class": None if service.vessel is None else case.vessels[service.vessel].name,
            **{field: getattr(service, field) for field in FIGURES},
            **({"locked": True} if isinstance(service, Design) and service.locked else {}),
        }
        for service in services
    ]


def from_names(case: Case | Problem, services: Sequence[Named]) -> Network:
    """The reverse of by_name, which also reads rows of the services table. Raises GoneError."""
    ports = {code: number for number, code in enumerate(case.ports)}
    vessels = {None: None} | {vessel.name: number for number, vessel in enumerate(case.vessels)}
    gone = {code for service in services for code in calls(service)}.difference(ports)
    if gone := gone | {service["vessel_class"] for service in services}.difference(vessels):
        raise GoneError(f"the case no longer has {', '.join(sorted(gone))}")
    return tuple(
        Design(
            rotation=tuple(ports[code] for code in calls(service)),
            vessel=vessels[service["vessel_class"]],
            locked=bool(service.get("locked")),
            **{field: service.get(field) for field in FIGURES},
        )
        for service in services
    )


def services_sql(solves: str) -> str:
    """SQL for the services of each row of the table `solves`, as a list that from_names reads."""
    rows = f"SELECT list(own ORDER BY service) FROM services AS own WHERE own.solve_id = {solves}.solve_id"
    return f"coalesce(({rows}), [])"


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
    choices = ((getattr(lock, field), getattr(service, field)) for field in CHOICES.values())
    same_cycle = canonical(service.rotation) == canonical(lock.rotation)
    return same_cycle and all(None in (fixed, chosen) or fixed == chosen for fixed, chosen in choices)
