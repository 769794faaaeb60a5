"""A draft's missing distances and ECA miles, from the sea lanes."""

import math
from itertools import combinations

import numpy as np
import pandas as pd
import shapely

from lsnd.errors import Finding, InputError
from lsnd.inputs.case.convert import records
from lsnd.inputs.case.geography.ports import position_faults
from lsnd.inputs.case.keys import Pair, names_of, pairs_of, rows_serving
from lsnd.schemas.zones import ZONE_COLUMNS, ZONES
from lsnd.sea.routes import Route, Voyages, nearest_route
from lsnd.sea.shapes import zone_shapes
from lsnd_core.model.constants import Floats


def with_estimates(ports: pd.DataFrame, own: pd.DataFrame, own_eca: pd.DataFrame | None) -> pd.DataFrame:
    """The user's `own` distances, and every passage of the legs that they leave out.

    A passage gets miles by zone unless the draft has its ECA miles already: by zone, in `own_eca`, or as
    the eca_nm of both its ports. In a draft that has miles by zone, eca_nm is on top of those.
    """
    has_zones = own[ZONE_COLUMNS].notna().any(axis=1).to_numpy()
    stated = set(ports["port"][ports["eca_nm"].notna()])
    by_zone = set(ports["port"]) - stated
    given = set(pairs_of(own))
    missing = [pair for pair in combinations(ports["port"], 2) if pair not in given]
    lacks_eca = ~has_zones & np.array([not by_zone.isdisjoint(pair) for pair in pairs_of(own)], dtype=bool)
    if own_eca is not None:
        lacks_eca &= np.array(rows_serving(own, own_eca), dtype=int) < 0
    routes = _routes(ports, [*missing, *pairs_of(own[lacks_eca])])

    own = own.copy()
    own.loc[lacks_eca, ZONE_COLUMNS] = _own_zone_nm(own[lacks_eca], routes)
    zoned = [bool(has_zones.any()) or not by_zone.isdisjoint(pair) for pair in missing]
    legs = pd.concat([own, _estimates(missing, zoned, routes)], ignore_index=True)
    return legs if has_zones.any() else _less_own_eca_nm(legs, ports)


def _less_own_eca_nm(legs: pd.DataFrame, ports: pd.DataFrame) -> pd.DataFrame:
    """A port's eca_nm is added to its legs' miles by zone, so it comes off the zone that holds the port."""
    for port in records(ports[ports["eca_nm"] > 0].dropna(subset=["longitude", "latitude"])):
        calling = (legs["origin"] == port["port"]) | (legs["destination"] == port["port"])
        for zone, shape in zone_shapes().items():
            if shapely.contains_xy(shape, port["longitude"], port["latitude"]):
                left = legs.loc[calling, ZONES[zone].column] - port["eca_nm"]
                legs.loc[calling, ZONES[zone].column] = left.where(left > 0)
    return legs


def _routes(ports: pd.DataFrame, pairs: list[Pair]) -> dict[Pair, list[Route]]:
    needed = ports[ports["port"].isin({port for pair in pairs for port in pair})]
    if faults := list(position_faults(needed)):
        raise InputError(faults)
    places = {port: (lon, lat) for port, lon, lat in needed[["port", "longitude", "latitude"]].to_numpy()}
    voyages = Voyages([(places[a], places[b]) for a, b in pairs])
    routes = {(a, b): voyages.routes(places[a], places[b]) for a, b in pairs}
    if cut_off := [pair for pair, found in routes.items() if not found]:
        remedy = "Check their coordinates, or give the distance and both ports' eca_nm"
        raise InputError(
            Finding(f"no sea route joins {a} and {b}", remedy, "distances") for a, b in cut_off[:20]
        )
    return routes


def _estimates(pairs: list[Pair], zoned: list[bool], routes: dict[Pair, list[Route]]) -> pd.DataFrame:
    rows, zone_nm = [], []
    for pair, is_zoned in zip(pairs, zoned, strict=True):
        passages = [route for route in routes[pair] if is_zoned or not route.avoidance]
        for route in passages:
            name = route.name if len(passages) > 1 or route.canals else None
            nm = max(math.ceil(route.nm), 1)
            rows.append((*pair, float(nm), True, name, " ".join(route.canals) or None, route.draft_m))
            zone_nm.append(_scaled(route, nm) * is_zoned)
    columns = ["origin", "destination", "value", "estimated", "passage", "canals", "draft_m"]
    frame = pd.DataFrame(rows, columns=columns).astype({"passage": "str", "canals": "str", "draft_m": float})
    frame[ZONE_COLUMNS] = _whole_miles(zone_nm)
    return frame


def _own_zone_nm(legs: pd.DataFrame, routes: dict[Pair, list[Route]]) -> Floats:
    passages = zip(pairs_of(legs), legs["canals"].fillna(""), legs["value"], names_of(legs), strict=True)
    return _whole_miles(
        [
            _scaled(nearest_route(routes[pair], canals.split(), nm, name), nm)
            for pair, canals, nm, name in passages
        ]
    )


def _scaled(route: Route, nm: float) -> Floats:
    """The route's miles by zone, as the same shares of a passage of `nm` miles."""
    return route.zone_nm * math.floor(nm) / max(route.nm, route.zone_nm.sum(), 1e-9)


def _whole_miles(zone_nm: list[Floats]) -> Floats:
    """Rounded so that each passage keeps its total, and blank for none."""
    running = np.reshape(zone_nm, (-1, len(ZONE_COLUMNS))).cumsum(axis=1).round()
    miles = np.diff(running, axis=1, prepend=0)
    return np.where(miles > 0, miles, np.nan)
