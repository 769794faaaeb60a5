"""FuelEU as a price for each tonne of each fuel.

A pool with energy E and emissions G has the intensity I = G/E. Over the target T it pays K(E − T·E²/G), where
K is the penalty on a megajoule. That is concave, and doubles with the pool. So its slopes at a plan's own
intensity, taken as prices, charge that plan exactly and no other plan in deficit too little.

The penalty is also the deficit G − T·E at K/I a gram. So one flat price on the balance, from what a surplus
is worth up to K over the highest intensity, never charges too much. Such prices give bounds, and steer a pool
whose best is to just meet its target.
"""

from dataclasses import replace

from lsnd_core.model.fuels import Fuel
from lsnd_core.model.problem import Problem
from lsnd_core.model.regulation import ShadowPrices

_G_PER_T = 1e6


def fueleu_usd_per_t(problem: Problem, fuel: Fuel) -> float:
    """For a tonne that counts in full, by the problem's shadow prices. A clean fuel's is negative."""
    law, shadow = problem.law, problem.shadow_prices
    target, surplus_usd = law.fueleu_target_g_per_mj, problem.parameters.fueleu_surplus_usd_per_t
    mj = 1000 * fuel.lcv_mj_per_kg
    deficit_t = (law.wtw_g_per_mj(fuel) - target) * mj / _G_PER_T
    if (intensity := shadow.fueleu_intensity) is None:
        flat_usd = flat_usd_per_t(problem)
        return deficit_t * (flat_usd if deficit_t > 0 else max(flat_usd, surplus_usd))
    ratio = target / intensity
    return (
        deficit_t * ratio * deficit_usd_per_t(problem, intensity)
        + mj * _usd_per_mj(problem) * (1 - ratio) ** 2
    )


def flat_usd_per_t(problem: Problem) -> float:
    """The shadow price of a tonne of the balance. By default it is the least that a deficit can cost."""
    if (usd := problem.shadow_prices.fueleu_deficit_usd_per_t) is not None:
        return usd
    if (highest := highest_intensity(problem)) <= problem.law.fueleu_target_g_per_mj:
        return problem.parameters.fueleu_surplus_usd_per_t
    return deficit_usd_per_t(problem, highest)


def is_flat_underestimate(problem: Problem) -> bool:
    highest = highest_intensity(problem)
    return problem.shadow_prices.fueleu_intensity is None and (
        highest <= problem.law.fueleu_target_g_per_mj
        or flat_usd_per_t(problem) <= deficit_usd_per_t(problem, highest)
    )


class PoolPricing:
    """Moves FuelEU's prices after each plan, towards those at which the best plan is the cheapest.

    In deficit they are the slopes at the plan's intensity, and in surplus what that is worth. Once there
    have been plans on both sides of the target, a flat price halves the range between theirs.
    """

    def __init__(self, problem: Problem, within_usd_per_t: float) -> None:
        self.problem, self._within_usd = problem, within_usd_per_t
        self._too_low_usd: float | None = None
        self._enough_usd: float | None = None

    def follow(self, intensity: float | None) -> bool:
        """Take note of the plan found at the prices of `problem`. Returns whether any price has moved."""
        if intensity is None:
            return False
        old = self.problem
        if intensity > old.law.fueleu_target_g_per_mj:
            self._too_low_usd = flat_usd_per_t(old)
        else:
            self._enough_usd = flat_usd_per_t(old)
        if self._enough_usd is None:
            prices = ShadowPrices(fueleu_intensity=intensity)
        elif self._too_low_usd is None:
            prices = ShadowPrices(fueleu_deficit_usd_per_t=old.parameters.fueleu_surplus_usd_per_t)
        else:
            prices = ShadowPrices(fueleu_deficit_usd_per_t=(self._too_low_usd + self._enough_usd) / 2)
        self.problem = replace(old, shadow_prices=prices)
        return _price_change_usd(old, self.problem) > self._within_usd


def _price_change_usd(problem: Problem, other: Problem) -> float:
    """The most by which two sets of shadow prices differ on a tonne of any fuel."""
    return max(abs(fueleu_usd_per_t(problem, f) - fueleu_usd_per_t(other, f)) for f in fuels_burnt(problem))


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
