"""A first timetable for an edited network, before its cargo is known.

An unchanged service keeps its times. A changed one keeps its speeds, and may be hurried on some legs without
making up for it on the others. That shows what cargo speed could win, and retime.py decides if it pays.
"""

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.compiled.random import RandomStream, below, uniform
from lsnd_core.costs.kernels import Fleet
from lsnd_core.model.constants import Floats
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.kernels.services import call_after, call_before, fleet_of, leg_cell
from lsnd_core.network.search.kernels.timetable import stamp
from lsnd_core.network.search.moves.edit import NEW, Edit
from lsnd_core.network.search.timing.legs import Legs, read_legs, set_port_times, share_cheaply

_PREMIUM_KEPT = 0.7  # A changed service is expected to need this share of its premium for uneven speeds.
_GRACE_H = 48  # at most, by which a changed service may miss a connection that retiming could yet make
_MOST_HASTE = 0.5
_HURRY_ALL, _HURRY_SOME = 0.2, 0.3  # how often a changed service is hurried


@kernel
def guess_timetable(
    arrays: NetworkArrays, fleets: list[Fleet], old: Flow, edit: Edit, new: Flow, legs: Legs, lifts: Floats
) -> None:
    packed, before, after = new.packed, old.timetable, new.timetable
    after.grace = int(_GRACE_H / arrays.clock.tick_h * max(1.4 * uniform(edit.rng) - 0.4, 0.0))
    for service in range(packed.services):
        parent, first = as_int(edit.parent[service]), as_int(packed.first[service])
        after.is_guess[service] = parent == NEW or packed.ships[service] != old.packed.ships[parent]
        after.haste[service] = before.haste[parent] if parent != NEW else 0.0
        if parent == NEW and arrays.clock.steady_speed and below(edit.rng, 3):
            after.haste[service] = _MOST_HASTE * uniform(edit.rng) ** 2
        if not after.is_guess[service]:
            for call in range(first, packed.first[service + 1]):
                source = edit.source[call]
                after.in_port[call], after.at_sea[call] = before.in_port[source], before.at_sea[source]
            after.premium_usd[service] = before.premium_usd[parent]
            after.premium_co2_t[service] = before.premium_co2_t[parent]
            stamp(packed, after, service, as_int(before.arrival[edit.source[first]]))
    for service in range(packed.services):
        if after.is_guess[service]:
            _guess_port_times(arrays, old, edit, new, service, lifts)
            fleet = fleet_of(arrays, fleets, packed, service)
            read_legs(arrays, fleet, new, service, legs)
            share_cheaply(arrays, fleet, legs)
            _keep_speeds(arrays, old, edit, new, service, legs)
            _hurry(edit, service, legs)
            set_sea_times(arrays, new, service, legs, below(edit.rng, 2 * legs.count))
            if arrays.clock.times_connections:
                _choose_start(arrays, old, edit, new, service, legs)


@kernel
def _guess_port_times(
    arrays: NetworkArrays, old: Flow, edit: Edit, new: Flow, service: int, lifts: Floats
) -> None:
    """An old call takes as long as it did, and a new one as long as its neighbour, unless cargo is cut."""
    teu, scale = 0.0, 1.0
    if arrays.hours_per_ride and new.packed.cargo_h[service]:
        allowed_h = new.room[new.packed.calls + service] * arrays.hours_per_ride
        scale = min(allowed_h / new.packed.cargo_h[service], 1.0)
    for call in range(new.packed.first[service], new.packed.first[service + 1]):
        if arrays.hours_per_ride and edit.source[call] != NEW:
            port = new.packed.port[call]
            stay_h = old.timetable.in_port[edit.source[call]] * arrays.clock.tick_h
            lift_h = arrays.hours_per_ride * arrays.lift_share[port]
            teu = max(stay_h - arrays.hours_per_call[port], 0.0) / lift_h if lift_h else teu
        lifts[call] = teu
    set_port_times(arrays, new, service, lifts, scale)


@kernel
def _keep_speeds(arrays: NetworkArrays, old: Flow, edit: Edit, new: Flow, service: int, legs: Legs) -> None:
    """Each leg takes the speed of an old leg that shared a call with it. A new leg is no slower than even."""
    before, premium_usd, premium_t = old.packed, 0.0, 0.0
    for leg in range(legs.count):
        call = legs.first_call + leg
        start, end = as_int(edit.source[call]), as_int(edit.source[call_after(new.packed, call)])
        if start == NEW and end == NEW:
            continue
        model = call_before(before, end) if start == NEW else start
        old_nm = arrays.nm[leg_cell(arrays, before, model)]
        ticks = old.timetable.at_sea[model] * (legs.open_nm[leg] + legs.eca_nm[leg] + 1) / (old_nm + 1)
        share = max(ticks - legs.fastest[leg], 0.0)
        is_same = start != NEW and call_after(before, start) == end
        legs.share[leg] = share if is_same else min(share, legs.share[leg])
        owner = as_int(before.service[model])
        calls = before.first[owner + 1] - before.first[owner]
        premium_usd += old.timetable.premium_usd[owner] / calls
        premium_t += old.timetable.premium_co2_t[owner] / calls
    kept = 0.0 if edit.keeps_calls else _PREMIUM_KEPT
    new.timetable.premium_usd[service] = kept * premium_usd
    new.timetable.premium_co2_t[service] = kept * premium_t


@kernel
def _hurry(edit: Edit, service: int, legs: Legs) -> None:
    """Speed up the legs that the move asks for, or some at random."""
    rng, first, count = edit.rng, 0, edit.hurried_legs
    if not count or edit.parent[service] != NEW:
        draw = uniform(rng)
        first = below(rng, legs.count)
        count = legs.count if draw < _HURRY_ALL else 1 + below(rng, legs.count)
        count *= draw < _HURRY_ALL + _HURRY_SOME
    kept = max(1 - 1.5 * uniform(rng) ** 2, 0.0)
    for leg in range(first, first + count):
        legs.share[leg % legs.count] *= kept


@kernel
def set_sea_times(arrays: NetworkArrays, flow: Flow, service: int, legs: Legs, waiting_leg: int) -> None:
    """From the legs' shares, scaled down if they exceed the spare ticks.

    With timed connections the lap must also be whole. `waiting_leg` takes up what is left, if there is such
    a leg, and otherwise all legs do.
    """
    shared = 1e-9
    for leg in range(legs.count):
        shared += legs.share[leg]
    if arrays.clock.times_connections and shared < legs.spare:
        for leg in range(legs.count):
            part = 1.0 * (leg == waiting_leg) if waiting_leg < legs.count else 1 / legs.count
            legs.share[leg] += part * (legs.spare - shared)
        shared = legs.spare
    scale, so_far, given = min(legs.spare / shared, 1.0), 0.0, 0
    for leg in range(legs.count):
        so_far += scale * legs.share[leg]
        flow.timetable.at_sea[legs.first_call + leg] = legs.fastest[leg] + int(so_far + 0.5) - given
        given = int(so_far + 0.5)
    stamp(flow.packed, flow.timetable, service, as_int(0))


@kernel
def _choose_start(arrays: NetworkArrays, old: Flow, edit: Edit, new: Flow, service: int, legs: Legs) -> None:
    """Keep one call's hour of the week, or move the service so that one connection is just made."""
    packed, timetable, clock = new.packed, new.timetable, arrays.clock
    call = legs.first_call + below(edit.rng, legs.count)
    other = _meeting(new, edit.rng, call)
    if edit.source[call] != NEW and below(edit.rng, 3):
        start = as_int(old.timetable.arrival[edit.source[call]] - timetable.arrival[call])
    elif other < 0:
        start = below(edit.rng, clock.week)
    elif below(edit.rng, 2):
        start = timetable.departure[other] - timetable.arrival[call] - clock.transfer
    else:
        start = timetable.arrival[other] + clock.transfer - timetable.departure[call]
    stamp(packed, timetable, service, start % clock.week)


@kernel
def _meeting(flow: Flow, rng: RandomStream, call: int) -> int:
    """A call at the same port by a service whose times are set, or −1."""
    packed, chosen, seen = flow.packed, -1, 0
    for other in range(packed.calls):
        if packed.port[other] == packed.port[call] and not flow.timetable.is_guess[packed.service[other]]:
            seen += 1
            chosen = chosen if below(rng, seen) else other
    return chosen
