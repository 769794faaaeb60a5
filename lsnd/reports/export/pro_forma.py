"""The workbook's sheets for reading, of the base scenario's plan: its timetables and its lanes."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from lsnd.reports import timetable
from lsnd.reports.measures import Row
from lsnd.reports.transit import Lane, lanes


class PlanSheet(NamedTuple):
    """As much of an Exported table as a workbook needs."""

    name: str
    meaning: str
    names: Sequence[str]
    cells: Sequence[Sequence[Any]]

    @property
    def types(self) -> dict[str, str]:
        is_text = (any(isinstance(row[at], str) for row in self.cells) for at in range(len(self.names)))
        return {name: "VARCHAR" if text else "DOUBLE" for name, text in zip(self.names, is_text, strict=True)}

    @property
    def size(self) -> int:
        return len(self.cells)

    def rows(self) -> Iterator[list[Any]]:
        return map(list, self.cells)


def plan_sheets(result: Row) -> list[PlanSheet]:
    columns, whose = timetable.COLUMNS, f"in scenario {result['name']}"
    names = ["_".join(f"{column.heading} {column.unit}".lower().split()) for column in columns]
    calls = [
        [at, leg["port"], *(column.value(leg, service) for column in columns)]
        for at, service in enumerate(result["services"])
        for leg in service["legs"]
    ]
    return [
        PlanSheet("timetable", f"Each service's pro forma {whose}.", ["service", "port", *names], calls),
        PlanSheet("lanes", f"Transit days against promise and today {whose}.", Lane._fields, lanes(result)),
    ]
