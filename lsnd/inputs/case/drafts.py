"""Completes the draft of a case, which may be no more than its ports, with distances from searoute."""

import math
import warnings
from itertools import combinations

import pandas as pd

from lsnd.data import DEFAULT_CASE, FOLDER
from lsnd.errors import Finding, InputError
from lsnd.inputs.case.checks.legs import great_circle_nm
from lsnd.inputs.case.keys import Pair, pairs_of
from lsnd.inputs.case.read import CaseTables, read_case


def complete(draft: CaseTables) -> CaseTables:
    """With estimated distances, the bundled vessels and parameters, and empty demand, where it has none."""
    example = read_case(FOLDER / DEFAULT_CASE).tables
    tables = {name: example[name] for name in ("vessels", "parameters")}
    tables |= {name: example[name].iloc[:0] for name in ("distances", "demand", "rates")}
    tables |= draft.tables
    given = set(pairs_of(tables["distances"]))
    if missing := [pair for pair in combinations(tables["ports"]["port"], 2) if pair not in given]:
        tables["distances"] = pd.concat([tables["distances"], _estimate(tables["ports"], missing)])
    return read_case(CaseTables(draft.name, tables))


def _estimate(ports: pd.DataFrame, pairs: list[Pair]) -> pd.DataFrame:
    places = {port: (lon, lat) for port, lon, lat in ports[["port", "longitude", "latitude"]].to_numpy()}
    needed = dict.fromkeys(port for pair in pairs for port in pair)
    if unplaced := [port for port in needed if any(map(math.isnan, places[port]))]:
        cause = f"distances cannot be estimated without the coordinates of {', '.join(unplaced)}"
        raise InputError(Finding(cause, "Fill in latitude and longitude, or give the distances", "ports"))
    import searoute  # Loading its lanes takes a moment.

    at = {port: position for position, port in enumerate(places)}
    least = great_circle_nm(ports)
    rows = []
    for a, b in pairs:
        with warnings.catch_warnings(action="ignore"):  # It warns of no route, which is an error here.
            route = searoute.searoute(places[a], places[b], units="naut")
        lanes = route.geometry["coordinates"]
        if not lanes:
            raise InputError(Finding(f"no sea route joins {a} and {b}", "Give their distance", "distances"))
        approaches = _approach_nm(places[a], lanes[0]) + _approach_nm(places[b], lanes[-1])
        miles = route.properties["length"] + approaches
        rows.append((a, b, max(round(miles), math.ceil(least[at[a], at[b]])), True))
    return pd.DataFrame(rows, columns=["origin", "destination", "value", "estimated"])


def _approach_nm(port: tuple[float, float], lane: list[float]) -> float:
    """A route runs between the points of the shipping lanes nearest to its ports; this is the rest."""
    return float(great_circle_nm(pd.DataFrame([port, lane], columns=["longitude", "latitude"]))[0, 1])
