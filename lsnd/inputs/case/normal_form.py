"""The one form that every variant of a table is brought to, so that equal content has an equal hash."""

import pandas as pd

from lsnd.inputs.case.keys import keys_of
from lsnd.schemas.table import Table


def both_ways(legs: pd.DataFrame) -> pd.DataFrame:
    """With the return leg added wherever a passage is given in only one direction."""
    keys = keys_of(legs)
    given = set(keys)
    one_way = legs.loc[[(b, a, passage) not in given for a, b, passage in keys]]
    if one_way.empty:
        return legs
    return pd.concat([legs, one_way.rename(columns={"origin": "destination", "destination": "origin"})])


def normal_form(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    if table.name in ("distances", "eca_distances"):
        frame = both_ways(frame)
    if table.name == "demand":
        frame = frame[frame["value"] > 0]
    if table.name == "services":
        frame = frame.sort_values("service").sort_values("service", key=_counting, kind="stable")
    elif table.name != "ports":  # eca_count follows the ports' order
        frame = frame.sort_values(list(table.key), na_position="first")
    frame = frame[table.names].reset_index(drop=True)
    for column in table.columns:
        if column.kind == "boolean":
            is_set = frame[column.name].fillna(False)
            # A later format's column stays blank where it is not set, and so changes no old table's hash.
            frame[column.name] = is_set if column.since == 1 else is_set.where(is_set)
    frame.attrs = {}
    return frame


def _counting(names: "pd.Series[str]") -> "pd.Series[str]":
    """A sort key that puts AE2 before AE10."""
    return names.str.replace("[0-9]+", lambda digits: digits[0].zfill(20), regex=True)
