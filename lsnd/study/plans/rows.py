"""A priced plan as the warehouse's rows.

A column is filled by its name, so a new figure needs only its Column and a field of that name in the checker:

    solves      a field of the Statement
    services    a field of the Service, or else of its Legs, which is summed
    legs        a field of the Leg
    cargo       a field of the Statement, with a value for each shipment
    unserved    a field of the Unserved
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from operator import attrgetter, itemgetter
from typing import Any

from lsnd.schemas.table import Table
from lsnd.schemas.warehouse.solves import CARGO, CONTRACTS, FLEET_USE, LEGS, SERVICES, SOLVES, UNSERVED
from lsnd.study.ids import as_json
from lsnd.study.plans.commitment_rows import contract_rows, fleet_rows
from lsnd.study.plans.lots import LotKey, lot_keys
from lsnd.study.plans.regulation_rows import regulation_rows, rules_in_force, service_cells
from lsnd.study.plans.services import locks
from lsnd_core.model.design import Rotation, canonical
from lsnd_core.model.plan import Plan, Ride
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.statement import Statement
from lsnd_core.pricing.transit import is_too_slow
from lsnd_core.solution import Priced

Row = tuple[Any, ...]
Cells = dict[str, Any]


def plan_rows(
    problem: Problem,
    plan: Plan,
    week: Statement,
    today_days: Mapping[LotKey, float | None],
    contract_usd: Mapping[LotKey, float | None],
) -> dict[str, list[Row]]:
    """By table, less the first column.

    The checker knows neither each lot's transit on today's services, nor what a contract's last TEU costs.
    """
    keys = lot_keys(problem)
    lots = _lot_columns(problem, keys, today_days)
    return {
        "services": _rows(SERVICES, _services(problem, plan, week)),
        "legs": _rows(LEGS, _legs(problem, plan, week)),
        "cargo": _cargo(plan, week, lots),
        "unserved": _unserved(week, lots),
        "lines": [(number, line, usd) for number, (line, usd) in enumerate(week.lines.items())],
        **regulation_rows(problem, plan, week),
        FLEET_USE.name: fleet_rows(problem, week),
        CONTRACTS.name: contract_rows(problem, plan, keys, contract_usd),
    }


def solve_cells(problem: Problem, priced: Priced | None) -> Cells:
    """The columns of a solve that its problem and its plan decide."""
    cells: Cells = {"is_network": problem.is_network, **rules_in_force(problem)}
    if priced:
        plan, week = priced
        cells |= {name: getattr(week, name) for name in SOLVES.names if hasattr(week, name)}
        cells["unserved_teu"] = sum(left.teu for left in week.unserved)
        cells["on_time_share"] = _on_time_share(problem, plan, week)
    return cells


def transit_by_lot(problem: Problem, plan: Plan, week: Statement) -> dict[LotKey, float]:
    """The mean days of each lot that is carried."""
    teu: dict[int, float] = defaultdict(float)
    teu_days: dict[int, float] = defaultdict(float)
    for shipment, days in zip(plan.cargo, week.transit_days, strict=True):
        teu[shipment.lot] += shipment.teu
        teu_days[shipment.lot] += shipment.teu * days
    keys = lot_keys(problem)
    return {keys[lot]: teu_days[lot] / teu[lot] for lot in teu if teu[lot]}


def _rows(table: Table, rows: Iterable[Cells]) -> list[Row]:
    return list(map(itemgetter(*table.names[1:]), rows))


def _lot_columns(
    problem: Problem, keys: list[LotKey], today_days: Mapping[LotKey, float | None]
) -> dict[str, list[Any]]:
    """What cargo and unserved both say of a lot, by column and lot."""
    lots = problem.lots
    promises = {"target_transit_days": lots.target_transit_days, "max_transit_days": lots.max_transit_days}
    return {
        **{name: [key[at] for key in keys] for at, name in enumerate(("origin", "destination", "lot"))},
        **{name: [d if d < math.inf else None for d in days.tolist()] for name, days in promises.items()},
        "today_transit_days": list(map(today_days.get, keys)),
    }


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
            **service_cells(problem, plan, week, number),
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


def _cargo(plan: Plan, week: Statement, lots: dict[str, list[Any]]) -> list[Row]:
    """Built a column at a time, as a plan has many shipments."""
    cargo = plan.cargo
    columns = week._asdict() | {name: [values[one.lot] for one in cargo] for name, values in lots.items()}
    columns |= {
        "shipment": range(len(cargo)),
        "teu": [one.teu for one in cargo],
        "late": list(map(_is_late, week.transit_days, columns["target_transit_days"])),
        "path": [_as_json(one.path) for one in cargo],
        "transfers": [len(one.path) - 1 for one in cargo],
    }
    return list(zip(*(columns[name] for name in CARGO.names[1:]), strict=True))


def _unserved(week: Statement, lots: dict[str, list[Any]]) -> list[Row]:
    rows = (left._asdict() | {name: lots[name][left.lot] for name in lots} for left in week.unserved)
    return _rows(UNSERVED, rows)


def _is_late(days: float, target_days: float | None) -> bool:
    return target_days is not None and is_too_slow(days, target_days)


def _on_time_share(problem: Problem, plan: Plan, week: Statement) -> float | None:
    targets = problem.lots.target_transit_days.tolist()
    promised = on_time = 0.0
    for (lot, teu, _), days in zip(plan.cargo, week.transit_days, strict=True):
        if not math.isnan(targets[lot]):
            promised += teu
            on_time += 0.0 if _is_late(days, targets[lot]) else teu
    return on_time / promised if promised else None


@lru_cache(4096)
def _as_json(path: tuple[Ride, ...]) -> str:
    return as_json([ride._asdict() for ride in path])
