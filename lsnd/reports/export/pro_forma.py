"""The tables of one scenario's plan: its timetables and lanes, and what its cargo and ships are worth."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd

from lsnd.reports import timetable
from lsnd.reports.measures import Row
from lsnd.reports.transit import Lane, lanes
from lsnd.study.results.worth import BREAK_EVEN, SHIP_VALUES, SLOT_VALUES


class PlanSheet(NamedTuple):
    """A table that is held in memory, and written like an Exported one."""

    name: str
    meaning: str
    types: dict[str, str]  # the SQL type of each column
    cells: Sequence[Sequence[Any]]

    @property
    def size(self) -> int:
        return len(self.cells)

    def rows(self) -> Iterator[list[Any]]:
        return map(list, self.cells)

    def frames(self) -> Iterator[pd.DataFrame]:
        yield pd.DataFrame(self.cells, columns=list(self.types))


def worth_sheets(result: Row) -> list[PlanSheet]:
    """Those that have a row."""
    ships = [one for one in result["fleet"] if one["one_more_ship_usd"] is not None]
    found = {BREAK_EVEN: result["break_even"], SLOT_VALUES: result["slot_values"], SHIP_VALUES: ships}
    return [
        PlanSheet(
            table.name,
            f"{table.meaning} in scenario {result['name']}.",
            {"scenario": "VARCHAR"} | {column.name: column.sql_type for column in table.columns},
            [[result["name"], *(row[name] for name in table.names)] for row in rows],
        )
        for table, rows in found.items()
        if rows
    ]


def plan_sheets(result: Row) -> list[PlanSheet]:
    columns, whose = timetable.COLUMNS, f"in scenario {result['name']}"
    names = ["_".join(f"{column.heading} {column.unit}".lower().split()) for column in columns]
    calls = [
        [at, leg["port"], *(column.value(leg, service) for column in columns)]
        for at, service in enumerate(result["services"])
        for leg in service["legs"]
    ]
    return [
        _sheet("timetable", f"Each service's pro forma {whose}.", ["service", "port", *names], calls),
        _sheet("lanes", f"Transit days against promise and today {whose}.", Lane._fields, lanes(result)),
    ]


def _sheet(name: str, meaning: str, names: Sequence[str], cells: Sequence[Sequence[Any]]) -> PlanSheet:
    is_text = (any(isinstance(row[at], str) for row in cells) for at in range(len(names)))
    types = {name: "VARCHAR" if text else "DOUBLE" for name, text in zip(names, is_text, strict=True)}
    return PlanSheet(name, meaning, types, cells)
