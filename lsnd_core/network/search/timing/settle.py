"""From a flow on guessed times to one on a timetable that the ships can keep."""

import numpy as np

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.costs.kernels import Fleet
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import FIRST_COLUMN, Flow
from lsnd_core.network.search.kernels.inherit import recount_cargo
from lsnd_core.network.search.kernels.services import fleet_of
from lsnd_core.network.search.kernels.ships import spare_h
from lsnd_core.network.search.kernels.timetable import stamp
from lsnd_core.network.search.timing.legs import set_port_times
from lsnd_core.network.search.timing.retime import Retimer, retime


@kernel
def settle_timetable(
    arrays: NetworkArrays, fleets: list[Fleet], flow: Flow, retimer: Retimer, thrift: float
) -> float:
    """Retime the services whose times were guessed, and return the margin that the cargo loses by it.

    Where handling takes time, any change of cargo changes the stays in port, so all services are retimed.
    """
    packed, timetable = flow.packed, flow.timetable
    if arrays.hours_per_ride:
        _fit_port_times(arrays, fleets, flow, retimer)
    for service in range(packed.services):
        if timetable.is_guess[service] or arrays.hours_per_ride:
            fleet = fleet_of(arrays, fleets, packed, service)
            retime(arrays, fleet, flow, service, retimer, thrift * timetable.is_guess[service])
    return recount_cargo(arrays, flow)


@kernel
def _fit_port_times(arrays: NetworkArrays, fleets: list[Fleet], flow: Flow, retimer: Retimer) -> None:
    """The flow may overfill a service's time a little, so its stays are scaled to what the ships allow."""
    packed, lifted_teu = flow.packed, retimer.lifted_teu
    for call in range(packed.calls):
        lifted_teu[call] = 0.0
    for path in range(arrays.lots + flow.extras):
        for column in range(FIRST_COLUMN, flow.calls[path, 0]):
            lifted_teu[flow.calls[path, column]] += flow.teu[path]
    for service in range(packed.services):
        fleet, ships = fleet_of(arrays, fleets, packed, service), float(packed.ships[service])
        cargo_h = flow.load[packed.calls + service] * arrays.hours_per_ride
        scale = np.minimum(max(spare_h(arrays, fleet, packed, service, ships), 0.0) / max(cargo_h, 1e-9), 1.0)
        set_port_times(arrays, flow, service, lifted_teu, scale)
        stamp(packed, flow.timetable, service, as_int(flow.timetable.arrival[packed.first[service]]))
