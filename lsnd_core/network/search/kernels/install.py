"""A first flow for services that come from outside the search.

Of each, the flow has the calls, the class and any lock. Where time matters it may also have ships, and a
timetable unless `is_guess` is set.
"""

import numpy as np

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.costs.kernels import Fleet
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import Flow, post_prices, put_ashore
from lsnd_core.network.search.kernels.handling import allow_ships, scale_time, set_limits
from lsnd_core.network.search.kernels.inherit import price_at_cost
from lsnd_core.network.search.kernels.pricing import Workspace
from lsnd_core.network.search.kernels.services import copy_services, fleet_of
from lsnd_core.network.search.kernels.ships import assign_ships, measure, share_ships
from lsnd_core.network.search.kernels.timetable import copy_timetable, stamp
from lsnd_core.network.search.timing.guess import set_sea_times
from lsnd_core.network.search.timing.legs import read_legs, set_port_times, share_cheaply

FILLS = 10


@kernel
def equip(arrays: NetworkArrays, fleets: list[Fleet], flow: Flow) -> bool:
    """Give the services their ships. False if they cannot all sail."""
    packed, by_cost = flow.packed, not arrays.is_timed
    for service in range(packed.services):
        packed.cargo_h[service] = 0.0
        by_cost |= packed.ships[service] == 0
        if not (measure(arrays, packed, service) and assign_ships(arrays, fleets, packed, service)):
            return False
    fits = True
    for vessel in range(arrays.classes):
        fits &= share_ships(arrays, fleets, packed, vessel, by_cost)
    return fits


@kernel
def start_afresh(
    arrays: NetworkArrays, fleets: list[Fleet], source: Flow, workspace: Workspace, fill: int
) -> None:
    """Put the services in the workspace, with all cargo ashore.

    With handling time, the cargo may have every spare ship in the first fill, and then only those that it
    has. Later fills try ever smaller changes to the time that it takes.
    """
    flow = workspace.flow
    copy_services(source.packed, flow.packed)
    flow.margin_usd, flow.unlabelled_usd, flow.extras, flow.timetable.grace = 0.0, 0.0, 0, 0
    for lot in range(arrays.lots):
        flow.lot[lot], flow.teu[lot] = lot, arrays.teu[lot]
        put_ashore(flow, lot)
    set_limits(arrays, fleets, flow)
    for row in range(flow.rows):
        flow.load[row] = flow.price[row] = 0.0
    if arrays.is_timed:
        copy_timetable(source.packed, source.timetable, flow.timetable)
    for service in range(flow.packed.services):
        price_at_cost(arrays, flow, service)
        if arrays.is_timed:
            _first_times(arrays, fleet_of(arrays, fleets, flow.packed, service), workspace, service)
        elif arrays.hours_per_ride:
            allow_ships(arrays, fleets, flow, service, 0.0 if fill else np.inf)
        if fill > 1:
            scale_time(arrays, flow, service, 1 + (1 if fill % 2 else -1) * 0.4 ** (fill // 2))
    post_prices(arrays, flow)


@kernel
def _first_times(arrays: NetworkArrays, fleet: Fleet, workspace: Workspace, service: int) -> None:
    """The times given, or else speeds halfway from the cheapest to the top."""
    flow, legs, timetable = workspace.flow, workspace.retimer.legs, workspace.flow.timetable
    is_given, start = not timetable.is_guess[service], as_int(timetable.arrival[flow.packed.first[service]])
    timetable.haste[service] = 0.0
    if not is_given:
        set_port_times(arrays, flow, service, flow.load, 0.0)
    read_legs(arrays, fleet, flow, service, legs)
    share_cheaply(arrays, fleet, legs)
    for leg in range(legs.count):
        given = max(timetable.at_sea[legs.first_call + leg] - legs.fastest[leg], 0)
        legs.share[leg] = given if is_given else legs.share[leg] / 2
    set_sea_times(arrays, flow, service, legs, legs.count)
    stamp(flow.packed, timetable, service, start * is_given)
    timetable.is_guess[service], timetable.premium_usd[service] = True, 0.0
    timetable.premium_co2_t[service] = 0.0
