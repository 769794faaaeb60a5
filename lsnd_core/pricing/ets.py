"""The EU ETS: what a week owes, what cargo would have to pay for it, and where the law would differ."""

from collections.abc import Iterator

from lsnd_core.model.constants import SLACK_TEU
from lsnd_core.model.plan import Plan, Ride, Service
from lsnd_core.model.problem import Problem
from lsnd_core.model.regulation import OUTSIDE, SKIPPED
from lsnd_core.pricing.scope import leg_shares
from lsnd_core.pricing.voyage import SailedLeg, allowances_t


def owed_t(legs: list[SailedLeg]) -> float:
    return sum((leg.ets_t or 0.0 for leg in legs), 0.0)


def surcharges_usd_per_teu(problem: Problem, plan: Plan, voyages: list[list[SailedLeg]]) -> list[float]:
    """For each shipment, so that together they recover the bill.

    A service's bill is shared by counted TEU-miles: TEU aboard, times miles, times the leg's share.
    The bill of a service that has none is spread evenly over all the cargo of the plan.
    """
    usd_per_t = problem.parameters.ets_usd_per_t
    if usd_per_t is None:
        return []

    def counted_nm(ride: Ride) -> float:
        legs = voyages[ride.service]
        aboard = (legs * 2)[ride.load_call :][: (ride.discharge_call - ride.load_call) % len(legs)]
        return sum((leg.ets_share or 0.0) * (leg.open_nm + leg.eca_nm) for leg in aboard)

    ride_nm = {ride: counted_nm(ride) for ride in {ride for one in plan.cargo for ride in one.path}}
    teu_nm = [0.0] * len(voyages)
    for _, teu, path in plan.cargo:
        for ride in path:
            teu_nm[ride.service] += teu * ride_nm[ride]
    bills = [(usd_per_t * owed_t(legs), work) for legs, work in zip(voyages, teu_nm, strict=True)]
    usd_per_teu_nm = [usd / work if work else 0.0 for usd, work in bills]
    carried_teu = sum(one.teu for one in plan.cargo)
    evenly = sum(usd for usd, work in bills if not work) / carried_teu if carried_teu else 0.0
    return [
        evenly + sum(usd_per_teu_nm[ride.service] * ride_nm[ride] for ride in one.path) for one in plan.cargo
    ]


def empty_call_warnings(problem: Problem, service: Service, legs: list[SailedLeg]) -> Iterator[str]:
    """A stop without cargo is no port of call in law, so the voyage that it seems to end would run on."""
    usd_per_t = problem.parameters.ets_usd_per_t
    if usd_per_t is None or problem.port_scope is None:
        return
    scopes = [problem.port_scope.item(port) for port in service.rotation]
    is_empty = [leg.loaded_teu + leg.discharged_teu <= SLACK_TEU for leg in legs]
    in_law = leg_shares(
        problem.law, [SKIPPED if empty else scope for scope, empty in zip(scopes, is_empty, strict=True)]
    )
    vessel = problem.vessels[service.vessel]
    fuels = problem.fuels_of(vessel)
    lawful_t = sum(allowances_t(problem.law, vessel, fuels, *each) for each in zip(legs, in_law, strict=True))
    ports = dict.fromkeys(
        problem.ports[port]
        for call, port in enumerate(service.rotation)
        if is_empty[call] and scopes[call] == OUTSIDE and in_law[call].port
    )
    if ports and (saved_t := lawful_t - owed_t(legs)) > 1e-6:
        yield (
            f"calling at {' and '.join(ports)} without cargo lowers the ETS bill by {saved_t:,.1f} t, or "
            f"{saved_t * usd_per_t:,.0f} USD a week, and the law counts only calls that load or discharge"
        )
