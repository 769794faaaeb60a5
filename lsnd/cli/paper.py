"""lsnd reproduce."""

from lsnd.cli.app import command, print_json


@command("reproduce")
def reproduce(as_json: bool) -> None:
    """Put the source paper's results beside ours, and test its claims.

    Solves the study of Lan, Tao and Wu (2023) afresh, and prices its printed plans under its own
    equations and under the physical model. Nothing is stored.
    """
    from rich.console import Console

    from lsnd.reports.terminal.console import console
    from lsnd.reports.terminal.reproduction import print_reproduction
    from lsnd.study.paper import reproduce as study

    with Console(stderr=True).status("Reading the case") as status:
        found = study.reproduce(lambda scenario: status.update(f"Solving {scenario}"))
    if as_json:
        print_json(found.records())
    else:
        print_reproduction(console(), found)
