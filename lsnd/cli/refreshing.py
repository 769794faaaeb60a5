"""lsnd refresh and lsnd serve."""

from collections.abc import Callable
from typing import Any

import click

import lsnd
from lsnd.cli.app import command, print_json
from lsnd.cli.options import as_arguments, assignments, grid_option, naming_options, study_options, together
from lsnd.cli.output import print_scenarios_json

_refresh_options: Callable[[Any], Any] = together(
    click.argument("case", required=False),
    click.option("--prices", metavar="FILE_OR_URL", help="CSV, a workbook or JSON.  [default: $LSND_PRICES]"),
    grid_option,
    click.option("--open-sea-column", metavar="NAME", help="The fuel burnt at sea.  [USDA: vlsfo]"),
    click.option("--eca-column", metavar="NAME", help="The fuel burnt in ECAs.  [USDA: mgo]"),
    click.option("--carbon-column", metavar="NAME", help="The price of CO2."),
    click.option("--ets-column", metavar="NAME", help="The price of an EU ETS allowance."),
    click.option(
        "--fuel-column",
        "fuel_columns",
        multiple=True,
        metavar="FUEL=NAME",
        callback=lambda _context, _option, given: assignments("--fuel-column", given) or None,
        help="The price of a fuel in the case's fuels table.",
    ),
    click.option("--date-column", metavar="NAME", help="The day that a row is for."),
    click.option("--date-order", metavar="ORDER", help="day-first, month-first or year-first."),
    click.option(
        "--threshold",
        "threshold_pct",
        type=float,
        metavar="PCT",
        help="The least move of a price to solve for.  [default: 2]",
    ),
    click.option(
        "--switching-cost",
        "switching_cost_usd",
        type=float,
        metavar="USD",
        help="What a change of services or ships must gain a week.  [default: 0]",
    ),
    click.option(
        "--against",
        metavar="BASELINE",
        help="What to keep or switch from: advice (the last one) or today.  [default: advice]",
    ),
    click.option("--max-age-days", type=int, metavar="N", help="Refuse older prices.  [default: 14]"),
    click.option("--max-jump", type=float, metavar="FACTOR", help="Refuse a larger jump.  [default: 4]"),
    click.option("--timeout", "timeout_s", type=float, metavar="S", help="For a URL's page.  [default: 30]"),
    study_options,
    naming_options,
)


@command("refresh")
@_refresh_options
@click.option("--as-of", metavar="DATE", help="Refresh as on a past day.")
@click.option("--since", metavar="DATE", help="Replay history, and show when the best design changed.")
def refresh(case: str | None, grid: str | None, prices: str | None, as_json: bool, **options: Any) -> None:
    """Solve at a feed's latest prices, and say whether to change the plan.

    Nothing is solved if prices have hardly moved since the last refresh of this case and grid.
    Without CASE, this is the paper's study of the bundled case.
    """
    summary = lsnd.refresh(case, grid, prices=prices, **as_arguments(**options))
    if as_json:
        results = () if summary["outcome"] == "unchanged" else lsnd.show(summary["run_id"]).results()
        print_scenarios_json(summary, results)
    else:
        _show(summary)


@command("serve")
@_refresh_options
@click.option("--cron", default="0 6 * * *", show_default=True, help="When to refresh.")
@click.option("--timezone", default="UTC", show_default=True, help="The schedule's, by its IANA name.")
@click.option("--now", is_flag=True, help="Also refresh once at the start.")
@click.option("--watch", is_flag=True, help="Also refresh when the case, grid or price file is saved.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=4200,
    show_default=True,
    metavar="N",
    help="Of the server and its UI; 0 for any free one.",
)
def serve(case: str | None, grid: str | None, prices: str | None, as_json: bool, **options: Any) -> None:
    """Refresh on a schedule, until Ctrl-C.

    This starts a Prefect server with its UI on 127.0.0.1, unless PREFECT_API_URL or your profile names one.
    """
    from lsnd.api import serving

    def show(summary: dict[str, Any]) -> None:
        if not as_json:
            _show(summary)
            click.echo()

    schedule = {name: options.pop(name) for name in ("cron", "timezone", "port", "now", "watch")}
    outcomes = serving.serve(case, grid, prices, as_arguments(**options), show, **schedule)
    counts = {outcome: outcomes[outcome] for outcome in ("solved", "unchanged", "failed")}
    click.echo(
        "Stopped. Refreshes: {solved} solved, {unchanged} unchanged, {failed} failed.".format(**counts),
        err=True,
    )
    if as_json:
        print_json(counts)


def _show(summary: dict[str, Any]) -> None:
    from lsnd.reports.terminal.console import console
    from lsnd.reports.terminal.decision import print_decision

    print_decision(console(), summary)
