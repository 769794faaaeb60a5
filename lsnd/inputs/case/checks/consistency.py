"""What a case's tables must agree on. Frames are as parsed: indexed by row, and NA where a cell was bad."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import pandas as pd

from lsnd.errors import Finding, did_you_mean
from lsnd.inputs.case.keys import Files, Frames, Pair, keys_of, names_of, pairs_of
from lsnd.inputs.limits import MAX_PASSAGES
from lsnd.inputs.tables.numbers import Unreadable
from lsnd.inputs.tables.text import quoted
from lsnd.inputs.tables.validation import Fault, Rule, broken, passes, row_name
from lsnd.schemas import checks
from lsnd.schemas.case import CASE_TABLES, DEMAND
from lsnd_core.model.constants import MAX_NETWORK_CLASSES, MAX_NETWORK_LOTS, MAX_NETWORK_PORTS
from lsnd_core.model.scenario import Case, Settings, apply

NOTHING_TO_CHANGE = Unreadable(
    "max_changes counts changes to today's services, and there are none",
    "List them in a services table, or remove max_changes",
)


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
    if "parameters" in frames and not draft and _lacks_services(frames, files):
        for row in frames["parameters"].index[frames["parameters"]["name"] == "max_changes"]:
            yield Finding(*NOTHING_TO_CHANGE, files["parameters"], int(row), "value")


def _lacks_services(frames: Frames, files: Files) -> bool:
    return frames["services"].empty if "services" in frames else "services" not in files


def _port_faults(ports: pd.DataFrame, file: str) -> Iterator[Finding]:
    if len(ports) < 2:
        yield Finding(f"a service needs at least 2 ports, and the table has {len(ports)}", "Add ports", file)
    if len(ports) > MAX_NETWORK_PORTS:
        cause = f"there are {len(ports):,} ports, and the limit is {MAX_NETWORK_PORTS}"
        yield Finding(cause, "Keep the ports that a service might call", file)


def _vessel_faults(vessels: pd.DataFrame, file: str) -> Iterator[Finding]:
    if vessels.empty:
        yield Finding("the table has no vessel class", "Add at least one", file)


def _speeds_swapped(row: Mapping[str, Any]) -> Iterator[Fault]:
    cause = f"min_speed_kn, {row['min_speed_kn']:g}, is above max_speed_kn, {row['max_speed_kn']:g}"
    yield cause, "Correct one, or swap them"


def _design_speed_outside(row: Mapping[str, Any]) -> Iterator[Fault]:
    least, design, most = (row[f"{which}_speed_kn"] for which in ("min", "design", "max"))
    cause = f"the design speed, {design:g} kn, is outside the class's {least:g} to {most:g} kn"
    yield cause, "Correct it, or widen the range"


def _too_many_owned(row: Mapping[str, Any]) -> Iterator[Fault]:
    cause = f"owned, {row['owned']}, is above available, {row['available']}"
    yield cause, "Raise available, which counts owned and chartered ships together"


def _contract_too_large(row: Mapping[str, Any]) -> Iterator[Fault]:
    cause = f"the contract, {row['min_teu']:,.10g} TEU, is above the lot's {row['value']:,.10g} TEU"
    yield cause, "Lower min_teu, or raise the demand, which includes the contract"


CONTRACT_RULE = Rule(checks.CONTRACT_IS_ON_OFFER, "min_teu", _contract_too_large)
VESSEL_RULES = (
    Rule(checks.SPEEDS_IN_ORDER, "min_speed_kn", _speeds_swapped),
    Rule(checks.DESIGN_SPEED_IN_RANGE, "design_speed_kn", _design_speed_outside),
    Rule(checks.OWNED_ARE_AVAILABLE, "owned", _too_many_owned),
)


def vessel_faults(row: Mapping[str, Any]) -> Iterator[Fault]:
    """VESSEL_RULES for one class of a scenario. A large grid cannot wait for pandera."""
    if row["min_speed_kn"] > row["max_speed_kn"]:
        yield from _speeds_swapped(row)
    elif not row["min_speed_kn"] <= row["design_speed_kn"] <= row["max_speed_kn"]:
        yield from _design_speed_outside(row)
    if row["available"] is not None and row["owned"] > row["available"]:
        yield from _too_many_owned(row)


def _missing_distances(distances: pd.DataFrame, ports: list[str], file: str) -> Iterator[Finding]:
    if passes(distances, checks.joins_all(ports)):
        return
    listed = {port for pair in pairs_of(distances) for port in pair}
    row_of = dict(zip(distances["origin"], distances.index, strict=True))
    is_matrix = (distances["label"] != "value").any()
    remedy = "Fill it in, or estimate it with `lsnd init NEW --from CASE --estimate-distances`"
    for port in ports:
        if port not in listed:
            yield Finding(f"every distance to and from {port} is missing", remedy, file)
    for a, b in checks.missing_pairs(distances, [port for port in ports if port in listed]):
        place = (row_of[a], b) if is_matrix and a in row_of else (None, None)
        yield Finding(f"the distance between {a} and {b} is missing", remedy, file, *place)


def _unpriced_demand(demand: pd.DataFrame, rates: pd.DataFrame, files: Files) -> Iterator[Finding]:
    def explain(row: Mapping[str, Any]) -> Iterator[Fault]:
        lot = row_name(DEMAND, (row["origin"], row["destination"], "" if pd.isna(row["lot"]) else row["lot"]))
        remedy = f"Add its rate to {files['rates']}"
        if row["min_teu"] > 0:
            yield f"{lot} has a contract and no rate", f"{remedy}, with 0 if it earns nothing"
        else:
            yield f"{lot} has demand and no rate", f"{remedy}, or remove the demand"

    return broken(demand, Rule(checks.has_rate(rates), "value", explain), files["demand"])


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
    known, column = frames[known_table], CASE_TABLES[table].key[2]

    @cache
    def names() -> dict[Pair, list[str]]:
        by_pair: dict[Pair, list[str]] = {}
        for pair, name in zip(pairs_of(known), names_of(known), strict=True):
            by_pair.setdefault(pair, []).extend([name] if name else [])
        return by_pair

    def explain(row: Mapping[str, Any]) -> Iterator[Fault]:
        pair, name = (row["origin"], row["destination"]), row[column]
        cause = f"{files[known_table]} has no {column} {quoted(name)} from {pair[0]} to {pair[1]}"
        others = names().get(pair)
        yield cause, did_you_mean(name, others) if others else "Name it there too, or clear the cell"

    if frames[table][column].notna().any():
        rule = Rule(checks.name_is_in(CASE_TABLES[known_table], known), column, explain)
        yield from broken(frames[table], rule, files[table])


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
