"""Where a ship may sail, and which areas it passes on the way."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from lsnd.sea.sphere import NM_PER_RADIAN, along, angles, arcs, length_nm, nm_between, repeated_east, vectors
from lsnd_core.model.constants import Floats

Mask = NDArray[np.bool_]

_CELL_DEGREES = 0.25
_AFLOAT_DEGREES = 0.004  # how far a berth lies off the shore
_BATCH = 20_000  # arcs drawn at a time, which bounds memory


class Chart:
    """`land` is all that a ship cannot cross. `areas` are the zones and gates whose miles are counted."""

    def __init__(
        self, land: shapely.Geometry, areas: Mapping[str, shapely.Geometry], inland: Mask | None = None
    ) -> None:
        self.land = land
        self.inland = _inland_cells(land) if inland is None else inland
        self.areas = dict(areas)
        self._land = repeated_east(land)
        self._areas = [repeated_east(area) for area in areas.values()]

    def is_land(self, points: Floats) -> Mask:
        return np.asarray(shapely.intersects_xy(self._land, points))

    def may_be_clear(self, starts: Floats, ends: Floats) -> Mask:
        """For arcs between vectors: False for most of those that cross land, told cheaply by a few points."""
        radians, left = angles(starts, ends), np.arange(len(starts))
        near = [np.minimum(nm / NM_PER_RADIAN / radians, 0.45) for nm in (120, 40, 300)]
        spread = [step / parts for parts in (4, 8, 16) for step in range(1, parts, 2)]
        probes: list[Floats | float] = [0.5, *(side for part in near for side in (part, 1 - part)), *spread]
        for share in probes:
            shares = np.broadcast_to(share, len(starts))[left]
            lon, lat = along(starts[left], ends[left], radians[left], shares).T
            cells = ((lon + 180) / _CELL_DEGREES).astype(int), ((lat + 90) / _CELL_DEGREES).astype(int)
            left = left[~self.inland[cells]]
        return np.bincount(left, minlength=len(starts)) > 0

    def is_clear(self, starts: Floats, ends: Floats) -> Mask:
        """Whether each arc keeps off the land."""
        clear = self.may_be_clear(vectors(starts), vectors(ends))
        for some in _batches(np.flatnonzero(clear)):
            clear[some] = ~shapely.intersects(self._land, arcs(starts[some], ends[some]))
        return clear

    def miles_by_area(self, starts: Floats, ends: Floats) -> Floats:
        """[arc, area]"""
        miles = np.zeros((len(starts), len(self._areas)))
        for some in _batches(np.arange(len(starts))):
            lines, whole_nm = arcs(starts[some], ends[some]), nm_between(starts[some], ends[some])
            for column, area in enumerate(self._areas):
                met = np.flatnonzero(shapely.intersects(area, lines))
                inside = shapely.contains_properly(area, lines[met])
                miles[some[met[inside]], column] = whole_nm[met[inside]]
                miles[some[met[~inside]], column] = length_nm(shapely.intersection(lines[met[~inside]], area))
        return miles

    def nearest_shore(self, points: Floats) -> Floats:
        spots = shapely.points(points)
        lines = shapely.shortest_line(spots, self._shore.geometries[self._shore.nearest(spots)])
        return np.asarray(shapely.get_coordinates(lines)[1::2])

    def afloat(self, points: Floats) -> Floats:
        """Each point or, if it is on land, the water just off its nearest shore."""
        berths = points.copy()
        ashore = np.flatnonzero(self.is_land(points))
        for at, shore in zip(ashore, self.nearest_shore(points[ashore]), strict=True):
            around = shapely.box(*(shore - _AFLOAT_DEGREES), *(shore + _AFLOAT_DEGREES))
            water = around.difference(shapely.clip_by_rect(self.land, *around.buffer(0.01).bounds))
            berths[at] = shapely.get_coordinates(water.point_on_surface())[0]
        return berths

    @cached_property
    def _shore(self) -> shapely.STRtree:
        points, ring = shapely.get_coordinates(
            shapely.get_rings(shapely.get_parts(self.land)), return_index=True
        )
        segments = np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]]
        on_the_edge = (np.abs(segments) >= (180, 90)).all(axis=1).any(axis=1)  # of the map, which is no shore
        return shapely.STRtree(shapely.linestrings(segments[~on_the_edge]))


def _inland_cells(land: shapely.Geometry) -> Mask:
    """[longitude, latitude]: the cells that hold no water."""
    lon, lat = (
        np.arange(-most, most + _CELL_DEGREES, _CELL_DEGREES) + _CELL_DEGREES / 2 for most in (180, 90)
    )
    interior = land.simplify(0.02).buffer(-0.02 - 0.75 * _CELL_DEGREES, quad_segs=3).simplify(0.005)
    shapely.prepare(interior)
    return np.asarray(shapely.intersects_xy(interior, lon[:, None], lat))


def _batches(rows: NDArray[np.intp]) -> Iterator[NDArray[np.intp]]:
    return (rows[at : at + _BATCH] for at in range(0, len(rows), _BATCH))
