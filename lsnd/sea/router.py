"""Cheapest tracks between ports, over the lanes."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from lsnd.sea.lanes import Lanes, clear_lanes
from lsnd.sea.sphere import arcs, nm_between, unwrapped
from lsnd_core.model.constants import Floats, Ints


class Tracks(NamedTuple):
    """An entry for each leg asked for."""

    nm: Floats  # infinite where there is no way
    miles_by_area: Floats  # [leg, area of the chart]
    nodes: list[Ints]  # for Router.line


class Router:
    """Joins ports to the lanes.

    Each port is two nodes, one only left and one only reached. So no track passes through a third port, and a
    leg's track does not depend on which other ports there are.
    """

    def __init__(self, lanes: Lanes, ports: Floats) -> None:
        chart, waypoints = lanes.chart, lanes.waypoints
        self.areas = list(chart.areas)
        self._ports, berths = ports, chart.afloat(ports)
        cut_off = ~lanes.reach(berths)  # by a creek too narrow for the chart
        berths[cut_off] = waypoints.at[waypoints.neighbours(berths[cut_off])[:, 0]]
        self._at = np.vstack([waypoints.at, berths, berths])
        self._leaving, self._reaching = len(waypoints.at), len(waypoints.at) + len(ports)
        self._quay_nm, self._quay_miles = nm_between(ports, berths), chart.miles_by_area(ports, berths)

        grazing = np.argwhere(waypoints.graze(berths)) + np.array([0, self._leaving])
        to_lanes = clear_lanes(chart, self._at[: self._reaching], grazing, waypoints.neighbours(berths))
        direct = np.column_stack(np.triu_indices(len(ports), 1)) + self._leaving
        links = np.vstack([to_lanes, direct[chart.is_clear(*self._at[direct.T])]])
        ends = np.vstack([lanes.ends, links])
        self._nm = np.concatenate([lanes.nm, nm_between(*self._at[links.T])])
        self._miles = csr_array(np.vstack([lanes.miles_by_area, chart.miles_by_area(*self._at[links.T])]))

        tails, heads = np.vstack([ends, ends[:, ::-1]]).T
        heads = heads + len(ports) * (heads >= self._leaving)
        keys = tails * len(self._at) + heads
        order = np.argsort(keys)
        self._keys, self._lane, self._heads = keys[order], order % len(ends), heads[order]
        self._first_arc = np.searchsorted(tails[order], np.arange(len(self._at) + 1))

    def tracks(
        self, legs: Ints, closed: Collection[str] = (), dearer: Collection[str] = (), ratio: float = 1.0
    ) -> Tracks:
        """For rows of two ports. No `closed` area is entered, and a mile in a `dearer` one counts `ratio`."""
        cost = self._nm + (ratio - 1) * self._miles_in(dearer)
        cost[self._miles_in(closed) > 0] = np.inf
        graph = csr_array((cost[self._lane], self._heads, self._first_arc), shape=(len(self._at),) * 2)
        nm, miles = self._quay_nm[legs].sum(axis=1), self._quay_miles[legs].sum(axis=1)
        nodes = [np.empty(0, dtype=np.int64)] * len(legs)
        for origin in np.unique(legs[:, 0]):
            rows = np.flatnonzero(legs[:, 0] == origin)
            _, previous = dijkstra(graph, indices=self._leaving + origin, return_predecessors=True)
            paths = _paths(previous, self._reaching + legs[rows, 1])
            leg, step = np.nonzero(paths[:, :-1] >= 0)
            lane = self._lane[
                np.searchsorted(self._keys, paths[leg, step] * len(self._at) + paths[leg, step + 1])
            ]
            sailed = csr_array((np.ones(len(leg)), (leg, lane)), shape=(len(rows), len(self._nm)))
            nm[rows] += np.where(previous[paths[:, -1]] >= 0, sailed @ self._nm, np.inf)
            miles[rows] += (sailed @ self._miles).toarray()
            for row, path in zip(rows, paths, strict=True):
                nodes[row] = path[path >= 0]
        return Tracks(nm, miles, nodes)

    def line(self, nodes: Ints) -> Floats:
        """A track's points from quay to quay, close enough to be joined by straight lines on a map."""
        start, end = self._ports[nodes[0] - self._leaving], self._ports[nodes[-1] - self._reaching]
        points = np.vstack([start, self._at[nodes], end])
        return unwrapped(shapely.get_coordinates(shapely.remove_repeated_points(_line(points), 1e-9)))

    def _miles_in(self, areas: Collection[str]) -> Floats:
        miles: Floats = self._miles @ np.array([area in areas for area in self.areas], dtype=float)
        return miles


def _line(points: Floats) -> shapely.LineString:
    return shapely.LineString(shapely.get_coordinates(arcs(points[:-1], points[1:])))


def _paths(previous: Ints, ends: Ints) -> Ints:
    """A row of nodes for each end, which is its last. Shorter rows start with negative numbers."""
    steps = [ends]
    while (steps[-1] >= 0).any():
        steps.append(np.where(steps[-1] >= 0, previous[steps[-1].clip(0)], -1))
    return np.column_stack(steps[::-1]).astype(np.int64)
