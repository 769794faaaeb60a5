"""Small timed problems, and their best profits by plain programs that share nothing with the solver."""

import math
import random
from dataclasses import replace
from itertools import permutations

import highspy
import numpy as np

from lsnd_core.model.design import Design, LegDesign
from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.pricing.passages import buffer_shares_h
from lsnd_core.pricing.statement import price
from lsnd_core.pricing.transit import Clock
from lsnd_core.pricing.voyage import sail


def with_time(seed, problem, *, lateness=True):
    """Limits and targets of up to a few times each lot's direct passage, and either rule for transfers."""
    draw, rng, lots = random.Random(f"time {seed}"), np.random.default_rng([seed, 2]), problem.lots
    direct_days = problem.distance_nm[lots.origin, lots.destination] / 16 / 24 + 1

    def some(share, values, otherwise):
        return np.where(rng.random(len(lots.teu)) < share, values, otherwise)

    lots = lots._replace(
        max_transit_days=some(0.8, direct_days * rng.uniform(0.7, 4, len(lots.teu)), np.inf),
        target_transit_days=some(0.6, direct_days * rng.uniform(0.7, 2, len(lots.teu)), np.nan),
        late_usd_per_teu_day=some(0.6 * lateness * draw.choice([0, 1]), draw.choice([5.0, 40.0]), 0.0),
    )
    transfers = {"fixed_transfer_h": draw.choice([None, None, 48]), "min_connection_h": draw.choice([0, 30])}
    return replace(problem, lots=lots, parameters=replace(problem.parameters, **transfers))


def as_designed(best):
    """The design that gives every decision of a plan but its cargo."""
    return tuple(
        Design(
            *service[:3],
            start_h=service.start_h,
            legs=tuple(LegDesign(leg.speed_eca_kn, leg.speed_open_kn, leg.waiting_h) for leg in legs),
        )
        for service, legs in zip(best.plan.services, best.statement.legs, strict=True)
    )


def _gain_usd(problem, empty, lot, path):
    return price(problem, empty._replace(cargo=(Shipment(lot, 1.0, path),))).profit_usd


def _legs(services, path):
    for service, load, discharge in path:
        calls = len(services[service].rotation)
        yield from ((service, (load + step) % calls) for step in range((discharge - load) % calls))


def _paths(problem, services, at, end, seen):
    """Every path that changes ship at no port twice."""
    for number, service in enumerate(services):
        for load, discharge in permutations(range(len(service.rotation)), 2):
            ride, reached = Ride(number, load, discharge), service.rotation[discharge]
            if service.rotation[load] != at or reached in seen:
                continue
            if reached == end:
                yield (ride,)
            elif problem.terminals and math.isfinite(problem.terminals.transship_usd_per_teu[reached]):
                yield from (
                    (ride, *rest) for rest in _paths(problem, services, reached, end, {*seen, reached})
                )


def best_flow_usd(problem, services, more_slots=None):
    """On a given timetable where cargo takes no time: a column for every path, priced by the checker."""
    empty, lots = Plan(services, ()), problem.lots
    clock, empty_usd = Clock(problem, empty, sail(problem, empty)), price(problem, empty).profit_usd
    highs, aboard = highspy.Highs(), {}
    highs.silent()
    for lot, (origin, destination) in enumerate(zip(lots.origin, lots.destination, strict=True)):
        flows = []
        for path in _paths(problem, services, origin, destination, {origin}):
            if lots.teu[lot] >= 1 and clock.transit_h(path) <= 24 * lots.max_transit_days[lot] + 1e-5:
                flows.append(highs.addVariable(obj=empty_usd - _gain_usd(problem, empty, lot, path)))
                for leg in _legs(services, path):
                    aboard.setdefault(leg, []).append(flows[-1])
        if flows:
            highs.addConstr(sum(flows) <= lots.teu[lot])
    for leg, flows in aboard.items():
        capacity_teu = problem.vessels[services[leg[0]].vessel].capacity_teu
        highs.addConstr(sum(flows) <= capacity_teu + (more_slots or {}).get(leg, 0))
    highs.run()
    return empty_usd - highs.getObjectiveValue()


def one_service_usd(problem, service, tangents=150):
    """Under the paper's costs and two speeds, with a binary for each ride. It errs a little upwards."""
    given, vessel, lots, rotation = (
        problem.parameters,
        problem.vessels[service.vessel],
        problem.lots,
        service[0],
    )
    calls, week_h, highs = len(rotation), 168 * service.ships, highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    carbon_usd, burn = (
        given.carbon_usd_per_t * 3.114,
        vessel.main_fuel_t_per_day / 24 / vessel.design_speed_kn**3,
    )
    eca_usd, open_usd = given.eca_fuel_usd_per_t + carbon_usd, given.open_sea_fuel_usd_per_t + carbon_usd
    legs_h, stays_h = [], [highs.addVariable() for _ in rotation]
    for leg, wait_h in zip(
        service.legs, buffer_shares_h(problem, [leg.passage for leg in service.legs]), strict=True
    ):
        eca, open_sea = (highs.addVariable(1 / vessel.max_speed_kn, 1 / vessel.min_speed_kn) for _ in "eo")
        highs.addConstr(open_sea <= eca)  # in hours a mile
        for pace, usd in (eca, eca_usd * leg.passage.eca_nm), (open_sea, open_usd * leg.passage.open_nm):
            squared = highs.addVariable(obj=burn * usd)
            for kn in np.geomspace(vessel.min_speed_kn, vessel.max_speed_kn, tangents):
                highs.addRow(3 * kn**2, np.inf, 2, [squared.index, pace.index], [1.0, 2 * kn**3])
        legs_h.append(highs.addVariable(wait_h) + leg.passage.eca_nm * eca + leg.passage.open_nm * open_sea)
    highs.addConstr(sum(legs_h) + sum(stays_h) == week_h)
    aboard, lifted = [0 * stay for stay in stays_h], [0 * stay for stay in stays_h]
    for lot, ends in enumerate(zip(lots.origin, lots.destination, strict=True)):
        carried = 0 * stays_h[0]
        for load, discharge in permutations(range(calls), 2):
            crossed = [call for _, call in _legs([service], [Ride(0, load, discharge)])]
            if (rotation[load], rotation[discharge]) != ends or any(rotation[c] in ends for c in crossed[1:]):
                continue
            handling_usd = given.load_usd_per_teu + given.discharge_usd_per_teu
            teu, used = highs.addVariable(obj=handling_usd - lots.rate_usd_per_teu[lot]), highs.addBinary()
            highs.addConstr(teu <= lots.teu[lot] * used)
            hours = sum(legs_h[c] for c in crossed) + sum(stays_h[c] for c in crossed[1:])
            highs.addConstr(hours + week_h * used <= week_h + min(24 * lots.max_transit_days[lot], week_h))
            carried += teu
            for sums, places in (aboard, crossed), (lifted, (load, discharge)):
                for call in places:
                    sums[call] += teu
        highs.addConstr(carried <= lots.teu[lot])
    for call in range(calls):
        highs.addConstr(aboard[call] <= vessel.capacity_teu)
        highs.addConstr(stays_h[call] - given.hours_per_lift * lifted[call] == given.hours_per_call)
    highs.run()
    ship_usd = 7 * (vessel.charter_usd_per_day + vessel.aux_fuel_t_per_day * eca_usd)
    return -highs.getObjectiveValue() - service.ships * ship_usd - calls * vessel.call_fee_usd
