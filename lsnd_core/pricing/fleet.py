"""Which ships are the carrier's own, which are chartered and which lie idle, and what they cost."""

from collections.abc import Sequence
from typing import NamedTuple

from lsnd_core.model.plan import Service
from lsnd_core.model.problem import Problem, Vessel


class FleetUse(NamedTuple):
    """The ships of one class. Owned ones sail first."""

    owned: int  # that sail
    chartered: int
    idle: int


def fleet_use(problem: Problem, services: Sequence[Service]) -> list[FleetUse]:
    uses = []
    for number, vessel in enumerate(problem.vessels):
        ships = sum(service.ships for service in services if service.vessel == number)
        owned = min(ships, vessel.owned)
        uses.append(FleetUse(owned, ships - owned, vessel.owned - owned))
    return uses


def fleet_costs(problem: Problem, fleet: list[FleetUse]) -> dict[str, float]:
    """The week's cost of all ships, by line."""
    classes = list(zip(problem.vessels, fleet, strict=True))
    return {
        "charter": sum(7 * vessel.charter_usd_per_day * use.chartered for vessel, use in classes),
        "owned_ships": sum(7 * _owned_usd_per_day(vessel) * use.owned for vessel, use in classes),
        "idle_ships": sum(7 * vessel.idle_usd_per_day * use.idle for vessel, use in classes),
    }


def ship_usd_per_day(vessel: Vessel, use: FleetUse) -> float:
    """The mean over a class's ships that sail, as all services have the same claim to the owned ones."""
    owned_share = use.owned / max(use.owned + use.chartered, 1)
    return vessel.charter_usd_per_day + owned_share * (
        _owned_usd_per_day(vessel) - vessel.charter_usd_per_day
    )


def _owned_usd_per_day(vessel: Vessel) -> float:
    return vessel.charter_usd_per_day if vessel.owned_usd_per_day is None else vessel.owned_usd_per_day
