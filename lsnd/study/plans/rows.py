"""A priced plan as the warehouse's rows."""

from collections.abc import Iterator
from functools import lru_cache
from operator import attrgetter
from typing import Any

from lsnd.schemas.warehouse import LEGS
from lsnd.study.ids import as_json
from lsnd.study.plans.services import locks
from lsnd_core.model.plan import Plan, Ride
from lsnd_core.model.problem import Problem, Rotation, canonical
from lsnd_core.pricing.statement import Statement

Row = tuple[Any, ...]

_LEG_FIGURES = attrgetter(*LEGS.names[LEGS.names.index("arrival_h") : LEGS.names.index("passage")])


def plan_rows(problem: Problem, plan: Plan, week: Statement) -> dict[str, list[Row]]:
    """By table, less the first column."""
    lots, targets = lot_keys(problem), problem.lots.target_transit_days.tolist()
    shipments = enumerate(zip(plan.cargo, week.transit_days, strict=True))
    return {
        "services": list(_services(problem, plan, week)),
        "legs": list(_legs(problem, plan, week)),
        "cargo": [
            (at, *lots[lot][:2], teu, days, days > targets[lot], _as_json(path), len(path) - 1, lots[lot][2])
            for at, ((lot, teu, path), days) in shipments
        ],
        "unserved": [(*lots[lot][:2], teu, reason, lots[lot][2]) for lot, teu, reason in week.unserved],
        "lines": [(number, line, usd) for number, (line, usd) in enumerate(week.lines.items())],
    }


def totals(week: Statement) -> dict[str, float]:
    """The columns of a solve that its plan decides."""
    return {
        "profit_usd": week.profit_usd,
        "teu": week.teu,
        "co2_t": week.co2_t,
        "so2_t": week.so2_t,
        "transshipped_teu": week.transshipped_teu,
        "unserved_teu": sum(left.teu for left in week.unserved),
    }


def lot_keys(problem: Problem) -> list[tuple[str, str, str | None]]:
    """What tells each lot from the others: its origin, its destination and any name."""
    lots, ports = problem.lots, problem.ports
    keys = zip(
        lots.origin.tolist(), lots.destination.tolist(), lots.name or [""] * len(lots.teu), strict=True
    )
    return [(ports[origin], ports[destination], name or None) for origin, destination, name in keys]


def _services(problem: Problem, plan: Plan, week: Statement) -> Iterator[Row]:
    def codes(rotation: Rotation) -> str:
        return " ".join(problem.ports[port] for port in rotation)

    for number, (service, lock) in enumerate(zip(plan.services, locks(problem, plan.services), strict=True)):
        vessel, legs = problem.vessels[service.vessel], week.legs[number]
        yield (
            number,
            codes(service.rotation),
            codes(canonical(service.rotation)),
            vessel.name,
            vessel.capacity_teu,
            service.ships,
            service.speed_eca_kn,
            service.speed_open_kn,
            sum(leg.eca_nm for leg in legs),
            sum(leg.open_nm for leg in legs),
            week.service_usd[number],
            lock is not None,
        )


def _legs(problem: Problem, plan: Plan, week: Statement) -> Iterator[Row]:
    for number, (service, legs) in enumerate(zip(plan.services, week.legs, strict=True)):
        ports = [problem.ports[port] for port in service.rotation]
        for call, leg in enumerate(legs):
            ends = ports[call], ports[(call + 1) % len(ports)]
            yield number, call, *ends, *_LEG_FIGURES(leg), leg.passage or None, leg.canals or None


@lru_cache(4096)
def _as_json(path: tuple[Ride, ...]) -> str:
    return as_json([ride._asdict() for ride in path])
