"""A network's limits, and its profit. Where handling takes time, cargo and ships decide each other.

The flow pays each service's present cost of an hour, and may use no more hours than its ships leave at top
speed. Afterwards the ships and speeds are chosen again, for the cargo that came. Each further hour costs more
than the last, so cargo that takes all it may overshoots; some moves therefore ration it.
"""

import numpy as np

from lsnd_core.compiled.jit import kernel, whole
from lsnd_core.costs.kernels import Fleet
from lsnd_core.network.search.kernels.arrays import Market
from lsnd_core.network.search.kernels.flow import COLUMNS, Flow
from lsnd_core.network.search.kernels.services import fixed_usd, fleet_of, man, share_ships, spare_h


@kernel
def set_limits(market: Market, fleets: list[Fleet], flow: Flow) -> float:
    """Give the flow its rows, and return what the network costs apart from the flow's margin."""
    lines, usd = flow.lines, fixed_usd(market, flow.lines)
    flow.rows = lines.calls + (lines.services if market.hours_per_ride else 0)
    for service in range(lines.services):
        capacity_teu = fleet_of(market, fleets, lines, service).capacity_teu
        for call in range(lines.first[service], lines.first[service + 1]):
            flow.room[call] = capacity_teu
        if market.hours_per_ride:
            allow_ships(market, fleets, flow, service, 0.0)
            flow.ride_usd[service] = lines.hour_usd[service] * market.hours_per_ride
            usd -= lines.hour_usd[service] * lines.cargo_h[service]
    return usd


@kernel
def allow_ships(market: Market, fleets: list[Fleet], flow: Flow, service: int, more: float) -> None:
    """Give the service's cargo the time that up to `more` further ships would, as far as there are any."""
    lines, fleet = flow.lines, fleet_of(market, fleets, flow.lines, service)
    unused = market.available[lines.vessel[service]]
    for other in range(lines.services):
        unused -= lines.ships[other] * (lines.vessel[other] == lines.vessel[service])
    ships = max(min(lines.ships[service] + min(more, unused), fleet.max_ships), fleet.min_ships)
    teu = spare_h(market, fleet, lines, service, ships) / market.hours_per_ride
    flow.room[lines.calls + service] = min(max(teu, 0.0), market.demand_teu * COLUMNS)


@kernel
def ration_time(market: Market, flow: Flow, service: int, share: float) -> None:
    """Give the service's cargo the time that it has, and only `share` of what more there is."""
    row, teu = flow.lines.calls + service, flow.lines.cargo_h[service] / market.hours_per_ride
    flow.room[row] = min(flow.room[row], teu + share * (flow.room[row] - teu))


@kernel
def scale_time(market: Market, flow: Flow, service: int, scale: float) -> None:
    """Give the service's cargo a multiple of the time that it has, as a plain limit with no charge."""
    row, teu = flow.lines.calls + service, flow.lines.cargo_h[service] / market.hours_per_ride
    flow.room[row], flow.ride_usd[service] = min(flow.room[row], scale * teu), 0.0


@kernel
def settle(market: Market, fleets: list[Fleet], flow: Flow, margin_usd: float) -> float:
    """The profit of a flow that earns `margin_usd`; −∞ if the ships cannot give it its time."""
    lines = flow.lines
    if market.hours_per_ride:
        for service in range(lines.services):
            teu = max(min(flow.load[lines.calls + service], flow.room[lines.calls + service]), 0.0)
            margin_usd += flow.ride_usd[service] * teu
            lines.cargo_h[service] = teu * market.hours_per_ride
            if not man(market, fleets, lines, service):
                return -np.inf
        for service in range(lines.services):
            if not share_ships(market, fleets, lines, whole(lines.vessel[service])):
                return -np.inf
    return margin_usd - fixed_usd(market, lines)
