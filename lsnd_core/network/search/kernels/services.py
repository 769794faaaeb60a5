"""A network's services with all their calls in one row."""

from typing import Annotated

from lsnd_core.compiled.jit import Indices, as_int, kernel
from lsnd_core.costs.kernels import Fleet
from lsnd_core.model.constants import MAX_NETWORK_CALLS, MAX_SERVICES, Floats
from lsnd_core.network.search.kernels.arrays import NetworkArrays


class PackedServices:
    """A leg has the number of the call that it leaves."""

    services: int
    calls: int
    first: Annotated[Indices, MAX_SERVICES + 1]  # a service's calls end where the next one's start
    vessel: Annotated[Indices, MAX_SERVICES]
    lock: Annotated[Indices, MAX_SERVICES]  # which locked design it is, from 1; else 0
    ships: Annotated[Indices, MAX_SERVICES]
    predecessor: Annotated[
        Indices, MAX_SERVICES
    ]  # where changes are limited: today's service, from 1; else 0
    calls_kept: Annotated[Indices, MAX_SERVICES]  # of that service's
    open_nm: Annotated[Floats, MAX_SERVICES]
    eca_nm: Annotated[Floats, MAX_SERVICES]
    fees_usd: Annotated[Floats, MAX_SERVICES]  # calls and canals
    open_root: Annotated[Floats, MAX_SERVICES]  # for regional charges; see costs/regional.py
    eca_root: Annotated[Floats, MAX_SERVICES]
    sea_share: Annotated[Floats, MAX_SERVICES]  # of the hours at sea that they fall on
    port_share: Annotated[Floats, MAX_SERVICES]
    calls_h: Annotated[Floats, MAX_SERVICES]  # port time before any cargo is handled
    cargo_h: Annotated[Floats, MAX_SERVICES]  # port time spent on cargo
    usd: Annotated[Floats, MAX_SERVICES]  # the week's whole cost
    co2_t: Annotated[Floats, MAX_SERVICES]  # at even speeds, where some rule limits it
    hour_usd: Annotated[Floats, MAX_SERVICES]  # the cost of one more hour in port
    one_less_usd: Annotated[Floats, MAX_SERVICES]  # what it would cost to give up a ship
    one_more_usd: Annotated[Floats, MAX_SERVICES]  # what another ship would save
    port: Annotated[Indices, MAX_NETWORK_CALLS]
    rank: Annotated[Indices, MAX_NETWORK_CALLS]  # of the passage after each call
    service: Annotated[Indices, MAX_NETWORK_CALLS]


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
    target.open_root[number], target.eca_root[number] = source.open_root[service], source.eca_root[service]
    target.sea_share[number], target.port_share[number] = (
        source.sea_share[service],
        source.port_share[service],
    )
    target.predecessor[number] = source.predecessor[service]
    target.calls_kept[number] = source.calls_kept[service]
    target.calls_h[number], target.cargo_h[number] = source.calls_h[service], source.cargo_h[service]
    target.usd[number], target.co2_t[number] = source.usd[service], source.co2_t[service]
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
