"""Distances, ECA miles and passages that are legal but probably not meant."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from lsnd.errors import Finding
from lsnd.inputs.case.keys import Files, Frames, names_of, pairs_of, rows_serving
from lsnd.inputs.case.normal_form import both_ways
from lsnd.inputs.tables.validation import row_name
from lsnd.schemas.case import DISTANCES
from lsnd.schemas.zones import ZONE_COLUMNS
from lsnd_core.model.constants import Floats
from lsnd_core.model.problem import CANALS

EARTH_RADIUS_NM = 3440.065
MOST_SHORT_LEGS = 3  # More than these point to coordinates, and share one warning.


def leg_suspicions(frames: Frames, files: Files) -> Iterator[Finding]:
    legs = {name: both_ways(frames[name]) for name in ("distances", "eca_distances") if name in frames}
    yield from _estimates(legs["distances"], files["distances"])
    yield from _eca_above_length({**frames, **legs}, files)
    yield from _zones_above_length(frames["distances"], files["distances"])
    yield from _too_short(frames["ports"], frames["distances"], files["distances"])
    yield from _idle_canals(frames, files)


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
        pairs = len(set(pairs_of(distances))) // 2
        cause = f"the distances of {len(estimated):,} of {pairs:,} port pairs are estimates"
        yield Finding(cause, "Put in your own figures, and clear their mark", file, column="estimated")


def _eca_above_length(frames: Frames, files: Files) -> Iterator[Finding]:
    port_nm = dict(zip(frames["ports"]["port"], frames["ports"]["eca_nm"], strict=True))
    legs, eca_legs = frames["distances"], frames.get("eca_distances", frames["distances"].iloc[:0])
    if eca_legs.empty and not any(port_nm.values()):
        return
    listed = [(nm, row, label) for row, _, _, nm, label in _legs(eca_legs)]
    told = set()
    for (row, a, b, length, label), passage, at in zip(
        _legs(legs), names_of(legs), rows_serving(legs, eca_legs), strict=True
    ):
        miles, row, label = listed[at] if at >= 0 else (port_nm[a] + port_nm[b], row, label)
        if miles > length + 1e-9 and (b, a, miles, length) not in told:
            told.add((a, b, miles, length))
            leg = row_name(DISTANCES, (a, b, passage))
            whence = "" if at >= 0 else " (the sum of its ports' eca_nm)"
            cause = f"{leg} has {miles:,g} ECA miles{whence}, capped at its length of {length:,g} nm"
            file = files["eca_distances" if at >= 0 else "distances"]
            yield Finding(
                cause, "If not all of the leg is in an ECA, give its miles in eca_distances", file, row, label
            )


def _zones_above_length(distances: pd.DataFrame, file: str) -> Iterator[Finding]:
    inside = distances[ZONE_COLUMNS].sum(axis=1)
    for row, a, b, length, label in _legs(distances[inside > distances["value"] + 1e-9]):
        cause = f"{a} to {b} has {inside[row]:,g} miles in zones, capped at its length of {length:,g} nm"
        yield Finding(cause, "Correct its miles by zone, or its length", file, row, label)


def _too_short(ports: pd.DataFrame, distances: pd.DataFrame, file: str) -> Iterator[Finding]:
    at = {port: position for position, port in enumerate(ports["port"])}
    least = great_circle_nm(ports).tolist()
    told, short = set(), []
    for row, a, b, length, label in _legs(distances):
        if (b, a, length) in told:
            continue
        told.add((a, b, length))
        circle = least[at[a]][at[b]]
        # The allowance is for the earth's flattening, and for coordinates of the city and not the berth.
        if length < 0.99 * circle - 10:
            cause = f"{a} to {b} is {length:,g} nm, shorter than the great circle of {circle:,.0f}"
            finding = Finding(cause, "Check the distance and both ports' coordinates", file, row, label)
            short.append((circle - length, (a, b), finding))
        elif length == 0:
            yield Finding(
                f"{a} to {b} is 0 nm", "Fill in the distance, unless they share a quay", file, row, label
            )
    if len(short) <= MOST_SHORT_LEGS:
        yield from (finding for _, _, finding in short)
        return
    worst = max(short, key=lambda leg: leg[0])[2]
    ends = Counter(port for _, pair, _ in short for port in pair).most_common(3)
    yield replace(
        worst,
        cause=f"{worst.cause}, and {len(short) - 1:,} more legs fall short by less",
        remedy="Check the distances, and the coordinates of the ports with the most such legs: "
        + ", ".join(f"{port} ({legs})" for port, legs in ends),
    )


def _idle_canals(frames: Frames, files: Files) -> Iterator[Finding]:
    """A canal that no class may pass, and a passage that bears a canal's name and does not list it."""
    legs, file = frames["distances"].dropna(subset=["passage", "canals"], how="all"), files["distances"]
    for canal in CANALS:
        through = legs["canals"].fillna("").str.contains(canal)
        named = legs["passage"].fillna("").str.fullmatch(rf"(via )?{canal}( canal)?", case=False)
        if len(free := legs.index[named & ~through]):
            cause = f"the passage is named for {canal}, which is not among its canals, so it pays no fee"
            yield Finding(cause, f"Type {canal} there, in each such row", file, int(free[0]), "canals")
        fee = f"{canal}_fee_usd"
        if "vessels" not in frames or frames["vessels"][fee].notna().any():
            continue
        if (through & ~(legs["draft_m"] < frames["vessels"]["draft_m"].fillna(0).min())).any():
            cause = f"passages go through {canal}, and no class has a fee for it, so none takes them"
            yield Finding(cause, "Fill in the fee, with 0 if it is free", files["vessels"], column=fee)
