"""A rotation's cargo and speeds, written down plainly for HiGHS, to hold the kernels to."""

import math

import highspy
import numpy as np

from lsnd_core.model.problem import SpeedRule


def cargo_lp(problem, rotation, capacity_teu):
    """The cargo LP over every ride from any call to any other, ready to run."""
    given, calls = problem.parameters, len(rotation)
    highs = highspy.Highs()
    highs.silent()
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    for _ in rotation:
        highs.addRow(-math.inf, capacity_teu, 0, [], [])
    for origin, destination, teu, rate in zip(*problem.lots[:4], strict=True):
        loads = [call for call in range(calls) if rotation[call] == origin]
        drops = [call for call in range(calls) if rotation[call] == destination]
        if loads and drops:
            highs.addRow(-math.inf, teu, 0, [], [])
        margin = rate - given.load_usd_per_teu - given.discharge_usd_per_teu
        for load in loads:
            for drop in drops:
                rows = [(load + leg) % calls for leg in range((drop - load) % calls)] + [
                    highs.getNumRow() - 1
                ]
                highs.addCol(margin, 0, teu, len(rows), np.array(rows, np.int32), np.ones(len(rows)))
    return highs


def best_profit(problem, rotation, vessel, ships):
    """The best profit with this many ships, by the cargo LP and tangents under each zone's fuel bill."""
    given, calls = problem.parameters, len(rotation)
    legs = rotation, rotation[1:] + rotation[:1]
    eca_nm = problem.eca_nm[legs].sum()
    miles = problem.distance_nm[legs].sum() - eca_nm, eca_nm
    carbon = given.carbon_usd_per_t * given.co2_t_per_t_fuel
    prices = given.open_sea_fuel_usd_per_t + carbon, given.eca_fuel_usd_per_t + carbon
    burn = vessel.main_fuel_t_per_day / 24 / vessel.design_speed_kn**3
    design = problem.speed_rule == SpeedRule.DESIGN
    slowest, fastest = (vessel.design_speed_kn,) * 2 if design else (vessel.min_speed_kn, vessel.max_speed_kn)

    highs = cargo_lp(problem, rotation, vessel.capacity_teu)
    rides = highs.getVariables()
    # In hours a thousand miles, each zone's bill is convex and the speed rules are linear.
    paces = [highs.addVariable(1000 / fastest, 1000 / slowest) for _ in miles]
    bills = [highs.addVariable(obj=-1) for _ in miles]
    highs.addConstr(paces[1] >= paces[0] if problem.speed_rule == SpeedRule.TWO else paces[1] == paces[0])
    hours = paces[0] * (miles[0] / 1000) + paces[1] * (miles[1] / 1000)
    for ride in rides:
        hours += ride * (2 * given.hours_per_lift)
    highs.addConstr(hours <= 168 * ships - 2 * calls * given.pilotage_h - given.buffer_h)
    fixed = 7 * ships * (vessel.charter_usd_per_day + vessel.aux_fuel_t_per_day * prices[1])
    for _ in range(200):
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return -math.inf
        value, short = highs.getObjectiveValue(), 0.0
        for nm, price, pace, bill, at, paid in zip(
            miles, prices, paces, bills, highs.vals(paces), highs.vals(bills), strict=True
        ):
            usd = price * burn * nm * (1000 / at) ** 2
            short += usd - paid
            highs.addConstr(bill + pace * (2 * usd / at) >= 3 * usd)
        if short < 0.01:
            return value - fixed - calls * vessel.call_fee_usd
    raise AssertionError("the tangents did not converge")
