"""Services on a Mercator chart of the world, which static/map.js frames, draws and labels."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lsnd.inputs.case.convert import records
from lsnd.reports.measures import Row, traffic
from lsnd.reports.page.map.geography import Passage, Place, land, longitude_span, northing, passage_through
from lsnd_core.model.constants import Floats, Ints

_PER_DEGREE = 50  # The chart's units, which are whole numbers to keep the page small.
_COLOURS = (
    *("#0b7a75", "#d1602f", "#3a66c4", "#a8418f", "#b08900"),
    *("#4e9a2e", "#c2334d", "#1b9ec4", "#7453c0", "#7a5a3a"),
)


class Port(NamedTuple):
    name: str
    place: Place | None


def ports_of(table: pd.DataFrame) -> dict[str, Port]:
    return {
        row["port"]: Port(row["name"] or row["port"], None if None in place else place)
        for row in records(table)
        for place in [(row["longitude"], row["latitude"])]
    }


def colours(services: Sequence[Row]) -> list[str]:
    """A colour for each service or, with too many to tell apart, for each class."""
    if len(services) <= len(_COLOURS):
        return list(_COLOURS[: len(services)])
    classes = list(_by_class(services))
    return [_COLOURS[classes.index(service["vessel_class"]) % len(_COLOURS)] for service in services]


def route_map(ports: Mapping[str, Port], result: Row, before: Sequence[Row] = ()) -> dict[str, Any]:
    """The `chart` of a result's services, and of others `before` them, less ports `missing` coordinates."""
    services = result["services"]
    places = {code: port.place for code, port in ports.items() if port.place}
    transfers = {call.port: call.transferred_teu for call in traffic(result)}  # the busiest first
    called = dict.fromkeys([*transfers, *(port for one in (*services, *before) for port in one["rotation"])])
    codes, missing = ([code for code in called if (code in places) == known] for known in (True, False))
    ways = {
        key: passage_through(places[key[0]], places[key[1]], frozenset(key[2].split()), key[3])
        for key in _legs([*services, *before])
        if key[0] in places and key[1] in places
    }
    track_of, port_of = ({key: at for at, key in enumerate(keys)} for keys in (ways, codes))

    def drawn(some: Sequence[Row]) -> dict[str, Any]:
        legs = [key for key in _legs(some) if key in ways]
        return {
            "box": _box([ways[key] for key in legs]) if legs else None,
            "tracks": [track_of[key] for key in legs],
            "calls": [port_of.get(port) for service in some for port in service["rotation"]],
        }

    if not drawn(services)["box"]:
        return {"missing": missing if services else [], "chart": None}
    underlay = bool(before) and len(services) == 1  # Beneath more services, the others could not be made out.
    return {
        "missing": missing,
        "chart": {
            "turn": 360 * _PER_DEGREE,
            "box": drawn([*services, *before] if underlay else services)["box"],
            "underlay": underlay,
            "tracks": [_projected(way.track).tolist() for way in ways.values()],
            "ports": [
                [
                    ports[code].name,
                    _projected(np.array([places[code]]))[0].tolist(),
                    round(transfers.get(code, 0)),
                ]
                for code in codes
            ],
            "services": [
                drawn([service]) | {"colour": shade, "capacity": service["capacity_teu"]}
                for service, shade in zip(services, colours(services), strict=True)
            ],
            "before": drawn(before) if before else None,
        },
        "services": services,
        "before": before,
        "classes": _by_class(services),
        "names": {code: ports[code].name for code in called},
        "hubs": any(transfers.values()),
        "straight": not all(way.by_sea for way in ways.values()),
    }


def _by_class(services: Sequence[Row]) -> dict[str, list[int]]:
    """The services of each class, the largest ships first."""
    classes: dict[str, list[int]] = {}
    for at in sorted(range(len(services)), key=lambda at: -services[at]["capacity_teu"]):
        classes.setdefault(services[at]["vessel_class"], []).append(at)
    return classes


def _legs(services: Sequence[Row]) -> list[tuple[str, str, str, int]]:
    """All that decides each leg's track."""
    return [
        (leg["port"], leg["next_port"], leg["canals"] or "", round(leg["open_nm"] + leg["eca_nm"]))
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
    """An SVG path, each shore as steps from its first point, and its middle within half a turn of 0°."""
    centred = (ring - (360 * round(ring[:, 0].mean() / 360), 0) for ring in land())
    rings = (ring for ring in map(_projected, centred) if len(ring) > 3)
    steps = (np.diff(ring, axis=0, prepend=0).ravel().tolist() for ring in rings)
    return "".join(f"M{x} {y}l{' '.join(map(str, rest))}z" for x, y, *rest in steps).replace(" -", "-")
