"""What each service costs in a week, and how many ships it gets."""

from typing import NamedTuple

import numpy as np

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.costs.kernels import Fleet, pace_for, sail
from lsnd_core.costs.regional import (
    ECA,
    OPEN_SEA,
    Roots,
    call_halves,
    charged_usd,
    charged_voyage,
    co2_t,
    excess_co2_t,
    leg_halves,
)
from lsnd_core.model.constants import HOURS_PER_WEEK
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.services import PackedServices, fleet_of, leg_cell

_ROUNDING_H = 1e-7
_WORTHWHILE_USD = 1e-6


class WeeklyCost(NamedTuple):
    usd: float  # infinite if the ships cannot keep the timetable, or emit too much a mile
    hour_usd: float
    co2_t: float  # 0 unless some rule limits it


@kernel
def measure(arrays: NetworkArrays, packed: PackedServices, service: int) -> bool:
    """Add up the service's miles, fees and hours of calling. False if its class cannot sail some leg."""
    vessel, nm, eca_nm, fees_usd, calls_h = as_int(packed.vessel[service]), 0.0, 0.0, 0.0, 0.0
    for call in range(as_int(packed.first[service]), packed.first[service + 1]):
        port, leg = packed.port[call], leg_cell(arrays, packed, call)
        calls_h += arrays.hours_per_call[port]
        nm += arrays.nm[leg]
        eca_nm += arrays.eca_nm[leg]
        fees_usd += arrays.canal_usd[leg] + arrays.call_usd[vessel, port]
    packed.open_nm[service], packed.eca_nm[service] = max(nm - eca_nm, 0.0), eca_nm
    packed.fees_usd[service], packed.calls_h[service] = fees_usd, calls_h
    packed.open_root[service] = packed.eca_root[service] = 1.0
    if arrays.charges.apply and 0 < nm < np.inf:
        _measure_charges(arrays, packed, service)
    return nm < np.inf


@kernel
def _measure_charges(arrays: NetworkArrays, packed: PackedServices, service: int) -> None:
    charges, first, end = arrays.charges, as_int(packed.first[service]), as_int(packed.first[service + 1])
    open_nm, eca_nm, root = (
        packed.open_nm[service],
        packed.eca_nm[service],
        charges.root[packed.vessel[service]],
    )
    packed.sea_share[service] = packed.port_share[service] = 0.0
    for call in range(first, end):
        leg, halves = leg_cell(arrays, packed, call), leg_halves(charges, packed.port, first, end, call)
        own_eca_nm = arrays.eca_nm[leg]
        packed.open_root[service] += (
            (root[halves, OPEN_SEA] - 1) * (arrays.nm[leg] - own_eca_nm) / max(open_nm, 1.0)
        )
        packed.eca_root[service] += (root[halves, ECA] - 1) * own_eca_nm / max(eca_nm, 1.0)
        packed.sea_share[service] += halves / 2 * arrays.nm[leg] / (open_nm + eca_nm)
        packed.port_share[service] += (
            call_halves(charges, as_int(packed.port[call]), halves) / 2 / (end - first)
        )


@kernel
def roots_of(packed: PackedServices, service: int) -> Roots:
    return Roots(packed.open_root[service], packed.eca_root[service])


@kernel
def spare_h(arrays: NetworkArrays, fleet: Fleet, packed: PackedServices, service: int, ships: float) -> float:
    """The hours that so many ships leave for cargo, at top speed."""
    sailing_h = packed.open_nm[service] / fleet.open_sea.max_kn + packed.eca_nm[service] / fleet.eca.max_kn
    port_h = packed.calls_h[service] + arrays.buffer_h
    return float(HOURS_PER_WEEK * ships - port_h - sailing_h)


@kernel
def weekly_cost(
    arrays: NetworkArrays, fleet: Fleet, packed: PackedServices, service: int, ships: int
) -> WeeklyCost:
    """The service's week with so many ships, at the cheapest speeds that keep its timetable."""
    late = spare_h(arrays, fleet, packed, service, float(ships)) < packed.cargo_h[service] - _ROUNDING_H
    if late or not fleet.min_ships <= ships <= fleet.max_ships:
        return WeeklyCost(np.inf, 0.0, 0.0)
    hours, idle_usd = HOURS_PER_WEEK * ships, fleet.idle_usd_per_h
    port_h = packed.calls_h[service] + arrays.buffer_h + packed.cargo_h[service]
    roots, vessel, charges = roots_of(packed, service), as_int(packed.vessel[service]), arrays.charges
    voyage = charged_voyage(fleet, packed.open_nm[service], packed.eca_nm[service], roots)
    pace = pace_for(fleet, voyage, hours - port_h)
    sailing = sail(fleet, voyage, pace)
    tonnes = co2_t(charges, vessel, voyage, sailing, hours) if charges.counts_co2 else 0.0
    if tonnes and excess_co2_t(charges, vessel, voyage.open_nm + voyage.eca_nm, tonnes):
        return WeeklyCost(np.inf, 0.0, 0.0)
    usd = packed.fees_usd[service] + fleet.ship_usd * ships + idle_usd * (hours - sailing.hours)
    usd += charged_usd(fleet, voyage, sailing, roots)
    if charges.apply:
        usd += packed.sea_share[service] * (hours - port_h) * charges.usd_per_h[vessel]
        usd += (
            packed.port_share[service] * port_h * (charges.usd_per_h[vessel] + charges.idle_usd_per_h[vessel])
        )
    return WeeklyCost(usd, pace**3 + idle_usd if pace > 0 else 0.0, tonnes)


@kernel
def set_ships(
    arrays: NetworkArrays, fleets: list[Fleet], packed: PackedServices, service: int, ships: int
) -> None:
    fleet = fleet_of(arrays, fleets, packed, service)
    usd, packed.hour_usd[service], packed.co2_t[service] = weekly_cost(arrays, fleet, packed, service, ships)
    packed.ships[service], packed.usd[service] = ships, usd
    packed.one_less_usd[service] = weekly_cost(arrays, fleet, packed, service, ships - 1).usd - usd
    packed.one_more_usd[service] = usd - weekly_cost(arrays, fleet, packed, service, ships + 1).usd


@kernel
def assign_ships(arrays: NetworkArrays, fleets: list[Fleet], packed: PackedServices, service: int) -> bool:
    """Give the service enough ships, and about as many as it would like. False if it may not have enough."""
    fleet = fleet_of(arrays, fleets, packed, service)
    empty_h = -spare_h(arrays, fleet, packed, service, 0.0)
    needed = np.ceil((empty_h + packed.cargo_h[service] - _ROUNDING_H) / HOURS_PER_WEEK)
    if not max(needed, fleet.min_ships) <= min(fleet.max_ships, 60_000):
        return False
    ships = min(max(needed, fleet.min_ships, float(packed.ships[service])), fleet.max_ships)
    most = (
        min(2 * ships + 1, fleet.max_ships)
        if arrays.charges.most_co2_t_per_nm[packed.vessel[service]]
        else ships
    )
    for enough in range(int(ships), int(most) + 1):  # More ships sail slower, which may meet a limit on CO2.
        set_ships(arrays, fleets, packed, service, enough)
        if packed.usd[service] < np.inf:
            break
    return bool(packed.usd[service] < np.inf)


@kernel
def share_ships(
    arrays: NetworkArrays, fleets: list[Fleet], packed: PackedServices, vessel: int, by_cost: bool
) -> bool:
    """Give a class's ships to its services at least cost. False if there are too few.

    Each service's cost is convex in its ships, so moving one ship at a time ends at the optimum. Where
    time matters the cheapest is not the best, so unless `by_cost`, ships move only if too many are in use.
    """
    while True:
        sailing, giver, taker, loss, gain = 0.0, -1, -1, np.inf, -np.inf
        for service in range(packed.services):
            if packed.vessel[service] == vessel:
                sailing += packed.ships[service]
                if packed.one_less_usd[service] < loss:
                    giver, loss = service, packed.one_less_usd[service]
                if packed.one_more_usd[service] > gain:
                    taker, gain = service, packed.one_more_usd[service]
        spare, owned = arrays.available[vessel] - sailing, arrays.owned[vessel]
        if spare >= 0 and not by_cost:
            return True
        next_usd, last_usd = (
            arrays.saving_usd[vessel] * (sailing < owned),
            arrays.saving_usd[vessel] * (sailing <= owned),
        )
        if spare > 0 and gain + next_usd > _WORTHWHILE_USD:
            set_ships(arrays, fleets, packed, taker, packed.ships[taker] + 1)
        elif giver >= 0 and (spare < 0 or loss < max(gain, -last_usd) - _WORTHWHILE_USD):
            set_ships(arrays, fleets, packed, giver, packed.ships[giver] - 1)
        else:
            return bool(spare >= 0)


@kernel
def excess_changes(arrays: NetworkArrays, packed: PackedServices) -> int:
    changes = arrays.today.calls + packed.calls
    for service in range(packed.services):
        changes -= 2 * as_int(packed.calls_kept[service])
    return max(changes - arrays.today.most_changes, 0)


@kernel
def count_broken_rules(arrays: NetworkArrays, packed: PackedServices) -> int:
    """Those that a search may break on its way: must_call, the fewest services, and max_changes."""
    count = max(arrays.fewest_services - packed.services, 0)
    if arrays.today.limits_changes:
        count += excess_changes(arrays, packed)
    for wanted in range(arrays.must_calls):
        called = False
        for call in range(packed.calls):
            called |= packed.port[call] == arrays.must_call[wanted]
        count += not called
    return count


@kernel
def fixed_usd(arrays: NetworkArrays, packed: PackedServices) -> float:
    """What the network costs before any cargo earns anything."""
    usd = arrays.base_usd + count_broken_rules(arrays, packed) * arrays.broken_rule_usd
    for service in range(packed.services):
        usd += packed.usd[service]
    for vessel in range(arrays.classes if arrays.owns_ships else 0):
        sailing = 0.0
        for service in range(packed.services):
            sailing += packed.ships[service] * (packed.vessel[service] == vessel)
        usd -= arrays.saving_usd[vessel] * min(sailing, arrays.owned[vessel])
    return usd
