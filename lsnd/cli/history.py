"""lsnd runs and lsnd annotate."""

import json
from typing import Any

import click

import lsnd
from lsnd.cli.app import command, print_json
from lsnd.cli.options import naming_options
from lsnd.text import printable

_NOTE_WIDTH = 40


@command("runs")
@click.option("--case", metavar="NAME", help="Only runs of this case.")
@click.option("--status", metavar="S", help="running, completed, failed or interrupted.")
@click.option("--label", help="Only runs with this label.")
@click.option("--since", metavar="DATE", help="Only runs started on or after this day or time, in UTC.")
@click.option("--until", metavar="DATE", help="Only runs started on or before it.")
@click.option("--limit", type=int, metavar="N", help="Only the newest N of them.")
def runs(limit: int | None, as_json: bool, **filters: Any) -> None:
    """List the stored runs, the newest first."""
    found = json.loads(lsnd.runs(**filters, limit=limit).to_json(orient="records", date_format="iso"))
    if as_json:
        print_json(found)
    elif found:
        _print_runs(found)
    elif any(value is not None for value in filters.values()):
        click.echo("No run passes these filters. `lsnd runs` lists all.")
    else:
        click.echo("There are no runs yet. `lsnd run` makes one.")


@command("annotate")
@click.argument("run")
@naming_options
def annotate(run: str, label: str | None, note: str | None, as_json: bool) -> None:
    """Give a stored run a label or a note.

    RUN is an id or the start of one, a label, or latest. Empty text clears a label or a note.
    """
    info = lsnd.annotate(run, label=label, note=note).info
    if as_json:
        print_json({key: info[key] for key in ("run_id", "label", "note")})
    else:
        lines = (f"{key.title()}: {info[key] or 'none'}" for key in ("label", "note"))
        click.echo(printable("\n".join([f"Run {info['run_id']}", *lines])))


def _print_runs(found: list[dict[str, Any]]) -> None:
    from lsnd.reports.terminal.console import console, table

    named = [key for key in ("label", "note") if any(run[key] for run in found)]
    rows = [
        (
            run["run_id"][:8],
            run["started_at"][:16].replace("T", " "),
            *(run[key] for key in ("command", "case_name", "status")),
            f"{run['scenarios']:,}",
            *(_shortened(run[key] or "") if key == "note" else run[key] or "" for key in named),
        )
        for run in found
    ]
    headers = ["Run", "Started, UTC", "Command", "Case", "Status", "Scenarios", *map(str.title, named)]
    listed = table(headers, rows, left=[*range(5), 6, 7])
    listed.columns[0].no_wrap = True  # An id is there to be copied.
    console().print(listed)


def _shortened(note: str) -> str:
    line = " ".join(note.split())
    return line if len(line) <= _NOTE_WIDTH else line[: _NOTE_WIDTH - 1] + "…"
