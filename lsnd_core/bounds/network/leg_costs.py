"""What one sailing of a leg costs, where a ship can be hired by the hour."""

import math
from typing import NamedTuple

import numpy as np

from lsnd_core.costs.rates import Chart
from lsnd_core.model.problem import Floats, Problem, SpeedRule, Vessel

BARRED_USD = 1e30


class Hire(NamedTuple):
    """A call and the passage after it. Both arrays are [from, to]."""

    usd: Floats  # BARRED_USD where the class may not go
    hours: Floats


def lying_usd_per_h(problem: Problem, vessel: Vessel) -> float:
    """An hour of a ship that is not sailing."""
    lying_t_per_day = vessel.aux_fuel_t_per_day + vessel.idle_fuel_t_per_day
    return (vessel.charter_usd_per_day + lying_t_per_day * problem.parameters.burnt_usd_per_t[1]) / 24


def hire(problem: Problem, vessel: Vessel, chart: Chart, extra_usd_per_h: float) -> Hire:
    """At the speeds that would be cheapest if an hour cost this much more. The extra is not in the cost."""
    given, (open_usd_per_t, eca_usd_per_t) = problem.parameters, problem.parameters.burnt_usd_per_t
    barred = np.isinf(chart.nm) | np.eye(len(problem.ports), dtype=bool) | (vessel.available == 0)
    port_usd_per_h = lying_usd_per_h(problem, vessel)
    sea_usd_per_h = port_usd_per_h - vessel.idle_fuel_t_per_day / 24 * eca_usd_per_t
    burn = vessel.fuel_t_per_nm_kn2
    hours = np.full(barred.shape, given.hours_per_call, float)
    usd = chart.canal_usd + chart.call_usd[:, None] + hours * port_usd_per_h
    for zone_nm, usd_per_t in (chart.nm - chart.eca_nm, open_usd_per_t), (chart.eca_nm, eca_usd_per_t):
        nm, kn = np.where(barred, 0.0, zone_nm), vessel.max_speed_kn
        if problem.speed_rule == SpeedRule.DESIGN:
            kn = vessel.design_speed_kn
        elif burn * usd_per_t > 0:
            cheapest_kn = math.cbrt((sea_usd_per_h + extra_usd_per_h) / (2 * burn * usd_per_t))
            kn = min(max(cheapest_kn, vessel.min_speed_kn), kn)
        usd += nm * (burn * usd_per_t * kn**2 + sea_usd_per_h / kn)
        hours += nm / kn
    return Hire(np.where(barred, BARRED_USD, usd), hours)
