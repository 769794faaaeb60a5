"""Coastlines and sea routes, as arrays of longitude and latitude.

Longitudes run on past ±180° rather than jump, so that nothing breaks at the date line.
"""

import json
import math
import warnings
from functools import cache
from typing import NamedTuple

import numpy as np

from lsnd.data import FOLDER
from lsnd_core.model.constants import Floats

Place = tuple[float, float]  # longitude, latitude

_CHARTED = frozenset({"panama", "suez"})  # the canals that searoute knows
_KIEL = ((9.14, 53.89), (10.15, 54.37))  # its locks
_APPROACHES = (  # a canal, one of its mouths, and the open lane beyond that
    ("panama", (-79.56, 8.95), (-79.67, 7.42)),
    ("panama", (-79.9, 9.35), (-80.0, 9.75)),
    ("suez", (32.5, 29.8), (34.5, 27.0)),
)


class Passage(NamedTuple):
    track: Floats
    by_sea: bool  # otherwise no sea route was found, and the track is a straight line
    canals: frozenset[str]  # of those charted


@cache
def land() -> list[Floats]:
    """Every shore as a ring. TopoJSON keeps them as shared arcs, each a list of steps on a grid."""
    topology = json.loads((FOLDER / "maps" / "land-50m.json").read_bytes())
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + origin for arc in topology["arcs"]]
    rings = (
        unwrapped(np.concatenate([arcs[at] if at >= 0 else arcs[~at][::-1] for at in ring]))
        for polygon in topology["objects"]["land"]["geometries"][0]["arcs"]
        for ring in polygon
    )
    return [ring for ring in rings if ring[:, 1].max() > -60]  # Antarctica's shore circles the pole.


@cache
def passage(start: Place, end: Place, barred: frozenset[str] = frozenset()) -> Passage:
    """Along shipping lanes, without the canals that are barred. Both directions take the same track."""
    import searoute

    if end < start:
        back = passage(end, start, barred)
        return back._replace(track=back.track[::-1])
    ends = (_way_out(place, barred) for place in (start, end))
    with warnings.catch_warnings(action="ignore"):  # It warns where there is no route.
        route = searoute.searoute(*ends, restrictions=["northwest", *barred], return_passages=True)
    lanes, canals = (
        route.geometry["coordinates"],
        _CHARTED.intersection(route.properties["traversed_passages"]),
    )
    return Passage(unwrapped(np.array([start, *lanes, end], dtype=float)), bool(lanes), canals)


def passage_through(start: Place, end: Place, canals: frozenset[str], nm: float) -> Passage:
    """The passage of a leg of `nm` miles that pays for `canals`.

    A case need not name its canals, so a leg that names none goes round them only if its length says so.
    """
    if "kiel" in canals:
        return min((_by_way_of(start, *locks, end) for locks in (_KIEL, _KIEL[::-1])), key=_length_nm)
    direct = passage(start, end)
    if direct.canals <= canals:
        return direct
    around = passage(start, end, _CHARTED - canals)
    if not around.by_sea:
        return direct
    return around if canals else min(direct, around, key=lambda way: abs(_length_nm(way) - nm))


def _by_way_of(start: Place, entry: Place, way_out: Place, end: Place) -> Passage:
    """Through a canal that the lanes do not know."""
    to, on = passage(start, entry), passage(way_out, end)
    return Passage(unwrapped(np.vstack([to.track, on.track])), to.by_sea and on.by_sea, to.canals | on.canals)


def _way_out(place: Place, barred: frozenset[str]) -> Place:
    """Barring a canal bars its approaches too, so a port on one joins the lanes beyond it."""
    near = (lane for canal, mouth, lane in _APPROACHES if canal in barred and math.dist(place, mouth) < 0.25)
    return next(near, place)


def _length_nm(way: Passage) -> float:
    east, north = np.diff(way.track, axis=0).T
    return float(60 * np.hypot(east * np.cos(np.radians(way.track[1:, 1] - north / 2)), north).sum())


def unwrapped(track: Floats) -> Floats:
    return np.column_stack([np.unwrap(track[:, 0], period=360), track[:, 1]])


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
