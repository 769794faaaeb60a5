"""Fuels: what a tonne costs, holds and emits."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import isnan, nan
from typing import Any, NamedTuple


@dataclass(frozen=True)
class Fuel:
    name: str = ""
    usd_per_t: float = nan
    lcv_mj_per_kg: float = nan  # lower calorific value
    wtt_g_per_mj: float = nan  # CO2e from well to tank
    co2_t_per_t: float = nan
    ch4_t_per_t: float = 0.0
    n2o_t_per_t: float = 0.0
    slip_share: float = 0.0  # leaves the engine unburnt, as methane
    sulphur_share: float = 0.0  # from Problem.fuels_of, what is left after a scrubber
    zero_rated_share: float = 0.0  # of its CO2, which the ETS does not count
    # Problem.fuels_of sets these for one class in one zone.
    t_per_quoted_t: float = 1.0  # the tonnes that hold the energy of a tonne of the class's quoted burn
    allowed: bool = True  # false where it is too sulphurous

    def co2e_t_per_t(self, gwp_ch4: float, gwp_n2o: float, co2_share: float = 1.0) -> float:
        burnt = co2_share * self.co2_t_per_t + gwp_ch4 * self.ch4_t_per_t + gwp_n2o * self.n2o_t_per_t
        return (1 - self.slip_share) * burnt + self.slip_share * gwp_ch4


class Blend(NamedTuple):
    """Two fuels mixed by mass. What `own` gives, such as a price, replaces the mixture's figure."""

    name: str
    base_fuel: str
    blend_fuel: str
    blend_share: float
    own: Mapping[str, float]


def fuel_key(name: str) -> str:
    """The name as settings spell it: lng_otto_slow for "LNG, Otto slow"."""
    return "_".join(re.findall(r"[^\W_]+", name.casefold()))


def price_setting(fuel: str) -> str:
    return f"{fuel_key(fuel)}_usd_per_t"


def share_setting(blend: str) -> str:
    return f"{fuel_key(blend)}_blend_share"


def fuel_settings(fuels: Sequence[Fuel | Blend]) -> dict[str, float | None]:
    """What a scenario may set of these fuels, each with its value where none does, if it has one."""
    prices = {price_setting(fuel.name): fuel.usd_per_t for fuel in resolved(fuels, {}).values()}
    shares = {share_setting(fuel.name): fuel.blend_share for fuel in fuels if isinstance(fuel, Blend)}
    return {name: None if isnan(value) else value for name, value in (prices | shares).items()}


def mixed(name: str, base: Fuel, added: Fuel, share: float) -> Fuel:
    """`share` of the mass is `added`."""

    def mean(figure: str, per: str = "") -> float:
        parts = [(base, 1 - share), (added, share)]
        weighted = [(fuel, mass * (getattr(fuel, per) if per else 1.0)) for fuel, mass in parts]
        total = sum(weight for _, weight in weighted)
        return sum((getattr(fuel, figure) * weight / total for fuel, weight in weighted if weight), 0.0)

    return Fuel(
        name=name,
        usd_per_t=mean("usd_per_t"),
        lcv_mj_per_kg=mean("lcv_mj_per_kg"),
        wtt_g_per_mj=mean("wtt_g_per_mj", per="lcv_mj_per_kg"),
        co2_t_per_t=mean("co2_t_per_t"),
        ch4_t_per_t=mean("ch4_t_per_t"),
        n2o_t_per_t=mean("n2o_t_per_t"),
        slip_share=mean("slip_share"),
        sulphur_share=mean("sulphur_share"),
        zero_rated_share=mean("zero_rated_share", per="co2_t_per_t"),
    )


def resolved(fuels: Sequence[Fuel | Blend], settings: Mapping[str, Any]) -> dict[str, Fuel]:
    """By fuel_key, at a scenario's prices and blend shares. A blend comes after its parts."""
    found: dict[str, Fuel] = {}
    for fuel in fuels:
        if isinstance(fuel, Blend):
            parts = found[fuel_key(fuel.base_fuel)], found[fuel_key(fuel.blend_fuel)]
            share = settings.get(share_setting(fuel.name), fuel.blend_share)
            own: dict[str, Any] = dict(fuel.own)
            fuel = replace(mixed(fuel.name, *parts, share), **own)
        usd_per_t = settings.get(price_setting(fuel.name), fuel.usd_per_t)
        found[fuel_key(fuel.name)] = replace(fuel, usd_per_t=usd_per_t)
    factor = settings.get("fuel_factor", 1.0)
    return {key: replace(fuel, usd_per_t=fuel.usd_per_t * factor) for key, fuel in found.items()}
