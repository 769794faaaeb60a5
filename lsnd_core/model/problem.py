"""What the solver is given. Money is USD a week, distance nautical miles, speed knots, cargo TEU.

Ports, vessel classes and lots are referred to by their position in the problem.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsnd_core.model.constants import MAX_PORTS, Floats, Ints
from lsnd_core.model.design import Network
from lsnd_core.model.fuels import Fuel, fuel_key
from lsnd_core.model.parameters import Parameters
from lsnd_core.model.regulation import Law, ShadowPrices

CANALS = ("panama", "suez", "kiel")


class SpeedRule(StrEnum):
    """How freely a service picks its speeds."""

    TWO = "two speeds"
    ONE = "one speed"
    DESIGN = "design speed"


@dataclass(frozen=True)
class Vessel:
    name: str
    capacity_teu: float
    main_fuel_t_per_day: float
    aux_fuel_t_per_day: float
    design_speed_kn: float
    min_speed_kn: float
    max_speed_kn: float
    charter_usd_per_day: float
    call_fee_usd: float
    available: int | None = None  # over all services
    draft_m: float = 0.0
    idle_fuel_t_per_day: float = 0.0
    canal_fees_usd: tuple[float | None, ...] = (None,) * len(CANALS)  # as in CANALS; None bars the canal
    open_sea_fuel: str | None = None  # None for the oil that the parameters price
    eca_fuel: str | None = None  # likewise, or with a scrubber its open-sea fuel
    scrubber: bool = False
    quoted_lcv_mj_per_kg: float | None = None  # of the fuel in which its burn is quoted; None for HFO's
    dwt: float | None = None
    owned: int = 0  # within `available`; they sail before any is chartered
    owned_usd_per_day: float | None = None  # for each that sails; None for the charter rate
    idle_usd_per_day: float = 0.0  # for each that does not; negative if it is chartered out


class Lots(NamedTuple):
    """The weekly demand, an array entry for each lot."""

    origin: Ints
    destination: Ints
    teu: Floats
    rate_usd_per_teu: Floats
    target_transit_days: Floats  # NaN where there is no target
    name: tuple[str, ...] = ()  # each lot's own name, or ""; empty where the case names none
    # In a Case, these are NaN or empty where the parameter of that name applies. A Problem fills them in.
    max_transit_days: Floats = np.empty(0)  # infinite without a limit
    late_usd_per_teu_day: Floats = np.empty(0)
    rejection_usd_per_teu: Floats = np.empty(0)
    min_teu: Floats = np.empty(0)  # under contract; in a Problem, 0 without one and never above `teu`

    def with_defaults(self, given: Parameters) -> "Lots":
        def filled(own: Floats, default: float) -> Floats:
            return np.where(np.isnan(own), default, own) if len(own) else np.full(len(self.teu), default)

        return self._replace(
            max_transit_days=filled(self.max_transit_days, given.max_transit_days or np.inf),
            late_usd_per_teu_day=filled(self.late_usd_per_teu_day, float(given.late_usd_per_teu_day)),
            rejection_usd_per_teu=filled(self.rejection_usd_per_teu, float(given.rejection_usd_per_teu)),
            min_teu=np.minimum(filled(self.min_teu, 0.0), self.teu),
        )


class Terminals(NamedTuple):
    """What each port allows and charges, an array entry for each port."""

    draft_m: Floats  # infinite without a limit
    load_usd_per_teu: Floats  # NaN where the parameter of that name applies
    discharge_usd_per_teu: Floats  # likewise
    transship_usd_per_teu: Floats  # infinite where cargo may not change ship
    call_fee_usd: Floats  # on top of the class's own
    call_fee_usd_per_teu: Floats  # of capacity


class Passage(NamedTuple):
    """One way to sail from one port to another."""

    nm: float
    eca_nm: float
    draft_m: float = np.inf
    canals: tuple[str, ...] = ()
    name: str = ""

    @property
    def open_nm(self) -> float:
        return self.nm - self.eca_nm


class Passages(NamedTuple):
    """The ways to sail each leg, as arrays of [choice, from, to], shortest first."""

    nm: Floats  # infinite where a leg has no such choice
    eca_nm: Floats  # in a Case, NaN where eca_distances gives no value; in a Problem, never above nm
    draft_m: Floats  # infinite without a limit
    canals: Ints  # bit k is set if the passage goes through CANALS[k]
    name: NDArray[np.object_]  # "" where it has none


@dataclass(frozen=True, eq=False)
class Problem:
    """One scenario of a case, ready to solve."""

    ports: tuple[str, ...]
    distance_nm: Floats  # [from, to], by the shortest passage
    eca_nm: Floats  # [from, to], never above distance_nm
    lots: Lots
    vessels: tuple[Vessel, ...]
    parameters: Parameters
    must_call: frozenset[int] = frozenset()
    today: Network = ()
    speed_rule: SpeedRule = SpeedRule.TWO
    keep_rotation: bool = False  # whether today's rotations are the only ones allowed
    terminals: Terminals | None = None  # None where no port has a limit or a charge of its own
    passages: Passages | None = None  # None where each leg has one passage, open to all and free
    law: Law = field(default_factory=Law)  # of the scenario's year
    fuels: Mapping[str, Fuel] = field(default_factory=dict)  # by fuel_key, with blends mixed
    port_scope: Ints | None = None  # OUTSIDE, INSIDE or SKIPPED; None unless the ETS or FuelEU is on
    shadow_prices: ShadowPrices = field(default_factory=ShadowPrices)
    eca_zones: tuple[str, ...] = ()  # those in force, where the case has its ECA miles by zone
    closed_canals: frozenset[str] = frozenset()
    closed_ports: frozenset[int] = frozenset()
    port_pilotage_h: Floats | None = None  # NaN, or None for all, where the parameter applies
    port_handling_teu_per_h: Floats | None = None  # likewise

    def __post_init__(self) -> None:
        object.__setattr__(self, "lots", self.lots.with_defaults(self.parameters))

    def passages_between(self, start: int, end: int) -> list[Passage]:
        """The ways to sail a leg, shortest first."""
        if self.passages is None:
            return [Passage(self.distance_nm.item(start, end), self.eca_nm.item(start, end))]
        choices = zip(*(values[:, start, end].tolist() for values in self.passages), strict=True)
        return [
            Passage(nm, eca_nm, draft_m, tuple(c for bit, c in enumerate(CANALS) if bits >> bit & 1), name)
            for nm, eca_nm, draft_m, bits, name in choices
            if nm < np.inf
        ]

    def fuels_of(self, vessel: Vessel) -> tuple[Fuel, Fuel]:
        """What a class burns on the open sea, and in ECAs and its auxiliary engines."""
        law, (open_sea, eca) = self.law, self._oils
        quoted_lcv = vessel.quoted_lcv_mj_per_kg or law.open_sea_oil.lcv_mj_per_kg

        def burnt(name: str | None, oil: Fuel, sulphur_limit: float) -> Fuel:
            fuel = self.fuels[fuel_key(name)] if name else oil
            if name or vessel.quoted_lcv_mj_per_kg:
                fuel = replace(fuel, t_per_quoted_t=quoted_lcv / fuel.lcv_mj_per_kg)
            if fuel.sulphur_share <= sulphur_limit * (1 + 1e-9):
                return fuel
            if vessel.scrubber:
                return replace(fuel, sulphur_share=sulphur_limit)
            return replace(fuel, allowed=not name)  # The parameters may describe an oil of before the limits.

        in_ecas = vessel.eca_fuel, eca
        if vessel.scrubber and not vessel.eca_fuel:
            in_ecas = vessel.open_sea_fuel, open_sea
        return (
            burnt(vessel.open_sea_fuel, open_sea, law.open_sea_sulphur_limit),
            burnt(*in_ecas, law.eca_sulphur_limit),
        )

    @cached_property
    def _oils(self) -> tuple[Fuel, Fuel]:
        given = self.parameters
        return (
            replace(
                self.law.open_sea_oil,
                name="open-sea fuel",
                usd_per_t=given.open_sea_fuel_usd_per_t,
                co2_t_per_t=given.open_sea_co2,
                sulphur_share=given.open_sea_sulphur_share,
            ),
            replace(
                self.law.eca_oil,
                name="ECA fuel",
                usd_per_t=given.eca_fuel_usd_per_t,
                co2_t_per_t=given.eca_co2,
                sulphur_share=given.eca_sulphur_share,
            ),
        )

    @cached_property
    def has_own_fuels(self) -> bool:
        """Whether some class burns anything but its quoted tonnes of the parameters' two oils."""
        return any(
            vessel.open_sea_fuel or vessel.eca_fuel or vessel.scrubber or vessel.quoted_lcv_mj_per_kg
            for vessel in self.vessels
        )

    @cached_property
    def is_regulated(self) -> bool:
        """Whether the ETS, FuelEU, a CII rating, a cap or a class's own fuels can change the best plan."""
        given = self.parameters
        has_limits = given.min_cii_rating is not None or given.max_co2_t is not None
        return self.port_scope is not None or has_limits or self.has_own_fuels

    @cached_property
    def is_network(self) -> bool:
        """Whether the problem has more than the paper's model of one service: a result's `is_network`."""
        given, lots = self.parameters, self.lots
        pairs = lots.origin * len(self.ports) + lots.destination
        return (
            given.max_services > 1
            or bool(given.call_h or given.rejection_usd_per_teu or lots.rejection_usd_per_teu.any())
            or self.terminals is not None
            or self.passages is not None
            or any(vessel.idle_fuel_t_per_day for vessel in self.vessels)
            or any(design.locked for design in self.today)
            or len(self.today) > 1
            or len(self.ports) > MAX_PORTS
            or len(np.unique(pairs)) < len(pairs)
        )

    @cached_property
    def hours_per_call(self) -> Floats:
        """At each port, before any cargo is handled."""
        given, own_h = self.parameters, self.port_pilotage_h
        usual_h = np.full(len(self.ports), float(given.hours_per_call))
        return usual_h if own_h is None else np.where(np.isnan(own_h), usual_h, given.call_h + 2 * own_h)

    @cached_property
    def hours_per_lift(self) -> Floats:
        """At each port, for loading or for discharging one TEU."""
        usual_h, own = np.full(len(self.ports), self.parameters.hours_per_lift), self.port_handling_teu_per_h
        return usual_h if own is None else np.where(np.isnan(own), usual_h, 1 / own)

    @cached_property
    def cargo_takes_time(self) -> bool:
        return bool(self.hours_per_lift.any())

    @cached_property
    def has_contracts(self) -> bool:
        return bool(self.lots.min_teu.any())

    @cached_property
    def owns_ships(self) -> bool:
        return any(vessel.owned for vessel in self.vessels)

    @cached_property
    def prices_lateness(self) -> bool:
        return bool(self.lots.late_usd_per_teu_day.any())

    @cached_property
    def is_timed(self) -> bool:
        """Whether the timetable can change the profit: some lot has a limit, or a price for lateness."""
        return self.prices_lateness or bool(np.isfinite(self.lots.max_transit_days).any())
