"""lsnd diff, lsnd replay and lsnd verify."""

import sys

import click

import lsnd
from lsnd.cli.app import command, print_json


@command("diff")
@click.argument("before", metavar="A")
@click.argument("after", metavar="B")
@click.option("--scenario", metavar="NAME", help="Explain this scenario, in place of the base.")
@click.option("--all", "every", is_flag=True, help="List every cell and scenario that differs.")
def diff(before: str, after: str, scenario: str | None, every: bool, as_json: bool) -> None:
    """Say what changed from run A to run B, and why profit did.

    A run is an id or the start of one, a label, or latest.
    """
    from lsnd.reports.terminal.console import console
    from lsnd.reports.terminal.diff import print_diff

    found = lsnd.diff(before, after)
    found = found if scenario is None else found.narrowed(scenario)
    if as_json:
        print_json(found.as_dict())
    else:
        print_diff(console(), found, every)


@command("replay")
@click.argument("run", default="latest")
@click.option("--scenario", metavar="NAME", help="Replay only this scenario.")
def replay(run: str, scenario: str | None, as_json: bool) -> None:
    """Solve a run again from its stored inputs, and compare.

    Exits 1 if a result differs. Nothing is written.
    """
    from lsnd.reports.terminal.audit import print_replay
    from lsnd.reports.terminal.console import console

    found = lsnd.replay(run, scenario=scenario)
    if as_json:
        print_json(found.as_dict())
    else:
        print_replay(console(), found)
    if not found.ok:
        sys.exit(1)


@command("verify")
@click.option("--head", metavar="HASH", help="A head printed earlier, which the chain must still hold.")
@click.option("--since", metavar="HEAD", help="As --head, and reprice only the plans stored after it.")
def verify(head: str | None, since: str | None, as_json: bool) -> None:
    """Check that no record was changed, and reprice every plan.

    Exits 1, naming the records, if one was changed, removed or added from outside.
    """
    from lsnd.home import find_home
    from lsnd.reports.terminal.audit import print_verification
    from lsnd.reports.terminal.console import console

    found = lsnd.verify(head=head, since=since)
    if as_json:
        print_json(found.as_dict())
    else:
        print_verification(console(), found, find_home())
    if not found.ok:
        sys.exit(1)
