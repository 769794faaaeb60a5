"""Coastlines, zones and sea routes, as arrays of longitude and latitude.

Longitudes run on past ±180° rather than jump, so that nothing breaks at the date line.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from lsnd.sea.routes import Voyages, nearest_route
from lsnd.sea.shapes import shores, zone_shapes
from lsnd.sea.sphere import Place, unwrapped
from lsnd_core.model.constants import Floats


class Sailing(NamedTuple):
    """All that decides a leg's track."""

    start: Place
    end: Place
    canals: str
    nm: float
    passage: str = ""


class Passage(NamedTuple):
    track: Floats
    by_sea: bool  # otherwise no sea route was found, and the track is a straight line


def land() -> list[Floats]:
    return [ring for rings in shores() for ring in rings]


def zone_rings(zone: str) -> list[Floats]:
    parts = shapely.get_parts(zone_shapes()[zone])
    # Mercator's chart bends the lines that are straight in degrees.
    return [shapely.get_coordinates(ring) for ring in shapely.segmentize(shapely.get_rings(parts), 1)]


def passages(sailings: Sequence[Sailing]) -> list[Passage]:
    """Each along the route from which `lsnd init` would estimate it."""
    voyages = Voyages((sailing.start, sailing.end) for sailing in sailings)

    def passage(start: Place, end: Place, canals: str, nm: float, name: str) -> Passage:
        if routes := voyages.routes(start, end):
            return Passage(voyages.track(start, end, nearest_route(routes, canals.split(), nm, name)), True)
        return Passage(unwrapped(np.array([start, end], dtype=float)), False)

    return [passage(*sailing) for sailing in sailings]


def northing(latitude: Floats) -> Floats:
    """Mercator's, in the same unit as a degree of longitude."""
    projected: Floats = np.degrees(np.arcsinh(np.tan(np.radians(np.clip(latitude, -84, 84)))))
    return projected


def longitude_span(tracks: list[Floats]) -> tuple[float, float]:
    """The narrowest band, from west to east, that holds every track: all but the widest gap between them."""
    spans = sorted((t[:, 0].min() % 360, np.ptp(t[:, 0])) for t in tracks)
    reach = max(west + width for west, width in spans) - 360
    gap, start = 0.0, 190.0  # Round the world, the cut falls in the empty Pacific.
    for west, width in spans:
        if west - reach > gap:
            gap, start = west - reach, west
        reach = max(reach, west + width)
    return float(start), float(start + 360 - gap)
