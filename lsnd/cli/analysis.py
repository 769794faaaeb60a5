"""lsnd analyse."""

import click

from lsnd.cli.app import command, print_json


@command("analyse")
@click.argument("run", default="latest")
def analyse(run: str, as_json: bool) -> None:
    """Say what moves a grid's profit and CO2, and which design is safest.

    Gives the sensitivity to each axis, where the best design changes, the design with the least worst
    regret, and the cost of each tonne of CO2 avoided. RUN is an id or the start of one, a label, or latest.
    """
    from lsnd.api import analysis
    from lsnd.reports.terminal.answers import print_answers
    from lsnd.reports.terminal.console import console

    done = analysis.analyse(run)
    if as_json:
        print_json(done.as_dict())
    else:
        print_answers(console(), done)
