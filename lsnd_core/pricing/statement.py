"""The plain price of any plan. It shares no code with the searches, and so checks them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import Floats
from lsnd_core.model.plan import Plan, Service
from lsnd_core.model.problem import Problem
from lsnd_core.pricing import rules
from lsnd_core.pricing.transit import Clock, late_after_days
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
    late_days: list[float]  # for each shipment: over its target, or with none all its days if they are priced
    late_teu_days: float
    teu_days: float

    @property
    def slowness(self) -> tuple[float, float]:
        """Of two plans that earn the same, customers prefer the one for which this is less."""
        return round(self.late_teu_days, 1), round(self.teu_days, 1)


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
    clock, late_after = Clock(problem, plan, voyages), late_after_days(lots).tolist()
    transit_days = [clock.transit_h(shipment.path) / 24 for shipment in plan.cargo]
    late_days = [
        max(0.0, days - late_after[one.lot]) for one, days in zip(plan.cargo, transit_days, strict=True)
    ]
    late_teu_days = [one.teu * days for one, days in zip(plan.cargo, late_days, strict=True)]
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
    if problem.prices_lateness:
        lines["lateness"] = 0.0 - _bill(
            lots.late_usd_per_teu_day[[one.lot for one in plan.cargo]], late_teu_days
        )
    faults = [*rules.network_faults(problem, plan), *rules.cargo_faults(problem, plan, carried, transit_days)]
    for number, (service, voyage) in enumerate(zip(plan.services, voyages, strict=True)):
        whose = rules.label(problem, len(voyages), number, service.vessel)
        broken = rules.service_faults(problem, service, voyage, pooled_buffer=plan.pooled_buffer)
        faults += (whose + fault for fault in broken)
    return Statement(
        profit_usd=sum(lines.values()),
        lines=lines,
        teu=teu,
        co2_t=_co2_t(legs),
        so2_t=sum((leg.open_so2_t + leg.eca_so2_t + leg.aux_so2_t + leg.idle_so2_t for leg in legs), 0.0),
        legs=voyages,
        transit_days=transit_days,
        unserved=unserved(problem, plan, voyages, carried, load_usd + discharge_usd),
        faults=faults,
        transshipped_teu=sum((amount for _, amount in transfers), 0.0),
        service_usd=[
            sum(_running_costs(problem, [service], voyage).values())
            for service, voyage in zip(plan.services, voyages, strict=True)
        ],
        late_days=late_days,
        late_teu_days=sum(late_teu_days, 0.0),
        teu_days=sum((one.teu * days for one, days in zip(plan.cargo, transit_days, strict=True)), 0.0),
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
