"""When a network's ships arrive and leave, in ticks. Only a search in which time matters fills this in."""

from typing import Annotated

from lsnd_core.compiled.jit import Flags, kernel
from lsnd_core.model.constants import MAX_NETWORK_CALLS, MAX_SERVICES, Floats
from lsnd_core.network.search.kernels.arrays import Clock, Ticks
from lsnd_core.network.search.kernels.services import PackedServices


class Timetable:
    in_port: Annotated[Ticks, MAX_NETWORK_CALLS]
    at_sea: Annotated[Ticks, MAX_NETWORK_CALLS]  # on the leg after each call, waiting included
    arrival: Annotated[Ticks, MAX_NETWORK_CALLS]  # A service's first is its hour of the week.
    departure: Annotated[Ticks, MAX_NETWORK_CALLS]
    lap: Annotated[Ticks, MAX_SERVICES]  # less than its ships' weeks, while the service's times are a guess
    premium_usd: Annotated[Floats, MAX_SERVICES]  # the fuel that uneven speeds cost over even ones
    premium_co2_t: Annotated[Floats, MAX_SERVICES]  # and the CO2 that they add, where some rule limits it
    grace: int  # A guessed service counts as making a connection that it misses by no more than this.
    haste: Annotated[Floats, MAX_SERVICES]  # where all legs have one speed, its share above the cheapest
    is_guess: Annotated[Flags, MAX_SERVICES]


@kernel
def stamp(packed: PackedServices, timetable: Timetable, service: int, start: int) -> None:
    """Work out the service's arrivals and departures, from its first arrival."""
    now = start
    for call in range(packed.first[service], packed.first[service + 1]):
        timetable.arrival[call] = now
        timetable.departure[call] = now + timetable.in_port[call]
        now += timetable.in_port[call] + timetable.at_sea[call]
    timetable.lap[service] = now - start


@kernel
def copy_timetable(packed: PackedServices, source: Timetable, target: Timetable) -> None:
    for call in range(packed.calls):
        target.in_port[call], target.at_sea[call] = source.in_port[call], source.at_sea[call]
        target.arrival[call], target.departure[call] = source.arrival[call], source.departure[call]
    for service in range(packed.services):
        target.lap[service], target.premium_usd[service] = source.lap[service], source.premium_usd[service]
        target.premium_co2_t[service] = source.premium_co2_t[service]
        target.is_guess[service], target.haste[service] = source.is_guess[service], source.haste[service]


@kernel
def ride_ticks(packed: PackedServices, timetable: Timetable, board: int, leave: int) -> int:
    lap = timetable.lap[packed.service[board]] * (leave < board)
    return int(timetable.arrival[leave] - timetable.departure[board] + lap)


@kernel
def connection_slack(
    clock: Clock, packed: PackedServices, timetable: Timetable, leave: int, board: int
) -> int:
    """How much longer than it must a transfer waits for the weekly departure; negative within the grace."""
    if not clock.times_connections:
        return 0
    grace = timetable.grace * (
        timetable.is_guess[packed.service[leave]] | timetable.is_guess[packed.service[board]]
    )
    return int(
        (timetable.departure[board] - timetable.arrival[leave] - clock.transfer + grace) % clock.week - grace
    )
