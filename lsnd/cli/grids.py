"""lsnd run."""

import sys
from typing import Any

import click

from lsnd.cli.app import command, print_json
from lsnd.cli.options import (
    assignments,
    naming_options,
    scenario_options,
    settings_from,
    solver_options,
    workers_option,
)
from lsnd.cli.output import print_run


@command("run")
@click.argument("case", required=False)
@click.option("--grid", metavar="FILE", help="Scenarios, as YAML or a table; or paper_study.")
@click.option("--vary", multiple=True, metavar="NAME=V1,V2,…", help="An axis; several form a product.")
@scenario_options
@solver_options
@workers_option
@click.option("--dask", metavar="ADDRESS", help="Solve on the Dask cluster with this scheduler.")
@click.option("--dry-run", is_flag=True, help="Count the scenarios and estimate the time; store nothing.")
@naming_options
def run(
    case: str | None,
    grid: str | None,
    vary: tuple[str, ...],
    sets: tuple[str, ...],
    method: str | None,
    dry_run: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Solve a grid of scenarios, store them and compare them.

    CASE is a folder of CSV files, a workbook or a bundled name. With no arguments this runs the
    sensitivity study of Lan, Tao and Wu (2023) on their transpacific case.
    """
    from lsnd.api import grids

    axes = {name: values.split(",") for name, values in assignments("--vary", vary).items()}
    options |= {"settings": settings_from(sets, method), "vary": axes}
    if dry_run:
        asked = {name: value for name, value in options.items() if name not in ("dask", "label", "note")}
        _print_estimate(grids.dry_run(case, grid, **asked), as_json)
        return
    done = grids.run(case, grid, **options)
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
    seconds = estimate["seconds"]
    time = (
        f"{seconds:.0f} s"
        if seconds < 120
        else f"{seconds / 60:.0f} min"
        if seconds < 7200
        else f"{seconds / 3600:,.1f} h"
    )
    click.echo("Scenarios: {scenarios:,}. Reused: {reused:,}. To solve: {to_solve:,}.".format(**estimate))
    click.echo(f"Roughly {time} after start-up, with {estimate['workers']} at once. Nothing was stored.")
