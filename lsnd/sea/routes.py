"""The passages of a leg: the shortest, the way round each canal, and tracks with fewer ECA miles."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lsnd.schemas.zones import ZONES
from lsnd.sea.lanes import world_lanes
from lsnd.sea.router import Router
from lsnd.sea.sphere import Place
from lsnd_core.model.constants import Floats, Ints
from lsnd_core.model.problem import CANALS
from lsnd_core.model.zones import DEFAULT_YEAR, first_year

# A low-ECA track is the cheapest if a mile in an ECA costs this many outside. Where that finds none for a leg
# that is mostly inside, as along a coast, the ratio of a dear market is tried.
USUAL_RATIO, DEAR_RATIO = 1.5, 2.0
LEAST_SAVING_NM = 10  # The track is kept if it then saves this many miles' fuel,
LEAST_SAVING_SHARE = 0.003  # and this share of the leg's.

_CANAL_DRAFT_M = {"panama": 15.2, "suez": 20.1, "kiel": 9.5}


class Route(NamedTuple):
    """One passage of a leg."""

    via: tuple[str, ...]  # the canals and capes that it passes
    avoidance: str  # a key of avoided_zones(), or "" for the shortest track through its canals
    nm: float
    zone_nm: Floats  # in the order of ZONES
    nodes: Ints  # for Router.line

    @property
    def canals(self) -> tuple[str, ...]:
        return tuple(canal for canal in CANALS if canal in self.via)

    @property
    def draft_m(self) -> float | None:
        return min((_CANAL_DRAFT_M[canal] for canal in self.canals), default=None)

    @property
    def name(self) -> str:
        return "-".join(filter(None, (*self.via, self.avoidance))) or "direct"

    def eca_nm(self, zones: Sequence[str]) -> float:
        return float(sum(nm for zone, nm in zip(ZONES, self.zone_nm.tolist(), strict=True) if zone in zones))

    def cost_nm(self, zones: Sequence[str], ratio: float) -> float:
        """Its fuel bill in open-sea miles, with those zones in force."""
        return self.nm + (ratio - 1) * self.eca_nm(zones)


@cache
def avoided_zones() -> dict[str, list[str]]:
    """The zones that each low-ECA track shuns: those of the default year, and all that have been adopted."""
    years = {zone: first_year(legal.limit_from) for zone, legal in ZONES.items()}
    return {
        "low-eca": [zone for zone, year in years.items() if year <= DEFAULT_YEAR],
        f"low-eca-{max(years.values())}": list(years),
    }


class Voyages:
    """The passages of some legs, over the world's lanes. Both directions of a leg take the same tracks."""

    def __init__(self, legs: Iterable[tuple[Place, Place]]) -> None:
        ends = sorted({(min(leg), max(leg)) for leg in legs})
        at = {place: number for number, place in enumerate(sorted({place for leg in ends for place in leg}))}
        self._router = Router(world_lanes(), np.array(list(at), dtype=float).reshape(-1, 2))
        numbered = np.array([(at[start], at[end]) for start, end in ends], dtype=np.int64).reshape(-1, 2)
        self._routes = dict(zip(ends, routes_of(self._router, numbered), strict=True))

    def routes(self, start: Place, end: Place) -> list[Route]:
        """Shortest first; none if no sea joins the two."""
        return self._routes[min(start, end), max(start, end)]

    def track(self, start: Place, end: Place, route: Route) -> Floats:
        line = self._router.line(route.nodes)
        return line if start <= end else line[::-1]


def routes_of(router: Router, legs: Ints) -> list[list[Route]]:
    """The passages for each row of two ports, shortest first; none if no sea joins them."""
    routes: list[list[Route]] = [[] for _ in legs]
    waiting: dict[frozenset[str], set[int]] = defaultdict(set, {frozenset(): set(range(len(legs)))})
    for closed in (frozenset(some) for size in range(len(CANALS) + 1) for some in combinations(CANALS, size)):
        for leg, route in _search(router, legs, sorted(waiting[closed]), closed):
            if all(route.canals != other.canals for other in routes[leg]):
                routes[leg].append(route)
            for canal in route.canals:
                waiting[closed | {canal}].add(leg)
    for avoidance in avoided_zones():
        _add_low_eca(router, legs, routes, avoidance, USUAL_RATIO, least_share=0.01)
        _add_low_eca(router, legs, routes, avoidance, DEAR_RATIO, least_share=0.5)
    return [sorted(found, key=lambda route: route.nm) for found in routes]


def nearest_route(routes: Sequence[Route], canals: Sequence[str], nm: float, name: str = "") -> Route:
    """The route that a passage in a case stands for.

    A case need not name its canals, so a passage that names none goes round them only if its length says so.
    """
    through = [route for route in routes if set(canals) <= set(route.canals)] or routes
    alike = [route for route in through if set(canals) == set(route.canals)] if canals else through
    avoidance = next((key for key in avoided_zones() if name.casefold().endswith(key)), "")
    return min(alike or through, key=lambda route: (route.avoidance != avoidance, abs(route.nm - nm)))


def _add_low_eca(
    router: Router, legs: Ints, routes: list[list[Route]], avoidance: str, ratio: float, least_share: float
) -> None:
    """For the shortest tracks that have no such rival yet, and over `least_share` of their miles in zones."""
    zones = avoided_zones()[avoidance]
    by_canals = defaultdict(list)
    for leg, found in enumerate(routes):
        done = {route.canals for route in found if route.avoidance == avoidance}
        for route in found:
            if not (route.avoidance or route.canals in done) and route.eca_nm(zones) > least_share * route.nm:
                by_canals[route.canals].append(leg)
    for canals, some in by_canals.items():
        closed = frozenset(CANALS).difference(canals)
        for leg, route in _search(router, legs, some, closed, avoidance, ratio):
            rivals = [other.cost_nm(zones, ratio) for other in routes[leg] if other.canals == canals]
            if route.canals == canals and _saves(route.cost_nm(zones, ratio), min(rivals)):
                routes[leg].append(route)


def _saves(cost_nm: float, rival_nm: float) -> bool:
    return rival_nm - cost_nm >= max(LEAST_SAVING_NM, LEAST_SAVING_SHARE * rival_nm)


def _search(
    router: Router, legs: Ints, some: list[int], closed: frozenset[str], avoidance: str = "", ratio: float = 1
) -> Iterator[tuple[int, Route]]:
    if not some:
        return
    tracks = router.tracks(legs[some], closed, avoided_zones().get(avoidance, ()), ratio)
    gates = router.areas[len(ZONES) :]
    for leg, nm, miles, nodes in zip(some, *tracks, strict=True):
        if nm < np.inf:
            via = tuple(gate for gate, inside in zip(gates, miles[len(ZONES) :], strict=True) if inside)
            yield leg, Route(via, avoidance, float(nm), miles[: len(ZONES)], nodes)
