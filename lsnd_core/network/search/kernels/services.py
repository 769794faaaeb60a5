"""A network's services with all their calls in one row, and what their ships cost."""

from typing import Annotated, NamedTuple

import numpy as np

from lsnd_core.compiled.jit import Indices, as_int, kernel
from lsnd_core.costs.kernels import Fleet, pace_for, plan_voyage, sail
from lsnd_core.model.constants import HOURS_PER_WEEK, MAX_NETWORK_CALLS, MAX_SERVICES, Floats
from lsnd_core.network.search.kernels.arrays import NetworkArrays

_ROUNDING_H = 1e-7
_WORTHWHILE_USD = 1e-6


class PackedServices:
    """A leg has the number of the call that it leaves."""

    services: int
    calls: int
    first: Annotated[Indices, MAX_SERVICES + 1]  # a service's calls end where the next one's start
    vessel: Annotated[Indices, MAX_SERVICES]
    lock: Annotated[Indices, MAX_SERVICES]  # which locked design it is, from 1; else 0
    ships: Annotated[Indices, MAX_SERVICES]
    open_nm: Annotated[Floats, MAX_SERVICES]
    eca_nm: Annotated[Floats, MAX_SERVICES]
    fees_usd: Annotated[Floats, MAX_SERVICES]  # calls and canals
    cargo_h: Annotated[Floats, MAX_SERVICES]  # port time spent on cargo
    usd: Annotated[Floats, MAX_SERVICES]  # the week's whole cost
    hour_usd: Annotated[Floats, MAX_SERVICES]  # the cost of one more hour in port
    one_less_usd: Annotated[Floats, MAX_SERVICES]  # what it would cost to give up a ship
    one_more_usd: Annotated[Floats, MAX_SERVICES]  # what another ship would save
    port: Annotated[Indices, MAX_NETWORK_CALLS]
    rank: Annotated[Indices, MAX_NETWORK_CALLS]  # of the passage after each call
    service: Annotated[Indices, MAX_NETWORK_CALLS]


class WeeklyCost(NamedTuple):
    usd: float  # infinite if the ships cannot keep the timetable
    hour_usd: float


@kernel
def call_after(packed: PackedServices, call: int) -> int:
    service = packed.service[call]
    return call + 1 if call + 1 < packed.first[service + 1] else as_int(packed.first[service])


@kernel
def call_before(packed: PackedServices, call: int) -> int:
    service = packed.service[call]
    return call - 1 if call > packed.first[service] else as_int(packed.first[service + 1]) - 1


@kernel
def length(packed: PackedServices, service: int) -> int:
    return as_int(packed.first[service + 1]) - as_int(packed.first[service])


@kernel
def calls_with(packed: PackedServices, call: int) -> int:
    """The length of the service that makes the call."""
    return length(packed, as_int(packed.service[call]))


@kernel
def call_ahead(packed: PackedServices, call: int, count: int) -> int:
    first = as_int(packed.first[packed.service[call]])
    return first + (call - first + count) % calls_with(packed, call)


@kernel
def vessel_at(packed: PackedServices, call: int) -> int:
    return as_int(packed.vessel[packed.service[call]])


@kernel
def cell(arrays: NetworkArrays, vessel: int, here: int, there: int) -> int:
    return (vessel * arrays.ports + here) * arrays.ports + there


@kernel
def passage_cell(arrays: NetworkArrays, packed: PackedServices, call: int, rank: int) -> int:
    """Where the arrays hold one of the passages after a call."""
    here, there = as_int(packed.port[call]), as_int(packed.port[call_after(packed, call)])
    return cell(arrays, rank * arrays.classes + vessel_at(packed, call), here, there)


@kernel
def leg_cell(arrays: NetworkArrays, packed: PackedServices, call: int) -> int:
    return passage_cell(arrays, packed, call, as_int(packed.rank[call]))


@kernel
def fleet_of(arrays: NetworkArrays, fleets: list[Fleet], packed: PackedServices, service: int) -> Fleet:
    return fleets[int(packed.lock[service] * arrays.classes + packed.vessel[service])]


@kernel
def copy_service(source: PackedServices, service: int, target: PackedServices, number: int) -> None:
    """All but the calls."""
    target.vessel[number] = source.vessel[service]
    target.lock[number] = source.lock[service]
    target.ships[number] = source.ships[service]
    target.open_nm[number] = source.open_nm[service]
    target.eca_nm[number] = source.eca_nm[service]
    target.fees_usd[number] = source.fees_usd[service]
    target.cargo_h[number] = source.cargo_h[service]
    target.usd[number] = source.usd[service]
    target.hour_usd[number] = source.hour_usd[service]
    target.one_less_usd[number] = source.one_less_usd[service]
    target.one_more_usd[number] = source.one_more_usd[service]


@kernel
def copy_services(source: PackedServices, target: PackedServices) -> None:
    target.services, target.calls = source.services, source.calls
    for service in range(source.services):
        copy_service(source, service, target, service)
        target.first[service + 1] = source.first[service + 1]
    for call in range(source.calls):
        target.port[call], target.service[call] = source.port[call], source.service[call]
        target.rank[call] = source.rank[call]


@kernel
def measure(arrays: NetworkArrays, packed: PackedServices, service: int) -> bool:
    """Add up the service's miles and fees. False if its class cannot sail some leg."""
    vessel, nm, eca_nm, fees_usd = as_int(packed.vessel[service]), 0.0, 0.0, 0.0
    for call in range(as_int(packed.first[service]), packed.first[service + 1]):
        port, leg = packed.port[call], leg_cell(arrays, packed, call)
        nm += arrays.nm[leg]
        eca_nm += arrays.eca_nm[leg]
        fees_usd += arrays.canal_usd[leg] + arrays.call_usd[vessel, port]
    packed.open_nm[service], packed.eca_nm[service] = max(nm - eca_nm, 0.0), eca_nm
    packed.fees_usd[service] = fees_usd
    return nm < np.inf


@kernel
def spare_h(arrays: NetworkArrays, fleet: Fleet, packed: PackedServices, service: int, ships: float) -> float:
    """The hours that so many ships leave for cargo, at top speed."""
    sailing_h = packed.open_nm[service] / fleet.open_sea.max_kn + packed.eca_nm[service] / fleet.eca.max_kn
    port_h = length(packed, service) * arrays.hours_per_call + arrays.buffer_h
    return float(HOURS_PER_WEEK * ships - port_h - sailing_h)


@kernel
def weekly_cost(
    arrays: NetworkArrays, fleet: Fleet, packed: PackedServices, service: int, ships: int
) -> WeeklyCost:
    """The service's week with so many ships, at the cheapest speeds that keep its timetable."""
    late = spare_h(arrays, fleet, packed, service, float(ships)) < packed.cargo_h[service] - _ROUNDING_H
    if late or not fleet.min_ships <= ships <= fleet.max_ships:
        return WeeklyCost(np.inf, 0.0)
    hours, idle_usd = HOURS_PER_WEEK * ships, fleet.idle_usd_per_h
    port_h = length(packed, service) * arrays.hours_per_call + arrays.buffer_h + packed.cargo_h[service]
    voyage = plan_voyage(fleet, packed.open_nm[service], packed.eca_nm[service])
    pace = pace_for(fleet, voyage, hours - port_h)
    sailing = sail(fleet, voyage, pace)
    usd = packed.fees_usd[service] + fleet.ship_usd * ships + sailing.usd + idle_usd * (hours - sailing.hours)
    return WeeklyCost(usd, pace**3 + idle_usd if pace > 0 else 0.0)


@kernel
def set_ships(
    arrays: NetworkArrays, fleets: list[Fleet], packed: PackedServices, service: int, ships: int
) -> None:
    fleet = fleet_of(arrays, fleets, packed, service)
    usd, packed.hour_usd[service] = weekly_cost(arrays, fleet, packed, service, ships)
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
    set_ships(arrays, fleets, packed, service, int(ships))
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
        spare, giver, taker, loss, gain = arrays.available[vessel], -1, -1, np.inf, _WORTHWHILE_USD
        for service in range(packed.services):
            if packed.vessel[service] == vessel:
                spare -= packed.ships[service]
                if packed.one_less_usd[service] < loss:
                    giver, loss = service, packed.one_less_usd[service]
                if packed.one_more_usd[service] > gain:
                    taker, gain = service, packed.one_more_usd[service]
        if spare >= 0 and not by_cost:
            return True
        if spare > 0 and taker >= 0:
            set_ships(arrays, fleets, packed, taker, packed.ships[taker] + 1)
        elif giver >= 0 and (
            spare < 0 or loss < -_WORTHWHILE_USD or (taker >= 0 and loss < gain - _WORTHWHILE_USD)
        ):
            set_ships(arrays, fleets, packed, giver, packed.ships[giver] - 1)
        else:
            return bool(spare >= 0)


@kernel
def count_broken_rules(arrays: NetworkArrays, packed: PackedServices) -> int:
    """The rules that a search may break on its way: must_call ports left out, and too few services."""
    count = max(arrays.fewest_services - packed.services, 0)
    for wanted in range(arrays.must_calls):
        called = False
        for call in range(packed.calls):
            called |= packed.port[call] == arrays.must_call[wanted]
        count += not called
    return count


@kernel
def fixed_usd(arrays: NetworkArrays, packed: PackedServices) -> float:
    """What the network costs before any cargo earns anything."""
    usd = arrays.rejection_usd + count_broken_rules(arrays, packed) * arrays.broken_rule_usd
    for service in range(packed.services):
        usd += packed.usd[service]
    return usd
