"""Whether a case's ships can sail what it asks of them. Frames are as parsed, indexed by row, and sound.

What a locked service or a must_call port breaks is an error, as no plan could then exist. What today's
other services break is a warning, as the search may replace them.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import pandas as pd

from lsnd.errors import Finding
from lsnd.inputs.case.convert import records
from lsnd.inputs.case.keys import Files, Frames, Pair, pairs_of
from lsnd.inputs.case.normal_form import both_ways
from lsnd.inputs.case.passages import read_route
from lsnd.inputs.findings import Findings, Unreadable
from lsnd.text import count
from lsnd_core.model.constants import MAX_NETWORK_CALLS, MAX_SERVICES

_Row = dict[str, Any]


def check_network(frames: Frames, files: Files, findings: Findings) -> None:
    if {"ports", "vessels"} <= frames.keys():
        _check_depths(frames["ports"], frames["vessels"], files["ports"], findings)
    if "services" not in frames:
        return
    services, file = frames["services"].fillna({"locked": False}), files["services"]
    _check_size(services, file, findings)
    if "parameters" in frames:
        given = dict(zip(frames["parameters"]["name"], frames["parameters"]["value"], strict=True))
        _check_count(services, given.get("max_services"), file, findings)
        _check_max_ships(services, given.get("max_ships"), file, findings)
    if "vessels" in frames:
        _check_fleet(services, frames["vessels"], file, findings)
    if {"ports", "vessels", "distances"} <= frames.keys():
        _check_seaways(services, frames, file, findings)


def _check_depths(ports: pd.DataFrame, vessels: pd.DataFrame, file: str, findings: Findings) -> None:
    least_m = vessels["draft_m"].fillna(0)[vessels["available"].fillna(1) > 0].min()
    shallow = ports[ports["draft_m"] < least_m].fillna({"must_call": False})
    for row, port, draft_m, must_call in shallow[["port", "draft_m", "must_call"]].itertuples():
        cause = f"no ship can enter {port}, which allows {draft_m:g} m, as each draws {least_m:g} m or more"
        remedy = "Correct the draft, or add a shallower class"
        if must_call:
            findings.error(cause, f"{remedy}, or clear must_call", file, row, "draft_m")
        else:
            findings.warn(cause, remedy, file, row, "draft_m")


def _check_size(services: pd.DataFrame, file: str, findings: Findings) -> None:
    calls = sum(len(rotation.split()) for rotation in services["rotation"])
    limits = (len(services), "services", MAX_SERVICES), (calls, "calls", MAX_NETWORK_CALLS)
    for number, what, most in limits:
        if number > most:
            cause = f"there are {number:,} {what}, and the limit is {most:,}"
            findings.error(cause, "Split the case by trade", file)


def _check_count(services: pd.DataFrame, most: float | None, file: str, findings: Findings) -> None:
    locked = services[services["locked"]]
    if most is None:
        if len(services) > 1:
            cause = f"there are {len(services):,} services, and without max_services a plan has one service"
            remedy = "Add max_services to the parameters, or keep one row"
            findings.error(cause, remedy, file, int(services.index[1]))
    elif len(locked) > most:
        cause = f"{len(locked):,} services are locked, and max_services is {most:g}"
        row = int(locked.index[int(most)])
        findings.error(cause, "Unlock some, or raise max_services", file, row, "locked")
    elif len(services) > most:
        cause = (
            f"there are {len(services):,} services and max_services is {most:g}, so no plan keeps them all"
        )
        remedy = "Raise max_services, unless you mean to sail fewer"
        findings.warn(cause, remedy, file, int(services.index[int(most)]))


def _check_max_ships(services: pd.DataFrame, most: float | None, file: str, findings: Findings) -> None:
    for row, ships in services[services["locked"]][["ships"]].dropna().itertuples():
        if most is not None and ships > most:
            cause = f"the service is locked with {ships} ships, and max_ships is {most:g}"
            remedy = "Give it fewer, unlock it, or raise max_ships"
            findings.error(cause, remedy, file, row, "ships")


def _check_fleet(services: pd.DataFrame, vessels: pd.DataFrame, file: str, findings: Findings) -> None:
    """Each class's ships, and then the whole fleet's, which a service of no given class draws on too."""
    limited = vessels[["vessel_class", "available"]].dropna().itertuples(index=False)
    pools = [(f" of {name}", services[services["vessel_class"] == name], ships) for name, ships in limited]
    if vessels["available"].notna().all() and services["vessel_class"].isna().any():
        pools.append(("", services, vessels["available"].sum()))
    for of_class, users, available in pools:
        for tally, whose, sailing, remedy in (
            (findings.errors, "the locked", users[users["locked"]], "Unlock one, or raise available"),
            (findings.warnings, "today's", users, "Correct their ships, or raise available"),
        ):
            needed = sailing["ships"].fillna(1).cumsum()  # A service without a number takes at least one.
            if (needed > available).any():
                cause = f"{whose} services need {count(needed.iloc[-1], 'ship')}{of_class}"
                row = int(needed.index[needed > available][0])
                tally.add(Finding(f"{cause}, and the fleet has {available}", remedy, file, row, "ships"))
                break


def _check_seaways(services: pd.DataFrame, frames: Frames, file: str, findings: Findings) -> None:
    depths = dict(zip(frames["ports"]["port"], frames["ports"]["draft_m"], strict=True))
    sailed = {leg for rotation in services["rotation"] for leg in _legs(rotation)}
    legs = both_ways(frames["distances"])
    passages: dict[Pair, list[_Row]] = {}
    for passage in records(legs.loc[[leg in sailed for leg in pairs_of(legs)]]):
        passages.setdefault((passage["origin"], passage["destination"]), []).append(passage)
    vessels = records(frames["vessels"])
    for row, service in zip(services.index, records(services), strict=True):
        classes = [vessel for vessel in vessels if service["vessel_class"] in (None, vessel["vessel_class"])]
        ways = [passages.get(leg, []) for leg in _legs(service["rotation"])]
        if service["passages"] and all(ways):
            names = [[way["passage"] or "" for way in own] for own in ways]
            route = read_route(service["passages"], service["rotation"].split(), names)
            if isinstance(route, Unreadable):
                findings.error(*route, file, row, "passages")
                continue
            ways = [
                [way for way in own if name in (None, way["passage"] or "")]
                for own, name in zip(ways, route, strict=True)
            ]
        bars = [next(_bars(vessel, service["rotation"], depths, ways), None) for vessel in classes]
        if bars and all(bars):
            cause = f"{'no class can sail it: ' if len(bars) > 1 else ''}{bars[0]}"
            remedy = (
                f"Change its class or its {'passages' if service['passages'] else 'rotation'}"
                + ", or unlock it" * service["locked"]
            )
            tally = findings.errors if service["locked"] else findings.warnings
            tally.add(Finding(cause, remedy, file, row, "rotation"))


def _legs(rotation: str) -> list[Pair]:
    calls = rotation.split()
    return list(pairwise(calls + calls[:1]))


def _bars(vessel: _Row, rotation: str, depths: dict[str, float], ways: list[list[_Row]]) -> Iterator[str]:
    name, draft_m = vessel["vessel_class"], vessel["draft_m"] or 0

    def is_open(passage: _Row) -> bool:
        fees = [vessel[f"{canal}_fee_usd"] for canal in (passage["canals"] or "").split()]
        return None not in fees and draft_m <= (passage["draft_m"] or draft_m)

    for (a, b), passages in zip(_legs(rotation), ways, strict=True):
        if draft_m > depths[a]:
            yield f"{name} draws {draft_m:g} m, and {a} allows {depths[a]:g} m"
        if passages and not any(map(is_open, passages)):
            yield f"{name} is too deep, or has no canal fee, for every passage from {a} to {b}"
