"""The rotation on a Mercator chart, laid out for the SVG in templates/parts.html."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lsnd.inputs.case.convert import records
from lsnd.reports.page.geography import Passage, Place, land, longitude_span, northing, passage
from lsnd.reports.page.labels import place_labels
from lsnd_core.model.problem import Floats

_WIDTHS = {"wide": 1000, "narrow": 420}  # Lettering cannot shrink to a phone, so that gets its own layout.
_MOST_NAMES = {"wide": 36, "narrow": 14}  # With more ports, only their calls' numbers fit.
_LEAST_DEGREES = 10.0
_ARROW_PX = 60  # A shorter leg has no room for an arrow.


class Port(NamedTuple):
    name: str
    place: Place | None


class Frame:
    """Degrees to pixels, for a view that holds the tracks with room for labels around them."""

    def __init__(self, tracks: list[Floats], width: int) -> None:
        west, east = longitude_span(tracks)
        northings = northing(np.concatenate(tracks)[:, 1])
        rise = max(float(np.ptp(northings)), _LEAST_DEGREES / 2)
        tallest = 620 if width > 600 else 460
        across = min(360.0, max(east - west, _LEAST_DEGREES) * 1.25)
        self._scale = max(min(width / across, (tallest - 120) / rise), width / 360)
        self.width, self.height = width, round(max(rise * self._scale + 130, 300))
        self._centre = (west + east) / 2, (northings.min() + northings.max()) / 2

    def copies(self, track: Floats) -> Iterator[Floats]:
        """The track in pixels, once for each turn of the globe that brings some of it into view."""
        x = (track[:, 0] - self._centre[0]) * self._scale + self.width / 2
        y = (self._centre[1] - northing(track[:, 1])) * self._scale + self.height / 2
        if y.max() >= 0 and y.min() <= self.height:
            for shift in np.arange(-3, 4) * 360 * self._scale:
                if x.max() + shift >= 0 and x.min() + shift <= self.width:
                    yield np.column_stack([x + shift, y])

    def point(self, place: Place) -> tuple[float, float]:
        x, y = next(self.copies(np.array([place])))[0].round(1).tolist()
        return x, y

    def shore(self, ring: Floats) -> str:
        """Pressing a ring against the view's edge leaves what it covers in view unchanged."""
        pressed = np.clip(ring, -2, (self.width + 2, self.height + 2)).round()
        pressed = pressed[np.diff(pressed, axis=0, prepend=np.nan).any(axis=1)]
        return _path(pressed) + "Z" if len(pressed) > 2 else ""


def ports_of(table: pd.DataFrame) -> dict[str, Port]:
    return {
        row["port"]: Port(row["name"] or row["port"], None if None in place else place)
        for row in records(table)
        for place in [(row["longitude"], row["latitude"])]
    }


def sea_map(ports: Mapping[str, Port], rotation: Sequence[str], today: Sequence[str]) -> dict[str, Any]:
    """`views` to draw, or else the ports whose coordinates are `missing`."""
    places = {code: port.place for code, port in ports.items() if port.place}
    if missing := [code for code in dict.fromkeys(rotation) if code not in places]:
        return {"missing": missing, "views": []}
    today = today if places.keys() >= set(today) else ()
    sailed, before = (
        [passage(places[a], places[b]) for a, b in zip(calls, [*calls[1:], *calls[:1]], strict=True)]
        for calls in (rotation, today)
    )
    shown = {code: (ports[code].name, places[code]) for code in dict.fromkeys([*rotation, *today])}
    return {
        "views": [_view(kind, sailed, before, shown, rotation) for kind in _WIDTHS],
        "today": bool(today),
        "straight": not all(leg.by_sea for leg in sailed),
    }


def _view(
    kind: str,
    sailed: list[Passage],
    before: list[Passage],
    shown: Mapping[str, tuple[str, Place]],
    rotation: Sequence[str],
) -> dict[str, Any]:
    frame = Frame([leg.track for leg in sailed + before], _WIDTHS[kind])
    tracks, old = ([copy for leg in legs for copy in frame.copies(leg.track)] for legs in (sailed, before))
    calls = {code: [str(at) for at, port in enumerate(rotation, 1) if port == code] for code in shown}
    letters = 22 if len(shown) <= _MOST_NAMES[kind] else 0
    marks = [
        (frame.point(place), ",".join(calls[code]), name[:letters]) for code, (name, place) in shown.items()
    ]
    return {
        "kind": kind,
        "width": frame.width,
        "height": frame.height,
        "land": "".join(frame.shore(copy) for ring in land() for copy in frame.copies(ring)),
        "route": "".join(_path(track.round(1)) for track in tracks),
        "today": "".join(_path(track.round(1)) for track in old),
        "arrows": [arrow for track in tracks for arrow in _arrow(track)],
        "labels": place_labels(marks, tracks, frame.width, frame.height, 13 if kind == "wide" else 11),
    }


def _path(points: Floats) -> str:
    return "M" + " ".join(f"{x:g},{y:g}" for x, y in points.tolist())


def _arrow(track: Floats) -> Iterator[tuple[float, float, float]]:
    """Its place and heading. Short of half-way, the arrows of a lane sailed both ways stay apart."""
    run = np.concatenate([[0.0], np.hypot(*np.diff(track, axis=0).T).cumsum()])
    if run[-1] >= _ARROW_PX:
        x, y = (np.interp(0.4 * run[-1] + np.array([-4, 0, 4]), run, track[:, axis]) for axis in (0, 1))
        yield round(x[1], 1), round(y[1], 1), round(np.degrees(np.arctan2(y[2] - y[0], x[2] - x[0])))
