"""The plain price of any plan. It shares no code with the searches, and so checks them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import HOURS_PER_WEEK, SLACK_H, Floats
from lsnd_core.model.plan import Plan, Service, Shipment
from lsnd_core.model.problem import Problem
from lsnd_core.pricing import rules
from lsnd_core.pricing.unserved import Unserved, unserved
from lsnd_core.pricing.voyage import SailedLeg, port_fee_usd, sail

_NETWORK_LINES = ("transshipment", "canal_fees", "idle_fuel", "rejection")


class Statement(NamedTuple):
    """A plan's week in full."""

    profit_usd: float
    lines: dict[str, float]  # revenue is positive and costs are negative; they sum to the profit
    teu: float
    co2_t: float
    so2_t: float
    legs: list[list[SailedLeg]]  # for each service
    transit_days: list[float]  # for each shipment
    unserved: list[Unserved]
    faults: list[str]  # the rules that the plan breaks
    transshipped_teu: float  # each transfer counts
    service_usd: list[float]  # what each service costs in ships, calls, canals, fuel and carbon


def price(problem: Problem, plan: Plan) -> Statement:
    """Price `plan` exactly as it stands, and name each rule that it breaks."""
    given, lots = problem.parameters, problem.lots
    voyages = sail(problem, plan)
    legs = [leg for voyage in voyages for leg in voyage]
    carried = [0.0] * len(lots.teu)
    for shipment in plan.cargo:
        carried[shipment.lot] += shipment.teu
    teu = sum(carried, 0.0)
    transfers = [
        (plan.services[service].rotation[load_call], amount)
        for _, amount, path in plan.cargo
        for service, load_call, _ in path[1:]
    ]
    load_usd, discharge_usd = _handling_usd(problem)
    own_costs = problem.terminals is not None
    costs = {
        "loading": _bill(load_usd, carried) if own_costs else given.load_usd_per_teu * teu,
        "discharge": _bill(discharge_usd, carried) if own_costs else given.discharge_usd_per_teu * teu,
        **_running_costs(problem, plan.services, legs),
        "transshipment": sum((_transfer_usd(problem, port) * amount for port, amount in transfers), 0.0),
        "rejection": given.rejection_usd_per_teu * float(np.maximum(lots.teu - carried, 0.0).sum()),
    }
    lines = {"freight": _bill(lots.rate_usd_per_teu, carried)}
    lines |= {line: 0.0 - usd for line, usd in costs.items() if line not in _NETWORK_LINES}
    if problem.is_network:
        lines |= {line: 0.0 - costs[line] for line in _NETWORK_LINES}
    faults = [*rules.network_faults(problem, plan), *rules.cargo_faults(problem, plan, carried)]
    for number, (service, voyage) in enumerate(zip(plan.services, voyages, strict=True)):
        whose = rules.label(problem, len(voyages), number, service.vessel)
        faults += (whose + fault for fault in rules.service_faults(problem, service, voyage))
    return Statement(
        profit_usd=sum(lines.values()),
        lines=lines,
        teu=teu,
        co2_t=_co2_t(legs),
        so2_t=sum((leg.open_so2_t + leg.eca_so2_t + leg.aux_so2_t + leg.idle_so2_t for leg in legs), 0.0),
        legs=voyages,
        transit_days=[_transit_days(plan, voyages, shipment) for shipment in plan.cargo],
        unserved=unserved(problem, plan, voyages, carried, load_usd + discharge_usd),
        faults=faults,
        transshipped_teu=sum((amount for _, amount in transfers), 0.0),
        service_usd=[
            sum(_running_costs(problem, [service], voyage).values())
            for service, voyage in zip(plan.services, voyages, strict=True)
        ],
    )


def _running_costs(problem: Problem, services: Sequence[Service], legs: list[SailedLeg]) -> dict[str, float]:
    given = problem.parameters
    fleets = [(service, problem.vessels[service.vessel]) for service in services]
    port_fees = sum(port_fee_usd(problem, vessel, port) for s, vessel in fleets for port in s.rotation)
    return {
        "charter": sum(7 * vessel.charter_usd_per_day * service.ships for service, vessel in fleets),
        "call_fees": sum(vessel.call_fee_usd * len(s.rotation) for s, vessel in fleets) + port_fees,
        "open_sea_fuel": given.open_sea_fuel_usd_per_t * sum(leg.open_fuel_t for leg in legs),
        "eca_fuel": given.eca_fuel_usd_per_t * sum(leg.eca_fuel_t for leg in legs),
        "aux_fuel": given.eca_fuel_usd_per_t * sum(leg.aux_fuel_t for leg in legs),
        "carbon": given.carbon_usd_per_t * _co2_t(legs),
        "canal_fees": sum(leg.canal_usd for leg in legs),
        "idle_fuel": given.eca_fuel_usd_per_t * sum(leg.idle_fuel_t for leg in legs),
    }


def _co2_t(legs: list[SailedLeg]) -> float:
    return sum((leg.open_co2_t + leg.eca_co2_t + leg.aux_co2_t + leg.idle_co2_t for leg in legs), 0.0)


def _bill(usd_per_teu: Floats, carried_teu: list[float]) -> float:
    return sum((usd * teu for usd, teu in zip(usd_per_teu.tolist(), carried_teu, strict=True)), 0.0)


def _handling_usd(problem: Problem) -> tuple[Floats, Floats]:
    """What a TEU of each lot pays to be loaded at its origin, and discharged at its destination."""
    given, lots, terminals = problem.parameters, problem.lots, problem.terminals
    load = discharge = np.full(len(lots.teu), np.nan)
    if terminals is not None:
        load = terminals.load_usd_per_teu[lots.origin]
        discharge = terminals.discharge_usd_per_teu[lots.destination]
    return (
        np.where(np.isnan(load), given.load_usd_per_teu, load),
        np.where(np.isnan(discharge), given.discharge_usd_per_teu, discharge),
    )


def _transfer_usd(problem: Problem, port: int) -> float:
    """A transfer that the port does not offer is a fault, and has no price."""
    usd = math.inf if problem.terminals is None else problem.terminals.transship_usd_per_teu.item(port)
    return usd if math.isfinite(usd) else 0.0


def _transit_days(plan: Plan, voyages: list[list[SailedLeg]], shipment: Shipment) -> float:
    """From the ship's departure at the origin to the arrival at the destination.

    Every service reaches its call 0 at hour 0 of a week. At a transfer, cargo takes the first weekly
    departure after its ship's arrival.
    """
    hours, landed_h = 0.0, None
    for service, load_call, discharge_call in shipment.path:
        departure_h = voyages[service][load_call].departure_h
        if landed_h is not None:
            hours += (departure_h - landed_h + SLACK_H) % HOURS_PER_WEEK - SLACK_H
        landed_h = voyages[service][discharge_call].arrival_h
        hours += landed_h - departure_h
        if discharge_call < load_call:
            hours += HOURS_PER_WEEK * plan.services[service].ships
    return hours / 24
