"""The pandera checks of a case: keys, rules across columns, and references between tables.

    case_schema("demand", {"ports": ports, "rates": rates}).validate(demand, lazy=True)

A check passes over blank cells, as the column's own schema judges those.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import pandas as pd
import pandera.pandas as pa

from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.parameters import PARAMETER_ROWS, parameter_named
from lsnd.schemas.table import Table

Key = tuple[str, ...]
Frames = Mapping[str, pd.DataFrame]


def _by_row(name: str, holds: Callable[[pd.DataFrame], Iterable[bool]]) -> pa.Check:
    def check(frame: pd.DataFrame) -> "pd.Series[bool]":
        return pd.Series(list(holds(frame)), index=frame.index, dtype=bool)

    return pa.Check(check, name=name, error=name, ignore_na=False)


def _cells(frame: pd.DataFrame, column: str) -> list[str | None]:
    cells = frame[column].tolist() if column in frame else [None] * len(frame)
    return [None if cell is None or cell is pd.NA or cell != cell else str(cell) for cell in cells]


def row_keys(frame: pd.DataFrame, table: Table) -> list[Key | None]:
    """Each row's key in lower case, with "" for a blank optional part; None if it lacks a required one."""
    blanks = {column.name: None if column.required else "" for column in table.columns}
    parts = [
        [cell.casefold() if cell else blanks[name] for cell in _cells(frame, name)] for name in table.key
    ]
    return [None if None in key else key for key in zip(*parts, strict=True)]


def unique_key(table: Table) -> pa.Check:
    """Unlike pandera's `unique`, it takes two blanks, or two letter cases, to be the same."""

    def holds(frame: pd.DataFrame) -> Iterable[bool]:
        first: dict[Key, int] = {}
        return (not key or first.setdefault(key, at) == at for at, key in enumerate(row_keys(frame, table)))

    return _by_row(f"one row for each {', '.join(table.key)}", holds)


def _speeds(frame: pd.DataFrame) -> Iterable[tuple[float, float, float]]:
    return zip(*(frame[f"{which}_speed_kn"].tolist() for which in ("min", "design", "max")), strict=True)


SPEEDS_IN_ORDER = _by_row(
    "min_speed_kn is at most max_speed_kn",
    lambda frame: (not least > most for least, _, most in _speeds(frame)),
)
DESIGN_SPEED_IN_RANGE = _by_row(
    "design_speed_kn is between min_speed_kn and max_speed_kn",
    lambda frame: (low > high or not (design < low or design > high) for low, design, high in _speeds(frame)),
)


def _at_most(part: str, whole: str) -> pa.Check:
    def holds(frame: pd.DataFrame) -> Iterable[bool]:
        return ~(frame[part].astype("float64") > frame[whole].astype("float64"))

    return _by_row(f"{part} is at most {whole}", holds)


OWNED_ARE_AVAILABLE = _at_most("owned", "available")
CONTRACT_IS_ON_OFFER = _at_most("min_teu", "value")


def _values_allowed(frame: pd.DataFrame) -> Iterable[bool]:
    for name, value, text in zip(
        _cells(frame, "name"), frame["value"].tolist(), _cells(frame, "text"), strict=True
    ):
        row = parameter_named(name or "")
        yield not row or (text in (None, *row.choices) if row.kind == "text" else row.breach(value) is None)


def missing_parameters(frame: pd.DataFrame) -> list[str]:
    given = _cells(frame, "name")
    return [name for name, row in PARAMETER_ROWS.items() if row.required and name not in given]


PARAMETER_KNOWN = _by_row(
    "name is a parameter",
    lambda frame: (not name or bool(parameter_named(name)) for name in _cells(frame, "name")),
)
PARAMETER_ALLOWED = _by_row("each parameter is within its limits", _values_allowed)
PARAMETERS_COMPLETE = pa.Check(
    lambda frame: not missing_parameters(frame), name="the required parameters are given", ignore_na=False
)


def refers_to(column: str, table: str, names: Collection[str]) -> pa.Check:
    allowed = {None, *names}
    return _by_row(
        f"{column} is in {table}", lambda frame: (cell in allowed for cell in _cells(frame, column))
    )


def calls_at(ports: Collection[str]) -> pa.Check:
    known = set(ports)
    return _by_row(
        "each call of rotation is in ports",
        lambda frame: (known.issuperset((calls or "").split()) for calls in _cells(frame, "rotation")),
    )


def has_rate(rates: pd.DataFrame) -> pa.Check:
    """A lot takes its own rate, or else its pair's rate without a lot."""
    priced = set(row_keys(rates, CASE_TABLES["rates"]))

    def holds(demand: pd.DataFrame) -> Iterable[bool]:
        for key, teu in zip(row_keys(demand, CASE_TABLES["demand"]), demand["value"].tolist(), strict=True):
            yield not key or not teu > 0 or key in priced or (*key[:2], "") in priced

    return _by_row("demand has a rate", holds)


def name_is_in(table: Table, other: pd.DataFrame) -> pa.Check:
    """A row that names a passage or a lot names one that `other`, a `table`, has for its ports."""

    def holds(frame: pd.DataFrame) -> Iterable[bool]:
        keys = row_keys(frame, table)
        known = set(row_keys(other, table)) if any(key and key[2] for key in keys) else set()
        if table.name == "distances":
            known |= {(key[1], key[0], key[2]) for key in known if key}
        return (not key or not key[2] or key in known for key in keys)

    return _by_row(f"{table.key[2]} is in {table.name}", holds)


def missing_pairs(distances: pd.DataFrame, ports: Sequence[str]) -> list[tuple[str, str]]:
    given = set(zip(_cells(distances, "origin"), _cells(distances, "destination"), strict=True))
    return [(a, b) for a, b in combinations(ports, 2) if (a, b) not in given and (b, a) not in given]


def joins_all(ports: Sequence[str]) -> pa.Check:
    name = "every two ports have a distance"
    return pa.Check(lambda frame: not missing_pairs(frame, ports), name=name, error=name, ignore_na=False)


def case_schema(name: str, tables: Frames | None = None) -> pa.DataFrameSchema:
    """The schema of one table in long form, with its references to whichever other `tables` are given.

    Optional columns may be absent, and whole numbers may stand for decimal ones.
    """
    table = CASE_TABLES[name]
    own = {
        "vessels": [SPEEDS_IN_ORDER, DESIGN_SPEED_IN_RANGE, OWNED_ARE_AVAILABLE],
        "demand": [CONTRACT_IS_ON_OFFER],
        "parameters": [PARAMETER_KNOWN, PARAMETER_ALLOWED, PARAMETERS_COMPLETE],
    }
    return pa.DataFrameSchema(
        replace(table, key=()).schema().columns,
        checks=[unique_key(table), *own.get(name, []), *_references(table, tables or {})],
        coerce=True,
        add_missing_columns=True,
        strict=True,
        name=name,
    )


def _references(table: Table, tables: Frames) -> Iterable[pa.Check]:
    if "ports" in tables:
        ports = list(filter(None, _cells(tables["ports"], "port")))
        yield from (refers_to(end, "ports", ports) for end in ("origin", "destination") if end in table.names)
        if table.name == "distances":
            yield joins_all(ports)
        if table.name == "services":
            yield calls_at(ports)
    if table.name == "services" and "vessels" in tables:
        yield refers_to(
            "vessel_class", "vessels", list(filter(None, _cells(tables["vessels"], "vessel_class")))
        )
    if table.name == "demand" and "rates" in tables:
        yield has_rate(tables["rates"])
    if table.name == "eca_distances" and "distances" in tables:
        yield name_is_in(CASE_TABLES["distances"], tables["distances"])
