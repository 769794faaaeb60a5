"""The plain price of any plan. It shares no code with the searches, and so checks them."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import Floats
from lsnd_core.model.fuels import Fuel
from lsnd_core.model.plan import Plan, Service
from lsnd_core.model.problem import Problem
from lsnd_core.pricing import ets, fueleu, rules
from lsnd_core.pricing.cii import Cii, rated, rating_faults
from lsnd_core.pricing.fleet import FleetUse, fleet_costs, fleet_use, ship_usd_per_day
from lsnd_core.pricing.transit import Clock, late_after_days
from lsnd_core.pricing.unserved import Unserved, unserved
from lsnd_core.pricing.voyage import SailedLeg, port_fee_usd, sail

_FUEL_LINES = ("open_sea_fuel", "eca_fuel", "aux_fuel", "idle_fuel")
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
    service_usd: list[float]  # what each service costs in ships, calls, canals, fuel, carbon and the ETS
    late_days: list[float]  # for each shipment: over its target, or with none all its days if they are priced
    late_teu_days: float
    teu_days: float
    warnings: list[str]  # where the law would not count the plan as lsnd does
    cii: list[Cii | None]  # for each service; None where its class has no dwt
    fleet: list[FleetUse]  # for each class
    # The rest are empty or None where the case does not use them.
    changes: int | None  # calls added and dropped, against today's services
    fuel_t: dict[str, float]  # by the fuel's name
    ets_usd_per_teu: list[float]  # for each shipment: the surcharge that recovers the bill
    ets_t: float | None
    fueleu_energy_mj: float | None
    fueleu_intensity_g_per_mj: float | None
    fueleu_target_g_per_mj: float | None
    fueleu_balance_t: float | None  # of CO2e; a surplus is positive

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
    own_costs, fleet = problem.terminals is not None, fleet_use(problem, plan.services)
    costs = {
        "loading": _bill(load_usd, carried) if own_costs else given.load_usd_per_teu * teu,
        "discharge": _bill(discharge_usd, carried) if own_costs else given.discharge_usd_per_teu * teu,
        **_running_costs(problem, fleet, plan.services, voyages),
        **(fleet_costs(problem, fleet) if problem.owns_ships else {}),
        "transshipment": sum((_transfer_usd(problem, port) * amount for port, amount in transfers), 0.0),
        "rejection": float(lots.rejection_usd_per_teu @ np.maximum(lots.teu - carried, 0.0)),
    }
    lines = {"freight": _bill(lots.rate_usd_per_teu, carried)}
    lines |= {line: 0.0 - usd for line, usd in costs.items() if line not in _NETWORK_LINES}
    if problem.is_network:
        lines |= {line: 0.0 - costs[line] for line in _NETWORK_LINES}
    if problem.prices_lateness:
        lines["lateness"] = 0.0 - _bill(
            lots.late_usd_per_teu_day[[one.lot for one in plan.cargo]], late_teu_days
        )
    pool = fueleu.pool(problem, fueleu.counted_fuel(problem, plan, voyages)) if given.fueleu else None
    if pool:
        lines["fueleu"] = 0.0 - pool.cost_usd
    ratings = [_cii(problem, *each) for each in zip(plan.services, voyages, strict=True)]
    warnings: list[str] = []
    faults = [*rules.network_faults(problem, plan), *rules.cargo_faults(problem, plan, carried, transit_days)]
    for number, (service, voyage) in enumerate(zip(plan.services, voyages, strict=True)):
        whose = rules.label(problem, len(voyages), number, service.vessel)
        broken = rules.service_faults(problem, service, voyage, pooled_buffer=plan.pooled_buffer)
        faults += (whose + fault for fault in (*broken, *rating_faults(problem, ratings[number])))
        warnings += (whose + warning for warning in ets.empty_call_warnings(problem, service, voyage))
    left = unserved(problem, plan, voyages, carried, load_usd + discharge_usd)
    faults += (*rules.cap_faults(problem, _co2_t(legs)), *rules.contract_faults(problem, left))
    return Statement(
        profit_usd=sum(lines.values()),
        lines=lines,
        teu=teu,
        co2_t=_co2_t(legs),
        so2_t=sum((leg.open_so2_t + leg.eca_so2_t + leg.aux_so2_t + leg.idle_so2_t for leg in legs), 0.0),
        legs=voyages,
        transit_days=transit_days,
        unserved=left,
        faults=faults,
        transshipped_teu=sum((amount for _, amount in transfers), 0.0),
        service_usd=[
            sum(_running_costs(problem, fleet, [service], [voyage]).values())
            for service, voyage in zip(plan.services, voyages, strict=True)
        ],
        late_days=late_days,
        late_teu_days=sum(late_teu_days, 0.0),
        teu_days=sum((one.teu * days for one, days in zip(plan.cargo, transit_days, strict=True)), 0.0),
        warnings=warnings,
        cii=ratings,
        fleet=fleet,
        changes=rules.changes(problem, plan.services) if problem.today else None,
        fuel_t=_fuel_t(problem, plan.services, voyages) if problem.has_own_fuels else {},
        ets_usd_per_teu=ets.surcharges_usd_per_teu(problem, plan, voyages),
        ets_t=None if given.ets_usd_per_t is None else ets.owed_t(legs),
        fueleu_energy_mj=pool.energy_mj if pool else None,
        fueleu_intensity_g_per_mj=pool.intensity_g_per_mj if pool else None,
        fueleu_target_g_per_mj=problem.law.fueleu_target_g_per_mj if pool else None,
        fueleu_balance_t=pool.balance_t if pool else None,
    )


def _running_costs(
    problem: Problem, fleet: list[FleetUse], services: Sequence[Service], voyages: list[list[SailedLeg]]
) -> dict[str, float]:
    given, legs = problem.parameters, [leg for voyage in voyages for leg in voyage]
    burnt = _burnt(problem, services, voyages)
    fuel_usd = {line: sum(fuel.usd_per_t * sum(t) for fuel, t in burnt[line].items()) for line in _FUEL_LINES}
    fleets = [(service, problem.vessels[service.vessel]) for service in services]
    port_fees = sum(port_fee_usd(problem, vessel, port) for s, vessel in fleets for port in s.rotation)
    costs = {
        "charter": sum(7 * ship_usd_per_day(vessel, fleet[s.vessel]) * s.ships for s, vessel in fleets),
        "call_fees": sum(vessel.call_fee_usd * len(s.rotation) for s, vessel in fleets) + port_fees,
        "open_sea_fuel": fuel_usd["open_sea_fuel"],
        "eca_fuel": fuel_usd["eca_fuel"],
        "aux_fuel": fuel_usd["aux_fuel"],
        "carbon": given.carbon_usd_per_t * _co2_t(legs),
        "canal_fees": sum(leg.canal_usd for leg in legs),
        "idle_fuel": fuel_usd["idle_fuel"],
    }
    return costs if given.ets_usd_per_t is None else costs | {"ets": given.ets_usd_per_t * ets.owed_t(legs)}


def _burnt(
    problem: Problem, services: Sequence[Service], voyages: list[list[SailedLeg]]
) -> dict[str, dict[Fuel, list[float]]]:
    """Each leg's tonnes, by the line that pays for them and by fuel."""
    burnt: dict[str, dict[Fuel, list[float]]] = {line: defaultdict(list) for line in _FUEL_LINES}
    for service, legs in zip(services, voyages, strict=True):
        open_sea, eca = problem.fuels_of(problem.vessels[service.vessel])
        burnt["open_sea_fuel"][open_sea] += [leg.open_fuel_t for leg in legs]
        burnt["eca_fuel"][eca] += [leg.eca_fuel_t for leg in legs]
        burnt["aux_fuel"][eca] += [leg.aux_fuel_t for leg in legs]
        burnt["idle_fuel"][eca] += [leg.idle_fuel_t for leg in legs]
    return burnt


def _fuel_t(
    problem: Problem, services: Sequence[Service], voyages: list[list[SailedLeg]]
) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for by_fuel in _burnt(problem, services, voyages).values():
        for fuel, tonnes in by_fuel.items():
            totals[fuel.name] += sum(tonnes)
    return dict(totals)


def _cii(problem: Problem, service: Service, legs: list[SailedLeg]) -> Cii | None:
    dwt, nm = problem.vessels[service.vessel].dwt, sum(leg.open_nm + leg.eca_nm for leg in legs)
    return rated(problem.law, problem.parameters.year, dwt, _co2_t(legs), nm)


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
