"""Reads the services that a user wants priced: a services table, or a result's JSON."""

import json
import logging
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from lsnd.errors import Finding, InputError
from lsnd.inputs.case.convert import records, to_designs
from lsnd.inputs.case.names import Names
from lsnd.inputs.case.passages import Route, as_typed, offered_names, read_route
from lsnd.inputs.case.plan_legs import passages_of_legs, with_legs
from lsnd.inputs.case.services import parse_services
from lsnd.inputs.findings import Findings, Unreadable
from lsnd.inputs.tables.cells import Row, Sheet, gather
from lsnd.inputs.tables.sheets import load_sheet, sheet_from_bytes
from lsnd.inputs.tables.text import decode, read_bytes
from lsnd.inputs.tables.workbooks import is_workbook
from lsnd.schemas.case import SERVICES
from lsnd.schemas.warehouse import solves
from lsnd_core.model.design import Network
from lsnd_core.model.scenario import Case

PlanSource = str | os.PathLike[str] | pd.DataFrame | pd.Series | Mapping[str, Any]

# A plan's service needs no name.
_PLAN = replace(
    SERVICES, columns=(replace(SERVICES.columns[0], required=False), *SERVICES.columns[1:]), key=()
)
# What a result says of a service beside its choices. Its legs are read apart.
_RESULT_KEYS = {*solves.SERVICES.names, "chosen", "legs"} - set(_PLAN.names)
_GIVE_RESULT = "Give what `lsnd solve --json` prints, or a services table"
_log = logging.getLogger("lsnd")


def read_plan(
    source: PlanSource,
    case: Case,
    max_calls: int | None = None,
    ports: Names | None = None,
    warn: Callable[[Finding], None] = _log.warning,
) -> Network:
    """The plan's services, with None for each choice that it leaves open. Raises InputError.

    `max_calls` is a scenario's max_calls_per_port, where it replaces the case's. `ports` may know the ports'
    names as well as their codes.
    """
    sheet, result = _sheet(source)
    findings, named = Findings(), []
    ports = ports or Names("port", case.ports)
    vessels = Names("vessel class", (vessel.name for vessel in case.vessels))
    with findings.collecting():
        services = parse_services(
            sheet, ports, vessels, max_calls or case.parameters.max_calls_per_port, findings, _PLAN
        )
        if services.empty and not _may_be_empty(result, case):
            raise InputError(Finding("the plan has no service", "Add one, with its rotation", sheet.file))
        given = dict(enumerate(result.get("services", ()), 1))
        for row, service in zip(services.index, records(services), strict=True):
            legs = given[row].get("legs") if row in given and service["rotation"] else None
            place = f"{sheet.file}, service {row - 1}"
            timed = with_legs(service, legs, ports, place, findings)
            if service["rotation"]:
                at = (place, None, None) if result else (sheet.file, row, "passages")
                route = _route(service, passages_of_legs(service, legs, ports), case, findings, at)
                named.append({**timed, "passages": route})
    if sheet.rows and sheet.rows[0].number == 0 and findings.errors:  # JSON has no rows to point to.
        raise InputError(replace(problem, row=None) for problem in findings.errors)
    findings.raise_errors()
    for warning in findings.warnings:
        warn(replace(warning, row=warning.row or None))
    return to_designs(named, case.ports, case.vessels, case.passages)


def _route(
    service: Mapping[str, Any],
    of_legs: Route | None,
    case: Case,
    findings: Findings,
    at: tuple[str, int | None, str | None],
) -> Route | None:
    """The service's own `passages` come before those of its legs."""
    text, calls = service["passages"], service["rotation"].split()
    if case.passages is None:
        if text or any(of_legs or ()):
            cause = "its passages are not read, as the case has only one way to sail each leg"
            findings.warn(cause, "Leave them out", *at)
        return None
    offered = offered_names(case.passages, [case.ports.index(code) for code in calls])
    if not text:
        if of_legs is None:
            return None
        # A null is the passage without a name, where the leg has one.
        text = as_typed([n if n or "" in own else None for n, own in zip(of_legs, offered, strict=True)])
    if isinstance(route := read_route(text, calls, offered), Unreadable):
        findings.error(*route, *at)
        return None
    return route


def _may_be_empty(result: Mapping[str, Any], case: Case) -> bool:
    """A network may have no service. A result without a profit has none because its solve found no plan."""
    return result["profit_usd"] is not None if "profit_usd" in result else case.parameters.max_services > 1


def _sheet(source: PlanSource) -> tuple[Sheet, Mapping[str, Any]]:
    """The services' cells, and the result that they come from, if any."""
    if isinstance(source, Mapping | pd.Series):  # A Series is a row of suggestions.
        return _result_sheet(dict(source), "plan")
    if isinstance(source, pd.DataFrame):
        return load_sheet(source, _PLAN), {}
    path = Path(source)
    data = read_bytes(path)
    text = "" if is_workbook(data) else decode(data, path.name)
    if path.suffix.lower() != ".json" and not text.lstrip().startswith("{"):
        return sheet_from_bytes(text.encode() or data, path.name, _PLAN), {}
    try:
        result = json.loads(text)
    except (ValueError, RecursionError) as error:
        cause = f"this is not valid JSON ({getattr(error, 'msg', 'it is too deep or too long')})"
        raise InputError(Finding(cause, _GIVE_RESULT, path.name, getattr(error, "lineno", None))) from None
    return _result_sheet(result, path.name)


def _result_sheet(result: object, file: str) -> tuple[Sheet, Mapping[str, Any]]:
    """A result's services as a table, with its header in row 0."""
    if isinstance(result, Mapping) and isinstance(scenarios := result.get("scenarios"), list):
        if len(scenarios) != 1:
            cause = f"this run has {len(scenarios):,} scenarios, so it is not one plan"
            raise InputError(Finding(cause, 'Give one item of its "scenarios"', file))
        result = scenarios[0]
    fields = result if isinstance(result, Mapping) else {}
    services = fields.get("services")
    if not isinstance(services, list | tuple) or not all(isinstance(item, Mapping) for item in services):
        raise InputError(Finding('there is no list of "services"', _GIVE_RESULT, file))
    given = (str(key) for service in services for key in service)
    keys = list(dict.fromkeys(["rotation", *(key for key in given if key not in _RESULT_KEYS)]))
    table: list[Sequence[object]] = [
        keys,
        *([_cell(key, service.get(key)) for key in keys] for service in services),
    ]
    return Sheet(file, [Row(row.number - 1, row.cells) for row in gather(file, table)], points=True), fields


def _cell(key: str, value: object) -> object:
    return as_typed(value) if key == "passages" and isinstance(value, list | tuple) else value
