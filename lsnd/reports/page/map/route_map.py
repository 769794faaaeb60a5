"""Services on a Mercator chart of the world, which static/map/ frames, draws and labels."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lsnd.inputs.case.convert import records
from lsnd.reports.measures import Row, traffic
from lsnd.reports.page.map.geography import (
    Passage,
    Sailing,
    land,
    longitude_span,
    northing,
    passages,
    zone_rings,
)
from lsnd.schemas.zones import ZONES
from lsnd.sea.sphere import Place
from lsnd_core.model.constants import Floats, Ints

_PER_DEGREE = 50  # The chart's units, which are whole numbers to keep the page small.
COLOURS = (
    *("#0b7a75", "#d1602f", "#3a66c4", "#a8418f", "#b08900"),
    *("#4e9a2e", "#c2334d", "#1b9ec4", "#7453c0", "#7a5a3a"),
)


class Port(NamedTuple):
    name: str
    place: Place | None


class Leg(NamedTuple):
    """All that decides a leg's track."""

    port: str
    next_port: str
    canals: str
    nm: int
    passage: str


def ports_of(table: pd.DataFrame) -> dict[str, Port]:
    return {
        row["port"]: Port(row["name"] or row["port"], None if None in place else place)
        for row in records(table)
        for place in [(row["longitude"], row["latitude"])]
    }


def colours(services: Sequence[Row]) -> list[str]:
    """A colour for each service or, with too many to tell apart, for each class."""
    if len(services) <= len(COLOURS):
        return list(COLOURS[: len(services)])
    classes = list(_by_class(services))
    return [COLOURS[classes.index(service["vessel_class"]) % len(COLOURS)] for service in services]


class Atlas:
    """The ports and tracks of some routes, each held once however many routes share it."""

    def __init__(self, ports: Mapping[str, Port], legs: Iterable[Leg], first: Iterable[str] = ()) -> None:
        """`legs` are those of all the routes. The ports named `first` are the first to be labelled."""
        self._ports = ports
        self._called = {code: at for at, code in enumerate(first)}
        sailings = {
            leg: Sailing(start, end, leg.canals, leg.nm, leg.passage)
            for leg in legs
            if (start := ports[leg.port].place) and (end := ports[leg.next_port].place)
        }
        found = passages(list(sailings.values())) if sailings else []
        self._ways = dict(zip(sailings, enumerate(found), strict=True))

    @property
    def missing(self) -> list[str]:
        """The ports called that have no coordinates."""
        return [code for code in self._called if not self._ports[code].place]

    @property
    def has_straight_legs(self) -> bool:
        return not all(way.by_sea for _, way in self._ways.values())

    def route(self, legs: Sequence[Leg]) -> dict[str, Any]:
        """Its tracks and calls, by their places in the `chart`, and the box that holds it."""
        ways = list(filter(None, map(self._ways.get, legs)))
        return {
            "box": _box([way for _, way in ways]) if ways else None,
            "tracks": [at for at, _ in ways],
            "calls": [self._called.setdefault(leg.port, len(self._called)) for leg in legs],
        }

    def chart(self, transfers: Mapping[str, float]) -> dict[str, Any]:
        """Of all the routes. A port is its name, its point if it has one, and its transfers."""
        ways = [way for _, way in self._ways.values()]
        return {
            "turn": 360 * _PER_DEGREE,
            "box": _box(ways) if ways else None,
            "tracks": [_projected(way.track).tolist() for way in ways],
            "ports": [
                [name, place and _projected(np.array([place]))[0].tolist(), round(transfers.get(code, 0))]
                for code in self._called
                for name, place in [self._ports[code]]
            ],
        }


def route_map(
    ports: Mapping[str, Port], result: Row, before: Sequence[Row], zones: Sequence[str]
) -> dict[str, Any]:
    """The `chart` of a result's services, and of others `before` them, less ports `missing` coordinates."""
    services = result["services"]
    transfers = {call.port: call.transferred_teu for call in traffic(result)}  # the busiest first
    atlas = Atlas(ports, legs_of([*services, *before]), transfers)
    box = atlas.route(legs_of(services))["box"]
    earlier = atlas.route(legs_of(before)) if before else None
    if not box:
        return {"missing": atlas.missing if services else [], "chart": None}
    underlay = bool(before) and len(services) == 1  # Beneath more services, the others could not be made out.
    drawn = [
        atlas.route(legs_of([service])) | {"colour": shade, "capacity": service["capacity_teu"]}
        for service, shade in zip(services, colours(services), strict=True)
    ]
    chart = atlas.chart(transfers) | {"underlay": underlay, "services": drawn, "before": earlier}
    chart["zones"] = "".join(map(zone_path, zones))
    return {
        "missing": atlas.missing,
        "chart": chart if underlay else chart | {"box": box},
        "services": services,
        "before": before,
        "classes": _by_class(services),
        "names": {code: port.name for code, port in ports.items()},
        "zones": [ZONES[zone].name for zone in zones],
        "hubs": any(transfers.values()),
        "straight": atlas.has_straight_legs,
    }


def _by_class(services: Sequence[Row]) -> dict[str, list[int]]:
    """The services of each class, the largest ships first."""
    classes: dict[str, list[int]] = {}
    for at in sorted(range(len(services)), key=lambda at: -services[at]["capacity_teu"]):
        classes.setdefault(services[at]["vessel_class"], []).append(at)
    return classes


def legs_of(services: Sequence[Row]) -> list[Leg]:
    return [
        Leg(
            leg["port"],
            leg["next_port"],
            leg["canals"] or "",
            round(leg["open_nm"] + leg["eca_nm"]),
            leg["passage"] or "",
        )
        for service in services
        for leg in service["legs"]
    ]


def _projected(track: Floats) -> Ints:
    """East and south from 0°, 0°, without points that repeat."""
    points = (_PER_DEGREE * np.column_stack([track[:, 0], -northing(track[:, 1])])).round()
    kept: Ints = points[np.diff(points, axis=0, prepend=np.nan).any(axis=1)].astype(np.int64)
    return kept


def _box(ways: list[Passage]) -> list[int]:
    """Left, top, right and bottom."""
    tracks = [way.track for way in ways]
    (west, east), latitudes = longitude_span(tracks), np.concatenate(tracks)[:, 1]
    north, south = northing(np.array([latitudes.max(), latitudes.min()]))
    return [round(_PER_DEGREE * edge) for edge in (west, -north, east, -south)]


@cache
def land_path() -> str:
    return _path(land())


@cache
def zone_path(zone: str) -> str:
    return _path(zone_rings(zone))


def _path(outlines: list[Floats]) -> str:
    """An SVG path, each ring as steps from its first point, and its middle within half a turn of 0°."""
    centred = (ring - (360 * round(ring[:, 0].mean() / 360), 0) for ring in outlines)
    rings = (ring for ring in map(_projected, centred) if len(ring) > 3)
    steps = (np.diff(ring, axis=0, prepend=0).ravel().tolist() for ring in rings)
    return "".join(f"M{x} {y}l{' '.join(map(str, rest))}z" for x, y, *rest in steps).replace(" -", "-")
