"""The network of sea lanes: waypoints, and the arcs between them that cross no land.

A shortest track bends only where it rounds a headland, and so grazes the shore at each waypoint. A cheapest
one also bends on the boundary of an ECA. So the waypoints lie off headlands and along boundaries, and a lane
joins two of them if it grazes at both ends, or if they are neighbours.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from lsnd.data import FOLDER
from lsnd.sea.chart import Chart, Mask
from lsnd.sea.shapes import waterways, zone_shapes
from lsnd.sea.sphere import NM_PER_RADIAN, angles, nm_between, vectors
from lsnd_core.model.constants import Floats, Ints

WORLD_FILE = FOLDER / "maps" / "lanes.npz"

_LONGEST_NM = 6000
_NEIGHBOURS = 16
_SECTOR_DEGREES = 3  # A course that is this far out is 0.14% longer.
_TRIES_PER_SECTOR = 8
_GRAZING_SLACK = 0.01  # lets a lane cut about a degree into a headland's corner
_TENTHS = 10  # Miles are stored in tenths.


class Waypoints(NamedTuple):
    at: Floats
    shore: Floats  # [waypoint, 2]: the bearings, in radians, of the shore on either hand; equal in open water

    def graze(self, towards: Floats) -> Mask:
        """[waypoint, point]: whether the arc to the point is within reach, and has the shore on one side."""
        here, there, (east, north) = vectors(self.at), vectors(towards).T, _compass(self.at)
        one, other = ((east * np.cos(b)[:, None] - north * np.sin(b)[:, None]) @ there for b in self.shore.T)
        cosine = here @ there
        within_reach = cosine > np.cos(_LONGEST_NM / NM_PER_RADIAN)
        grazes: Mask = within_reach & (one * other >= -_GRAZING_SLACK * (1 - cosine**2))
        return grazes

    def neighbours(self, points: Floats) -> Ints:
        """[point, rank]: the nearest waypoints."""
        ranks = range(1, min(_NEIGHBOURS, len(self.at)) + 1)
        return np.asarray(KDTree(vectors(self.at)).query(vectors(points), ranks)[1])


class Lanes(NamedTuple):
    chart: Chart
    waypoints: Waypoints
    ends: Ints  # [lane, 2]
    nm: Floats
    miles_by_area: Floats  # [lane, area of the chart]

    def reach(self, berths: Floats) -> Mask:
        """Whether each has a clear way to a waypoint nearby."""
        near = self.waypoints.neighbours(berths)
        clear = self.chart.is_clear(berths.repeat(near.shape[1], axis=0), self.waypoints.at[near.ravel()])
        return np.asarray(clear.reshape(near.shape).any(axis=1))

    def save(self, path: Path) -> None:
        np.savez_compressed(
            path,
            land=np.frombuffer(shapely.to_wkb(self.chart.land), dtype=np.uint8),
            inland=self.chart.inland,
            at=self.waypoints.at,
            shore=self.waypoints.shore.astype(np.float16),
            steps=np.diff(self.ends.T, prepend=0).astype(np.int16),  # They compress better than the ends.
            tenths=(self.miles_by_area.T * _TENTHS).round().astype(np.uint16),
        )


def lay_lanes(chart: Chart, waypoints: Waypoints) -> Lanes:
    at = waypoints.at
    grazing = np.hstack([waypoints.graze(some) for some in np.array_split(at, 1 + len(at) // 500)])
    ends = clear_lanes(chart, at, np.argwhere(np.triu(grazing & grazing.T, 1)), waypoints.neighbours(at))
    return Lanes(chart, waypoints, ends, nm_between(*at[ends.T]), chart.miles_by_area(*at[ends.T]))


def clear_lanes(chart: Chart, at: Floats, grazing: Ints, neighbours: Ints) -> Ints:
    """The pairs of points to join, in order, for the last points of `at`, which have a row of `neighbours`.

    Each is joined to those and, of its `grazing` pairs, to the nearest that it sees in each narrow sector.
    """
    first, up = len(at) - len(neighbours), vectors(at)
    batches = np.array_split(grazing, 1 + len(grazing) // 100_000)
    grazing = np.vstack([some[chart.may_be_clear(*up[some.T])] for some in batches])
    pairs = np.vstack([grazing, grazing[:, ::-1]])
    pairs = pairs[pairs[:, 0] >= first]
    pairs = pairs[np.argsort(angles(*up[pairs.T]), kind="stable")]
    east, north = (np.einsum("ij,ij->i", axis[pairs[:, 0]], up[pairs[:, 1]]) for axis in _compass(at))
    sector = 1000 * pairs[:, 0] + (np.degrees(np.arctan2(east, north)) // _SECTOR_DEGREES).astype(int)
    near = np.column_stack([np.arange(first, len(at)).repeat(neighbours.shape[1]), neighbours.ravel()])
    near = np.sort(near[near[:, 0] != near[:, 1]])
    lanes = [near[chart.is_clear(*at[near.T])]]
    for _ in range(_TRIES_PER_SECTOR):
        nearest = np.unique(sector, return_index=True)[1]
        tried = np.sort(pairs[nearest])
        clear = chart.is_clear(*at[tried.T])
        lanes.append(tried[clear])
        left = ~np.isin(sector, sector[nearest[clear]])
        left[nearest] = False
        pairs, sector = pairs[left], sector[left]
    return np.unique(np.vstack(lanes), axis=0)


def _compass(at: Floats) -> tuple[Floats, Floats]:
    """The vectors that point east, and north, from each point."""
    lon = np.radians(at[:, 0])
    east = np.column_stack([-np.sin(lon), np.cos(lon), np.zeros_like(lon)])
    return east, np.cross(vectors(at), east)


def world_chart(land: shapely.Geometry, inland: Mask | None = None) -> Chart:
    return Chart(land, zone_shapes() | waterways("gate"), inland)


@cache
def world_lanes() -> Lanes:
    """As `python -m lsnd.sea.survey` wrote them."""
    with np.load(WORLD_FILE) as stored:
        at, ends = stored["at"], stored["steps"].cumsum(axis=1, dtype=np.int64).T
        return Lanes(
            world_chart(shapely.from_wkb(stored["land"].tobytes()), stored["inland"]),
            Waypoints(at, stored["shore"].astype(float)),
            ends,
            nm_between(*at[ends.T]),
            stored["tenths"].T / _TENTHS,
        )
