"""A stored run as files."""

import os
from dataclasses import dataclass
from pathlib import Path

from lsnd.api.history import as_run
from lsnd.home import Home
from lsnd.reports.export.files import destination, export_results
from lsnd.study.results.run import Run
from lsnd.study.results.stored import trusting_records

Place = str | os.PathLike[str] | None


@dataclass(frozen=True)
class Export:
    run_id: str
    files: list[Path]
    command: str | None  # solves the exported inputs to the same result


def export(
    run: str | Run = "latest",
    out: Place = None,
    *,
    format: str | None = None,
    inputs: Place = None,
    scenario: str | None = None,
    home: Home = None,
) -> Export:
    """Write a run's results as xlsx, csv or parquet, and with `inputs`, the case that it was given.

    The summary, timetables and marginal values are of `scenario`, by default the base.
    With `inputs` alone, no results are written. Nothing is overwritten. Raises InputError.
    """
    found = as_run(run, home)
    if inputs is None:
        return Export(found.run_id, export_results(found, *destination(found, out, format), scenario), None)
    from lsnd.reports.export.inputs import check_room, export_inputs

    check_room(found, Path(inputs))
    results = (
        export_results(found, *destination(found, out, format), scenario) if out or format or scenario else []
    )
    with trusting_records(found.warehouse):
        given, command = export_inputs(found, Path(inputs))
    return Export(found.run_id, results + given, command)
