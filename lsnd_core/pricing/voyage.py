"""Each service's round trip, leg by leg: its timetable, its load, and what it pays, burns and emits."""

from typing import NamedTuple

from lsnd_core.model.constants import HOURS_PER_WEEK
from lsnd_core.model.fuels import Fuel
from lsnd_core.model.plan import Plan, Service
from lsnd_core.model.problem import Problem, Vessel
from lsnd_core.model.regulation import Law
from lsnd_core.pricing.passages import canal_fees_usd
from lsnd_core.pricing.scope import Shares, leg_shares

SO2_PER_SULPHUR = 2.0


class SailedLeg(NamedTuple):
    """A call and the passage that follows it. Hours count from the arrival at call 0.

    The fleet sails each leg once a week between them, so these are weekly figures too.
    """

    arrival_h: float
    departure_h: float
    loaded_teu: float  # transfers included
    discharged_teu: float
    aboard_teu: float
    open_nm: float
    eca_nm: float
    sailing_h: float
    waiting_h: float  # negative on the last leg if the round trip overruns
    open_fuel_t: float
    eca_fuel_t: float
    aux_fuel_t: float
    open_co2_t: float
    eca_co2_t: float
    aux_co2_t: float
    open_so2_t: float
    eca_so2_t: float
    aux_so2_t: float
    passage: str  # "" where it has no name
    canals: str  # space-separated
    canal_usd: float
    call_usd: float
    idle_fuel_t: float
    idle_co2_t: float
    idle_so2_t: float
    speed_eca_kn: float
    speed_open_kn: float
    # What counts under the ETS and FuelEU; None where both are off.
    ets_share: float | None = None  # of the passage and its wait
    ets_port_share: float | None = None  # of the call
    ets_t: float | None = None  # the allowances owed for both; None without the ETS


class _Lifts(NamedTuple):
    loaded: list[float]  # TEU at each call
    discharged: list[float]
    carried_over: list[float]  # each ride that is aboard on reaching call 0


def sail(problem: Problem, plan: Plan) -> list[list[SailedLeg]]:
    """The legs of each of the plan's services."""
    lifts = [_Lifts([0.0] * len(s.rotation), [0.0] * len(s.rotation), []) for s in plan.services]
    for _, teu, path in plan.cargo:
        for service, load_call, discharge_call in path:
            loaded, discharged, carried_over = lifts[service]
            loaded[load_call] += teu
            discharged[discharge_call] += teu
            if discharge_call < load_call:
                carried_over.append(teu)
    return [_round_trip(problem, *each) for each in zip(plan.services, lifts, strict=True)]


def port_fee_usd(problem: Problem, vessel: Vessel, port: int) -> float:
    """What the port charges for a call, on top of the class's own fee."""
    if problem.terminals is None:
        return 0.0
    fixed, per_teu = problem.terminals.call_fee_usd, problem.terminals.call_fee_usd_per_teu
    return fixed.item(port) + per_teu.item(port) * vessel.capacity_teu


def _round_trip(problem: Problem, service: Service, lifts: _Lifts) -> list[SailedLeg]:
    vessel, calls = problem.vessels[service.vessel], len(service.rotation)
    # Burn a day is cubic in speed, so burn a mile is this times speed squared.
    burn = vessel.main_fuel_t_per_day / 24 / vessel.design_speed_kn**3
    call_h, lift_h = problem.hours_per_call.tolist(), problem.hours_per_lift.tolist()
    open_fuel, eca_fuel = problem.fuels_of(vessel)
    open_co2, open_sulphur = open_fuel.co2_t_per_t, open_fuel.sulphur_share
    eca_co2, eca_sulphur = eca_fuel.co2_t_per_t, eca_fuel.sulphur_share
    legs, clock, aboard = [], 0.0, sum(lifts.carried_over, 0.0)
    for call, (port, leg) in enumerate(zip(service.rotation, service.legs, strict=True)):
        passage, open_nm, eca_nm = leg.passage, leg.passage.open_nm, leg.passage.eca_nm
        loaded, discharged = lifts.loaded[call], lifts.discharged[call]
        aboard = max(0.0, aboard + loaded - discharged)
        port_h = call_h[port] + (loaded + discharged) * lift_h[port]
        sailing_h = open_nm / leg.speed_open_kn + eca_nm / leg.speed_eca_kn
        reached = clock + port_h + sailing_h
        waiting_h = HOURS_PER_WEEK * service.ships - reached if call == calls - 1 else leg.waiting_h
        open_t = burn * leg.speed_open_kn**2 * open_nm * open_fuel.t_per_quoted_t
        eca_t = burn * leg.speed_eca_kn**2 * eca_nm * eca_fuel.t_per_quoted_t
        aux_t = vessel.aux_fuel_t_per_day / 24 * (port_h + sailing_h + waiting_h) * eca_fuel.t_per_quoted_t
        idle_t = vessel.idle_fuel_t_per_day / 24 * (port_h + waiting_h) * eca_fuel.t_per_quoted_t
        legs.append(
            SailedLeg(
                arrival_h=clock,
                departure_h=clock + port_h,
                loaded_teu=loaded,
                discharged_teu=discharged,
                aboard_teu=aboard,
                open_nm=open_nm,
                eca_nm=eca_nm,
                sailing_h=sailing_h,
                waiting_h=waiting_h,
                open_fuel_t=open_t,
                eca_fuel_t=eca_t,
                aux_fuel_t=aux_t,
                open_co2_t=open_t * open_co2,
                eca_co2_t=eca_t * eca_co2,
                aux_co2_t=aux_t * eca_co2,
                open_so2_t=open_t * open_sulphur * SO2_PER_SULPHUR,
                eca_so2_t=eca_t * eca_sulphur * SO2_PER_SULPHUR,
                aux_so2_t=aux_t * eca_sulphur * SO2_PER_SULPHUR,
                passage=passage.name,
                canals=" ".join(passage.canals),
                canal_usd=sum((fee or 0.0 for fee in canal_fees_usd(vessel, passage).values()), 0.0),
                call_usd=vessel.call_fee_usd + port_fee_usd(problem, vessel, port),
                idle_fuel_t=idle_t,
                idle_co2_t=idle_t * eca_co2,
                idle_so2_t=idle_t * eca_sulphur * SO2_PER_SULPHUR,
                speed_eca_kn=leg.speed_eca_kn,
                speed_open_kn=leg.speed_open_kn,
            )
        )
        clock = reached + waiting_h
    return _with_shares(problem, service, legs)


def _with_shares(problem: Problem, service: Service, legs: list[SailedLeg]) -> list[SailedLeg]:
    if problem.port_scope is None:
        return legs
    law, vessel = problem.law, problem.vessels[service.vessel]
    fuels, has_ets = problem.fuels_of(vessel), problem.parameters.ets_usd_per_t is not None
    scopes = [problem.port_scope.item(port) for port in service.rotation]
    return [
        leg._replace(
            ets_share=shares.voyage,
            ets_port_share=shares.port,
            ets_t=allowances_t(law, vessel, fuels, leg, shares) if has_ets else None,
        )
        for leg, shares in zip(legs, leg_shares(law, scopes), strict=True)
    ]


def counted_t(vessel: Vessel, eca_fuel: Fuel, leg: SailedLeg, shares: Shares) -> tuple[float, float]:
    """The tonnes of open-sea fuel, and of ECA fuel, that count at these shares."""
    t_per_h = (vessel.aux_fuel_t_per_day + vessel.idle_fuel_t_per_day) / 24 * eca_fuel.t_per_quoted_t
    in_port_t = t_per_h * (leg.departure_h - leg.arrival_h)
    under_way_t = leg.eca_fuel_t + leg.aux_fuel_t + leg.idle_fuel_t - in_port_t
    return shares.voyage * leg.open_fuel_t, shares.voyage * under_way_t + shares.port * in_port_t


def allowances_t(law: Law, vessel: Vessel, fuels: tuple[Fuel, Fuel], leg: SailedLeg, shares: Shares) -> float:
    counted = zip(fuels, counted_t(vessel, fuels[1], leg, shares), strict=True)
    return sum(law.ets_t_per_t(fuel) * tonnes for fuel, tonnes in counted)
