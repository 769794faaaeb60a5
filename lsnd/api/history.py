"""List the runs, and name them."""

import pandas as pd

from lsnd.home import Home
from lsnd.study.results.history import When, annotate_run, list_runs
from lsnd.study.results.run import Run
from lsnd.warehouse.store import Warehouse


def runs(
    *,
    case: str | None = None,
    status: str | None = None,
    label: str | None = None,
    since: When = None,
    until: When = None,
    limit: int | None = None,
    home: Home = None,
) -> pd.DataFrame:
    """The runs that pass every filter given, the newest first, and at most `limit` of them.

    Dates are in UTC, and both ends count.
    """
    return list_runs(Warehouse(home), case, status, label, since, until, limit)


def annotate(run: str | Run, *, label: str | None = None, note: str | None = None, home: Home = None) -> Run:
    """Give a stored run a label, a note or both. Empty text clears one; what it replaces stays on record."""
    found = as_run(run, home)
    return Run(found.warehouse, annotate_run(found.warehouse, found.run_id, label, note))


def as_run(run: str | Run, home: Home) -> Run:
    return Run(run.warehouse, run.run_id) if isinstance(run, Run) else Run(Warehouse(home), run)
