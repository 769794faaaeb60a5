"""Limits and contracts that no ship could meet. They get a warning, as a scenario may still allow them."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from lsnd.errors import Finding
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.keys import Files, Frames, Key, keys_of
from lsnd.inputs.findings import MAX_SIMILAR_FINDINGS
from lsnd.inputs.tables.text import quoted
from lsnd.inputs.tables.validation import Fault, row_name
from lsnd.schemas.case import DEMAND
from lsnd.text import count
from lsnd_core.costs.fastest import fastest_days, out_of_reach
from lsnd_core.model.cells.rows import cells_named
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import Case, Settings, apply

# The settings that move a limit, or a lot's fastest transit.
_OF_TIME = (
    "transit_factor",
    "max_transit_days",
    "method",
    "call_h",
    "pilotage_h",
    "min_connection_h",
    "fixed_transfer_h",
)
_COLUMNS_OF_TIME = ("max_transit_days", "max_speed_kn", "pilotage_h", "min_teu")


def impossible_limits(tables: Frames, parsed_demand: pd.DataFrame, files: Files) -> Iterator[Finding]:
    """`tables` are the case's in normal form, and `parsed_demand` is indexed by the file's rows."""
    has_own = tables["demand"][["max_transit_days", "min_teu"]].notna().any(axis=None)
    if not has_own and "max_transit_days" not in set(tables["parameters"]["name"]):
        return
    rows = dict(zip(keys_of(parsed_demand), parsed_demand["max_transit_days"].items(), strict=True))
    for key, fault in _out_of_reach(apply(to_case(tables), {})):
        row, own_limit = rows[key[0], key[1], key[2].casefold()]
        column = None if math.isnan(own_limit) else "max_transit_days"
        yield Finding(*fault, files["demand"], int(str(row)), column)


def impossible_in_scenarios(case: Case, scenarios: Mapping[str, Settings]) -> Iterator[Finding]:
    """Each lot once, in the first scenario that puts it out of reach, unless the case itself does."""
    kinds: dict[tuple[object, ...], str] = {}
    for name, settings in scenarios.items():
        if kind := tuple(item for item in settings.items() if _is_of_time(item[0])):
            kinds.setdefault(kind, name)
    told = {key for key, _ in _out_of_reach(apply(case, {}))} if kinds else set()
    found = []
    for name in kinds.values():
        for key, fault in _out_of_reach(apply(case, scenarios[name])):
            if key not in told:
                told.add(key)
                found.append(Finding(*fault, f"scenario {quoted(name)}"))
    yield from found[:MAX_SIMILAR_FINDINGS]
    if more := len(found[MAX_SIMILAR_FINDINGS:]):
        yield Finding(f"the scenarios put {count(more, 'more lot')} out of reach", "Treat them the same way")


def _is_of_time(axis: str) -> bool:
    if (cells := cells_named(axis)) is None:
        return axis in _OF_TIME
    return cells.table == "distances" or cells.column in _COLUMNS_OF_TIME or cells.row in _OF_TIME


def _out_of_reach(problem: Problem) -> Iterator[tuple[Key, Fault]]:
    """Each such lot's key in the demand table, with the cause and the remedy."""
    if not (problem.is_timed or problem.has_contracts):
        return
    lots, ports, days = problem.lots, problem.ports, fastest_days(problem)
    stranded = np.flatnonzero(np.isinf(days) & (lots.min_teu > 0)).tolist()
    for lot in sorted({*out_of_reach(problem, days), *stranded}):
        key = ports[lots.origin[lot]], ports[lots.destination[lot]], lots.name[lot] if lots.name else ""
        name = row_name(DEMAND, key)
        if lot in stranded:
            remedy = "Check the drafts, canal fees and ships available, or no plan can keep the contract"
            yield key, (f"{name} has a contract, and no ship can sail between its ports", remedy)
        elif math.isfinite(days[lot]):
            limit = f"{name} has a limit of {lots.max_transit_days[lot]:.4g} days"
            otherwise = "no plan can keep its contract" if lots.min_teu[lot] else "the lot stays ashore"
            cause = f"{limit}, and its fastest possible transit is {days[lot]:.2f} days"
            yield key, (cause, f"Lengthen the limit, or {otherwise}")
