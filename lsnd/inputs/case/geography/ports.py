"""A draft's ports, found in the gazetteer and checked against the coast."""

import logging
from collections.abc import Iterator

import numpy as np
import pandas as pd

from lsnd.errors import Finding, InputError
from lsnd.inputs.case.convert import records
from lsnd.inputs.tables.text import quoted
from lsnd.sea.gazetteer import KnownPort, known_ports, nearest_matches, ports_called
from lsnd.sea.lanes import world_lanes
from lsnd.sea.sphere import Place, nm_between

SAME_PORT_NM = 60  # A city's coordinates and its terminal's are no further apart.
MOST_INLAND_NM = 100  # The way from a port to the water is taken as straight, which is no good beyond this,
MOST_UPRIVER_NM = 350  # or beyond this for a known port on a river or lake.
_ROUGH_APPROACH_NM = 25

_log = logging.getLogger(__name__)


def placed(ports: pd.DataFrame, may_rename: bool) -> pd.DataFrame:
    """With the gazetteer's coordinates and names where there are none. A name in `port` becomes its code.

    A port that is not found keeps its blanks, which matter only if one of its legs has to be estimated.
    """
    ports = ports.copy()
    for at, row in zip(ports.index, records(ports), strict=True):
        found = _candidates(row["port"], row["name"])
        if row["latitude"] is None and row["longitude"] is None and len(found) == 1:
            ports.loc[at, "longitude"], ports.loc[at, "latitude"] = found[0].place
            ports.loc[at, "name"] = row["name"] or found[0].name
            if may_rename and row["port"].upper() != found[0].code and ports_called(row["port"]):
                ports.loc[at, "port"] = found[0].code
    if len(twice := ports["port"][ports["port"].str.upper().duplicated()].unique()):
        raise InputError(Finding(f"{port} is listed twice", "Keep one", "ports") for port in twice)
    return ports


def position_faults(ports: pd.DataFrame) -> Iterator[Finding]:
    """Why routes cannot start from some of these ports."""
    chart = world_lanes().chart
    for row in records(ports):
        port, place = row["port"], (row["longitude"], row["latitude"])
        if None in place:
            yield _unplaced(port, row["name"], half_given=place != (None, None))
            continue
        point, known = np.array([place]), known_ports().get(port.upper())
        where = f"{port}, at latitude {place[1]:g} and longitude {place[0]:g},"
        to_shore_nm = nm_between(point, chart.nearest_shore(point))[0]
        is_inland = chart.is_land(point)[0]
        if known and not _is_near(place, known) and abs(place[0]) <= 90 and _is_near(place[::-1], known):
            yield Finding(f"{where} has its coordinates swapped", _use(known), "ports", column="latitude")
        elif known and not _is_near(place, known) and to_shore_nm > SAME_PORT_NM:
            cause = f"{where} lies {to_shore_nm:,.0f} nm {'inland' if is_inland else 'out at sea'}"
            yield Finding(cause, _use(known), "ports", column="latitude")
        elif is_inland and to_shore_nm > (MOST_UPRIVER_NM if known else MOST_INLAND_NM):
            cause = f"{where} lies {to_shore_nm:,.0f} nm from the nearest open water"
            yield Finding(cause, "Correct the coordinates, or give its distances", "ports", column="latitude")
        elif is_inland and to_shore_nm > _ROUGH_APPROACH_NM:
            _log.warning(
                f"{where} is {to_shore_nm:,.0f} nm from charted water, and that stretch is taken as straight."
            )


def _candidates(port: str, name: str | None) -> list[KnownPort]:
    return ports_called(port) or ports_called(name or "")


def _unplaced(port: str, name: str | None, half_given: bool) -> Finding:
    if half_given:
        return Finding(f"{port} has only one of its coordinates", "Give both, or neither", "ports")
    if found := _candidates(port, name):
        cause = f"{quoted(port)} may be {' or '.join(map(str, found))}"
        return Finding(cause, "Give the code of the one that you mean", "ports", column="port")
    matches = " or ".join(map(str, nearest_matches(name or port)))
    remedy = "Correct it, or give its latitude and longitude in a table of ports"
    guess = f"Did you mean {matches}? " if matches else ""
    return Finding(f"{quoted(port)} is an unknown port", guess + remedy, "ports", column="port")


def _is_near(place: Place, known: KnownPort) -> bool:
    return bool(nm_between(np.array(place), np.array(known.place))[0] <= SAME_PORT_NM)


def _use(known: KnownPort) -> str:
    lon, lat = known.place
    return f"{known.name} is at latitude {lat:g} and longitude {lon:g}. Correct them, or leave both blank"
