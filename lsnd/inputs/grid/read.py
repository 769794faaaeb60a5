"""Reads a grid, from YAML, a table or a mapping, and checks all of it without expanding any."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from lsnd.data import FOLDER
from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.case.convert import records
from lsnd.inputs.findings import Findings
from lsnd.inputs.grid.axes import axis_name, axis_value, read_number
from lsnd.inputs.tables.numbers import Unreadable
from lsnd.inputs.tables.sheets import read_table
from lsnd.inputs.tables.text import quoted
from lsnd.inputs.tables.yaml_files import line_of, read_yaml
from lsnd.schemas.axes import AXES, SCENARIO_LIST
from lsnd_core.model.scenario import Case

GridSource = str | os.PathLike[str] | Mapping[str, Any] | pd.DataFrame | None
MAX_SCENARIOS = 1_000_000

_SECTIONS = ("base", "scenarios", "one_at_a_time", "product", "sample", "table")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


class Span(NamedTuple):
    """Any value from one end to the other, for a sample to draw."""

    low: float
    high: float


@dataclass
class Grid:
    """Scenarios are `base` under each of the next four in turn, and each of those under all of `vary`."""

    base: dict[str, Any] = field(default_factory=dict)
    scenarios: list[tuple[str | None, dict[str, Any]]] = field(default_factory=list)
    one_at_a_time: dict[str, list[Any]] = field(default_factory=dict)
    product: dict[str, list[Any]] = field(default_factory=dict)
    sample: dict[str, Span | list[Any]] = field(default_factory=dict)
    sample_count: int = 0
    sample_seed: int = 0
    vary: dict[str, list[Any]] = field(default_factory=dict)

    @property
    def most_scenarios(self) -> int:
        """The count before repeats are dropped."""
        around = sum(map(len, self.one_at_a_time.values())) + bool(self.one_at_a_time)
        crossed = math.prod(map(len, self.product.values())) if self.product else 0
        listed = len(self.scenarios) + around + crossed + self.sample_count
        return max(listed, 1) * math.prod(map(len, self.vary.values()))

    @property
    def varied(self) -> set[str]:
        return {*self.one_at_a_time, *self.product, *self.sample}.union(*(s for _, s in self.scenarios))


def read_grid(
    source: GridSource, settings: Mapping[str, Any], vary: Mapping[str, Any], case: Case | None
) -> Grid:
    """The grid, with `settings` laid over its base and crossed with `vary`. Raises InputError."""
    findings, grid = Findings(), Grid()
    with findings.collecting():
        content, file, folder = _load(source)
        _Reader(file, case, findings).sections(content, folder, grid)
    fixed = _Reader("--set", case, findings).settings(settings)
    grid.base |= fixed
    grid.vary = _Reader("--vary", case, findings).axes(vary)
    for axis in sorted(grid.vary.keys() & (grid.varied | fixed.keys())):
        findings.errors.add(
            Finding(f"{axis} is also set or varied elsewhere", "Keep one of the two", "--vary")
        )
    for axis in sorted(fixed.keys() & grid.varied):
        findings.errors.add(Finding(f"{axis} is also varied by the grid", "Keep one of the two", "--set"))
    if grid.most_scenarios > MAX_SCENARIOS:
        findings.errors.add(Finding(*_too_many(grid.most_scenarios), "the grid"))
    findings.raise_errors()
    return grid


def _too_many(count: int) -> Unreadable:
    shown = f"{count:,}" if count < 10**15 else f"about 10^{len(str(count)) - 1}"
    cause = f"{shown} scenarios is over the limit of {MAX_SCENARIOS:,}"
    return Unreadable(cause, "Use fewer values, or sample the ranges")


def _load(source: GridSource) -> tuple[object, str, Path]:
    if source is None or isinstance(source, Mapping):
        return source or {}, "grid", Path()
    if isinstance(source, pd.DataFrame) or Path(source).suffix.lower() in _TABLE_SUFFIXES:
        return {"table": source}, "grid", Path()
    path, bundled = Path(source), FOLDER / "grids" / f"{Path(source).name}.yaml"
    if not path.exists() and not path.parent.parts and bundled.exists():
        path = bundled
    content = read_yaml(path)
    if not content:
        raise InputError(Finding("the grid is empty", f"Add one of {', '.join(_SECTIONS)}", path.name))
    return content, path.name, path.parent


class _Reader:
    """Notes each fault, with its line where there is one, and returns whatever could be read."""

    def __init__(self, file: str, case: Case | None, findings: Findings) -> None:
        self._file, self._case, self._findings = file, case, findings

    def sections(self, content: object, folder: Path, grid: Grid) -> None:
        for section, body, line in self._items(content, None, "the grid"):
            if section == "base":
                grid.base = self.settings(body, line)
            elif section == "scenarios":
                named = self._items(body, line, section, filled=True)
                grid.scenarios += [(str(name), self.settings(given, at)) for name, given, at in named]
            elif section in ("one_at_a_time", "product"):
                setattr(grid, section, self.axes(body, line, filled=True))
            elif section == "sample":
                self._sample(body, line, grid)
            elif section == "table":
                grid.scenarios += self._table(body if isinstance(body, pd.DataFrame) else folder / str(body))
            else:
                remedy = (
                    "Put it under product or one_at_a_time"
                    if section in AXES
                    else did_you_mean(str(section), _SECTIONS)
                )
                self._note(Unreadable(f"{quoted(section)} is not a section of a grid", remedy), line)

    def settings(self, body: object, line: int | None = None) -> dict[str, Any]:
        read = {axis: self._values(axis, [value], at) for axis, value, at in self._by_axis(body, line)}
        return {axis: values[0] for axis, values in read.items() if values}

    def axes(self, body: object, line: int | None = None, filled: bool = False) -> dict[str, list[Any]]:
        return {axis: self._listed(axis, given, at) for axis, given, at in self._by_axis(body, line, filled)}

    def _listed(self, axis: str, given: object, line: int | None) -> list[Any]:
        if isinstance(given, Mapping):
            return self._values(axis, self._range(axis, given, line), line)
        values = list(given) if pd.api.types.is_list_like(given) else [given]  # type: ignore[call-overload]
        if not values:
            self._note(Unreadable("the list is empty", "Give at least one value"), line, axis)
        return self._values(axis, values, line)

    def _range(self, axis: str, given: Mapping[str, Any], line: int | None) -> Sequence[float]:
        """Counted in decimals, so that steps of 0.1 land on 0.3 and not beside it."""
        numbers = {key: read_number(value) for key, value in given.items()}
        exact = {key: Decimal(repr(number)) for key, number in numbers.items() if isinstance(number, float)}
        low, high = exact.get("from", Decimal(1)), exact.get("to", Decimal(0))
        if len(exact) == len(given) == 3 and {"from", "to"} <= exact.keys() and low <= high:
            step, count = exact.get("step", Decimal(0)), exact.get("count", Decimal(0))
            if step > 0 or (count >= 2 and count == int(count)):
                count, step = (
                    ((high - low) / step + 1, step) if step > 0 else (count, (high - low) / (count - 1))
                )
                if int(count) <= MAX_SCENARIOS:
                    return [round(float(low + step * at), 10) for at in range(int(count))]
                self._note(_too_many(int(count)), line, axis)
                return []
        remedy = (
            "Write {from: 0.8, to: 1.2, step: 0.1}, rising, or give a count of 2 or more in place of the step"
        )
        self._note(Unreadable("this is not a range", remedy), line, axis)
        return []

    def _sample(self, body: object, line: int | None, grid: Grid) -> None:
        given = {key: (value, at) for key, value, at in self._items(body, line, "sample")}
        for key in given.keys() - {"count", "seed", "axes"}:
            self._note(
                Unreadable(f"{quoted(key)} is not part of a sample", "Give count, axes and perhaps seed"),
                given[key][1],
            )
        for key, least, default in (("count", 1, None), ("seed", 0, 0)):
            value, at = given.get(key, (default, line))
            if type(value) is int and value >= least:
                setattr(grid, f"sample_{key}", value)
            else:
                self._note(
                    Unreadable(f"the sample needs a {key}", f"Give a whole number of {least} or more"), at
                )
        for axis, values, at in self._by_axis(*given.get("axes", (None, line)), filled=True):
            if isinstance(values, Mapping) and values.keys() == {"from", "to"} and AXES[axis].kind != "text":
                ends = self._values(axis, [values["from"], values["to"]], at)
                grid.sample[axis] = Span(min(ends, default=0), max(ends, default=0))
            else:
                grid.sample[axis] = self._listed(axis, values, at)

    def _table(self, source: Path | pd.DataFrame) -> list[tuple[str | None, dict[str, Any]]]:
        frame = read_table(source, SCENARIO_LIST, refuse_unknown=True)
        reader = _Reader(frame.attrs["file"], self._case, self._findings)
        if frame.empty:
            reader._note(Unreadable("the table has no scenarios", "Add a row for each"), None)
        rows = zip(frame.index, records(frame[list(frame.attrs["given"])]), strict=True)
        return [
            (
                row.pop("name", None),
                reader.settings({k: v for k, v in row.items() if v is not None}, int(line)),
            )
            for line, row in rows
        ]

    def _values(self, axis: str, values: Sequence[object], line: int | None) -> list[Any]:
        read = [axis_value(axis, value, self._case) for value in values]
        for fault in (value for value in read if isinstance(value, Unreadable)):
            self._note(fault, line, axis)
        return [value for value in read if not isinstance(value, Unreadable)]

    def _by_axis(
        self, body: object, line: int | None, filled: bool = False
    ) -> Iterator[tuple[str, Any, int | None]]:
        for name, value, at in self._items(body, line, "a set of axes", filled):
            axis = axis_name(name)
            if isinstance(axis, Unreadable):
                self._note(axis, at)
            else:
                yield axis, value, at

    def _items(
        self, body: object, line: int | None, what: str, filled: bool = False
    ) -> list[tuple[Any, Any, int | None]]:
        if not isinstance(body, Mapping | None) or (filled and not body):
            self._note(Unreadable(f"{what} should be here", "Write each entry as NAME: VALUE"), line)
            return []
        return [(key, value, line_of(body, key) or line) for key, value in (body or {}).items()]

    def _note(self, fault: Unreadable, line: int | None, axis: str | None = None) -> None:
        cause = f"{axis}: {fault.cause}" if axis else fault.cause
        self._findings.errors.add(Finding(cause, fault.remedy, self._file, line))
