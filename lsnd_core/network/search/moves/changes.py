"""Keeping a move within max_changes. One that would pass the limit takes back an earlier change.

A service continues one of today's, and keeps the most of its calls that it makes in the same order. The
count of changes is exact for that pairing, and so never too low.
"""

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.compiled.random import below
from lsnd_core.network.search.kernels.arrays import NetworkArrays, Today
from lsnd_core.network.search.kernels.services import PackedServices, length
from lsnd_core.network.search.kernels.ships import excess_changes
from lsnd_core.network.search.moves.edit import NEW, Edit, Proposal, insert, propose_copy, tidy

_MOST_TAKEN_BACK = 4


@kernel
def keep_within_changes(arrays: NetworkArrays, old: PackedServices, edit: Edit) -> bool:
    """False if the edit would still take the network further over the limit."""
    excess = _recount(arrays, old, edit)
    if 0 < excess <= _MOST_TAKEN_BACK:
        proposal = _pick_changed(arrays.today, old, edit)
        for _ in range(excess if proposal.calls and not proposal.lock else 0):
            _take_back(arrays.today, edit, proposal)
        excess = _recount(arrays, old, edit)
    return excess <= excess_changes(arrays, old)


@kernel
def _recount(arrays: NetworkArrays, old: PackedServices, edit: Edit) -> int:
    """Give each proposal its predecessor, and return by how much the edited network passes the limit."""
    today, changes = arrays.today, arrays.today.calls
    for number in range(today.services + 1):
        edit.is_continued[number] = False
    for service in range(old.services):
        edit.is_continued[old.predecessor[service]] = True
        changes += length(old, service) - 2 * as_int(old.calls_kept[service])
    for number in range(edit.proposals):
        proposal = edit.two if number else edit.one
        if not proposal.lock:
            tidy(arrays, edit, proposal)
        if proposal.replaces != NEW:
            changes -= length(old, proposal.replaces) - 2 * as_int(old.calls_kept[proposal.replaces])
        edit.is_continued[proposal.predecessor] = proposal.calls > 0
    for number in range(edit.proposals):
        proposal = edit.two if number else edit.one
        if proposal.calls:
            _pair(today, edit, proposal)
            changes += proposal.calls - 2 * proposal.calls_kept
    return changes - today.most_changes


@kernel
def _pair(today: Today, edit: Edit, proposal: Proposal) -> None:
    """With its own predecessor, unless one that no other service continues has more in common."""
    edit.is_continued[proposal.predecessor] = False
    proposal.calls_kept = _calls_kept(today, edit, proposal, proposal.predecessor)
    for other in range(1, today.services + 1):
        if not edit.is_continued[other] and other != proposal.predecessor:
            kept = _calls_kept(today, edit, proposal, other)
            if kept > proposal.calls_kept:
                proposal.predecessor, proposal.calls_kept = other, kept
    edit.is_continued[proposal.predecessor] = True


@kernel
def _length(today: Today, number: int) -> int:
    return as_int(today.first[number]) - as_int(today.first[number - 1]) if number else 0


@kernel
def _calls_kept(today: Today, edit: Edit, proposal: Proposal, number: int) -> int:
    """For each turn of the proposal, the longest rising run of today's calls at its ports."""
    most, ends = 0, edit.run_ends  # [k]: the earliest call at which a run of k + 1 ends
    for turn in range(proposal.calls if number else 0):
        if most == min(proposal.calls, _length(today, number)):
            break
        longest = 0
        for step in range(proposal.calls if today.last_call[number - 1, proposal.port[turn]] else 0):
            call = today.last_call[number - 1, proposal.port[(turn + step) % proposal.calls]]
            while call:
                place = longest
                while place and ends[place - 1] >= call:
                    place -= 1
                ends[place], longest, call = call, max(longest, place + 1), today.earlier_call[call]
        most = max(most, longest)
    return most


@kernel
def _pick_changed(today: Today, old: PackedServices, edit: Edit) -> Proposal:
    """A service in proportion to its changes so far, as far as the edit has room for it."""
    if edit.proposals == 2:
        return edit.two if below(edit.rng, 2) else edit.one
    picked, seen = edit.one.replaces, 0
    for service in range(old.services):
        own = length(old, service) + _length(today, as_int(old.predecessor[service]))
        own -= 2 * as_int(old.calls_kept[service])
        seen += own
        if own and below(edit.rng, seen) < own:
            picked = service
    return edit.one if picked == edit.one.replaces else propose_copy(edit, old, as_int(old.first[picked]))


@kernel
def _take_back(today: Today, edit: Edit, proposal: Proposal) -> None:
    added = proposal.calls - proposal.calls_kept
    dropped = _length(today, proposal.predecessor) - proposal.calls_kept
    if added + dropped and below(edit.rng, added + dropped) < added:
        _drop_added_call(today, edit, proposal)
    elif dropped:
        _restore_call(today, edit, proposal)


@kernel
def _drop_added_call(today: Today, edit: Edit, proposal: Proposal) -> None:
    """But not one that this move adds."""
    start = below(edit.rng, proposal.calls)
    for step in range(proposal.calls):
        at = (start + step) % proposal.calls
        port, source = as_int(proposal.port[at]), as_int(proposal.source[at])
        if source != NEW:
            _remove(proposal, at)
            if _calls_kept(today, edit, proposal, proposal.predecessor) == proposal.calls_kept:
                return
            insert(proposal, at, port, source)


@kernel
def _restore_call(today: Today, edit: Edit, proposal: Proposal) -> None:
    """Right after the call that it follows today."""
    first, calls = as_int(today.first[proposal.predecessor - 1]), _length(today, proposal.predecessor)
    start = below(edit.rng, calls)
    for step in range(start, start + calls):
        before, port = today.port[first + step % calls], as_int(today.port[first + (step + 1) % calls])
        for at in range(proposal.calls):
            if proposal.port[at] == before and proposal.port[(at + 1) % proposal.calls] != port:
                insert(proposal, at + 1, port, NEW)
                if _calls_kept(today, edit, proposal, proposal.predecessor) > proposal.calls_kept:
                    proposal.calls_kept += 1
                    return
                _remove(proposal, at + 1)


@kernel
def _remove(proposal: Proposal, position: int) -> None:
    proposal.calls -= 1
    for call in range(position, proposal.calls):
        proposal.port[call], proposal.source[call] = proposal.port[call + 1], proposal.source[call + 1]
