"""What a case's tables must agree on. Frames are as parsed: indexed by row, and NA where a cell was bad."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

import pandas as pd

from lsnd.errors import Finding, did_you_mean
from lsnd.inputs.case.keys import Files, Frames, Pair, keys_of, names_of, pairs_of, rows_serving
from lsnd.inputs.limits import MAX_PASSAGES
from lsnd.inputs.tables.numbers import Unreadable
from lsnd.inputs.tables.text import quoted
from lsnd.inputs.tables.validation import row_name
from lsnd.schemas.case import DEMAND
from lsnd_core.model.constants import MAX_NETWORK_CLASSES, MAX_NETWORK_LOTS, MAX_NETWORK_PORTS
from lsnd_core.model.scenario import Case, Settings, apply


def faults(frames: Frames, files: Files, draft: bool) -> Iterator[Finding]:
    for name, check in (
        ("ports", _port_faults),
        ("vessels", _vessel_faults),
        ("distances", _too_many_passages),
        ("demand", _too_many_lots),
    ):
        if name in frames:
            yield from check(frames[name], files[name])
    if "distances" in frames and not draft:
        codes = frames["ports"]["port"].dropna().unique().tolist()
        yield from _missing_distances(frames["distances"], codes, files["distances"])
    if "demand" in frames and "rates" in frames:
        yield from _unpriced_demand(frames["demand"], frames["rates"], files)


def _port_faults(ports: pd.DataFrame, file: str) -> Iterator[Finding]:
    if len(ports) < 2:
        yield Finding(f"a service needs at least 2 ports, and the table has {len(ports)}", "Add ports", file)
    if len(ports) > MAX_NETWORK_PORTS:
        cause = f"there are {len(ports):,} ports, and the limit is {MAX_NETWORK_PORTS}"
        yield Finding(cause, "Keep the ports that a service might call", file)


def _vessel_faults(vessels: pd.DataFrame, file: str) -> Iterator[Finding]:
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


def _missing_distances(distances: pd.DataFrame, ports: list[str], file: str) -> Iterator[Finding]:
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


def _unpriced_demand(demand: pd.DataFrame, rates: pd.DataFrame, files: Files) -> Iterator[Finding]:
    lots = demand[demand["value"] > 0].dropna(subset=["origin", "destination"])
    unpriced = lots.loc[[at < 0 for at in rows_serving(lots, rates)]]
    for row, pair, lot, label in zip(
        unpriced.index, pairs_of(unpriced), names_of(unpriced), unpriced["label"], strict=True
    ):
        cause = f"{row_name(DEMAND, (*pair, lot))} has demand and no rate"
        remedy = f"Add its rate to {files['rates']}, or remove the demand"
        yield Finding(cause, remedy, files["demand"], row, label)


def _too_many_lots(demand: pd.DataFrame, file: str) -> Iterator[Finding]:
    if (lots := int((demand["value"] > 0).sum())) > MAX_NETWORK_LOTS:
        cause = f"there are {lots:,} lots, and the limit is {MAX_NETWORK_LOTS:,}"
        yield Finding(cause, "Merge lots between the same ports, or drop the smallest", file)


def _too_many_passages(distances: pd.DataFrame, file: str) -> Iterator[Finding]:
    named = distances.dropna(subset=["origin", "destination", "passage"])
    passages = {(min(a, b), max(a, b), passage) for a, b, passage in keys_of(named)}
    for (a, b), number in sorted(Counter(key[:2] for key in passages).items()):
        if number > MAX_PASSAGES:
            cause = f"{a} to {b} has {number:,} named passages, and the limit is {MAX_PASSAGES}"
            yield Finding(cause, "Keep the shortest for each draft and canal", file, column="passage")


def unknown_names(frames: Frames, files: Files, table: str, known_table: str) -> Iterator[Finding]:
    """The rows of eca_distances, or of rates, that name a passage or lot which their pair does not have."""
    given, known = frames[table], frames[known_table]
    column = "passage" if "passage" in given else "lot"
    named = given.dropna(subset=["origin", "destination", column])
    if named.empty:
        return
    keys = set(keys_of(known))
    names: dict[Pair, list[str]] = {}
    for pair, name in zip(pairs_of(known), names_of(known), strict=True):
        names.setdefault(pair, []).extend([name] if name else [])
    for row, key, name in zip(named.index, keys_of(named), names_of(named), strict=True):
        if key not in keys:
            cause = f"{files[known_table]} has no {column} {quoted(name)} from {key[0]} to {key[1]}"
            others = names.get(key[:2])
            remedy = did_you_mean(name, others) if others else "Name it there too, or clear the cell"
            yield Finding(cause, remedy, files[table], row, column)


def too_many_classes(case: Case, settings: Settings) -> Iterator[Unreadable]:
    """Whether a scenario fits the memory that its solver lays out."""
    if len(case.vessels) <= MAX_NETWORK_CLASSES:
        return
    from lsnd_core.solvers import fits_fast_path  # It loads numba, which reading a case should not wait for.

    if not fits_fast_path(apply(case, settings)):
        cause = (
            f"there are {len(case.vessels):,} vessel classes, and a network's limit is {MAX_NETWORK_CLASSES}"
        )
        yield Unreadable(cause, "Merge the classes that are alike")
