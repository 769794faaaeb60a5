"""A diff as DataFrames. Each has its columns even when it has no row."""

from dataclasses import astuple, fields
from typing import TYPE_CHECKING

import pandas as pd

from lsnd.study.audit.diff.inputs import CellChange, Change
from lsnd.study.audit.diff.profit import Line

if TYPE_CHECKING:
    from lsnd.study.audit.diff.runs import ScenarioDiff

_OUTCOME = ("status", "profit_usd", "co2_t", "teu")
_SPLIT = ("change_usd", "world_usd", "plan_usd", "operation_usd", "design_usd")


def given(inputs: list[CellChange], settings: list[Change], versions: list[Change]) -> pd.DataFrame:
    rows = [(cell.table, cell.row, cell.column, cell.before, cell.after) for cell in inputs]
    for table, changes in (("settings", settings), ("versions", versions)):
        rows += [(table, change.name, "value", change.before, change.after) for change in changes]
    return pd.DataFrame(rows, columns=["table", "row", "column", "before", "after"])


def comparison(scenarios: list["ScenarioDiff"]) -> pd.DataFrame:
    rows = [
        (
            one.name,
            one.is_base,
            *(getattr(side, key) for key in _OUTCOME for side in (one.before, one.after)),
            *(getattr(one.profit, key, None) for key in _SPLIT),
            one.design_changed,
            "; ".join(one.plan_changes),
        )
        for one in scenarios
    ]
    sides = [f"{side}_{key}" for key in _OUTCOME for side in ("before", "after")]
    frame = pd.DataFrame(
        rows, columns=["scenario", "is_base", *sides, *_SPLIT, "design_changed", "plan_changes"]
    )
    return frame.astype(dict.fromkeys([*sides[2:], *_SPLIT], float))


def lines(scenarios: list["ScenarioDiff"]) -> pd.DataFrame:
    rows = [(one.name, *astuple(line)) for one in scenarios if one.profit for line in one.profit.lines]
    return pd.DataFrame(rows, columns=["scenario", *(field.name for field in fields(Line))])


def services(scenarios: list["ScenarioDiff"]) -> pd.DataFrame:
    rows = [
        (
            one.name,
            each.change,
            each.before,
            each.after,
            "; ".join(each.details + each.speeds + each.timetable),
        )
        for one in scenarios
        for each in one.service_changes
    ]
    frame = pd.DataFrame(rows, columns=["scenario", "change", "before", "after", "details"])
    return frame.astype({"before": "Int64", "after": "Int64"})


def figures(scenarios: list["ScenarioDiff"]) -> pd.DataFrame:
    rows = [(one.name, *astuple(change)) for one in scenarios for change in one.commitments + one.regulation]
    return pd.DataFrame(rows, columns=["scenario", "figure", "before", "after"])
