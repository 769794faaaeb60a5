"""A change to a network: new drafts of up to two services, and the network that results."""

from typing import Annotated, Any

import numpy as np

from lsnd_core.compiled.jit import Flags, Indices, kernel, whole
from lsnd_core.compiled.random import Dice, below
from lsnd_core.costs.kernels import Fleet
from lsnd_core.model.problem import MAX_NETWORK_CALLS, MAX_NETWORK_PORTS, MAX_SERVICES
from lsnd_core.network.search.kernels.arrays import Market
from lsnd_core.network.search.kernels.services import (
    Lines,
    call_ahead,
    calls_with,
    copy_service,
    fleet_of,
    length,
    man,
    measure,
    share_ships,
    spare_h,
    vessel_at,
)

# A call or a service that the old network lacks, and an old call that the new one lacks.
NEW: Any = np.int64(65_535)
_LONGEST = 4 * MAX_NETWORK_PORTS + 16  # room for a move to overshoot before it is checked


class Draft:
    """A service as a move would have it. With fewer than two calls it is dropped."""

    replaces: int  # a service's number, or NEW
    vessel: int
    terms: int
    calls: int
    port: Annotated[Indices, _LONGEST]
    source: Annotated[Indices, _LONGEST]  # the same call in the old network, or NEW


class Edit:
    dice: Dice
    drafts: int
    one: Draft
    two: Draft
    visits: Annotated[Flags, MAX_NETWORK_PORTS]
    source: Annotated[Indices, MAX_NETWORK_CALLS]  # for each call of the new network
    heir: Annotated[Indices, MAX_NETWORK_CALLS]  # for each call of the old one
    parent: Annotated[Indices, MAX_SERVICES]  # for each new service, the old one that it copies, or NEW


@kernel
def begin(edit: Edit, lines: Lines, replaces: int, vessel: int) -> Draft:
    """The next draft, without calls."""
    draft = edit.two if edit.drafts else edit.one
    edit.drafts += 1
    draft.replaces, draft.vessel, draft.calls = replaces, vessel, 0
    draft.terms = 0 if replaces == NEW else lines.terms[replaces]
    return draft


@kernel
def extend(draft: Draft, lines: Lines, call: int, count: int, direction: int) -> None:
    """Append `count` calls of an old service, from `call` on, going forwards (1) or backwards (−1)."""
    for offset in range(count):
        source = call_ahead(lines, call, direction * offset)
        draft.port[draft.calls], draft.source[draft.calls] = lines.port[source], source
        draft.calls += 1


@kernel
def redraft(edit: Edit, lines: Lines, call: int, skip: int) -> Draft:
    """The service of `call` without `skip` calls from that one on, whose place is at the draft's end."""
    draft = begin(edit, lines, whole(lines.service[call]), vessel_at(lines, call))
    extend(draft, lines, call_ahead(lines, call, skip), calls_with(lines, call) - skip, whole(1))
    return draft


@kernel
def whole_draft(edit: Edit, lines: Lines, call: int) -> Draft:
    return redraft(edit, lines, call, whole(0))


@kernel
def calls_at(draft: Draft, port: int) -> bool:
    found = False
    for call in range(draft.calls):
        found |= draft.port[call] == port
    return found


@kernel
def insert(draft: Draft, position: int, port: int, source: int) -> None:
    for call in range(draft.calls, position, -1):
        draft.port[call], draft.source[call] = draft.port[call - 1], draft.source[call - 1]
    draft.port[position], draft.source[position] = port, source
    draft.calls += 1


@kernel
def _tidy(market: Market, edit: Edit, draft: Draft) -> None:
    """Leave out calls that the class is too deep for, that repeat the last, or that are a port's third."""
    kept = 0
    for call in range(draft.calls):
        edit.visits[draft.port[call]] = 0
    for call in range(draft.calls):
        port = draft.port[call]
        if market.fits[draft.vessel, port] and edit.visits[port] < 2:
            if kept and draft.port[kept - 1] == port:
                draft.source[kept - 1] = min(draft.source[kept - 1], draft.source[call])
            else:
                draft.port[kept], draft.source[kept] = port, draft.source[call]
                edit.visits[port] += 1
                kept += 1
    kept -= kept > 1 and draft.port[kept - 1] == draft.port[0]
    draft.calls = kept if kept > 1 else 0


@kernel
def _unchanged(old: Lines, draft: Draft) -> bool:
    if draft.replaces == NEW:
        return draft.calls == 0
    first, calls = whole(old.first[draft.replaces]), length(old, draft.replaces)
    if draft.calls != calls or draft.vessel != old.vessel[draft.replaces]:
        return False
    for turn in range(calls):
        same = 0
        while same < calls and draft.port[same] == old.port[first + (turn + same) % calls]:
            same += 1
        if same == calls:
            return True
    return False


@kernel
def compose(market: Market, fleets: list[Fleet], old: Lines, edit: Edit, new: Lines) -> bool:
    """Lay out the edited network and share out its ships. False if drafts change nothing, or break a rule."""
    services, calls, same = old.services, old.calls, edit.drafts > 0
    for number in range(edit.drafts):
        draft = edit.two if number else edit.one
        drafted = draft.calls
        _tidy(market, edit, draft)
        if draft.terms and draft.calls != drafted:
            return False
        same &= _unchanged(old, draft)
        services += (draft.calls > 0) - (draft.replaces != NEW)
        calls += draft.calls - (0 if draft.replaces == NEW else length(old, draft.replaces))
    # With handling time, the same service may try another number of ships.
    if (
        same and (not market.hours_per_ride or below(edit.dice, 8))
    ) or not market.fewest_services <= services <= market.most_services:
        return False
    if services > MAX_SERVICES or calls > MAX_NETWORK_CALLS:
        return False
    new.services = new.calls = 0
    for service in range(old.services):
        is_first = edit.drafts > 0 and service == edit.one.replaces
        if not is_first and (edit.drafts < 2 or service != edit.two.replaces):
            _keep(old, service, edit, new)
    for number in range(edit.drafts):
        draft = edit.two if number else edit.one
        if draft.calls and not _launch(market, fleets, old, draft, edit, new):
            return False
    for number in range(edit.drafts):
        draft = edit.two if number else edit.one
        before = draft.vessel if draft.replaces == NEW else whole(old.vessel[draft.replaces])
        if not share_ships(market, fleets, new, draft.vessel):
            return False
        if before != draft.vessel and not share_ships(market, fleets, new, before):
            return False
    return True


@kernel
def _keep(old: Lines, service: int, edit: Edit, new: Lines) -> None:
    number, at = new.services, new.calls
    copy_service(old, service, new, number)
    for call in range(old.first[service], old.first[service + 1]):
        new.port[at], new.service[at], edit.source[at] = old.port[call], number, call
        at += 1
    edit.parent[number], new.first[number + 1], new.calls, new.services = service, at, at, number + 1


@kernel
def _launch(market: Market, fleets: list[Fleet], old: Lines, draft: Draft, edit: Edit, new: Lines) -> bool:
    number, at = new.services, new.calls
    for call in range(draft.calls):
        new.port[at], new.service[at], edit.source[at] = draft.port[call], number, draft.source[call]
        at += 1
    edit.parent[number], new.first[number + 1], new.calls, new.services = NEW, at, at, number + 1
    new.vessel[number], new.terms[number] = draft.vessel, draft.terms
    new.ships[number] = 1 if draft.replaces == NEW else old.ships[draft.replaces]
    new.cargo_h[number] = 0.0
    if not (measure(market, new, number) and man(market, fleets, new, number)):
        return False
    if market.hours_per_ride and draft.replaces != NEW:  # Expect as much cargo as before, if there is time.
        ships = float(new.ships[number])
        most_h = spare_h(market, fleet_of(market, fleets, new, number), new, number, ships)
        new.cargo_h[number] = max(min(old.cargo_h[draft.replaces], most_h), 0.0)
        return man(market, fleets, new, number)
    return True
