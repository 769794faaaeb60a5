"""The paper's section 4.1 as it is written, which departs from the physical model in three places."""

from typing import NamedTuple

from lsnd_core.model.constants import HOURS_PER_WEEK
from lsnd_core.model.plan import Plan
from lsnd_core.model.problem import Problem


class Written(NamedTuple):
    profit_usd: float
    cost_usd: float  # charter, call fees, fuel and carbon; the paper nets handling off the revenue
    fuel_usd: float
    co2_t: float
    round_trip_h: float


def price_as_written(problem: Problem, plan: Plan) -> Written:
    """The plan's own count of ships is charged, whatever the round trip needs."""
    service, given, lots = plan.services[0], problem.parameters, problem.lots
    vessel = problem.vessels[service.vessel]
    legs = list(zip(service.rotation, service.rotation[1:] + service.rotation[:1], strict=True))
    eca_nm = sum(problem.eca_nm.item(leg) for leg in legs)
    open_nm = sum(problem.distance_nm.item(leg) for leg in legs) - eca_nm
    teu = {(lots.origin.item(lot), lots.destination.item(lot)): amount for lot, amount, _ in plan.cargo}

    # 1. Only cargo from one call to the very next takes any time in port.
    port_h = sum(2 * teu.get(leg, 0.0) * given.hours_per_lift + 2 * given.pilotage_h for leg in legs)
    sailing_h = open_nm / service.speed_open_kn + eca_nm / service.speed_eca_kn

    def main_t(nm: float, kn: float) -> float:
        # 2. Hours at sea are divided by 168 and not 24, which gives a day's burn and not a week's.
        return vessel.main_fuel_t_per_day * (kn / vessel.design_speed_kn) ** 3 * nm / (HOURS_PER_WEEK * kn)

    aux_t = vessel.aux_fuel_t_per_day * service.ships  # 3. This too is a day's.
    open_t, eca_t = main_t(open_nm, service.speed_open_kn), main_t(eca_nm, service.speed_eca_kn) + aux_t
    fuel_usd = given.open_sea_fuel_usd_per_t * open_t + given.eca_fuel_usd_per_t * eca_t
    co2_t = given.co2_t_per_t_fuel * (open_t + eca_t)
    fleet_usd = 7 * vessel.charter_usd_per_day * service.ships + vessel.call_fee_usd * len(legs)
    cost_usd = fleet_usd + fuel_usd + given.carbon_usd_per_t * co2_t
    handling_usd = given.load_usd_per_teu + given.discharge_usd_per_teu
    revenue_usd = sum(
        (lots.rate_usd_per_teu.item(lot) - handling_usd) * amount for lot, amount, _ in plan.cargo
    )
    return Written(revenue_usd - cost_usd, cost_usd, fuel_usd, co2_t, sailing_h + port_h)
