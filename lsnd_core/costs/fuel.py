"""The full price of a tonne burnt. Every charge on fuel is added here, and solvers see only the sum."""

from dataclasses import replace

from lsnd_core.costs.fueleu import fueleu_usd_per_t, fuels_burnt, is_flat_underestimate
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


def never_overcharges(problem: Problem) -> bool:
    """Whether no plan costs more at these prices than the checker charges, so that bounds hold."""
    if not problem.parameters.fueleu:
        return True
    is_whole = all(pool_usd_per_t(problem, f) == fueleu_usd_per_t(problem, f) for f in fuels_burnt(problem))
    return is_whole and is_flat_underestimate(problem)


def with_co2_weight(problem: Problem, usd_per_t: float) -> Problem:
    """The problem in which all CO2 costs this much more, to solvers and the checker alike."""
    given = problem.parameters
    return replace(problem, parameters=replace(given, carbon_usd_per_t=given.carbon_usd_per_t + usd_per_t))


def _worldwide_usd(problem: Problem, fuel: Fuel) -> float:
    return fuel.usd_per_t + problem.parameters.carbon_usd_per_t * fuel.co2_t_per_t


def _ets_usd(problem: Problem, fuel: Fuel) -> float:
    allowance_usd = problem.parameters.ets_usd_per_t
    return allowance_usd * problem.law.ets_t_per_t(fuel) if allowance_usd else 0.0
