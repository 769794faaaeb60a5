"""The keys of tables that have a row for each pair of ports, or for each of its passages or lots."""

from collections.abc import Mapping

import pandas as pd

Frames = Mapping[str, pd.DataFrame]  # by table name
Files = Mapping[str, str]  # how messages name each table's file
Pair = tuple[str, str]
Key = tuple[str, str, str]  # origin, destination, and the passage or lot in lower case or ""


def pairs_of(frame: pd.DataFrame) -> list[Pair]:
    return list(zip(frame["origin"].tolist(), frame["destination"].tolist(), strict=True))


def names_of(frame: pd.DataFrame) -> list[str]:
    """Each row's passage or lot, or "" for none."""
    return frame["passage" if "passage" in frame else "lot"].fillna("").tolist()


def keys_of(frame: pd.DataFrame) -> list[Key]:
    names = map(str.casefold, names_of(frame))
    return list(zip(frame["origin"].tolist(), frame["destination"].tolist(), names, strict=True))


def rows_serving(frame: pd.DataFrame, given: pd.DataFrame) -> list[int]:
    """For each lot, the position of its row in `given` rates; likewise for passages and eca_distances.

    That is the row with its whole key, or else its pair's row without a name, or else -1.
    """
    at = {key: position for position, key in enumerate(keys_of(given))}
    return [at.get(key, at.get((key[0], key[1], ""), -1)) for key in keys_of(frame)]
