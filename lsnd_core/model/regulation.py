"""The figures of the EU ETS, FuelEU Maritime, the IMO's CII and the sulphur limits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf, nan
from typing import Any, NamedTuple

from lsnd_core.model.fuels import Fuel

# What a port is to the ETS and FuelEU. A skipped port is no port of call, so a voyage runs on through it.
OUTSIDE, INSIDE, SKIPPED = range(3)
UNPLACED = -1  # In a Case, where nothing tells. A scenario that needs to know is refused.
SCOPES = ("outside", "eea", "skipped")

RATINGS = ("A", "B", "C", "D", "E")


@dataclass(frozen=True)
class Law:
    """One year's figures, as data/regulation/figures.csv describes them. Bare, it knows none."""

    one_end_share: float = nan  # of a voyage between an EEA port of call and any other
    ets_phase_in_share: float = nan
    ets_gwp_ch4: float = nan
    ets_gwp_n2o: float = nan
    fueleu_reference_g_per_mj: float = nan
    fueleu_reduction_share: float = nan  # NaN in a year before FuelEU
    fueleu_gwp_ch4: float = nan
    fueleu_gwp_n2o: float = nan
    fueleu_penalty_eur_per_t: float = nan
    fueleu_penalty_mj_per_t: float = nan
    fueleu_repeat_share: float = nan
    cii_reference_factor: float = nan
    cii_reference_exponent: float = nan
    cii_a_ratio: float = nan
    cii_b_ratio: float = nan
    cii_c_ratio: float = nan
    cii_d_ratio: float = nan
    cii_reduction_share: float = nan
    open_sea_sulphur_limit: float = inf
    eca_sulphur_limit: float = inf
    # The later years for which the CII's reduction is set, with each one's.
    cii_later_reductions: tuple[tuple[int, float], ...] = ()
    # The oils that the parameters price, whose other factors these are.
    open_sea_oil: Fuel = field(default_factory=Fuel)
    eca_oil: Fuel = field(default_factory=Fuel)

    def ets_t_per_t(self, fuel: Fuel) -> float:
        """The allowances owed for a tonne that counts in full."""
        co2e = fuel.co2e_t_per_t(self.ets_gwp_ch4, self.ets_gwp_n2o, 1 - fuel.zero_rated_share)
        return self.ets_phase_in_share * co2e

    def wtw_g_per_mj(self, fuel: Fuel) -> float:
        """FuelEU's intensity of a fuel, from well to wake."""
        co2e = fuel.co2e_t_per_t(self.fueleu_gwp_ch4, self.fueleu_gwp_n2o)
        return fuel.wtt_g_per_mj + 1000 * co2e / fuel.lcv_mj_per_kg

    @property
    def fueleu_target_g_per_mj(self) -> float:
        return self.fueleu_reference_g_per_mj * (1 - self.fueleu_reduction_share)

    def cii_required(self, dwt: float, reduction_share: float | None = None) -> float:
        """Grams of CO2 for a mile and a tonne of deadweight, this year or under another's reduction."""
        reduction = self.cii_reduction_share if reduction_share is None else reduction_share
        return float((1 - reduction) * self.cii_reference_factor * dwt**-self.cii_reference_exponent)

    def cii_ratio(self, rating: str) -> float:
        """The most that attained over required may be for this rating."""
        ratios = self.cii_a_ratio, self.cii_b_ratio, self.cii_c_ratio, self.cii_d_ratio, inf
        return ratios[RATINGS.index(rating)]


class Regulation(NamedTuple):
    """The figures of every year."""

    figures: Mapping[str, Sequence[tuple[int, float]]]  # each value with the year from which it holds, rising
    open_sea_oil: Fuel
    eca_oil: Fuel

    def in_year(self, year: int) -> Law:
        values: dict[str, Any] = {
            name: value for name, steps in self.figures.items() for since, value in steps if since <= year
        }
        reductions = self.figures.get("cii_reduction_share", ())
        return Law(
            **values,
            cii_later_reductions=tuple(step for step in reductions if step[0] > year),
            open_sea_oil=self.open_sea_oil,
            eca_oil=self.eca_oil,
        )


NO_REGULATION = Regulation({}, Fuel(), Fuel())


class SoftCap(NamedTuple):
    """A cap on CO2 that a search may pass, for a fine."""

    co2_t: float
    weight_usd_per_t: float  # This much of the carbon price only chooses ships and speeds, and is paid back.
    fine_usd_per_t: float

    def usd(self, co2_t: float) -> float:
        return self.fine_usd_per_t * max(co2_t - self.co2_t, 0.0) - self.weight_usd_per_t * co2_t


class ShadowPrices(NamedTuple):
    """What a solver adds to the cost of fuel to steer by a rule on the whole plan. The checker ignores it."""

    fueleu_intensity: float | None = None  # gCO2e/MJ, at which FuelEU is priced by the tonne
    fueleu_deficit_usd_per_t: float | None = None  # in place of that, one price for a tonne of its balance
    cap: SoftCap | None = None
