"""lsnd run."""

import sys
from typing import Any

import click

import lsnd
from lsnd.cli.app import command, print_json
from lsnd.cli.options import as_arguments, grid_option, naming_options, study_options
from lsnd.cli.output import print_run


@command("run")
@click.argument("case", required=False)
@grid_option
@study_options
@click.option("--dry-run", is_flag=True, help="Count the scenarios and estimate the time; store nothing.")
@naming_options
def run(case: str | None, grid: str | None, dry_run: bool, as_json: bool, **options: Any) -> None:
    """Solve a grid of scenarios, store them and compare them.

    CASE is a folder of CSV files, a workbook, a bundled name or a stored case's id. With no arguments
    this runs the sensitivity study of Lan, Tao and Wu (2023) on their transpacific case.
    """
    options = as_arguments(**options)
    if dry_run:
        asked = {
            name: value for name, value in options.items() if name not in ("dask", "label", "note", "out")
        }
        _print_estimate(lsnd.dry_run(case, grid, **asked), as_json)
        return
    done = lsnd.run(case, grid, **options)
    print_run(done, as_json)
    if not as_json:
        short = done.run_id[:8]
        click.echo(f"\nOne plan in full:    lsnd show {short} --scenario NAME")
        click.echo(f"What matters most:   lsnd analyse {short}")
        click.echo(f"A page to hand over: lsnd report {short}")
    if done.info["failed"] == done.info["scenarios"]:
        sys.exit(1)


def _print_estimate(estimate: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print_json(estimate)
        return
    time = _duration(estimate["seconds"])
    click.echo("Scenarios: {scenarios:,}. Reused: {reused:,}. To solve: {to_solve:,}.".format(**estimate))
    click.echo(f"Roughly {time} after start-up, with {estimate['workers']} at once. Nothing was stored.")


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:,.1f} h"
