"""A change to a network: proposals for up to two services, and the network that results."""

from typing import Annotated, Any

import numpy as np

from lsnd_core.compiled.jit import Flags, Indices, as_int, kernel
from lsnd_core.compiled.random import RandomStream, below, uniform
from lsnd_core.costs.kernels import Fleet
from lsnd_core.model.constants import HOURS_PER_WEEK, MAX_NETWORK_CALLS, MAX_NETWORK_PORTS, MAX_SERVICES
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.services import (
    PackedServices,
    call_ahead,
    calls_with,
    copy_service,
    fleet_of,
    length,
    vessel_at,
)
from lsnd_core.network.search.kernels.ships import assign_ships, measure, share_ships, spare_h
from lsnd_core.network.search.moves.passages import inherit_passages, switch_passage

# A call or a service that the old network lacks, and an old call that the new one lacks.
NEW: Any = np.int64(65_535)
_SHIPS_BY_COST = 0.1  # Where time matters, this share of moves also shares out ships as if it did not.
_LONGEST = 2 * MAX_NETWORK_CALLS + 16  # room for a move to overshoot before it is checked


class Proposal:
    """A service as a move would have it. With fewer than two calls it is dropped."""

    replaces: int  # a service's number, or NEW
    vessel: int
    lock: int
    predecessor: int  # as in PackedServices
    calls_kept: int
    more_ships: int  # than would keep its speed, where time matters
    calls: int
    port: Annotated[Indices, _LONGEST]
    source: Annotated[Indices, _LONGEST]  # the same call in the old network, or NEW


class Edit:
    rng: RandomStream
    proposals: int
    keeps_calls: bool  # whether the move changes only times, ships or passages
    switches_passage: bool  # of the proposal's first leg
    hurried_legs: int  # from the proposal's first call, or 0 to leave it to chance
    one: Proposal
    two: Proposal
    visits: Annotated[Flags, MAX_NETWORK_PORTS]
    is_continued: Annotated[Flags, MAX_SERVICES + 1]  # each of today's services
    run_ends: Annotated[Indices, MAX_NETWORK_CALLS]
    source: Annotated[Indices, MAX_NETWORK_CALLS]  # for each call of the new network
    heir: Annotated[Indices, MAX_NETWORK_CALLS]  # for each call of the old one
    parent: Annotated[Indices, MAX_SERVICES]  # for each new service, the old one that it copies, or NEW


@kernel
def begin(edit: Edit, packed: PackedServices, replaces: int, vessel: int) -> Proposal:
    """The next proposal, without calls."""
    proposal = edit.two if edit.proposals else edit.one
    edit.proposals += 1
    proposal.replaces, proposal.vessel, proposal.calls, proposal.more_ships = replaces, vessel, 0, 0
    proposal.lock = proposal.predecessor = proposal.calls_kept = 0
    if replaces != NEW:
        proposal.lock, proposal.predecessor = packed.lock[replaces], packed.predecessor[replaces]
        proposal.calls_kept = packed.calls_kept[replaces]
    return proposal


@kernel
def extend(proposal: Proposal, packed: PackedServices, call: int, count: int, direction: int) -> None:
    """Append `count` calls of an old service, from `call` on, going forwards (1) or backwards (−1)."""
    for offset in range(count):
        source = call_ahead(packed, call, direction * offset)
        proposal.port[proposal.calls], proposal.source[proposal.calls] = packed.port[source], source
        proposal.calls += 1


@kernel
def propose_without(edit: Edit, packed: PackedServices, call: int, skip: int) -> Proposal:
    """The service of `call` without `skip` calls from that one on, whose place is at the end."""
    proposal = begin(edit, packed, as_int(packed.service[call]), vessel_at(packed, call))
    extend(proposal, packed, call_ahead(packed, call, skip), calls_with(packed, call) - skip, as_int(1))
    return proposal


@kernel
def propose_copy(edit: Edit, packed: PackedServices, call: int) -> Proposal:
    return propose_without(edit, packed, call, as_int(0))


@kernel
def calls_at(proposal: Proposal, port: int) -> bool:
    found = False
    for call in range(proposal.calls):
        found |= proposal.port[call] == port
    return found


@kernel
def insert(proposal: Proposal, position: int, port: int, source: int) -> None:
    for call in range(proposal.calls, position, -1):
        proposal.port[call], proposal.source[call] = proposal.port[call - 1], proposal.source[call - 1]
    proposal.port[position], proposal.source[position] = port, source
    proposal.calls += 1


@kernel
def tidy(arrays: NetworkArrays, edit: Edit, proposal: Proposal) -> None:
    """Leave out calls that the class is too deep for, that repeat the last, or that are one too many."""
    kept = 0
    for call in range(proposal.calls):
        edit.visits[proposal.port[call]] = 0
    for call in range(proposal.calls):
        port = proposal.port[call]
        if arrays.fits[proposal.vessel, port] and edit.visits[port] < arrays.most_calls_per_port:
            if kept and proposal.port[kept - 1] == port:
                proposal.source[kept - 1] = min(proposal.source[kept - 1], proposal.source[call])
            else:
                proposal.port[kept], proposal.source[kept] = port, proposal.source[call]
                edit.visits[port] += 1
                kept += 1
    kept -= kept > 1 and proposal.port[kept - 1] == proposal.port[0]
    proposal.calls = kept if kept > 1 else 0


@kernel
def _unchanged(old: PackedServices, proposal: Proposal) -> bool:
    if proposal.replaces == NEW:
        return proposal.calls == 0
    first, calls = as_int(old.first[proposal.replaces]), length(old, proposal.replaces)
    if proposal.calls != calls or proposal.vessel != old.vessel[proposal.replaces]:
        return False
    for turn in range(calls):
        same = 0
        while same < calls and proposal.port[same] == old.port[first + (turn + same) % calls]:
            same += 1
        if same == calls:
            return True
    return False


@kernel
def compose(
    arrays: NetworkArrays, fleets: list[Fleet], old: PackedServices, edit: Edit, new: PackedServices
) -> bool:
    """Lay out the edited network and share out its ships. False if nothing changes, or a rule breaks."""
    services, calls, same = old.services, old.calls, edit.proposals > 0
    for number in range(edit.proposals):
        proposal = edit.two if number else edit.one
        proposed = proposal.calls
        tidy(arrays, edit, proposal)
        if proposal.lock and proposal.calls != proposed:
            return False
        same &= _unchanged(old, proposal)
        services += (proposal.calls > 0) - (proposal.replaces != NEW)
        calls += proposal.calls - (0 if proposal.replaces == NEW else length(old, proposal.replaces))
    # With handling time, the same service may try another number of ships.
    if same and not edit.keeps_calls and (not arrays.hours_per_ride or below(edit.rng, 8)):
        return False
    if not arrays.fewest_services <= services <= arrays.most_services:
        return False
    if services > MAX_SERVICES or calls > MAX_NETWORK_CALLS:
        return False
    new.services = new.calls = 0
    for service in range(old.services):
        is_first = edit.proposals > 0 and service == edit.one.replaces
        if not is_first and (edit.proposals < 2 or service != edit.two.replaces):
            _keep(old, service, edit, new)
    for number in range(edit.proposals):
        proposal = edit.two if number else edit.one
        if proposal.calls and not _launch(arrays, fleets, old, proposal, edit, new):
            return False
    by_cost = not arrays.is_timed or (not edit.keeps_calls and uniform(edit.rng) < _SHIPS_BY_COST)
    for number in range(edit.proposals):
        proposal = edit.two if number else edit.one
        before = proposal.vessel if proposal.replaces == NEW else as_int(old.vessel[proposal.replaces])
        if not share_ships(arrays, fleets, new, proposal.vessel, by_cost):
            return False
        if before != proposal.vessel and not share_ships(arrays, fleets, new, before, by_cost):
            return False
    return True


@kernel
def _keep(old: PackedServices, service: int, edit: Edit, new: PackedServices) -> None:
    number, at = new.services, new.calls
    copy_service(old, service, new, number)
    for call in range(old.first[service], old.first[service + 1]):
        new.port[at], new.service[at], edit.source[at] = old.port[call], number, call
        new.rank[at] = old.rank[call]
        at += 1
    edit.parent[number], new.first[number + 1], new.calls, new.services = service, at, at, number + 1


@kernel
def _launch(
    arrays: NetworkArrays,
    fleets: list[Fleet],
    old: PackedServices,
    proposal: Proposal,
    edit: Edit,
    new: PackedServices,
) -> bool:
    number, at = new.services, new.calls
    for call in range(proposal.calls):
        new.port[at], new.service[at], edit.source[at] = proposal.port[call], number, proposal.source[call]
        at += 1
    edit.parent[number], new.first[number + 1], new.calls, new.services = NEW, at, at, number + 1
    new.vessel[number], new.lock[number] = proposal.vessel, proposal.lock
    new.ships[number] = 1 if proposal.replaces == NEW else old.ships[proposal.replaces]
    new.predecessor[number], new.calls_kept[number] = proposal.predecessor, proposal.calls_kept
    new.cargo_h[number] = 0.0
    if arrays.ranks > 1:
        inherit_passages(arrays, old, edit.source, new, edit.rng)
    if edit.switches_passage:
        switch_passage(arrays, new, edit.rng)
    if not measure(arrays, new, number):
        return False
    if arrays.is_timed:
        new.ships[number] = _ships_for_speed(arrays, fleets, old, proposal, edit, new)
    if not assign_ships(arrays, fleets, new, number):
        return False
    # Expect as much cargo as before, if there is time.
    if arrays.hours_per_ride and proposal.replaces != NEW:
        ships = float(new.ships[number])
        most_h = spare_h(arrays, fleet_of(arrays, fleets, new, number), new, number, ships)
        new.cargo_h[number] = max(min(old.cargo_h[proposal.replaces], most_h), 0.0)
        return assign_ships(arrays, fleets, new, number)
    return True


@kernel
def _ships_for_speed(
    arrays: NetworkArrays,
    fleets: list[Fleet],
    old: PackedServices,
    proposal: Proposal,
    edit: Edit,
    new: PackedServices,
) -> int:
    """About as many ships as let the newest service sail at the speed of the one that it replaces."""
    number, before = new.services - 1, proposal.replaces
    zone, nm = fleet_of(arrays, fleets, new, number).open_sea, new.open_nm[number] + new.eca_nm[number]
    if before == NEW:
        kn = zone.min_kn + uniform(edit.rng) * uniform(edit.rng) * (zone.max_kn - zone.min_kn)
        hours = nm / kn + new.calls_h[number] + arrays.buffer_h
        return int(hours / HOURS_PER_WEEK * (1 + (arrays.hours_per_ride > 0) * uniform(edit.rng)) + 0.5)
    old_nm, old_h = old.open_nm[before] + old.eca_nm[before], HOURS_PER_WEEK * old.ships[before]
    old_port_h = old.calls_h[before] + old.cargo_h[before]
    port_h = new.calls_h[number] + old.cargo_h[before] * proposal.calls / length(old, before)
    kn = max(old_nm / max(old_h - old_port_h - arrays.buffer_h, 1e-9), zone.min_kn)
    hours = old_h + (nm - old_nm) / kn + port_h - old_port_h
    chance = 0.5 if edit.keeps_calls and not edit.switches_passage else 1.2 * uniform(edit.rng) - 0.1
    return max(int(hours / HOURS_PER_WEEK + chance) + proposal.more_ships, 1)
