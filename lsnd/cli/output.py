"""Printing a run, for people or as JSON."""

import json
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import click

from lsnd.cli.app import print_json

if TYPE_CHECKING:
    from lsnd.study.results.run import Run


def print_run(run: "Run", as_json: bool, every: bool = False) -> None:
    """The comparison; for a run of one scenario, that result."""
    if as_json:
        print_scenarios_json(run.summary, run.results())
    elif run.info["scenarios"] == 1 and run.info["status"] == "completed":
        print_scenario(run, run.result(), as_json, every)
    else:
        from lsnd.reports.terminal.comparison import print_comparison
        from lsnd.reports.terminal.console import console

        print_comparison(console(), run, every)


def print_scenario(run: "Run", result: dict[str, Any], as_json: bool, every: bool = False) -> None:
    if as_json:
        print_json(result)
    else:
        from lsnd.reports.terminal.console import console
        from lsnd.reports.terminal.result import print_result

        print_result(console(), result, every, run.case)


def print_plan_or_fail(run: "Run", as_json: bool, every: bool) -> None:
    """A command that was asked for one plan has not succeeded without one."""
    print_scenario(run, result := run.result(), as_json, every)
    if result["profit_usd"] is None:
        sys.exit(1)


def print_scenarios_json(summary: Mapping[str, Any], results: Iterable[Mapping[str, Any]]) -> None:
    """One JSON value, a scenario at a time, as a large grid's would not fit in memory."""
    click.echo(json.dumps(summary, allow_nan=False)[:-1] + ', "scenarios": [', nl=False)
    for at, result in enumerate(results):
        click.echo(", " * bool(at) + json.dumps(result, allow_nan=False), nl=False)
    click.echo("]}")
