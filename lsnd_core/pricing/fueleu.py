"""FuelEU Maritime, with all of a plan's ships in one pool."""

from collections.abc import Iterable, Iterator
from math import nan
from typing import NamedTuple

from lsnd_core.model.fuels import Fuel
from lsnd_core.model.plan import Plan
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.scope import Shares
from lsnd_core.pricing.voyage import SailedLeg, counted_t


class Pool(NamedTuple):
    """A week's account. It is a 52nd of the year's, as the penalty is in proportion to the energy."""

    energy_mj: float
    intensity_g_per_mj: float | None  # None where no energy counts
    balance_t: float  # of CO2e; a surplus is positive
    cost_usd: float  # the penalty, or less what a surplus is worth


def counted_fuel(
    problem: Problem, plan: Plan, voyages: list[list[SailedLeg]]
) -> Iterator[tuple[Fuel, float]]:
    for service, legs in zip(plan.services, voyages, strict=True):
        vessel = problem.vessels[service.vessel]
        fuels = problem.fuels_of(vessel)
        for leg in legs:
            shares = Shares(leg.ets_port_share or 0.0, leg.ets_share or 0.0)
            yield from zip(fuels, counted_t(vessel, fuels[1], leg, shares), strict=True)


def pool(problem: Problem, counted: Iterable[tuple[Fuel, float]]) -> Pool:
    """Of fuels, each with the tonnes of it that count."""
    law, given = problem.law, problem.parameters
    energies = [(tonnes * 1000 * fuel.lcv_mj_per_kg, law.wtw_g_per_mj(fuel)) for fuel, tonnes in counted]
    energy_mj = sum(mj for mj, _ in energies)
    if energy_mj <= 0:
        return Pool(0.0, None, 0.0, 0.0)
    intensity = sum(mj * g_per_mj for mj, g_per_mj in energies) / energy_mj
    balance_g = (law.fueleu_target_g_per_mj - intensity) * energy_mj
    if balance_g >= 0:
        return Pool(energy_mj, intensity, balance_g / 1e6, -given.fueleu_surplus_usd_per_t * balance_g / 1e6)
    penalty_eur = -balance_g / (intensity * law.fueleu_penalty_mj_per_t) * law.fueleu_penalty_eur_per_t
    penalty_eur *= 1 + (given.fueleu_penalty_years - 1) * law.fueleu_repeat_share
    return Pool(energy_mj, intensity, balance_g / 1e6, penalty_eur * (given.usd_per_eur or nan))
