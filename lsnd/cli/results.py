"""lsnd analyse, lsnd report and lsnd export: what can be made of a stored run."""

import click

import lsnd
from lsnd.cli.app import command, print_json
from lsnd.text import printable


@command("analyse")
@click.argument("run", default="latest")
def analyse(run: str, as_json: bool) -> None:
    """Say what moves a grid's profit and CO2, and which design is safest.

    Gives the sensitivity to each axis, where the best design changes, the design with the least worst
    regret, and the cost of each tonne of CO2 avoided. RUN is an id or the start of one, a label, or latest.
    """
    from lsnd.reports.terminal.answers import print_answers
    from lsnd.reports.terminal.console import console

    done = lsnd.analyse(run)
    if as_json:
        print_json(done.as_dict())
    else:
        print_answers(console(), done)


@command("report")
@click.argument("run", default="latest")
@click.argument("after", required=False)
@click.option("--out", metavar="FILE", help="Where to write it.  [default: lsnd-report-RUN.html]")
@click.option("--scenario", metavar="NAME", help="The scenario to lead with.  [default: the base]")
def report(run: str, after: str | None, out: str | None, scenario: str | None, as_json: bool) -> None:
    """Write a page to hand over: one HTML file that works offline.

    RUN is an id or the start of one, a label, or latest. With a second run, AFTER, the page shows what
    changed from the first to the second, and why.
    """
    path = lsnd.report(run, after, out=out, scenario=scenario)
    if as_json:
        print_json({"path": str(path), "bytes": path.stat().st_size})
    else:
        click.echo(f"Wrote {printable(path)}. Open it in a browser; print it from there for a PDF.")


@command("export")
@click.argument("run", default="latest")
@click.option("--out", metavar="PATH", help="A .xlsx, .csv or .parquet file, or a folder.")
@click.option("--format", "form", metavar="F", help="xlsx (the default), csv or parquet.")
@click.option("--inputs", metavar="DIR", help="Write the run's case to this folder or .xlsx file.")
@click.option("--scenario", metavar="NAME", help="Whose summary and marginal values.  [default: the base]")
def export(
    run: str, out: str | None, form: str | None, inputs: str | None, scenario: str | None, as_json: bool
) -> None:
    """Write a run's results, or its inputs, to files.

    A workbook or a folder holds every table, and one CSV or Parquet file holds the comparison of scenarios.
    RUN is an id or the start of one, a label, or latest.
    """
    written = lsnd.export(run, out, format=form, inputs=inputs, scenario=scenario)
    if as_json:
        print_json(vars(written))
        return
    for file in written.files:
        click.echo(printable(f"Wrote {file}"))
    if written.command:
        click.echo(printable(f"To solve it again: {written.command}"))
