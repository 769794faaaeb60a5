"""Runs a table's pandera schema and checks, and puts what fails in a planner's words."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import pandas as pd
import pandera.pandas as pa

from lsnd.errors import Finding
from lsnd.inputs.findings import Findings
from lsnd.schemas.checks import row_keys, unique_key
from lsnd.schemas.table import Column, Table

Fault = tuple[str, str]  # a cause and its remedy


class Rule(NamedTuple):
    """A check of schemas/checks.py, with the words for a row that fails it."""

    check: pa.Check
    column: str
    explain: Callable[
        [Any], Iterable[Fault]
    ]  # takes the row as a dict, or the frame if the check has no rows
    like: str | None = None  # what its findings are counted under, if not their remedy
    clears: bool = False  # whether a failing cell is made blank, so that no later check trips on it


@cache
def _columns(table: Table) -> dict[str, pa.Column]:
    """Those that have limits. The parser has typed them all, and has reported what is empty."""
    columns = replace(table, key=()).schema().columns
    return {name: column for name, column in columns.items() if column.checks}


def validate(
    frame: pd.DataFrame, table: Table, file: str, findings: Findings, rules: Sequence[Rule] = ()
) -> None:
    """Notes broken limits, rules and keys. The frame is indexed by row, and a matrix has its `label`s."""
    key = [unique_key(table)] if table.key else []
    given = {name: column for name, column in _columns(table).items() if frame[name].notna().any()}
    schema = pa.DataFrameSchema(given, checks=[*(rule.check for rule in rules), *key])
    by_check = {rule.check.name: rule for rule in rules}
    columns = {column.name: column for column in table.columns}
    for check, name, positions in list(_failures(schema, frame)):
        if name in columns:
            for at in positions:
                findings.error(*breach(columns[name], frame[name].iloc[at]), file, *_place(frame, at, name))
        elif rule := by_check.get(check):
            findings.errors.extend(_explained(frame, positions, rule, file), rule.like)
            if rule.clears:
                frame.iloc[positions, list(frame.columns).index(rule.column)] = None
        else:
            findings.errors.extend(_repeats(frame, positions, table, file))


def broken(frame: pd.DataFrame, rule: Rule, file: str) -> Iterator[Finding]:
    """The findings of one rule, on a table that has been validated by itself."""
    for _, _, positions in _failures(pa.DataFrameSchema(checks=[rule.check]), frame):
        yield from _explained(frame, positions, rule, file)


def passes(frame: pd.DataFrame, check: pa.Check) -> bool:
    return not any(_failures(pa.DataFrameSchema(checks=[check]), frame))


def _failures(schema: pa.DataFrameSchema, frame: pd.DataFrame) -> Iterator[tuple[str, str | None, list[int]]]:
    """Each check that fails: its name, its column if it has one, and the positions of its rows."""
    try:
        schema.validate(frame.reset_index(drop=True), lazy=True, inplace=True)
    except pa.errors.SchemaErrors as failure:
        for error in failure.schema_errors:
            if error.reason_code.name == "DATAFRAME_CHECK":
                passed = error.check_output
                rows = passed.index[~passed.astype(bool)].tolist() if isinstance(passed, pd.Series) else []
                yield error.check.name, error.schema.name, rows
            elif error.reason_code.name != "SERIES_CONTAINS_NULLS":
                raise


def _place(frame: pd.DataFrame, at: int, column: str) -> tuple[int, str]:
    label = frame["label"].iloc[at] if "label" in frame else "value"
    return int(frame.index[at]), column if label == "value" else label


def _explained(frame: pd.DataFrame, positions: list[int], rule: Rule, file: str) -> Iterator[Finding]:
    if not positions:  # The check is of the whole table.
        yield from (Finding(*fault, file) for fault in rule.explain(frame))
    for at, row in zip(positions, frame.iloc[positions].to_dict("records"), strict=True):
        yield from (Finding(*fault, file, *_place(frame, at, rule.column)) for fault in rule.explain(row))


def breach(column: Column, value: float) -> Fault:
    """The cause and remedy for a value outside its column's limits."""
    limit = f"{column.breach(value)} {column.unit}".strip()
    return f"{value:.12g} is {'negative' if value < 0 else 'out of range'}", f"Make it {limit}"


def _repeats(frame: pd.DataFrame, positions: list[int], table: Table, file: str) -> Iterator[Finding]:
    optional = [column.name for column in table.columns if column.name in table.key and not column.required]
    remedy = "Keep one of the two" + "".join(f", or give each a {name} of its own" for name in optional)
    keys, typed = row_keys(frame, table), frame[list(table.key)].fillna("").to_numpy().tolist()
    first = dict(zip(reversed(keys), reversed(frame.index), strict=True))
    for at in positions:
        cause = f"{row_name(table, typed[at])} is a duplicate of row {first[keys[at]]}"
        yield Finding(cause, remedy, file, *_place(frame, at, table.key[0]))


def row_name(table: Table, key: Sequence[object]) -> str:
    """A row as messages name it: "CNSHA", "CNSHA to USSEA" or "CNSHA to USSEA (lot reefer)"."""
    if table.key[0] != "origin":
        return ", ".join(map(str, key))
    return f"{key[0]} to {key[1]}" + (f" ({table.key[2]} {key[2]})" if key[2] else "")
