"""lsnd solve, lsnd evaluate and lsnd suggest."""

from typing import Any

import click

import lsnd
from lsnd.cli.app import command, print_json
from lsnd.cli.options import naming_options, scenario_options, settings_from, solver_options, workers_option
from lsnd.cli.output import print_plan_or_fail

_all_option = click.option("--all", "every", is_flag=True, help="List every timetable, lot and lane.")


@command("solve")
@click.argument("case")
@scenario_options
@solver_options
@workers_option
@naming_options
@_all_option
def solve(
    case: str, sets: tuple[str, ...], method: str | None, every: bool, as_json: bool, **options: Any
) -> None:
    """Design the best service or network for one scenario.

    CASE is a folder of CSV files, a workbook or a bundled name, such as asia-europe or feeder.

    A network's search shows its best so far, and keeps it when time runs out or on Ctrl-C.
    """
    from lsnd.reports.terminal.search_progress import showing_search

    with showing_search() as show:
        run = lsnd.solve(case, settings=settings_from(sets, method), progress=show, **options)
    print_plan_or_fail(run, as_json, every)


@command("evaluate")
@click.argument("case")
@click.argument("plan", required=False)
@scenario_options
@click.option(
    "--free",
    multiple=True,
    metavar="CHOICE",
    help="Choose this afresh: vessel_class, ships, speeds, speed_eca_kn, speed_open_kn, "
    "passages, waiting_h, start_h or all.",
)
@naming_options
@_all_option
def evaluate(
    case: str,
    plan: str | None,
    sets: tuple[str, ...],
    method: str | None,
    free: tuple[str, ...],
    every: bool,
    as_json: bool,
    **names: Any,
) -> None:
    """Price a service or a network of your own.

    PLAN is a services table or a result's JSON, and by default today's services. What it leaves open, and the
    cargo, is chosen exactly.
    """
    freed = [choice.strip() for choices in free for choice in choices.split(",")]
    run = lsnd.evaluate(case, plan, settings=settings_from(sets, method), free=freed, **names)
    print_plan_or_fail(run, as_json, every)


@command("suggest")
@click.argument("case")
@scenario_options
@click.option("--top", type=int, default=10, show_default=True, metavar="N", help="How many changes to list.")
def suggest(case: str, sets: tuple[str, ...], method: str | None, top: int, as_json: bool) -> None:
    """Rank the best single changes to today's services.

    A change adds, drops or moves a call, adds or removes a ship, or changes a class. Each that is listed is
    priced exactly, with its gain, its CO2 and its effect on transit times. Nothing is stored.
    """
    from lsnd.api.suggesting import suggest_as_json
    from lsnd.reports.terminal.console import console
    from lsnd.reports.terminal.suggestions import print_suggestions

    found = suggest_as_json(case, settings_from(sets, method), top)
    if as_json:
        print_json(found)
    else:
        print_suggestions(console(), found)
