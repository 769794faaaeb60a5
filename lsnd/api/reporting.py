"""A page to hand over."""

import os
from pathlib import Path

from lsnd.api.audit import diff
from lsnd.api.history import as_run
from lsnd.home import Home
from lsnd.reports.page.diff_page import diff_page
from lsnd.reports.page.rendering import destination, write
from lsnd.reports.page.run_page import run_page
from lsnd.study.results.run import Run


def report(
    run: str | Run = "latest",
    after: str | Run | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    scenario: str | None = None,
    home: Home = None,
) -> Path:
    """Write one self-contained HTML file about a run, or about what changed from it to `after`.

    The page leads with `scenario`, by default the base. `out` is a file or an existing folder.
    """
    runs = [as_run(one, home) for one in (run, after) if one is not None]
    path = destination(out, f"lsnd-report-{'-'.join(one.run_id[:8] for one in runs)}.html")
    if after is None:
        return write(run_page(runs[0], scenario), path)
    return write(diff_page(runs[0], runs[1], diff(*runs), scenario), path)
