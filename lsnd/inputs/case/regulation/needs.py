"""What a scenario's fuels and rules need of its case, and do not find."""

from collections.abc import Iterator
from math import isnan
from typing import NamedTuple

from lsnd.text import count
from lsnd_core.model.fuels import Blend, fuel_key, price_setting, share_setting
from lsnd_core.model.problem import Problem
from lsnd_core.model.regulation import UNPLACED
from lsnd_core.model.scenario import Case, Settings, apply

_RULES = ("ets_usd_per_t", "fueleu", "min_cii_rating")
_MOST_PORTS = 10


class Lack(NamedTuple):
    cause: str
    remedy: str
    table: str
    row: str | None = None  # its key
    column: str | None = None


def lacks(case: Case, settings: Settings) -> Iterator[Lack]:
    switches = (settings.get(name, getattr(case.parameters, name)) for name in _RULES)
    if not case.fuels and all(value is None or value is False for value in switches):
        return
    problem = apply(case, settings)
    given = problem.parameters
    if given.fueleu and given.usd_per_eur is None:
        cause = "FuelEU's penalty is in euros, and the exchange rate usd_per_eur is missing"
        yield Lack(cause, "Add it to the parameters: the US dollars that 1 EUR buys", "parameters", "fueleu")
    for vessel in problem.vessels if given.min_cii_rating else ():
        if vessel.dwt is None:
            cause = f"min_cii_rating needs the dwt of {vessel.name}, which is missing"
            yield Lack(cause, "Give its deadweight in tonnes", "vessels", vessel.name, "dwt")
    yield from _unplaced_ports(problem)
    yield from _unknown_figures(case, problem)
    yield from _sulphurous_fuels(problem)
    for blend in case.fuels:
        if isinstance(blend, Blend) and "usd_per_t" in blend.own:
            share = settings.get(share_setting(blend.name), blend.blend_share)
            if share != blend.blend_share and price_setting(blend.name) not in settings:
                cause = f"{blend.name} has a price of its own, which would not follow its blend_share"
                yield Lack(cause, f"Price {blend.base_fuel} and {blend.blend_fuel} instead", "fuels")


def _unplaced_ports(problem: Problem) -> Iterator[Lack]:
    scopes = () if problem.port_scope is None else zip(problem.ports, problem.port_scope, strict=True)
    if ports := [port for port, scope in scopes if scope == UNPLACED]:
        named = ", ".join(ports[:_MOST_PORTS]) + ", …" * (len(ports) > _MOST_PORTS)
        cause = f"ets is blank at {count(len(ports), 'port')} whose code is no known UN/LOCODE: {named}"
        yield Lack(cause, "Write eea, outside or skipped in the ports' column ets", "ports", ports[0], "ets")


def _unknown_figures(case: Case, problem: Problem) -> Iterator[Lack]:
    """Of a blend, it is its parts' that are missing."""
    burnt = {fuel_key(name) for v in problem.vessels for name in (v.open_sea_fuel, v.eca_fuel) if name}
    blends = {fuel_key(fuel.name): fuel for fuel in case.fuels if isinstance(fuel, Blend)}
    needed = {"usd_per_t": "price"} | ({"wtt_g_per_mj": "wtt_g_per_mj"} if problem.parameters.fueleu else {})
    for key, fuel in problem.fuels.items():
        for column, figure in needed.items():
            if key not in burnt or not isnan(getattr(fuel, column)):
                continue
            why = ", which FuelEU needs," if column == "wtt_g_per_mj" else ""
            remedy = f"Give its {column} in the fuels table"
            if blend := blends.get(key):
                parts = (problem.fuels[fuel_key(part)] for part in (blend.base_fuel, blend.blend_fuel))
                remedy += ", or that of " + " and ".join(p.name for p in parts if isnan(getattr(p, column)))
            yield Lack(f"the {figure} of {fuel.name}{why} is missing", remedy, "fuels", fuel.name, column)


def _sulphurous_fuels(problem: Problem) -> Iterator[Lack]:
    limits = problem.law.open_sea_sulphur_limit, problem.law.eca_sulphur_limit
    for vessel in problem.vessels:
        zones = ("open_sea_fuel", "on the open sea"), ("eca_fuel", "in ECAs")
        for fuel, limit, (column, zone) in zip(problem.fuels_of(vessel), limits, zones, strict=True):
            if not fuel.allowed:
                cause = (
                    f"{vessel.name} burns {fuel.name} {zone}, which is "
                    f"{100 * fuel.sulphur_share:.4g}% sulphur where the limit is {100 * limit:g}%"
                )
                remedy = "Name a cleaner fuel, give the class a scrubber, or correct the fuel's sulphur_share"
                yield Lack(cause, remedy, "vessels", vessel.name, column)
