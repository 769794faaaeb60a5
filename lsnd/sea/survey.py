"""Builds data/maps/lanes.npz from the shores, zones and waterways: `python -m lsnd.sea.survey`."""

from collections.abc import Iterable

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from lsnd.sea.chart import Chart
from lsnd.sea.gazetteer import known_ports
from lsnd.sea.lanes import WORLD_FILE, Lanes, Waypoints, clear_lanes, lay_lanes, world_chart
from lsnd.sea.routes import avoided_zones
from lsnd.sea.shapes import shores, waterways
from lsnd.sea.sphere import NM_PER_RADIAN, nm_between, vectors
from lsnd_core.model.constants import Floats

# In degrees, of 60 nm each.
_OFFING = 0.06  # between a headland and its waypoint
_OFFING_IN_NARROWS = 0.004
_HALF_CHANNEL = 0.012
_OFF_BOUNDARY = 0.015
_ALONG_BOUNDARY = 0.6  # the most between two waypoints
_GRID = 2**-14  # Coordinates on it have short binary fractions, and so compress well.

_NARROWS_NEAR_PORT_NM = 30
_APPROACH_NM = 70
_WORLD = shapely.box(-180, -90, 180, 90)


def survey(chart: Chart, ecas: Iterable[shapely.Geometry], marks: Floats, ports: Floats) -> Lanes:
    """Lanes round the land, along the boundaries of `ecas`, by the `marks`, and up the narrows to `ports`."""
    offing = _grown(chart.land, _OFFING)
    headlands, inshore = _corners(offing), _corners(_grown(chart.land, _OFFING_IN_NARROWS))
    open_water = _WORLD.difference(offing).buffer(1.5 * _OFFING, quad_segs=2)
    to_port_nm = _nearest_nm(inshore.at, ports)
    in_narrows = ~shapely.intersects_xy(open_water, inshore.at) & (to_port_nm < _NARROWS_NEAR_PORT_NM)
    boundaries = [_grown(eca, _OFF_BOUNDARY).segmentize(_ALONG_BOUNDARY) for eca in ecas]
    free = np.unique(np.vstack([marks, shapely.get_coordinates(boundaries)]), axis=0)
    at = (np.vstack([headlands.at, inshore.at[in_narrows], free]) / _GRID).round() * _GRID
    shore = np.vstack([headlands.shore, inshore.shore[in_narrows], np.zeros_like(free)])
    afloat = ~chart.is_land(at) & (np.abs(at) < (180, 90)).all(axis=1)
    return lay_lanes(chart, Waypoints(at[afloat], shore[afloat]))


def with_approaches(lanes: Lanes, ports: Floats) -> Lanes:
    """With a waypoint at every corner of the shore near the ports that the lanes do not reach."""
    chart, old = lanes.chart, lanes.waypoints
    berths, inshore = chart.afloat(ports), _corners(_grown(chart.land, _OFFING_IN_NARROWS))
    cut_off = berths[~_joined(lanes).reach(berths)]
    corners = (inshore.at / _GRID).round() * _GRID
    new = (_nearest_nm(corners, cut_off) < _APPROACH_NM) & (_nearest_nm(corners, old.at) > 0.01)
    new &= ~chart.is_land(corners)
    added = Waypoints(corners[new], inshore.shore[new])
    both = Waypoints(np.vstack([old.at, added.at]), np.vstack([old.shore, added.shore]))
    grazing = np.argwhere(np.triu(both.graze(added.at) & added.graze(both.at).T, 1 - len(old.at)))
    ends = clear_lanes(chart, both.at, grazing + np.array([0, len(old.at)]), both.neighbours(added.at))
    nm, miles = nm_between(*both.at[ends.T]), chart.miles_by_area(*both.at[ends.T])
    ends, miles = np.vstack([lanes.ends, ends]), np.vstack([lanes.miles_by_area, miles])
    return _joined(Lanes(chart, both, ends, np.concatenate([lanes.nm, nm]), miles))


def _joined(lanes: Lanes) -> Lanes:
    """Without the waypoints from which no lanes lead to the ocean."""
    at, shore = lanes.waypoints
    graph = coo_array((np.ones(len(lanes.ends)), lanes.ends.T), shape=(len(at), len(at)))
    parts = connected_components(graph, directed=False)[1]
    kept = parts == np.bincount(parts).argmax()
    used = kept[lanes.ends[:, 0]]
    ends = (kept.cumsum() - 1)[lanes.ends[used]]
    return Lanes(
        lanes.chart, Waypoints(at[kept], shore[kept]), ends, lanes.nm[used], lanes.miles_by_area[used]
    )


def _nearest_nm(points: Floats, others: Floats) -> Floats:
    return np.asarray(KDTree(vectors(others)).query(vectors(points))[0] * NM_PER_RADIAN)


def _grown(shape: shapely.Geometry, degrees: float) -> shapely.Geometry:
    """A simpler shape that still holds all of this one."""
    return shape.buffer(degrees, join_style="mitre", mitre_limit=1.5).simplify(0.9 * degrees)


def _corners(land: shapely.Geometry) -> Waypoints:
    """Those that point out to sea."""
    at, shore = [np.empty((0, 2))], [np.empty((0, 2))]
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(land))):
        points = shapely.get_coordinates(ring)[:-1]
        back, on = (np.roll(points, step, axis=0) - points for step in (1, -1))
        convex = on[:, 0] * back[:, 1] > on[:, 1] * back[:, 0]
        narrowing = np.cos(np.radians(points[:, 1]))
        at.append(points[convex])
        shore.append(np.column_stack([np.arctan2(s[:, 0] * narrowing, s[:, 1]) for s in (back, on)])[convex])
    return Waypoints(np.vstack(at), np.vstack(shore))


def world_land() -> shapely.Geometry:
    """All but the ocean and the waters joined to it."""
    pieces = [shapely.Polygon(outer, holes).buffer(0) for outer, *holes in shores()]
    dry = shapely.union_all([*pieces, *waterways("barrier").values()])
    turns = [
        shapely.transform(dry, lambda points, by=by: points + np.array([by, 0])) for by in (-360, 0, 360)
    ]
    channels = shapely.buffer(list(waterways("channel").values()), _HALF_CHANNEL, quad_segs=1)
    water = shapely.union_all([_WORLD.difference(shapely.union_all(turns)), *channels])
    waters = shapely.get_parts(shapely.set_precision(water, _GRID))
    ocean = waters[
        (shapely.area(waters) == shapely.area(waters).max()) | shapely.intersects(waters, _WORLD.exterior)
    ]
    return _WORLD.difference(shapely.union_all(ocean))


def main() -> None:
    chart = world_chart(world_land())
    ecas = [shapely.union_all([chart.areas[zone] for zone in zones]) for zones in avoided_zones().values()]
    marks = shapely.get_coordinates(shapely.segmentize(list(waterways("channel").values()), 0.4))
    ports = np.array([port.place for port in known_ports().values()])
    lanes = with_approaches(survey(chart, ecas, marks, ports), ports)
    lanes.save(WORLD_FILE)
    print(f"Wrote {WORLD_FILE}: {len(lanes.waypoints.at):,} waypoints and {len(lanes.ends):,} lanes.")


if __name__ == "__main__":
    main()
