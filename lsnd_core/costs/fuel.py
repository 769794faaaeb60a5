"""The full price of a tonne burnt. Every charge on fuel is added here, and solvers see only the sum."""

from typing import NamedTuple

from lsnd_core.model.problem import Problem


class FuelPrices(NamedTuple):
    open_sea_usd_per_t: float
    eca_usd_per_t: float  # also for auxiliary and idle fuel


def fuel_prices(problem: Problem) -> FuelPrices:
    given = problem.parameters
    return FuelPrices(
        given.open_sea_fuel_usd_per_t + given.carbon_usd_per_t * given.open_sea_co2,
        given.eca_fuel_usd_per_t + given.carbon_usd_per_t * given.eca_co2,
    )
