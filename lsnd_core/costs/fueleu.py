"""FuelEU as a price for each tonne of each fuel.

A pool with energy E and emissions G has the intensity I = G/E. Over the target T it pays K(E − T·E²/G), where
K is the penalty on a megajoule. That is concave, and doubles with the pool. So its slopes at a plan's own
intensity, taken as prices, charge that plan exactly and no other plan in deficit too little.
"""

from lsnd_core.model.fuels import Fuel
from lsnd_core.model.problem import Problem

_G_PER_T = 1e6


def fueleu_usd_per_t(problem: Problem, fuel: Fuel) -> float:
    """For a tonne that counts in full, by the problem's shadow prices. A clean fuel's is negative."""
    law, shadow = problem.law, problem.shadow_prices
    target, surplus_usd = law.fueleu_target_g_per_mj, problem.parameters.fueleu_surplus_usd_per_t
    mj = 1000 * fuel.lcv_mj_per_kg
    deficit_t = (law.wtw_g_per_mj(fuel) - target) * mj / _G_PER_T
    if (deficit_usd := shadow.fueleu_deficit_usd_per_t) is not None:
        return deficit_t * (deficit_usd if deficit_t > 0 else max(deficit_usd, surplus_usd))
    intensity = shadow.fueleu_intensity or highest_intensity(problem)
    if intensity <= target:
        return deficit_t * surplus_usd
    ratio = target / intensity
    return (
        deficit_t * ratio * deficit_usd_per_t(problem, intensity)
        + mj * _usd_per_mj(problem) * (1 - ratio) ** 2
    )


def deficit_usd_per_t(problem: Problem, intensity: float) -> float:
    """The penalty on each tonne of CO2e by which a pool of this intensity misses the target."""
    return _usd_per_mj(problem) * _G_PER_T / intensity


def highest_intensity(problem: Problem) -> float:
    """That of the dirtiest fuel that any class burns, which no pool can pass."""
    return max(problem.law.wtw_g_per_mj(fuel) for fuel in fuels_burnt(problem))


def fuels_burnt(problem: Problem) -> list[Fuel]:
    return [fuel for vessel in problem.vessels for fuel in problem.fuels_of(vessel)]


def _usd_per_mj(problem: Problem) -> float:
    law, given = problem.law, problem.parameters
    assert given.usd_per_eur is not None
    repeats = 1 + (given.fueleu_penalty_years - 1) * law.fueleu_repeat_share
    return law.fueleu_penalty_eur_per_t * given.usd_per_eur * repeats / law.fueleu_penalty_mj_per_t
