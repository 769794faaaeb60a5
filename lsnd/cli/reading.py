"""lsnd show and lsnd sql."""

import math
from decimal import Decimal
from itertools import count

import click

import lsnd
from lsnd.cli.app import command, print_json
from lsnd.cli.output import print_run, print_scenario


@command("show")
@click.argument("run", default="latest")
@click.option("--scenario", metavar="NAME", help="Explain this scenario's plan.")
@click.option("--all", "every", is_flag=True, help="List every scenario, or every lot of one.")
def show(run: str, scenario: str | None, every: bool, as_json: bool) -> None:
    """Show a stored run.

    RUN is an id or the start of one, a label, or latest.
    """
    shown = lsnd.show(run)
    result = None if scenario is None else shown.result(scenario)
    if not as_json:
        from lsnd.reports.terminal.console import console
        from lsnd.reports.terminal.decision import print_advice

        print_advice(console(), shown, scenario)
    if result is None:
        print_run(shown, as_json, every)
    else:
        print_scenario(shown, result, as_json, every)


@command("sql")
@click.argument("query")
def sql(query: str, as_json: bool) -> None:
    """Ask the warehouse a question in SQL, read-only.

    Try: lsnd sql "SELECT name, profit_usd, co2_t FROM comparison"
    """
    from lsnd.reports.terminal.console import console, table
    from lsnd.warehouse.ask import ask
    from lsnd.warehouse.store import Warehouse

    names, rows = ask(
        Warehouse(), query, lambda answer: ([c[0] for c in answer.description], answer.fetchall())
    )
    if as_json:
        keys = _distinct(names)
        print_json([dict(zip(keys, map(_json_value, row), strict=True)) for row in rows])
        return
    texts = [
        at for at in range(len(names)) if not any(isinstance(row[at], int | float | Decimal) for row in rows)
    ]
    console().print(table(names, ([_cell(value) for value in row] for row in rows), left=texts))


def _distinct(names: list[str]) -> list[str]:
    """A name that repeats is numbered, as in the DataFrame of `lsnd.sql`: name, name_1, name_2."""
    keys: list[str] = []
    for name in names:
        numbered = (key for number in count(1) if (key := f"{name}_{number}") not in (*names, *keys))
        keys.append(next(numbered) if name in keys else name)
    return keys


def _json_value(value: object) -> object:
    if isinstance(value, list):
        return list(map(_json_value, value))
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value


def _cell(value: object) -> object:
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else value
