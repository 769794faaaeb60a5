"""One service's legs: how quickly each can be sailed, and what its share of the spare time saves."""

from typing import Annotated

import numpy as np

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.costs.kernels import Fleet, Voyage, pace_for, sail
from lsnd_core.costs.regional import (
    ECA,
    OPEN_SEA,
    Roots,
    charged_usd,
    charged_voyage,
    co2_t,
    excess_co2_t,
    leg_halves,
)
from lsnd_core.model.constants import MAX_NETWORK_CALLS, Floats
from lsnd_core.network.search.kernels.arrays import NetworkArrays, Ticks
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.kernels.services import leg_cell, length
from lsnd_core.network.search.kernels.ships import roots_of

_BISECTIONS = 14
_EXCESS_USD_PER_T = 5_000  # for CO2 over a service's limit; the exact solver slows such a service down


class Legs:
    """Numbered from 0 within the service."""

    count: int
    first_call: int
    spare: int  # the ticks that top speed leaves to share out
    even_pace: float  # that of the cheapest speeds
    even_usd: float  # their bill
    top_pace: float  # infinite, unless all legs have one speed
    open_nm: Annotated[Floats, MAX_NETWORK_CALLS]
    eca_nm: Annotated[Floats, MAX_NETWORK_CALLS]
    open_root: Annotated[Floats, MAX_NETWORK_CALLS]
    eca_root: Annotated[Floats, MAX_NETWORK_CALLS]
    buffer_h: Annotated[Floats, MAX_NETWORK_CALLS]
    fastest: Annotated[Ticks, MAX_NETWORK_CALLS]
    late_usd_per_h: Annotated[Floats, MAX_NETWORK_CALLS]  # what the late cargo aboard pays
    share: Annotated[Floats, MAX_NETWORK_CALLS]  # of the spare ticks


@kernel
def _voyage(fleet: Fleet, legs: Legs, leg: int) -> Voyage:
    return charged_voyage(fleet, legs.open_nm[leg], legs.eca_nm[leg], _roots(legs, leg))


@kernel
def _roots(legs: Legs, leg: int) -> Roots:
    return Roots(legs.open_root[leg], legs.eca_root[leg])


@kernel
def _ticks(arrays: NetworkArrays, before_h: float, hours: float) -> int:
    """Rounded up, so that no path seems quicker than it is.

    Where cargo takes time, a little less cargo makes up for a tick, so the running total is rounded instead.
    """
    tick_h = arrays.clock.tick_h
    if arrays.hours_per_ride:
        return int((before_h + hours) / tick_h + 0.5) - int(before_h / tick_h + 0.5)
    return int(np.ceil(hours / tick_h - 1e-9))


@kernel
def set_port_times(arrays: NetworkArrays, flow: Flow, service: int, lifted_teu: Floats, scale: float) -> None:
    """From the TEU lifted at each call."""
    before_h = 0.0
    for call in range(flow.packed.first[service], flow.packed.first[service + 1]):
        port = flow.packed.port[call]
        hours = scale * lifted_teu[call] * arrays.hours_per_ride * arrays.lift_share[port]
        hours += arrays.hours_per_call[port]
        flow.timetable.in_port[call] = _ticks(arrays, before_h, hours)
        before_h += hours


@kernel
def read_legs(arrays: NetworkArrays, fleet: Fleet, flow: Flow, service: int, legs: Legs) -> None:
    """For a service whose times in port are set."""
    packed, clock, roots = flow.packed, arrays.clock, roots_of(flow.packed, service)
    legs.count, legs.first_call = length(packed, service), packed.first[service]
    legs.spare, nm = packed.ships[service] * clock.week, packed.open_nm[service] + packed.eca_nm[service]
    for leg in range(legs.count):
        call = legs.first_call + leg
        at = leg_cell(arrays, packed, call)
        legs.open_nm[leg], legs.eca_nm[leg] = max(arrays.nm[at] - arrays.eca_nm[at], 0.0), arrays.eca_nm[at]
        legs.buffer_h[leg], legs.late_usd_per_h[leg] = arrays.buffer_h * arrays.nm[at] / max(nm, 1e-9), 0.0
        legs.spare -= flow.timetable.in_port[call]
        legs.open_root[leg], legs.eca_root[leg] = roots
        if arrays.charges.apply and not clock.steady_speed:
            halves = leg_halves(
                arrays.charges, packed.port, legs.first_call, legs.first_call + legs.count, call
            )
            root = arrays.charges.root[packed.vessel[service], halves]
            legs.open_root[leg], legs.eca_root[leg] = root[OPEN_SEA], root[ECA]
    round_trip = charged_voyage(fleet, packed.open_nm[service], packed.eca_nm[service], roots)
    legs.even_pace = pace_for(fleet, round_trip, legs.spare * clock.tick_h - arrays.buffer_h)
    even = sail(fleet, round_trip, legs.even_pace)
    legs.even_usd, before_h = (
        charged_usd(fleet, round_trip, even, roots) - fleet.idle_usd_per_h * even.hours,
        0.0,
    )
    steady_pace = even.open_kn / round_trip.open_kn_per_pace * (1 + flow.timetable.haste[service])
    legs.top_pace = steady_pace if clock.steady_speed else np.inf
    for leg in range(legs.count):
        hours = sail(fleet, _voyage(fleet, legs, leg), legs.top_pace).hours + legs.buffer_h[leg]
        legs.fastest[leg] = max(_ticks(arrays, before_h, hours), 1)
        legs.spare -= legs.fastest[leg]
        before_h += hours
    legs.spare = max(legs.spare, 0)  # Rounding may make the lap a little too long, which flatters no path.


@kernel
def share_cheaply(arrays: NetworkArrays, fleet: Fleet, legs: Legs) -> None:
    """Share out the spare ticks for the least fuel and lateness. Waiting falls where lateness costs least."""
    lowest_usd, highest_usd = np.inf, 0.0
    for leg in range(legs.count):
        lowest_usd = min(lowest_usd, legs.late_usd_per_h[leg])
        highest_usd = max(highest_usd, legs.late_usd_per_h[leg])
    low, high = max(legs.even_pace**3 - highest_usd, -lowest_usd), legs.even_pace**3 - lowest_usd
    for _ in range(_BISECTIONS if high > low else 0):
        middle = (low + high) / 2
        low, high = (middle, high) if _share_at(arrays, fleet, legs, middle) > legs.spare else (low, middle)
    shared, quiet_legs = _share_at(arrays, fleet, legs, high), 0
    for leg in range(legs.count):
        quiet_legs += legs.late_usd_per_h[leg] == lowest_usd
    for leg in range(legs.count):
        if shared > legs.spare:
            legs.share[leg] *= legs.spare / shared
        elif legs.late_usd_per_h[leg] == lowest_usd:
            legs.share[leg] += (legs.spare - shared) / quiet_legs


@kernel
def _share_at(arrays: NetworkArrays, fleet: Fleet, legs: Legs, usd_per_h: float) -> float:
    """Give each leg the ticks that it takes where a ship's hour has this price, and return their sum."""
    shared = 0.0
    for leg in range(legs.count):
        pace = np.cbrt(max(usd_per_h + legs.late_usd_per_h[leg], 0.0))
        hours = sail(fleet, _voyage(fleet, legs, leg), pace).hours + legs.buffer_h[leg]
        legs.share[leg] = max(hours / arrays.clock.tick_h - legs.fastest[leg], 0.0)
        shared += legs.share[leg]
    return shared


@kernel
def set_premium(arrays: NetworkArrays, fleet: Fleet, flow: Flow, service: int, legs: Legs) -> None:
    """What the timetable's hours at sea cost and emit, over even speeds."""
    packed, vessel = flow.packed, as_int(flow.packed.vessel[service])
    usd, tonnes, tick_h = -legs.even_usd, 0.0, arrays.clock.tick_h
    for leg in range(legs.count):
        call, voyage = legs.first_call + leg, _voyage(fleet, legs, leg)
        hours = flow.timetable.at_sea[call] * tick_h
        pace = (
            legs.top_pace
            if arrays.clock.steady_speed
            else pace_for(fleet, voyage, hours - legs.buffer_h[leg])
        )
        sailing = sail(fleet, voyage, pace)
        usd += charged_usd(fleet, voyage, sailing, _roots(legs, leg)) - fleet.idle_usd_per_h * sailing.hours
        hours += flow.timetable.in_port[call] * tick_h
        tonnes += co2_t(arrays.charges, vessel, voyage, sailing, hours)
    excess_t = excess_co2_t(arrays.charges, vessel, packed.open_nm[service] + packed.eca_nm[service], tonnes)
    flow.timetable.premium_usd[service] = max(usd, 0.0) + _EXCESS_USD_PER_T * excess_t
    flow.timetable.premium_co2_t[service] = max(tonnes - packed.co2_t[service], 0.0) * (usd > 0)
