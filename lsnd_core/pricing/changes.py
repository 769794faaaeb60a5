"""How far a network is from today's: the calls added plus the calls dropped, counted the shortest way."""

import math
from collections.abc import Sequence
from functools import lru_cache

from lsnd_core.model.design import Rotation


def count_changes(today: Sequence[Rotation], rotations: Sequence[Rotation]) -> int:
    """A moved call is two changes, and a new or dropped service counts all its calls."""
    successions = zip(predecessors(today, rotations), rotations, strict=True)
    kept = sum(calls_kept(today[old], new) for old, new in successions if old is not None)
    return sum(map(len, today)) + sum(map(len, rotations)) - 2 * kept


@lru_cache(1 << 16)
def calls_kept(old: Rotation, new: Rotation) -> int:
    """The most calls that two cycles make in the same order: their longest common subsequence.

    Each turn of `new` is matched by Crochemore's bit-vector method, in which a cleared bit is a call kept.
    """
    calls_at = dict.fromkeys(new, 0)
    for call, port in enumerate(old):
        calls_at[port] = calls_at.get(port, 0) | 1 << call
    shared, every, most = [calls_at[port] for port in new if calls_at[port]], (1 << len(old)) - 1, 0
    for turn in range(len(shared)):
        unmatched = every
        for calls in shared[turn:] + shared[:turn]:
            unmatched = (unmatched + (unmatched & calls) | unmatched & ~calls) & every
        most = max(most, len(old) - unmatched.bit_count())
    return most


def predecessors(today: Sequence[Rotation], rotations: Sequence[Rotation]) -> list[int | None]:
    """For each rotation, the service of today's that it continues, so that most calls are kept in all."""
    kept = [[calls_kept(old, new) for old in today] + [0] * len(rotations) for new in rotations]
    return [old if own[old] else None for old, own in zip(_best_assignment(kept), kept, strict=True)]


def _best_assignment(gains: list[list[int]]) -> list[int]:
    """A column of its own for each row, for the greatest sum. Each joins by the cheapest chain of swaps."""
    column_of: list[int] = []
    for row, own in enumerate(gains):
        loss, taker, waiting = [-gain for gain in own], [row] * len(own), set(column_of)
        row_of = {column: holder for holder, column in enumerate(column_of)}
        while waiting:
            holder = row_of[held := min(waiting, key=loss.__getitem__)]
            waiting.remove(held)
            for column, gain in enumerate(gains[holder]):
                if (through := loss[held] + gains[holder][held] - gain) < loss[column]:
                    loss[column], taker[column] = through, holder
                    waiting.update([column] if column in row_of else [])
        column = min(range(len(own)), key=lambda each: math.inf if each in row_of else loss[each])
        while (holder := taker[column]) != row:
            column_of[holder], column = column, column_of[holder]
        column_of.append(column)
    return column_of
