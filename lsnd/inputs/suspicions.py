"""Data that is legal but probably not meant. Frames are as parsed, indexed by row, and free of errors."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from lsnd.errors import Finding
from lsnd.inputs.keys import pairs_of
from lsnd.inputs.normal_form import both_ways
from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.parameters import USUAL_VALUES
from lsnd_core.model import Floats

EARTH_RADIUS_NM = 3440.065
# A slip of a thousand lands this far from the median even if the true value was 5 times to the other side.
FAR_OFF = 200
_CHECK_UNIT = "Check its unit and its decimal mark"

Frames = Mapping[str, pd.DataFrame]
Files = Mapping[str, str]


def suspicions(frames: Frames, files: Files) -> Iterator[Finding]:
    if "distances" in frames:
        legs = {name: both_ways(frames[name]) for name in ("distances", "eca_distances") if name in frames}
        yield from _estimates(legs["distances"], files["distances"])
        yield from _eca_above_length({**frames, **legs}, files)
        yield from _too_short(frames["ports"], frames["distances"], files["distances"])
    for name in ("ports", "vessels", "distances", "demand", "rates"):
        if name in frames:
            yield from _outliers(name, frames[name], files[name])
    if "services" in frames and "vessels" in frames:
        yield from _impossible_speeds(frames["services"], frames["vessels"], files["services"])
    if "parameters" in frames:
        yield from _odd_parameters(frames["parameters"], files["parameters"])
    if "demand" in frames and not (frames["demand"]["value"] > 0).any():
        yield Finding(
            "there is no demand, so every service loses money", "Fill in the table", files["demand"]
        )


def great_circle_nm(ports: pd.DataFrame) -> Floats:
    """[from, to] by the haversine formula; NaN for a port without coordinates."""
    lat, lon = np.radians(ports[["latitude", "longitude"]].to_numpy(dtype=float)).T
    across = np.outer(np.cos(lat), np.cos(lat)) * np.sin(np.subtract.outer(lon, lon) / 2) ** 2
    haversine = np.sin(np.subtract.outer(lat, lat) / 2) ** 2 + across
    miles: Floats = 2 * EARTH_RADIUS_NM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return miles


def _legs(frame: pd.DataFrame) -> Iterator[tuple[int, str, str, float, str]]:
    return frame[["origin", "destination", "value", "label"]].itertuples(name=None)


def _estimates(distances: pd.DataFrame, file: str) -> Iterator[Finding]:
    estimated = {frozenset(pair) for pair in pairs_of(distances[distances["estimated"].fillna(False)])}
    if estimated:
        cause = f"the distances of {len(estimated):,} of {len(distances) // 2:,} port pairs are estimates"
        yield Finding(cause, "Put in your own figures, and clear their mark", file, column="estimated")


def _eca_above_length(frames: Frames, files: Files) -> Iterator[Finding]:
    port_nm = dict(zip(frames["ports"]["port"], frames["ports"]["eca_nm"], strict=True))
    listed = {}
    if "eca_distances" in frames:
        listed = {(a, b): (nm, row, label) for row, a, b, nm, label in _legs(frames["eca_distances"])}
    told = set()
    for row, a, b, length, label in _legs(frames["distances"]):
        miles, row, label = listed.get((a, b), (port_nm[a] + port_nm[b], row, label))
        if miles > length + 1e-9 and (b, a, miles, length) not in told:
            told.add((a, b, miles, length))
            whence = "" if (a, b) in listed else " (the sum of its ports' eca_nm)"
            cause = f"{a} to {b} has {miles:,g} ECA miles{whence}, capped at its length of {length:,g} nm"
            file = files["eca_distances" if (a, b) in listed else "distances"]
            yield Finding(
                cause, "If not all of the leg is in an ECA, give its miles in eca_distances", file, row, label
            )


def _too_short(ports: pd.DataFrame, distances: pd.DataFrame, file: str) -> Iterator[Finding]:
    at = {port: position for position, port in enumerate(ports["port"])}
    least = great_circle_nm(ports)
    told = set()
    for row, a, b, length, label in _legs(distances):
        if (b, a, length) in told:
            continue
        told.add((a, b, length))
        # The allowance is for the earth's flattening, and for coordinates of the city and not the berth.
        if length < 0.99 * least[at[a], at[b]] - 10:
            cause = (
                f"{a} to {b} is {length:,g} nm, shorter than the great circle of {least[at[a], at[b]]:,.0f}"
            )
            yield Finding(cause, "Check the distance and both ports' coordinates", file, row, label)
        elif length == 0:
            yield Finding(
                f"{a} to {b} is 0 nm", "Fill in the distance, unless they share a quay", file, row, label
            )


def _outliers(name: str, frame: pd.DataFrame, file: str) -> Iterator[Finding]:
    for column in CASE_TABLES[name].columns:
        if column.kind != "number" or column.unit == "degrees":
            continue
        values = frame[column.name].to_numpy()
        if (values > 0).sum() < 3:
            continue
        median = float(np.median(values[values > 0]))
        small = (values > 0) & (values <= median / FAR_OFF)
        if name in ("distances", "rates") and small.any():
            # Next-door ports are rightly a few miles and dollars apart, and then they are so both ways.
            near = set(pairs_of(frame[(values > 0) & (values <= 10 * median / FAR_OFF)]))
            small &= [(b, a) not in near for a, b in pairs_of(frame)]
        for at in np.flatnonzero(small | (values >= FAR_OFF * median)).tolist():
            label = frame["label"].iloc[at] if column.name == "value" else column.name
            cause = f"{_times_off(values[at], median)} its neighbours' median of {median:,g}"
            yield Finding(cause, _CHECK_UNIT, file, int(frame.index[at]), label)


def _odd_parameters(parameters: pd.DataFrame, file: str) -> Iterator[Finding]:
    for row, name, value in parameters.itertuples(name=None):
        usual = USUAL_VALUES.get(name)
        if usual and value > 0 and not usual / FAR_OFF < value < usual * FAR_OFF:
            cause = f"for {name}, {_times_off(value, usual)} a usual {usual:g}"
            yield Finding(cause, _CHECK_UNIT, file, row, "value")


def _impossible_speeds(services: pd.DataFrame, vessels: pd.DataFrame, file: str) -> Iterator[Finding]:
    remedy = "Correct it, or leave it blank to have it chosen"
    given = services[["vessel_class", "speed_eca_kn", "speed_open_kn"]]
    for row, name, eca, open_sea in given.itertuples(name=None):
        classes = vessels if pd.isna(name) else vessels[vessels["vessel_class"] == name]
        least, most = classes["min_speed_kn"].min(), classes["max_speed_kn"].max()
        for column, speed in (("speed_eca_kn", eca), ("speed_open_kn", open_sea)):
            if speed < least or speed > most:
                cause = f"{speed:g} kn is outside the ships' {least:g} to {most:g} kn"
                yield Finding(cause, remedy, file, row, column)
        if eca > open_sea:
            cause = f"{eca:g} kn is above the open-sea speed, {open_sea:g} kn, which the model rules out"
            yield Finding(cause, remedy, file, row, "speed_eca_kn")


def _times_off(value: float, usual: float) -> str:
    times = max(value / usual, usual / value)
    return f"{value:,.10g} is {times:,.0f} times {'above' if value > usual else 'below'}"
