"""From a stored run to something to read."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lsnd.errors import Finding
from lsnd.server.artifacts import MOST_ROWS, artifact_key, publish_findings, publish_table
from lsnd.study.results.run import Run
from lsnd.tasks.steps import step
from lsnd.warehouse.store import Warehouse

_COMPARISON = f"""
SELECT
    name AS scenario, status, round(profit_usd)::BIGINT AS profit_usd,
    round(profit_change_pct, 2) AS profit_change_pct,
    round(gain_over_today_usd)::BIGINT AS gain_over_today_usd,
    round(co2_t)::BIGINT AS co2_t, round(teu)::BIGINT AS teu, ships, design
FROM comparison WHERE run_id = ?
QUALIFY row_number() OVER (ORDER BY is_base DESC, position) <= {MOST_ROWS} ORDER BY position
"""
_FAILURES = f"""
SELECT name, error FROM results WHERE run_id = ? AND status = 'failed' ORDER BY position LIMIT {MOST_ROWS}
"""
_log = logging.getLogger("lsnd")


@step("compare")
def compare(run_id: str, home: str | None) -> dict[str, Any]:
    """Leave the comparison of the scenarios as an artifact, and return the run's summary."""
    run = Run(Warehouse(home), run_id)
    rows, total = run.warehouse.rows(_COMPARISON, [run_id]), run.info["scenarios"]
    description = f"Run {run_id}: {len(rows):,} of {total:,} scenarios, with weekly figures."
    publish_table(rows, artifact_key("comparison", run.info["case_name"]), description)
    return run.summary


@step("report")
def report(
    summary: dict[str, Any], warnings: Sequence[Finding | str], out: str | None, home: str | None
) -> list[str]:
    """Leave the findings as an artifact. With `out`, write the page and the workbook there, and name them."""
    run = Run(Warehouse(home), summary["run_id"])
    errors = [
        Finding(f"scenario {row['name']} failed: {row['error']}", "The next run tries it again")
        for row in (run.warehouse.rows(_FAILURES, [run.run_id]) if summary["failed"] else ())
    ]
    publish_findings(errors, warnings, run.info["case_name"])
    if out is None:
        return []
    files = [str(file) for file in _write_files(run, Path(out).expanduser().absolute())]
    publish_table(
        [{"file": file} for file in files], artifact_key("files", run.info["case_name"]), "To read."
    )
    _log.info("Wrote %s.", " and ".join(files))
    return files


def _write_files(run: Run, folder: Path) -> list[Path]:
    # These take a second to import, and most runs write no files.
    from lsnd.reports.export.files import export_results
    from lsnd.reports.page.rendering import write
    from lsnd.reports.page.run_page import run_page

    page = write(run_page(run, None), folder / f"lsnd-report-{run.run_id[:8]}.html")
    workbook = folder / f"lsnd-{run.run_id[:8]}.xlsx"
    # A refresh that solves nothing reports on the run that stays current.
    return [page, *([workbook] if workbook.exists() else export_results(run, workbook, "xlsx"))]
