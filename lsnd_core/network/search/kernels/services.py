"""A network's services with all their calls in one row, and what their ships cost."""

from typing import Annotated, NamedTuple

import numpy as np

from lsnd_core.compiled.jit import Indices, kernel, whole
from lsnd_core.costs.kernels import Fleet, pace_for, plan_voyage, sail
from lsnd_core.model.problem import HOURS_PER_WEEK, MAX_NETWORK_CALLS, MAX_SERVICES, Floats
from lsnd_core.network.search.kernels.arrays import Market

_ROUNDING_H = 1e-7
_WORTHWHILE_USD = 1e-6


class Lines:
    """A leg has the number of the call that it leaves."""

    services: int
    calls: int
    first: Annotated[Indices, MAX_SERVICES + 1]  # a service's calls end where the next one's start
    vessel: Annotated[Indices, MAX_SERVICES]
    terms: Annotated[Indices, MAX_SERVICES]  # 0 unless the service is locked; see pack_terms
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
    service: Annotated[Indices, MAX_NETWORK_CALLS]


class Bill(NamedTuple):
    usd: float  # infinite if the ships cannot keep the timetable
    hour_usd: float


@kernel
def call_after(lines: Lines, call: int) -> int:
    service = lines.service[call]
    return call + 1 if call + 1 < lines.first[service + 1] else whole(lines.first[service])


@kernel
def call_before(lines: Lines, call: int) -> int:
    service = lines.service[call]
    return call - 1 if call > lines.first[service] else whole(lines.first[service + 1]) - 1


@kernel
def length(lines: Lines, service: int) -> int:
    return whole(lines.first[service + 1]) - whole(lines.first[service])


@kernel
def calls_with(lines: Lines, call: int) -> int:
    """The length of the service that makes the call."""
    return length(lines, whole(lines.service[call]))


@kernel
def call_ahead(lines: Lines, call: int, count: int) -> int:
    first = whole(lines.first[lines.service[call]])
    return first + (call - first + count) % calls_with(lines, call)


@kernel
def vessel_at(lines: Lines, call: int) -> int:
    return whole(lines.vessel[lines.service[call]])


@kernel
def cell(market: Market, vessel: int, here: int, there: int) -> int:
    return (vessel * market.ports + here) * market.ports + there


@kernel
def fleet_of(market: Market, fleets: list[Fleet], lines: Lines, service: int) -> Fleet:
    return fleets[int(lines.terms[service] * market.classes + lines.vessel[service])]


@kernel
def copy_service(source: Lines, service: int, target: Lines, number: int) -> None:
    """All but the calls."""
    target.vessel[number] = source.vessel[service]
    target.terms[number] = source.terms[service]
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
def copy_lines(source: Lines, target: Lines) -> None:
    target.services, target.calls = source.services, source.calls
    for service in range(source.services):
        copy_service(source, service, target, service)
        target.first[service + 1] = source.first[service + 1]
    for call in range(source.calls):
        target.port[call], target.service[call] = source.port[call], source.service[call]


@kernel
def measure(market: Market, lines: Lines, service: int) -> bool:
    """Add up the service's miles and fees. False if its class cannot sail some leg."""
    vessel, nm, eca_nm, fees_usd = whole(lines.vessel[service]), 0.0, 0.0, 0.0
    last = whole(lines.port[lines.first[service + 1] - 1])
    for call in range(lines.first[service], lines.first[service + 1]):
        port = whole(lines.port[call])
        leg, last = cell(market, vessel, last, port), port
        nm += market.nm[leg]
        eca_nm += market.eca_nm[leg]
        fees_usd += market.canal_usd[leg] + market.call_usd[vessel, port]
    lines.open_nm[service], lines.eca_nm[service] = max(nm - eca_nm, 0.0), eca_nm
    lines.fees_usd[service] = fees_usd
    return nm < np.inf


@kernel
def spare_h(market: Market, fleet: Fleet, lines: Lines, service: int, ships: float) -> float:
    """The hours that so many ships leave for cargo, at top speed."""
    sailing_h = lines.open_nm[service] / fleet.open_sea.max_kn + lines.eca_nm[service] / fleet.eca.max_kn
    port_h = length(lines, service) * market.hours_per_call + market.buffer_h
    return float(HOURS_PER_WEEK * ships - port_h - sailing_h)


@kernel
def bill(market: Market, fleet: Fleet, lines: Lines, service: int, ships: int) -> Bill:
    """The service's week with so many ships, at the cheapest speeds that keep its timetable."""
    late = spare_h(market, fleet, lines, service, float(ships)) < lines.cargo_h[service] - _ROUNDING_H
    if late or not fleet.min_ships <= ships <= fleet.max_ships:
        return Bill(np.inf, 0.0)
    hours, idle_usd = HOURS_PER_WEEK * ships, market.idle_usd_per_h[lines.vessel[service]]
    port_h = length(lines, service) * market.hours_per_call + market.buffer_h + lines.cargo_h[service]
    voyage = plan_voyage(fleet, lines.open_nm[service], lines.eca_nm[service])
    pace = pace_for(fleet, voyage, hours - port_h)
    sailing = sail(fleet, voyage, pace)
    usd = lines.fees_usd[service] + fleet.ship_usd * ships + sailing.usd + idle_usd * (hours - sailing.hours)
    return Bill(usd, pace**3 + idle_usd if pace > 0 else 0.0)


@kernel
def set_ships(market: Market, fleets: list[Fleet], lines: Lines, service: int, ships: int) -> None:
    fleet = fleet_of(market, fleets, lines, service)
    usd, lines.hour_usd[service] = bill(market, fleet, lines, service, ships)
    lines.ships[service], lines.usd[service] = ships, usd
    lines.one_less_usd[service] = bill(market, fleet, lines, service, ships - 1).usd - usd
    lines.one_more_usd[service] = usd - bill(market, fleet, lines, service, ships + 1).usd


@kernel
def man(market: Market, fleets: list[Fleet], lines: Lines, service: int) -> bool:
    """Give the service enough ships, and about as many as it would like. False if it may not have enough."""
    fleet = fleet_of(market, fleets, lines, service)
    empty_h = -spare_h(market, fleet, lines, service, 0.0)
    needed = np.ceil((empty_h + lines.cargo_h[service] - _ROUNDING_H) / HOURS_PER_WEEK)
    if not max(needed, fleet.min_ships) <= min(fleet.max_ships, 60_000):
        return False
    ships = min(max(needed, fleet.min_ships, float(lines.ships[service])), fleet.max_ships)
    set_ships(market, fleets, lines, service, int(ships))
    return bool(lines.usd[service] < np.inf)


@kernel
def share_ships(market: Market, fleets: list[Fleet], lines: Lines, vessel: int) -> bool:
    """Give a class's ships to its services at least cost. False if there are too few.

    Each service's cost is convex in its ships, so moving one ship at a time ends at the optimum.
    """
    while True:
        spare, giver, taker, loss, gain = market.available[vessel], -1, -1, np.inf, _WORTHWHILE_USD
        for service in range(lines.services):
            if lines.vessel[service] == vessel:
                spare -= lines.ships[service]
                if lines.one_less_usd[service] < loss:
                    giver, loss = service, lines.one_less_usd[service]
                if lines.one_more_usd[service] > gain:
                    taker, gain = service, lines.one_more_usd[service]
        if spare > 0 and taker >= 0:
            set_ships(market, fleets, lines, taker, lines.ships[taker] + 1)
        elif giver >= 0 and (
            spare < 0 or loss < -_WORTHWHILE_USD or (taker >= 0 and loss < gain - _WORTHWHILE_USD)
        ):
            set_ships(market, fleets, lines, giver, lines.ships[giver] - 1)
        else:
            return bool(spare >= 0)


@kernel
def count_shortcomings(market: Market, lines: Lines) -> int:
    """The rules that a search may break on its way: must_call ports left out, and too few services."""
    count = max(market.fewest_services - lines.services, 0)
    for wanted in range(market.must_calls):
        called = False
        for call in range(lines.calls):
            called |= lines.port[call] == market.must_call[wanted]
        count += not called
    return count


@kernel
def fixed_usd(market: Market, lines: Lines) -> float:
    """What the network costs before any cargo earns anything."""
    usd = market.rejection_usd + count_shortcomings(market, lines) * market.shortcoming_usd
    for service in range(lines.services):
        usd += lines.usd[service]
    return usd
