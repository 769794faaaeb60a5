"""Reads a grid, from YAML, a table or a mapping, and checks all of it without expanding any."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import TypeAdapter, ValidationError

from lsnd.data import FOLDER
from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.findings import FindingList, Findings
from lsnd.inputs.grid import commas
from lsnd.inputs.grid.axes import Context, RefusedError
from lsnd.inputs.grid.remarks import without_remarks
from lsnd.inputs.grid.sections import (
    MAX_SCENARIOS,
    AxisLists,
    AxisSettings,
    Sections,
    Span,
    count_values,
    too_many,
)
from lsnd.inputs.grid.table import scenario_rows
from lsnd.inputs.grid.values import NUMBER_REMEDY, is_blank
from lsnd.inputs.tables.currencies import ExchangeRates
from lsnd.inputs.tables.text import quoted
from lsnd.inputs.tables.yaml_files import Document, read_yaml
from lsnd.schemas.axes import axis_named
from lsnd_core.model.fuels import fuel_settings
from lsnd_core.model.scenario import Case

GridSource = str | os.PathLike[str] | Mapping[str, Any] | pd.DataFrame | None

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
_SECTIONS, _SETTINGS, _LISTS = map(TypeAdapter[Any], (Sections, AxisSettings, AxisLists))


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


def read_grid(
    source: GridSource,
    settings: Mapping[str, Any],
    vary: Mapping[str, Any],
    case: Case | None,
    warnings: FindingList | None = None,
    rates: ExchangeRates | None = None,
) -> Grid:
    """The grid, with `settings` laid over its base and crossed with `vary`. Raises InputError.

    What it passes over is added to `warnings`. `rates` are the case's.
    """
    rates = rates or {}
    findings, context, grid = Findings(), Context(case, rates), Grid()
    document, folder = Document({}, "grid", {}), Path()
    with findings.collecting():
        document, folder = _load(source)
    _check_count(document.content, vary, rates)
    with findings.collecting():
        grid = _read_sections(without_remarks(document, findings), folder, context, findings)
    grid.base |= _validate(_SETTINGS, Document(settings, "--set", {}), Context(case, rates), findings) or {}
    grid.vary = _validate(_LISTS, Document(vary, "--vary", {}), Context(case, rates), findings) or {}
    spelt = (map(context.axis, map(str, given or ())) for given in (settings, vary))
    fixed, crossed = ({axis for axis in axes if isinstance(axis, str)} for axes in spelt)
    for axis in sorted(crossed & (context.named | fixed)):
        findings.error(f"{axis} is also set or varied elsewhere", "Keep one of the two", "--vary")
    for axis in sorted(fixed & context.named):
        findings.error(f"{axis} is also varied by the grid", "Keep one of the two", "--set")
    with findings.collecting():  # now with a table's rows, and whatever an iterator gave
        _check_count(vars(grid) | {"sample": {"count": grid.sample_count}}, grid.vary, rates)
    findings.raise_errors()
    if warnings is not None:
        warnings.extend(findings.warnings)
    return grid


def _check_count(sections: object, vary: object, rates: ExchangeRates) -> None:
    """Counts scenarios, repeats included, from the sections as written. No range is listed for it."""

    def part(holder: object, name: str) -> Any:
        return holder.get(name) if isinstance(holder, Mapping) else None

    def sizes(axes: object) -> list[int]:
        return [count_values(*entry, rates) for entry in axes.items()] if isinstance(axes, Mapping) else []

    named, sample = part(sections, "scenarios"), part(sections, "sample")
    around, crossed = sizes(part(sections, "one_at_a_time")), sizes(part(sections, "product"))
    listed = sum(around) + bool(around) + (math.prod(crossed) if crossed else 0)
    listed += len(named) if isinstance(named, Mapping | list) else 0
    listed += drawn if isinstance(drawn := part(sample, "count"), int) else 0
    if (count := max(listed, 1) * math.prod(sizes(vary))) > MAX_SCENARIOS:
        cause, remedy = too_many(count).args
        raise InputError(Finding(cause, remedy, "the grid"))
    if (count := sum(sizes(part(sample, "axes")))) > MAX_SCENARIOS:
        cause = f"the sample draws from {count:,} listed values, which is over the limit of {MAX_SCENARIOS:,}"
        raise InputError(Finding(cause, "Give its ranges only a from and a to", "the grid"))


def _load(source: GridSource) -> tuple[Document, Path]:
    """The grid's content, and the folder that its table is named from."""
    if source is None or isinstance(source, Mapping):
        return Document(source or {}, "grid", {}), Path()
    if isinstance(source, pd.DataFrame) or Path(source).suffix.lower() in _TABLE_SUFFIXES:
        return Document({"table": source}, "grid", {}), Path()
    path, bundled = Path(source), FOLDER / "grids" / f"{Path(source).name}.yaml"
    if not path.exists() and not path.parent.parts and bundled.exists():
        path = bundled
    if not (document := read_yaml(path)).content:
        remedy = f"Add one of {', '.join(Sections.model_fields)}"
        raise InputError(Finding("the grid is empty", remedy, path.name))
    return document, path.parent


def _read_sections(document: Document, folder: Path, context: Context, findings: Findings) -> Grid:
    for location, text in document.bracketed.items():
        if location and (cause := commas.comma_fault(str(location[-1]), text)):
            findings.error(cause, commas.REMEDY, document.file, document.line_of(location))
    read: Sections = _validate(_SECTIONS, document, context, findings) or Sections()
    sample = read.sample
    grid = Grid(read.base, [], read.one_at_a_time, read.product, sample.axes, sample.count, sample.seed)
    for section, body in document.content.items() if isinstance(document.content, Mapping) else ():
        if section == "scenarios":
            grid.scenarios += read.scenarios.items()
        elif section == "table" and not is_blank(body):
            table = body if isinstance(body, pd.DataFrame) else folder / str(body)
            fuel_axes = fuel_settings(context.case.fuels) if context.case else {}
            for name, row in scenario_rows(table, context.rates, findings, fuel_axes):
                grid.scenarios.append((name, _validate(_SETTINGS, row, context, findings) or {}))
    return grid


def _validate(adapter: TypeAdapter[Any], document: Document, context: Context, findings: Findings) -> Any:
    """The validated content, or None once its faults are noted in the order of their lines."""
    try:
        return adapter.validate_python(document.content, context=context)
    except ValidationError as failure:
        for error in sorted(failure.errors(), key=lambda error: document.line_of(error["loc"]) or 0):
            findings.error(*_explain(error), document.file, document.line_of(error["loc"]))
        return None


def _explain(error: Mapping[str, Any]) -> tuple[str, str]:
    """One of pydantic's errors as a cause and a remedy."""
    kind, value, keys = error["type"], error["input"], [key for key in error["loc"] if isinstance(key, str)]
    key = keys[-1] if keys else "the grid"
    axis = axis_named(key)
    if kind in ("extra_forbidden", "invalid_key"):
        if len(error["loc"]) > 1:
            return f"{quoted(error['loc'][-1])} is not part of a sample", "Give count, axes and perhaps seed"
        remedy = "Put it under product or one_at_a_time" if axis else did_you_mean(key, Sections.model_fields)
        return f"{quoted(error['loc'][-1])} is not a section of a grid", remedy
    if keys in (["sample", "count"], ["sample", "seed"]):
        return f"the sample needs a {key}", f"Give a whole number of {int(key == 'count')} or more"
    if isinstance(refusal := error.get("ctx", {}).get("error"), RefusedError):
        cause, remedy = refusal.args
        cause = f"table: {cause}" if keys == ["table"] else cause
    elif not axis or kind == "dict_type":
        return f"{quoted(key) if keys else key} needs its entries here", "Write each entry as NAME: VALUE"
    elif kind == "too_short":
        cause, remedy = "the list is empty", "Give at least one value"
    elif kind == "multiple_of":
        cause, remedy = f"{float(value):g} is not a whole number", "Round it"
    elif kind.startswith(("greater_than", "less_than")):
        cause, remedy = f"{float(value):g} is out of range", f"Make it {axis.breach(float(value))}"
    elif axis.kind == "boolean":
        cause, remedy = f"{quoted(value)} is not yes or no", "Type yes or no"
    else:
        cause, remedy = f"{quoted(value)} is not a number", NUMBER_REMEDY
    return f"{axis.name}: {cause}" if axis else cause, remedy
