"""What a plan owes and attains under regulation, as the warehouse's rows and cells."""

from collections import defaultdict
from typing import Any

from lsnd.schemas.warehouse.regulation import CII_RATINGS, FUEL_USE, PLAN_WARNINGS, SURCHARGES
from lsnd_core.model.plan import Plan
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.statement import Statement


def rules_in_force(problem: Problem) -> dict[str, Any]:
    """Cells of a solve, whether or not it has a plan."""
    given = problem.parameters
    has_year = problem.is_regulated or any(vessel.dwt for vessel in problem.vessels)
    return {
        "year": given.year if has_year else None,
        "ets_usd_per_t": given.ets_usd_per_t,
        "max_co2_t": given.max_co2_t,
    }


def service_cells(problem: Problem, plan: Plan, week: Statement, number: int) -> dict[str, Any]:
    cii, vessel = week.cii[number], problem.vessels[plan.services[number].vessel]
    open_sea, eca = (fuel.name if problem.has_own_fuels else None for fuel in problem.fuels_of(vessel))
    return {
        "open_sea_fuel": open_sea,
        "eca_fuel": eca,
        "ets_t": None if week.ets_t is None else sum(leg.ets_t or 0.0 for leg in week.legs[number]),
        **{f"cii_{name}": cii and getattr(cii, name) for name in ("attained", "required", "rating")},
    }


def regulation_rows(problem: Problem, plan: Plan, week: Statement) -> dict[str, list[tuple[Any, ...]]]:
    """By table, less the first column."""
    return {
        SURCHARGES.name: _surcharges(problem, plan, week),
        FUEL_USE.name: _fuel_use(problem, plan, week),
        CII_RATINGS.name: [
            (number, year, rating)
            for number, cii in enumerate(week.cii)
            if cii
            for year, rating in cii.ratings.items()
        ],
        PLAN_WARNINGS.name: list(enumerate(week.warnings)),
    }


def _surcharges(problem: Problem, plan: Plan, week: Statement) -> list[tuple[Any, ...]]:
    if not week.ets_usd_per_teu:
        return []
    teu: dict[tuple[str, str], float] = defaultdict(float)
    usd: dict[tuple[str, str], float] = defaultdict(float)
    origins, destinations = problem.lots.origin.tolist(), problem.lots.destination.tolist()
    for shipment, usd_per_teu in zip(plan.cargo, week.ets_usd_per_teu, strict=True):
        lane = problem.ports[origins[shipment.lot]], problem.ports[destinations[shipment.lot]]
        teu[lane] += shipment.teu
        usd[lane] += shipment.teu * usd_per_teu
    return [(*lane, teu[lane], usd[lane] / teu[lane], usd[lane]) for lane in teu if teu[lane]]


def _fuel_use(problem: Problem, plan: Plan, week: Statement) -> list[tuple[Any, ...]]:
    if not week.fuel_t:
        return []
    vessels = (problem.vessels[service.vessel] for service in plan.services)
    prices = {fuel.name: fuel.usd_per_t for vessel in vessels for fuel in problem.fuels_of(vessel)}
    return [(name, tonnes, prices[name]) for name, tonnes in week.fuel_t.items()]
