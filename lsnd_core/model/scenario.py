"""A case, and the problem that a scenario's settings make of it."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from math import isnan
from typing import Any

import numpy as np

from lsnd_core.model.cells.edits import edited
from lsnd_core.model.cells.rows import Mask
from lsnd_core.model.closures import with_closed_ports
from lsnd_core.model.constants import Floats, Ints
from lsnd_core.model.design import Network
from lsnd_core.model.fuels import Blend, Fuel, resolved
from lsnd_core.model.methods import DEFAULT_METHOD, METHODS
from lsnd_core.model.parameters import Parameters
from lsnd_core.model.problem import Lots, Passages, Problem, Terminals, Vessel
from lsnd_core.model.regulation import NO_REGULATION, Regulation
from lsnd_core.model.zones import Zone, in_force

Settings = Mapping[str, Any]

_PARAMETER_NAMES = frozenset(field.name for field in fields(Parameters))


@dataclass(frozen=True, eq=False)
class Case:
    """A case's numbers.

    Ports are sorted by code, vessels by capacity and name, and lots by origin, destination and name,
    so that the order of a table's rows never steers the search.
    """

    ports: tuple[str, ...]
    table_order: tuple[int, ...]  # the ports as their table lists them, which eca_count follows
    port_eca_nm: Floats
    all_terminals: Terminals
    blank_terminal: Terminals  # of one port whose cells are all blank
    all_passages: Passages
    lots: Lots
    trades: tuple[str, ...]  # each lot's, or ""
    vessels: tuple[Vessel, ...]
    parameters: Parameters
    must_call: frozenset[int] = frozenset()
    today: Network = ()
    service_names: tuple[str, ...] = ()  # of today's
    regulation: Regulation = NO_REGULATION
    fuels: tuple[Fuel | Blend, ...] = ()  # a blend comes after its parts
    port_scope: Ints | None = None  # OUTSIDE, INSIDE or SKIPPED
    zones: tuple[Zone, ...] = ()  # empty unless the case has its ECA miles by zone
    port_pilotage_h: Floats | None = None  # NaN, or None for all, where the parameter applies
    port_handling_teu_per_h: Floats | None = None  # likewise
    keeps_passages: bool = False  # whether designs may name them, as before the case's cells were edited

    @property
    def distance_nm(self) -> Floats:
        shortest: Floats = self.all_passages.nm[0]
        return shortest

    @property
    def listed_eca_nm(self) -> Floats:
        """[from, to]; NaN where eca_distances gives no value."""
        listed: Floats = self.all_passages.eca_nm[0]
        return listed

    @cached_property
    def terminals(self) -> Terminals | None:
        """None unless some port has a charge of its own, or is too shallow for some class."""
        columns, blank = self.all_terminals._asdict(), self.blank_terminal._asdict()
        depths_m = columns.pop("draft_m")
        charges = any((~np.isnan(own) & (own != blank[name])).any() for name, own in columns.items())
        return self.all_terminals if charges or (depths_m < self._deepest_m).any() else None

    @cached_property
    def passages(self) -> Passages | None:
        """None where each leg has one passage, open to all and free."""
        ways = self.all_passages
        matter = self.keeps_passages or len(ways.nm) > 1 or ways.canals.any()
        return ways if matter or (ways.draft_m < self._deepest_m).any() else None

    @cached_property
    def rows_found(self) -> dict[tuple[str, str], Mask]:
        """What `rows_of` has looked up, by table and row."""
        return {}

    @property
    def _deepest_m(self) -> float:
        return max(vessel.draft_m for vessel in self.vessels)


def apply(case: Case, settings: Settings) -> Problem:
    """The case under a scenario's settings: replacements first, then factors, and last any closed ports."""
    problem = _problem(*edited(case, settings))
    closed = [case.ports.index(code) for code in settings.get("closed_ports", ())]
    return with_closed_ports(problem, closed) if closed else problem


def _problem(case: Case, settings: Settings) -> Problem:
    parameters = replace(case.parameters, **{n: v for n, v in settings.items() if n in _PARAMETER_NAMES})
    law = case.regulation.in_year(parameters.year)
    fueleu = bool(parameters.fueleu) and not isnan(law.fueleu_target_g_per_mj)
    fuel_factor, transit_factor = settings.get("fuel_factor", 1.0), settings.get("transit_factor", 1.0)
    method = METHODS[settings.get("method", DEFAULT_METHOD)]
    ecas, passages = (eca_ports(case, settings), parameters.new_eca_nm or 0.0), case.passages
    zones = eca_zones(case, settings)
    zone_nm = sum((zone.nm for zone in zones if zone.nm is not None), np.zeros((1, 1, 1)))
    if passages:
        passages = passages._replace(eca_nm=_leg_eca_nm(case, passages.nm, passages.eca_nm, zone_nm, *ecas))
    return Problem(
        ports=case.ports,
        distance_nm=case.distance_nm,
        eca_nm=_leg_eca_nm(case, case.distance_nm, case.listed_eca_nm, zone_nm[0], *ecas),
        lots=case.lots._replace(
            teu=case.lots.teu * settings.get("demand_factor", 1.0),
            rate_usd_per_teu=case.lots.rate_usd_per_teu * settings.get("freight_factor", 1.0),
            target_transit_days=case.lots.target_transit_days * transit_factor,
            max_transit_days=case.lots.max_transit_days * transit_factor,
        ),
        vessels=_with_fees_times(case.vessels, settings.get("canal_fee_factor", 1.0)),
        parameters=replace(
            parameters,
            fueleu=fueleu,
            open_sea_fuel_usd_per_t=parameters.open_sea_fuel_usd_per_t * fuel_factor,
            eca_fuel_usd_per_t=parameters.eca_fuel_usd_per_t * fuel_factor,
            max_transit_days=parameters.max_transit_days and parameters.max_transit_days * transit_factor,
        ),
        law=law,
        fuels=resolved(case.fuels, settings),
        port_scope=case.port_scope if fueleu or parameters.ets_usd_per_t is not None else None,
        must_call=case.must_call,
        today=case.today,
        speed_rule=method.speed_rule,
        keep_rotation=method.keep_rotation,
        terminals=case.terminals,
        passages=passages,
        eca_zones=tuple(zone.key for zone in zones),
        closed_canals=frozenset(settings.get("closed_canals", ())),
        port_pilotage_h=case.port_pilotage_h,
        port_handling_teu_per_h=case.port_handling_teu_per_h,
    )


def _with_fees_times(vessels: tuple[Vessel, ...], factor: float) -> tuple[Vessel, ...]:
    if factor == 1:
        return vessels
    return tuple(
        replace(vessel, canal_fees_usd=tuple(fee and fee * factor for fee in vessel.canal_fees_usd))
        for vessel in vessels
    )


def eca_ports(case: Case, settings: Settings) -> list[int] | None:
    """The ports that the settings give an ECA, or None where they leave the case's own."""
    if "eca_ports" in settings:
        return [case.ports.index(code) for code in settings["eca_ports"]]
    if "eca_count" in settings:
        ranked = sorted(case.table_order, key=lambda port: bool(case.port_eca_nm[port] == 0))
        return ranked[: settings["eca_count"]]
    return None


def eca_zones(case: Case, settings: Settings) -> list[Zone]:
    """The zones in force. Leaving no port an ECA ends them too, unless they are listed outright."""
    listed = settings.get("eca_zones", [] if eca_ports(case, settings) == [] else None)
    return in_force(case.zones, settings.get("year", case.parameters.year), listed)


def _leg_eca_nm(
    case: Case, nm: Floats, listed_nm: Floats, zone_nm: Floats, with_eca: list[int] | None, new_eca_nm: float
) -> Floats:
    if with_eca == []:
        return np.minimum(zone_nm, nm)
    port_nm = case.port_eca_nm
    if with_eca is not None:
        port_nm = np.zeros_like(port_nm)
        port_nm[with_eca] = np.where(case.port_eca_nm > 0, case.port_eca_nm, new_eca_nm)[with_eca]
    unchanged = port_nm == case.port_eca_nm
    keeps_listed = np.outer(unchanged, unchanged) & ~np.isnan(listed_nm)
    miles = np.where(keeps_listed, listed_nm, zone_nm + np.add.outer(port_nm, port_nm))
    capped: Floats = np.minimum(miles, nm)
    return capped
