"""Points and arcs on the globe. A point is its longitude and latitude, and an arc is a great circle's."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import Geod

from lsnd_core.model.constants import Floats

Place = tuple[float, float]  # longitude, latitude
Shapes = NDArray[Any]

NM_PER_RADIAN = 3440.065
_METRES_PER_NM = 1852
_STEP_NM = 60  # A chord this long, straight in degrees, keeps within 0.2 nm of its arc up to 55°.
_WGS84 = Geod(ellps="WGS84")


def nm_between(starts: Floats, ends: Floats) -> Floats:
    """Geodesic miles, for each row or from one point to many."""
    starts, ends = np.broadcast_arrays(np.atleast_2d(starts), np.atleast_2d(ends))
    metres: Floats = np.array(_WGS84.inv(*starts.T, *ends.T)[2], dtype=float, ndmin=1)
    return metres / _METRES_PER_NM


def length_nm(lines: Shapes) -> Floats:
    parts, line = shapely.get_parts(lines, return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    steps = np.flatnonzero(part[:-1] == part[1:])
    miles = nm_between(points[steps], points[steps + 1])
    return np.bincount(line[part[steps]], miles, len(lines)).astype(float)


def vectors(points: Floats) -> Floats:
    """From the earth's centre, of length 1."""
    lon, lat = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def angles(starts: Floats, ends: Floats) -> Floats:
    """Between vectors, in radians, and never quite 0."""
    radians: Floats = 2 * np.arcsin(np.clip(np.linalg.norm(starts - ends, axis=1) / 2, 1e-12, 1))
    return radians


def along(starts: Floats, ends: Floats, radians: Floats, share: Floats | float) -> Floats:
    """The points that lie a share of the way between vectors which are `radians` apart."""
    x, y, z = starts.T * np.sin((1 - share) * radians) + ends.T * np.sin(share * radians)
    points: Floats = np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))
    return points


def arcs(starts: Floats, ends: Floats) -> Shapes:
    """A line for each row. Its longitudes lie between -180° and 360°, and never jump."""
    a, b = vectors(starts), vectors(ends)
    radians = angles(a, b)
    steps = np.ceil(radians * NM_PER_RADIAN / _STEP_NM).astype(int)
    arc = np.repeat(np.arange(len(a)), steps + 1)
    first = np.cumsum(steps + 1) - (steps + 1)
    points = along(a[arc], b[arc], radians[arc], (np.arange(len(arc)) - first[arc]) / steps[arc])
    crosses_date_line = np.abs(points[first, 0] - points[first + steps, 0]) > 180
    points[crosses_date_line[arc] & (points[:, 0] < 0), 0] += 360
    return np.asarray(shapely.linestrings(points, indices=arc))


def repeated_east(shape: shapely.Geometry) -> shapely.Geometry:
    """A shape between ±180° and its copy a turn to the east, which together meet every arc that it does."""
    both = shapely.union(shape, shapely.transform(shape, lambda points: points + np.array([360, 0])))
    shapely.prepare(both)
    return both


def unwrapped(track: Floats) -> Floats:
    """With longitudes that run on past ±180° rather than jump."""
    return np.column_stack([np.unwrap(track[:, 0], period=360), track[:, 1]])
