"""What a refresh is asked to do, checked as far as it can be without the feed."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import pandas as pd

from lsnd.data import DEFAULT_CASE
from lsnd.errors import Finding
from lsnd.inputs.case.read import CaseSource
from lsnd.inputs.findings import Findings
from lsnd.inputs.grid.read import GridSource
from lsnd.inputs.prices.feeds import FeedSource
from lsnd.study.ids import content_id
from lsnd.study.refresh.rules import TODAY, Rules
from lsnd.study.results.cases import is_case_id
from lsnd.study.scenarios.options import Options, faults
from lsnd.study.scenarios.study import Study, or_the_papers, prepare
from lsnd.study.solving.cores import check_workers

PRICES_VARIABLE = "LSND_PRICES"


@dataclass(frozen=True, eq=False, repr=False)
class RefreshJob:
    study: Study  # at the case's own prices
    track_id: str
    prices: FeedSource  # as given, so perhaps with credentials
    rules: Rules


def prepare_job(
    case: CaseSource | None,
    grid: GridSource,
    prices: FeedSource | None,
    choices: Mapping[str, Any],
    case_id: str | None = None,
) -> RefreshJob:
    """`choices` are the refresh flow's other parameters. Raises InputError with every problem.

    `case_id` is what `case` has been stored as, if it has.
    """
    findings = Findings()
    rules, options = Rules(**_own(Rules, choices)), Options(**_own(Options, choices))
    with findings.collecting():
        named, scenarios = or_the_papers(case, grid, choices.get("vary"))
        given = {name: choices.get(name) for name in ("settings", "vary", "home")}
        study = prepare(case_id or named, scenarios, options=options, **given)
        if isinstance(rules.fuel_columns, dict):
            for fault in rules.fuel_faults([fuel.name for fuel in study.case.fuels]):
                findings.errors.add(fault)
        if rules.against == TODAY and not study.case.today:
            cause = "the case has no services table, so nothing sails today"
            findings.errors.add(Finding(cause, "Add one, or leave the option out", "--against today"))
    for fault in (*faults(rules), *rules.date_faults()):
        findings.errors.add(fault)
    source = prices if isinstance(prices, pd.DataFrame) else prices or os.environ.get(PRICES_VARIABLE, "")
    if isinstance(source, str) and not source:
        findings.errors.add(
            Finding("no prices are named", f"Give --prices FILE_OR_URL, or set {PRICES_VARIABLE}")
        )
    with findings.collecting():
        check_workers(choices.get("workers"))
    findings.raise_errors()
    if case is None:
        case, grid = DEFAULT_CASE, "paper_study" if grid is None and not choices.get("vary") else grid
    grid_name = None if grid is None else _place(grid) or [scenario.id for scenario in study.scenarios]
    # Each edit gives a stored case a new id, so it is known by its name and ports.
    case_name = [study.tables.name, *study.case.ports] if is_case_id(case) else _place(case)
    return RefreshJob(
        study, content_id(case_name or list(study.case.ports), grid_name, digits=16), source, rules
    )


def _own(kind: type[Rules | Options], choices: Mapping[str, Any]) -> dict[str, Any]:
    return {field.name: choices[field.name] for field in fields(kind) if field.name in choices}


def _place(source: object) -> str | None:
    """A case or grid is known by its path or bundled name, so that it is still itself after an edit."""
    if not isinstance(source, str | os.PathLike):
        return None
    return str(Path(source).resolve()) if Path(source).exists() else os.fspath(source)
