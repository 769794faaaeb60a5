"""The order in which a rotation passes through a few large regions.

An itinerary is a cycle of stays. In each stay the ship makes one call or more, all within one region. The
first itinerary has one stay, anywhere; finer ones say, for instance, America, Asia, America, Asia.
"""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from lsnd_core.bounds.service.regions import Region, halves
from lsnd_core.model.problem import Problem

Itinerary = tuple[Region, ...]

_MOST_STAYS_TO_SPLIT = 2
_OCEAN = 2.0  # how much longer legs between two sides must be than legs within them
_MOST_CHOICES = 3400
_MOST_LEGS = 520  # A finer itinerary's relaxation is too slow to pay beyond this.


class Split(NamedTuple):
    """The stay that is next to be told more finely, and its two sides, smaller first."""

    stay: int
    sides: tuple[Region, Region]


def next_split(problem: Problem, itinerary: Itinerary) -> Split | None:
    stay = max(range(len(itinerary)), key=lambda stay: len(itinerary[stay]))
    sides = halves(problem, itinerary[stay]) if len(itinerary) <= _MOST_STAYS_TO_SPLIT else None
    if sides is None or (len(itinerary) == 1 and not _an_ocean_apart(problem, *sides)):
        return None
    return Split(stay, sides)


def finer(itinerary: Itinerary, split: Split, counts: list[int]) -> list[Itinerary] | None:
    """Itineraries that allow every rotation that leaves each side so often. None if they are too large."""
    stay, sides = split
    if len(itinerary) > 1:
        orders = [tuple(sides[(first + turn) % 2] for turn in range(sum(counts))) for first in (0, 1)]
        orders = [order for order in orders if [order.count(side) for side in sides] == counts]
    elif counts[0] > 0:
        orders = _alternations(*sides, times=counts[0])
    else:  # A ship that never leaves a side may be in either.
        orders = [(side,) for side in sides if len(side) > 1]
    found = [itinerary[:stay] + order + itinerary[stay + 1 :] for order in orders]
    most = max(_MOST_LEGS, _legs(itinerary))
    return found if all(_legs(each) <= most for each in found) else None


def _alternations(small: Region, large: Region, times: int) -> list[Itinerary]:
    """Itineraries that between them allow every way to alternate so often between two regions.

    A port is in at most two stays. Where the choices of two for the small region's ports are few, each
    gets an itinerary, since a relaxation would spread every port thinly over all the stays.
    """
    pairs = list(combinations(range(times), 2))
    if times < 3 or len(pairs) ** len(small) > _MOST_CHOICES:
        return [(small, large) * times]
    cycles = set()
    for choice in product(pairs, repeat=len(small)):
        chosen = list(zip(sorted(small), choice, strict=True))
        stays = tuple(tuple(port for port, pair in chosen if stay in pair) for stay in range(times))
        if all(stays):
            cycles.add(min(stays[first:] + stays[:first] for first in range(times)))
    return [tuple(stay for ports in cycle for stay in (frozenset(ports), large)) for cycle in sorted(cycles)]


def _an_ocean_apart(problem: Problem, one: Region, other: Region) -> bool:
    def total_nm(starts: Region, ends: Region) -> float:
        return float(problem.distance_nm[np.ix_(sorted(starts), sorted(ends))].sum())

    legs_within = sum(len(side) * (len(side) - 1) for side in (one, other))
    within_nm = (total_nm(one, one) + total_nm(other, other)) / max(legs_within, 1)
    return total_nm(one, other) / (len(one) * len(other)) >= _OCEAN * within_nm


def _legs(itinerary: Itinerary) -> int:
    return sum(len(stay) ** 2 for stay in itinerary)
