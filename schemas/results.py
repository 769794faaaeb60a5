"""What must hold of a solve's rows before they are stored, as pandera schemas."""

from collections.abc import Callable

import pandas as pd
import pandera.pandas as pa

from lsnd.schemas.table import Table
from lsnd.schemas.warehouse.solves import CARGO, CONTRACTS, LEGS, LINES, SERVICES, SOLVES, UNSERVED

_ROUNDING = 1e-3  # of TEU, hours and tonnes
_AMOUNTS = ("teu", "_t", "_nm", "_kn", "_days", "_seconds")  # the units of what cannot be negative
_SIGNED = ("fueleu_balance_t",)

Rule = Callable[[pd.DataFrame], "pd.Series[bool] | bool"]


def _schema(table: Table, rules: dict[str, Rule]) -> pa.DataFrameSchema:
    """Each check takes the whole frame: pandera's cost is by the check and the column, not by the row."""
    required = [column.name for column in table.columns[1:] if column.required]
    amounts = [c.name for c in table.columns if c.kind == "number" and c.name.endswith(_AMOUNTS)]
    amounts = [name for name in amounts if name not in _SIGNED]
    common: dict[str, Rule] = {
        "no required cell is blank": lambda rows: rows[required].notna().all(axis="columns"),
        "no amount is negative": lambda rows: ~(rows[amounts] < -_ROUNDING).any(axis="columns"),
    }
    return pa.DataFrameSchema(checks=_checks(common | rules), name=table.name)


def _checks(rules: dict[str, Rule]) -> list[pa.Check]:
    return [pa.Check(rule, error=name, ignore_na=False) for name, rule in rules.items()]


def _agree(one: "pd.Series[float]", other: "pd.Series[float]", within: float) -> "pd.Series[bool]":
    return (one.fillna(0) - other.fillna(0)).abs() <= within + 1e-9 * one.fillna(0).abs()


def _has_status_of_its_plan(solves: pd.DataFrame) -> "pd.Series[bool]":
    planned, status = solves["profit_usd"].notna(), solves["status"]
    return status.isin(["optimal", "feasible"]).where(planned, status.isin(["infeasible", "failed"]))


RESULT_SCHEMAS = {
    table: _schema(table, rules)
    for table, rules in {
        SOLVES: {"the status says whether there is a plan": _has_status_of_its_plan},
        SERVICES: {"a service has a ship": lambda services: services["ships"] >= 1},
        LEGS: {"a ship leaves after it arrives": lambda legs: legs["departure_h"] >= legs["arrival_h"]},
        CARGO: {"cargo goes somewhere else": lambda cargo: cargo["origin"] != cargo["destination"]},
        UNSERVED: {},
        LINES: {},
        CONTRACTS: {"a contract is met": lambda lots: lots["teu"] >= lots["min_teu"] - _ROUNDING},
    }.items()
}

# A row for each solve, with its own totals and the sums of its lines and its cargo.
WHOLE_PLANS = pa.DataFrameSchema(
    checks=_checks(
        {
            "the lines sum to the profit": lambda plans: _agree(plans["profit_usd"], plans["lines_usd"], 0.5),
            "the cargo sums to the TEU carried": lambda plans: _agree(plans["teu"], plans["cargo_teu"], 0.5),
        }
    ),
    name="totals",
)
