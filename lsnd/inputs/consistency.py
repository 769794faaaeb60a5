"""What a case's tables must agree on. Frames are as parsed: indexed by row, and NA where a cell was bad."""

from collections.abc import Iterator
from itertools import combinations

import pandas as pd

from lsnd.errors import Finding
from lsnd.inputs.keys import names_of, pairs_of, rows_serving
from lsnd.inputs.validation import row_name
from lsnd.schemas.case import DEMAND
from lsnd_core.model import MAX_NETWORK_PORTS


def port_faults(ports: pd.DataFrame, file: str) -> Iterator[Finding]:
    if len(ports) < 2:
        yield Finding(f"a service needs at least 2 ports, and the table has {len(ports)}", "Add ports", file)
    if len(ports) > MAX_NETWORK_PORTS:
        cause = f"there are {len(ports):,} ports, and the limit is {MAX_NETWORK_PORTS}"
        yield Finding(cause, "Keep the ports that a service might call", file)


def vessel_faults(vessels: pd.DataFrame, file: str) -> Iterator[Finding]:
    if vessels.empty:
        yield Finding("the table has no vessel class", "Add at least one", file)
    speeds = vessels[["min_speed_kn", "design_speed_kn", "max_speed_kn"]]
    for row, least, design, most in speeds.itertuples(name=None):
        if least > most:
            cause = f"min_speed_kn, {least:g}, is above max_speed_kn, {most:g}"
            yield Finding(cause, "Correct one, or swap them", file, row, "min_speed_kn")
        elif design < least or design > most:
            cause = f"the design speed, {design:g} kn, is outside the class's {least:g} to {most:g} kn"
            yield Finding(cause, "Correct it, or widen the range", file, row, "design_speed_kn")


def missing_distances(distances: pd.DataFrame, ports: list[str], file: str) -> Iterator[Finding]:
    given = set(pairs_of(distances))
    listed = {port for pair in given for port in pair}
    row_of = dict(zip(distances["origin"], distances.index, strict=True))
    is_matrix = (distances["label"] != "value").any()
    remedy = "Fill it in, or estimate it with `lsnd init NEW --from CASE --estimate-distances`"
    for port in ports:
        if port not in listed:
            yield Finding(f"every distance to and from {port} is missing", remedy, file)
    for a, b in combinations([port for port in ports if port in listed], 2):
        if (a, b) not in given and (b, a) not in given:
            place = (row_of[a], b) if is_matrix and a in row_of else (None, None)
            yield Finding(f"the distance between {a} and {b} is missing", remedy, file, *place)


def unpriced_demand(
    demand: pd.DataFrame, rates: pd.DataFrame, file: str, rates_file: str
) -> Iterator[Finding]:
    lots = demand[demand["value"] > 0].dropna(subset=["origin", "destination"])
    unpriced = lots.loc[[at < 0 for at in rows_serving(lots, rates)]]
    for row, pair, lot, label in zip(
        unpriced.index, pairs_of(unpriced), names_of(unpriced), unpriced["label"], strict=True
    ):
        cause = f"{row_name(DEMAND, (*pair, lot))} has demand and no rate"
        yield Finding(cause, f"Add its rate to {rates_file}, or remove the demand", file, row, label)
