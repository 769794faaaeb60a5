"""Transit limits that no ship could meet. They get a warning, as the rest of the case can still be solved."""

import math
from collections.abc import Iterator, Mapping

import pandas as pd

from lsnd.errors import Finding
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.keys import Files, Frames, Key, keys_of
from lsnd.inputs.findings import MAX_SIMILAR_FINDINGS
from lsnd.inputs.tables.text import quoted
from lsnd.inputs.tables.validation import row_name
from lsnd.schemas.case import DEMAND
from lsnd.text import count
from lsnd_core.costs.fastest import fastest_days, out_of_reach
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
_REMEDY = "Lengthen the limit, or the lot stays ashore"


def impossible_limits(tables: Frames, parsed_demand: pd.DataFrame, files: Files) -> Iterator[Finding]:
    """`tables` are the case's in normal form, and `parsed_demand` is indexed by the file's rows."""
    if tables["demand"]["max_transit_days"].isna().all() and "max_transit_days" not in set(
        tables["parameters"]["name"]
    ):
        return
    rows = dict(zip(keys_of(parsed_demand), parsed_demand["max_transit_days"].items(), strict=True))
    for key, cause in _out_of_reach(apply(to_case(tables), {})):
        row, own_limit = rows[key[0], key[1], key[2].casefold()]
        column = None if math.isnan(own_limit) else "max_transit_days"
        yield Finding(cause, _REMEDY, files["demand"], int(str(row)), column)


def impossible_in_scenarios(case: Case, scenarios: Mapping[str, Settings]) -> Iterator[Finding]:
    """Each lot once, in the first scenario that puts it out of reach, unless the case itself does."""
    kinds: dict[tuple[object, ...], str] = {}
    for name, settings in scenarios.items():
        if not settings.keys().isdisjoint(_OF_TIME):
            kinds.setdefault(tuple(map(settings.get, _OF_TIME)), name)
    told = {key for key, _ in _out_of_reach(apply(case, {}))} if kinds else set()
    found = []
    for name in kinds.values():
        for key, cause in _out_of_reach(apply(case, scenarios[name])):
            if key not in told:
                told.add(key)
                found.append(Finding(cause, _REMEDY, f"scenario {quoted(name)}"))
    yield from found[:MAX_SIMILAR_FINDINGS]
    if more := len(found[MAX_SIMILAR_FINDINGS:]):
        yield Finding(f"the scenarios put {count(more, 'more lot')} out of reach", "Treat them the same way")


def _out_of_reach(problem: Problem) -> Iterator[tuple[Key, str]]:
    """Each such lot's key in the demand table, and the cause in words."""
    if not problem.is_timed:
        return
    lots, ports, days = problem.lots, problem.ports, fastest_days(problem)
    for lot in out_of_reach(problem, days):
        key = ports[lots.origin[lot]], ports[lots.destination[lot]], lots.name[lot] if lots.name else ""
        if math.isfinite(days[lot]):
            limit = f"{row_name(DEMAND, key)} has a limit of {lots.max_transit_days[lot]:.4g} days"
            yield key, f"{limit}, and its fastest possible transit is {days[lot]:.2f} days"
