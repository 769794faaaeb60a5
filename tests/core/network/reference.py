"""A network's cargo and speeds as flows on arcs, written down plainly for HiGHS, to hold the solvers to."""

import math
from collections import defaultdict
from itertools import product

import highspy

from lsnd_core.model.problem import CANALS, SpeedRule


def best_profit(problem, network):
    """The best profit of designs with given classes and ships, on the passages named or else the shortest.

    It is −∞ if they cannot be sailed.
    """
    given, lots = problem.parameters, problem.lots
    highs = highspy.Highs()
    highs.silent()
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    profit = -lots.rejection_usd_per_teu @ lots.teu - _ships_usd(problem, network)
    aboard, lifts = _cargo(problem, network, highs)
    curves = []
    for number, design in enumerate(network):
        vessel, calls = problem.vessels[design.vessel], len(design.rotation)
        route = _route(problem, vessel, design.rotation, design.passages)
        if route is None:
            return -math.inf
        miles, fees = route
        prices = (
            given.open_sea_fuel_usd_per_t + given.carbon_usd_per_t * given.open_sea_co2,
            given.eca_fuel_usd_per_t + given.carbon_usd_per_t * given.eca_co2,
        )
        idle_usd_per_h = vessel.idle_fuel_t_per_day / 24 * prices[1]
        ship_usd = 7 * vessel.aux_fuel_t_per_day * prices[1]
        profit -= fees + design.ships * (ship_usd + 168 * idle_usd_per_h)
        limits = vessel.min_speed_kn, vessel.max_speed_kn
        slowest, fastest = (vessel.design_speed_kn,) * 2 if problem.speed_rule == SpeedRule.DESIGN else limits
        # In hours a thousand miles, each zone's bill is convex and the speed rules are linear.
        paces = [
            highs.addVariable(1000 / fastest, 1000 / slowest, idle_usd_per_h * nm / 1000) for nm in miles
        ]
        highs.addConstr(paces[1] >= paces[0] if problem.speed_rule == SpeedRule.TWO else paces[1] == paces[0])
        for pace, fixed_kn in zip(paces, (design.speed_open_kn, design.speed_eca_kn), strict=True):
            if fixed_kn:
                highs.addConstr(pace == 1000 / fixed_kn)
        hours = paces[0] * (miles[0] / 1000) + paces[1] * (miles[1] / 1000)
        for port, lift in lifts[number]:
            hours += lift * (
                1 / _own(problem.port_handling_teu_per_h, port, given.handling_teu_per_h or math.inf)
            )
        pilotage_h = sum(_own(problem.port_pilotage_h, port, given.pilotage_h) for port in design.rotation)
        port_h = 2 * pilotage_h + calls * given.call_h + given.buffer_h
        highs.addConstr(hours <= 168 * design.ships - port_h)
        for call in range(calls):
            if aboard[number, call]:
                highs.addConstr(sum(aboard[number, call]) <= vessel.capacity_teu)
        burn = vessel.main_fuel_t_per_day / 24 / vessel.design_speed_kn**3
        for nm, usd_per_t, pace in zip(miles, prices, paces, strict=True):
            curves.append((usd_per_t * burn * nm * 1000**2, pace, highs.addVariable(obj=-1)))
    return profit + _by_tangents(highs, curves)


def _own(values, port, otherwise):
    return otherwise if values is None or math.isnan(values[port]) else float(values[port])


def _ships_usd(problem, network):
    usd = 0
    for number, vessel in enumerate(problem.vessels):
        ships = sum(design.ships for design in network if design.vessel == number)
        own_usd = vessel.charter_usd_per_day if vessel.owned_usd_per_day is None else vessel.owned_usd_per_day
        usd += sum(own_usd if ship < ships else vessel.idle_usd_per_day for ship in range(vessel.owned))
        usd += vessel.charter_usd_per_day * max(ships - vessel.owned, 0)
    return 7 * usd


def _cargo(problem, network, highs):
    """Each origin's cargo flows through calls and quays. Returns the flows on each leg, and each lift."""
    given, terminals = problem.parameters, problem.terminals
    aboard, lifts = defaultdict(list), defaultdict(list)

    def own(column, port, otherwise):
        return _own(getattr(terminals, column, None), port, otherwise)

    for origin in set(problem.lots.origin.tolist()):
        balance = defaultdict(list)  # what enters each node, less what leaves it

        def arc(tail, head, usd=0.0, most=math.inf, least=0.0, balance=balance):
            flow = highs.addVariable(least, most, usd)
            balance[tail].append(-1.0 * flow)
            balance[head].append(1.0 * flow)
            return flow

        for number, design in enumerate(network):
            for call, port in enumerate(design.rotation):
                following = number, (call + 1) % len(design.rotation)
                aboard[number, call].append(arc((number, call), following))
                for ends in (("out", port), (number, call)), ((number, call), ("in", port)):
                    lifts[number].append((port, arc(*ends)))
        for port in range(len(problem.ports)):
            if (fee := own("transship_usd_per_teu", port, math.inf)) < math.inf:
                arc(("in", port), ("out", port), -fee)
        columns = *problem.lots[:4], problem.lots.rejection_usd_per_teu, problem.lots.min_teu
        for start, end, teu, rate, rejection, least in zip(*(each.tolist() for each in columns), strict=True):
            if start == origin:
                handling = own("load_usd_per_teu", start, given.load_usd_per_teu)
                handling += own("discharge_usd_per_teu", end, given.discharge_usd_per_teu)
                arc(("in", end), ("out", start), rate - handling + rejection, teu, least)
        for flows in balance.values():
            highs.addConstr(sum(flows) == 0)
    return aboard, lifts


def _route(problem, vessel, rotation, names):
    """The miles outside and inside ECAs, and the fees; None if the class is barred from a port or a leg."""
    terminals, passages = problem.terminals, problem.passages
    nm = eca_nm = fees = 0.0
    for call, leg in enumerate(zip(rotation, rotation[1:] + rotation[:1], strict=True)):
        fees += vessel.call_fee_usd
        if terminals:
            if terminals.draft_m[leg[0]] < vessel.draft_m:
                return None
            fees += (
                terminals.call_fee_usd[leg[0]] + terminals.call_fee_usd_per_teu[leg[0]] * vessel.capacity_teu
            )
        ways = [] if passages else [(problem.distance_nm[leg], problem.eca_nm[leg], 0.0)]
        for at in ((choice, *leg) for choice in range(len(passages.nm) if passages else 0)):
            if names and passages.name[at] != names[call]:
                continue
            tolls = [vessel.canal_fees_usd[k] for k in range(len(CANALS)) if passages.canals[at] & 2**k]
            if passages.nm[at] < math.inf and passages.draft_m[at] >= vessel.draft_m and None not in tolls:
                ways.append((passages.nm[at], passages.eca_nm[at], sum(tolls)))
        if not ways:
            return None
        way = min(ways)
        nm, eca_nm, fees = nm + way[0], eca_nm + way[1], fees + way[2]
    return (nm - eca_nm, eca_nm), fees


def _by_tangents(highs, curves):
    """The optimum, once each bill is held above its curve, scale / pace²."""
    for _ in range(200):
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return -math.inf
        value, short, values = highs.getObjectiveValue(), 0.0, highs.getSolution().col_value
        for scale, pace, bill in curves:
            at = values[pace.index]
            usd = scale / at**2
            short += usd - values[bill.index]
            highs.addConstr(bill + pace * (2 * usd / at) >= 3 * usd)
        if short < 0.01:
            return value
    raise AssertionError("the tangents did not converge")


def every_deployment(problem, network, most_ships):
    """The network with each choice of the open classes, and of up to `most_ships` open ships, that fits."""
    most = problem.parameters.max_ships or math.inf
    choices = [
        [
            design._replace(vessel=vessel, ships=ships)
            for vessel in (range(len(problem.vessels)) if design.vessel is None else [design.vessel])
            for ships in (range(1, most_ships + 1) if design.ships is None else [design.ships])
            if ships <= most
        ]
        for design in network
    ]
    for designs in product(*choices):
        if all(
            vessel.available is None
            or sum(d.ships for d in designs if d.vessel == number) <= vessel.available
            for number, vessel in enumerate(problem.vessels)
        ):
            yield designs
