"""The full price of a tonne burnt. Every charge on fuel is added here, and solvers see only the sum."""

from lsnd_core.costs.fueleu import fueleu_usd_per_t
from lsnd_core.model.fuels import Fuel
from lsnd_core.model.problem import Problem

# Solvers need fuel to cost something, so a clean fuel's credit takes at most this share off its price.
_MOST_CREDIT = 0.99


def usd_per_quoted_t(problem: Problem, fuel: Fuel, share: float) -> float:
    """For a tonne of a class's quoted burn, of which this share falls under the ETS and FuelEU."""
    usd = _worldwide_usd(problem, fuel)
    if share:
        usd += share * (_ets_usd(problem, fuel) + pool_usd_per_t(problem, fuel))
    return usd * fuel.t_per_quoted_t


def pool_usd_per_t(problem: Problem, fuel: Fuel) -> float:
    """What solvers charge for FuelEU on a tonne that counts in full."""
    if not problem.parameters.fueleu:
        return 0.0
    other_usd = _worldwide_usd(problem, fuel) + _ets_usd(problem, fuel)
    return max(fueleu_usd_per_t(problem, fuel), -_MOST_CREDIT * other_usd)


def _worldwide_usd(problem: Problem, fuel: Fuel) -> float:
    co2_usd = problem.parameters.carbon_usd_per_t + problem.shadow_prices.co2_usd_per_t
    return fuel.usd_per_t + co2_usd * fuel.co2_t_per_t


def _ets_usd(problem: Problem, fuel: Fuel) -> float:
    allowance_usd = problem.parameters.ets_usd_per_t
    return allowance_usd * problem.law.ets_t_per_t(fuel) if allowance_usd else 0.0
