"""A priced plan as the warehouse's rows.

A column is filled by its name, so a new figure needs only its Column and a field of that name in the checker:

    solves      a field of the Statement
    services    a field of the Service, or else of its Legs, which is summed
    legs        a field of the Leg
    cargo       a field of the Statement, with a value for each shipment
    unserved    a field of the Unserved
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from operator import attrgetter, itemgetter
from typing import Any

from lsnd.schemas.table import Table
from lsnd.schemas.warehouse import CARGO, LEGS, SERVICES, SOLVES, UNSERVED
from lsnd.study.ids import as_json
from lsnd.study.plans.services import locks
from lsnd_core.model.plan import Plan, Ride
from lsnd_core.model.problem import Problem, Rotation, canonical
from lsnd_core.pricing.statement import Statement

Row = tuple[Any, ...]
Cells = dict[str, Any]


def plan_rows(problem: Problem, plan: Plan, week: Statement) -> dict[str, list[Row]]:
    """By table, less the first column."""
    lots = lot_keys(problem)
    return {
        "services": _rows(SERVICES, _services(problem, plan, week)),
        "legs": _rows(LEGS, _legs(problem, plan, week)),
        "cargo": _cargo(problem, plan, week, lots),
        "unserved": _rows(UNSERVED, (left._asdict() | _lot(*lots[left.lot]) for left in week.unserved)),
        "lines": [(number, line, usd) for number, (line, usd) in enumerate(week.lines.items())],
    }


def solve_cells(problem: Problem, week: Statement | None) -> Cells:
    """The columns of a solve that its problem and its plan decide."""
    cells: Cells = {"is_network": problem.is_network}
    if week:
        cells |= {name: getattr(week, name) for name in SOLVES.names if hasattr(week, name)}
        cells["unserved_teu"] = sum(left.teu for left in week.unserved)
    return cells


def lot_keys(problem: Problem) -> list[tuple[str, str, str | None]]:
    """What tells each lot from the others: its origin, its destination and any name."""
    lots, ports = problem.lots, problem.ports
    keys = zip(
        lots.origin.tolist(), lots.destination.tolist(), lots.name or [""] * len(lots.teu), strict=True
    )
    return [(ports[origin], ports[destination], name or None) for origin, destination, name in keys]


def _rows(table: Table, rows: Iterable[Cells]) -> list[Row]:
    return list(map(itemgetter(*table.names[1:]), rows))


def _lot(origin: str, destination: str, name: str | None) -> Cells:
    return {"origin": origin, "destination": destination, "lot": name}


def _services(problem: Problem, plan: Plan, week: Statement) -> Iterator[Cells]:
    def codes(rotation: Rotation) -> str:
        return " ".join(problem.ports[port] for port in rotation)

    for number, (service, lock) in enumerate(zip(plan.services, locks(problem, plan.services), strict=True)):
        vessel, legs = problem.vessels[service.vessel], week.legs[number]
        cells = {
            "service": number,
            "rotation": codes(service.rotation),
            "canonical_rotation": codes(canonical(service.rotation)),
            "vessel_class": vessel.name,
            "capacity_teu": vessel.capacity_teu,
            "cost_usd": week.service_usd[number],
            "locked": lock is not None,
        }
        yield cells | {
            name: getattr(service, name) if hasattr(service, name) else sum(map(attrgetter(name), legs))
            for name in SERVICES.names[1:]
            if name not in cells
        }


def _legs(problem: Problem, plan: Plan, week: Statement) -> Iterator[Cells]:
    for number, (service, legs) in enumerate(zip(plan.services, week.legs, strict=True)):
        ports = [problem.ports[port] for port in service.rotation]
        for call, leg in enumerate(legs):
            yield leg._asdict() | {
                "service": number,
                "call": call,
                "port": ports[call],
                "next_port": ports[(call + 1) % len(ports)],
                "passage": leg.passage or None,
                "canals": leg.canals or None,
            }


def _cargo(
    problem: Problem, plan: Plan, week: Statement, lots: list[tuple[str, str, str | None]]
) -> list[Row]:
    """Built a column at a time, as a plan has many shipments."""
    cargo, targets = plan.cargo, problem.lots.target_transit_days.tolist()
    columns = week._asdict() | {
        "shipment": range(len(cargo)),
        "origin": [lots[one.lot][0] for one in cargo],
        "destination": [lots[one.lot][1] for one in cargo],
        "lot": [lots[one.lot][2] for one in cargo],
        "teu": [one.teu for one in cargo],
        "late": [days > targets[one.lot] for one, days in zip(cargo, week.transit_days, strict=True)],
        "path": [_as_json(one.path) for one in cargo],
        "transfers": [len(one.path) - 1 for one in cargo],
    }
    return list(zip(*(columns[name] for name in CARGO.names[1:]), strict=True))


@lru_cache(4096)
def _as_json(path: tuple[Ride, ...]) -> str:
    return as_json([ride._asdict() for ride in path])
