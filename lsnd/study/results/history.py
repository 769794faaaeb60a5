"""Finding runs in the warehouse, and naming them."""

from datetime import date, datetime, time
from numbers import Integral
from pathlib import PurePath
from typing import Any

import pandas as pd

from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.findings import Findings
from lsnd.inputs.tables.dates import parse_dates
from lsnd.inputs.tables.numbers import Unreadable
from lsnd.inputs.tables.text import quoted
from lsnd.study.results.provenance import event
from lsnd.warehouse.store import Warehouse

STATUSES = ("running", "completed", "failed", "interrupted")

When = str | date | None


def find_run(warehouse: Warehouse, name: str) -> dict[str, Any]:
    """The run_history row of `latest`, of the newest run with this label, or of the id that starts so."""
    found = warehouse.rows(
        """SELECT * FROM run_history
           WHERE $name = 'latest' OR label = $name OR ($name <> '' AND starts_with(run_id, lower($name)))
           ORDER BY run_id = $name DESC, coalesce(label = nullif($name, 'latest'), false) DESC,
               started_at DESC LIMIT 6""",
        {"name": name},
    )
    if not found:
        remedy = "`lsnd runs` lists them; `lsnd run` makes one"
        raise InputError(Finding(f"there is no run {quoted(name)} in {warehouse.home}", remedy))
    if len(found) > 1 and name not in ("latest", found[0]["run_id"], found[0]["label"]):
        ids = ", ".join(run["run_id"] for run in found)
        raise InputError(
            Finding(f"{quoted(name)} starts the ids of several runs ({ids})", "Give more of the id")
        )
    return found[0]


def list_runs(
    warehouse: Warehouse,
    case: str | None,
    status: str | None,
    label: str | None,
    since: When,
    until: When,
    limit: int | None = None,
) -> pd.DataFrame:
    """The rows of run_history that pass every filter given, the newest first, up to `limit`."""
    findings, moments = Findings(), dict[str, datetime | None]()
    if status is not None and status.lower() not in STATUSES:
        findings.errors.add(Finding(f"{quoted(status)} is not a status", did_you_mean(status, STATUSES)))
    if limit is not None and not (isinstance(limit, Integral) and limit >= 1):
        findings.error(f"the limit is {quoted(limit)}", "Give a whole number of runs, 1 or more")
    for name, given in (("since", since), ("until", until)):
        with findings.collecting():
            moments[name] = _moment(name, given)
    findings.raise_errors()
    most = limit and min(int(limit), 2**31)
    # A case may be given as it was to the run, by its path or its id.
    names = None if case is None else [case, PurePath(case).name, PurePath(case).stem]
    return warehouse.frame(
        """SELECT * FROM run_history
           WHERE ($names::VARCHAR[] IS NULL OR lower(case_name) IN (SELECT lower(unnest($names::VARCHAR[])))
               OR (length($case::VARCHAR) >= 8 AND starts_with(case_hash, lower($case))))
               AND ($status::VARCHAR IS NULL OR status = lower($status))
               AND ($label::VARCHAR IS NULL OR label = $label)
               AND started_at BETWEEN coalesce($since, started_at) AND coalesce($until, started_at)
           ORDER BY started_at DESC LIMIT $limit""",
        {"case": case, "names": names, "status": status, "label": label, "limit": most, **moments},
    )


def _moment(name: str, given: When) -> datetime | None:
    """A day without a time counts whole, at either end."""
    (moment,) = parse_dates([given])
    if isinstance(moment, Unreadable):
        raise InputError(Finding(*moment, name))
    if moment and name == "until" and moment.time() == time.min and ":" not in str(given):
        return datetime.combine(moment, time.max)
    return moment


def check_label(label: str | None) -> None:
    if label and label.strip() == "latest":
        raise InputError(Finding("latest always means the newest run", "Choose another label"))


def annotate_run(warehouse: Warehouse, name: str, label: str | None, note: str | None) -> str:
    """Append a label, a note or both, and return the run's id. Empty text clears one."""
    given = {kind: text.strip() for kind, text in (("label", label), ("note", note)) if text is not None}
    if not given:
        raise InputError(Finding("there is nothing to record", "Give a label, a note or both"))
    check_label(label)
    run_id: str = find_run(warehouse, name)["run_id"]
    warehouse.append([event(run_id, kind, text) for kind, text in given.items()])
    return run_id
