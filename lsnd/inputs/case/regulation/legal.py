"""The legal figures in data/regulation, whose README gives their sources."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from lsnd.data import FOLDER
from lsnd_core.model.fuels import Fuel, fuel_key
from lsnd_core.model.regulation import Regulation

Row = Mapping[str, Any]

_WORDS = ("figure", "fuel", "base_fuel", "blend_fuel", "place", "ets")


@cache
def legal_rows(name: str) -> list[dict[str, Any]]:
    """A file's rows, without their blank cells, marks and sources."""
    with (FOLDER / "regulation" / f"{name}.csv").open(encoding="utf-8") as lines:
        return [
            {
                column: cell if column in _WORDS else float(cell)
                for column, cell in row.items()
                if cell and column not in ("mark", "source")
            }
            for row in csv.DictReader(lines)
        ]


@cache
def known_fuels() -> dict[str, Row]:
    """By fuel_key."""
    return {fuel_key(row["fuel"]): row for row in legal_rows("fuels")}


def regulation(overrides: Iterable[Row] = ()) -> Regulation:
    """The law's figures. A row of a case's own replaces the law's from its year on, or without one always."""
    steps, own = _steps(legal_rows("figures")), _steps(overrides)
    for figure, given in own.items():
        steps[figure] = [step for step in steps[figure] if step[0] < given[0][0]] + given
    return Regulation(steps, _oil("hfo"), _oil("mgo"))


def _steps(rows: Iterable[Row]) -> dict[str, list[tuple[int, float]]]:
    steps = defaultdict(list)
    for row in rows:
        steps[row["figure"]].append((int(row.get("from_year") or 0), row["value"]))
    return {figure: sorted(found) for figure, found in steps.items()}


def _oil(key: str) -> Fuel:
    factors = dict(known_fuels()[key])
    return Fuel(factors.pop("fuel"), **factors)
