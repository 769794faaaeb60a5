"""One regulated service's best profit, by a plain program that shares nothing with the solver."""

import math
from itertools import permutations

import highspy

from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.pricing.passages import buffer_shares_h
from lsnd_core.pricing.scope import leg_shares
from lsnd_core.pricing.statement import price

_BURN_LINES = "open_sea_fuel", "eca_fuel", "aux_fuel", "idle_fuel", "carbon", "ets"


def best_usd(problem, service):
    """With the service's class, ships and passages, two speeds, no transfers and no FuelEU; −∞ if none."""
    given, law, vessel = problem.parameters, problem.law, problem.vessels[service.vessel]
    highs, (open_fuel, eca_fuel) = highspy.Highs(), problem.fuels_of(vessel)
    highs.silent()
    gain, aboard, lifted = _cargo(highs, problem, service)
    shares = leg_shares(law, [problem.port_scope[port] for port in service.rotation])
    buffers_h = buffer_shares_h(problem, [leg.passage for leg in service.legs])
    aux, idle = vessel.aux_fuel_t_per_day / 24, vessel.idle_fuel_t_per_day / 24
    burns, hours, squares = [], [], []
    for leg, share, buffer_h, teu, lifts in zip(service.legs, shares, buffers_h, aboard, lifted, strict=True):
        highs.addConstr(teu <= vessel.capacity_teu)
        paces = [highs.addVariable(1 / vessel.max_speed_kn, 1 / vessel.min_speed_kn) for _ in "eo"]
        highs.addConstr(paces[1] <= paces[0])
        port_h, wait_h = given.hours_per_call + given.hours_per_lift * lifts, highs.addVariable(buffer_h)
        hours += [port_h, wait_h]
        burns += [
            (eca_fuel, share.port, (aux + idle) * port_h),
            (eca_fuel, share.voyage, (aux + idle) * wait_h),
        ]
        for pace, nm, fuel in zip(
            paces, (leg.passage.eca_nm, leg.passage.open_nm), (eca_fuel, open_fuel), strict=True
        ):
            squares.append((pace, squared := highs.addVariable()))
            hours.append(nm * pace)
            main_t = vessel.main_fuel_t_per_day / 24 / vessel.design_speed_kn**3 * nm * squared
            burns += [(fuel, share.voyage, main_t), (eca_fuel, share.voyage, aux * nm * pace)]
    highs.addConstr(sum(hours) == 168 * service.ships)
    co2_t = sum(fuel.t_per_quoted_t * fuel.co2_t_per_t * t for fuel, _, t in burns)
    bill = sum(
        fuel.t_per_quoted_t * (fuel.usd_per_t + share * given.ets_usd_per_t * law.ets_t_per_t(fuel)) * t
        for fuel, share, t in burns
    )
    if given.max_co2_t is not None:
        highs.addConstr(co2_t <= given.max_co2_t)
    highs.maximize(gain - bill - given.carbon_usd_per_t * co2_t)
    for _ in range(25):  # A tangent to each speed squared, where the last solution has it.
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return -math.inf
        values = highs.getSolution().col_value
        for pace, squared in squares:
            kn = 1 / values[pace.index]
            highs.addRow(3 * kn**2, math.inf, 2, [squared.index, pace.index], [1.0, 2 * kn**3])
        highs.run()
    return highs.getObjectiveValue() + _before_burn_usd(problem, service, ())


def _cargo(highs, problem, service):
    """What the cargo gains, and the TEU aboard on each leg and lifted at each call."""
    rotation, lots, nothing = service.rotation, problem.lots, highs.addVariable(0, 0)
    gain, aboard, lifted = 0 * nothing, [0 * nothing for _ in rotation], [0 * nothing for _ in rotation]
    empty_usd = _before_burn_usd(problem, service, ())
    for lot, ends in enumerate(zip(lots.origin, lots.destination, strict=True)):
        carried = 0 * nothing
        for load, discharge in permutations(range(len(rotation)), 2):
            if (rotation[load], rotation[discharge]) == ends and lots.teu[lot] >= 1:
                teu, one = highs.addVariable(), Shipment(lot, 1.0, (Ride(0, load, discharge),))
                gain += (_before_burn_usd(problem, service, (one,)) - empty_usd) * teu
                carried += teu
                lifted[load] += teu
                lifted[discharge] += teu
                for step in range((discharge - load) % len(rotation)):
                    aboard[(load + step) % len(rotation)] += teu
        highs.addConstr(carried <= lots.teu[lot])
    return gain, aboard, lifted


def _before_burn_usd(problem, service, cargo):
    lines = price(problem, Plan((service,), cargo)).lines
    return sum(usd for line, usd in lines.items() if line not in _BURN_LINES)
