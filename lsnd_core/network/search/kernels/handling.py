"""A network's limits, and its profit. Where handling takes time, cargo and ships decide each other.

The flow pays each service's present cost of an hour, and may use no more hours than its ships leave at top
speed. Afterwards the ships and speeds are chosen again, for the cargo that came. Each further hour costs more
than the last, so cargo that takes all it may overshoots; some moves therefore ration it.
"""

import numpy as np

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.costs.kernels import Fleet
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import COLUMNS, Flow
from lsnd_core.network.search.kernels.services import fleet_of
from lsnd_core.network.search.kernels.ships import assign_ships, fixed_usd, share_ships, spare_h


@kernel
def premiums_usd(arrays: NetworkArrays, flow: Flow) -> float:
    """What uneven speeds and a soft cap on CO2 add to the services' costs."""
    usd, charges = 0.0, arrays.charges
    for service in range(flow.packed.services if arrays.is_timed else 0):
        usd += flow.timetable.premium_usd[service]
    if charges.fine_usd_per_t:
        tonnes = emitted_t(arrays, flow)
        usd += charges.fine_usd_per_t * max(tonnes - charges.cap_t, 0.0) - charges.weight_usd_per_t * tonnes
    return usd


@kernel
def emitted_t(arrays: NetworkArrays, flow: Flow) -> float:
    """The network's CO2, under a soft cap."""
    tonnes = 0.0
    for service in range(flow.packed.services):
        tonnes += flow.packed.co2_t[service] + flow.timetable.premium_co2_t[service] * arrays.is_timed
    return tonnes


@kernel
def set_limits(arrays: NetworkArrays, fleets: list[Fleet], flow: Flow) -> float:
    """Give the flow its rows, and return what the network costs apart from the flow's margin."""
    packed, usd = flow.packed, fixed_usd(arrays, flow.packed)
    flow.rows = packed.calls + (packed.services if arrays.hours_per_ride else 0)
    for service in range(packed.services):
        capacity_teu = fleet_of(arrays, fleets, packed, service).capacity_teu
        for call in range(packed.first[service], packed.first[service + 1]):
            flow.room[call] = capacity_teu
        if arrays.hours_per_ride:
            allow_ships(arrays, fleets, flow, service, 0.0)
            flow.ride_usd[service] = packed.hour_usd[service] * arrays.hours_per_ride
            usd -= packed.hour_usd[service] * packed.cargo_h[service]
    return usd


@kernel
def allow_ships(arrays: NetworkArrays, fleets: list[Fleet], flow: Flow, service: int, more: float) -> None:
    """Give the service's cargo the time that up to `more` further ships would, as far as there are any."""
    packed, fleet = flow.packed, fleet_of(arrays, fleets, flow.packed, service)
    unused = arrays.available[packed.vessel[service]]
    for other in range(packed.services):
        unused -= packed.ships[other] * (packed.vessel[other] == packed.vessel[service])
    ships = max(min(packed.ships[service] + min(more, unused), fleet.max_ships), fleet.min_ships)
    teu = spare_h(arrays, fleet, packed, service, ships) / arrays.hours_per_ride
    flow.room[packed.calls + service] = min(max(teu, 0.0), arrays.demand_teu * COLUMNS)


@kernel
def ration_time(arrays: NetworkArrays, flow: Flow, service: int, share: float) -> None:
    """Give the service's cargo the time that it has, and only `share` of what more there is."""
    row, teu = flow.packed.calls + service, flow.packed.cargo_h[service] / arrays.hours_per_ride
    flow.room[row] = min(flow.room[row], teu + share * (flow.room[row] - teu))


@kernel
def scale_time(arrays: NetworkArrays, flow: Flow, service: int, scale: float) -> None:
    """Give the service's cargo a multiple of the time that it has, as a plain limit with no charge."""
    row, teu = flow.packed.calls + service, flow.packed.cargo_h[service] / arrays.hours_per_ride
    flow.room[row], flow.ride_usd[service] = min(flow.room[row], scale * teu), 0.0


@kernel
def settle_profit(arrays: NetworkArrays, fleets: list[Fleet], flow: Flow, margin_usd: float) -> float:
    """The profit of a flow that earns `margin_usd`; −∞ if the ships cannot give it its time."""
    packed = flow.packed
    if arrays.hours_per_ride:
        for service in range(packed.services):
            teu = max(min(flow.load[packed.calls + service], flow.room[packed.calls + service]), 0.0)
            margin_usd += flow.ride_usd[service] * teu
            packed.cargo_h[service] = teu * arrays.hours_per_ride
            ships = packed.ships[service]
            if not assign_ships(arrays, fleets, packed, service):
                return -np.inf
            if arrays.is_timed and packed.ships[service] != ships:  # The timetable is for those that it had.
                return -np.inf
        for service in range(packed.services):
            if not share_ships(arrays, fleets, packed, as_int(packed.vessel[service]), not arrays.is_timed):
                return -np.inf
    return margin_usd - fixed_usd(arrays, packed) - premiums_usd(arrays, flow)
