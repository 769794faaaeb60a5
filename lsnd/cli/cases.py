"""lsnd init, lsnd import and lsnd check."""

import shlex
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

import lsnd
from lsnd.cli.app import command, print_json
from lsnd.data import DEFAULT_CASE
from lsnd.text import count, printable

if TYPE_CHECKING:
    from lsnd.inputs.case.read import CaseTables


@command("init")
@click.argument("destination", metavar="DIR")
@click.option("--from", "source", metavar="CASE", help=f"The case to start from.  [default: {DEFAULT_CASE}]")
@click.option(
    "--ports",
    metavar="LIST",
    help="Start from these ports, by UN/LOCODE or name, such as CNSHA,SGSIN,Hamburg. "
    "Only demand and rates are left to fill.",
)
@click.option(
    "--estimate-distances",
    is_flag=True,
    help="Fill in missing distances and ECA miles from sea routes. CASE may then be just a ports table, "
    f"and gets the vessels and parameters of {DEFAULT_CASE}.",
)
def init(
    destination: str, source: str | None, ports: str | None, estimate_distances: bool, as_json: bool
) -> None:
    """Write a case to edit, with units and meanings.

    DIR becomes a folder of CSV files, or one workbook if its name ends in .xlsx. Nothing is overwritten.
    """
    start: dict[str, Any] = {} if source is None else {"source": source}
    path = lsnd.init(destination, **start, ports=ports, estimate_distances=estimate_distances)
    case = lsnd.check(path)
    if as_json:
        print_json({"path": str(path), **_summary(case)})
        return
    guide = path / "columns.md" if path.is_dir() else "The sheet named guide"
    click.echo(printable(f"Wrote {path}: {_contents(case)}."))
    if estimate_distances or ports is not None:
        _warn(case)
    click.echo(printable(f"{guide} explains every column. Put in your own figures, then run:"))
    click.echo(printable(f"  lsnd check {shlex.quote(str(path))}"))


@command("import")
@click.argument("kind", type=click.Choice(["linerlib"], case_sensitive=False), metavar="linerlib")
@click.argument("folder", metavar="DIR")
@click.argument("instance")
@click.option(
    "--capacity",
    type=click.Choice(["low", "base", "high"], case_sensitive=False),
    default="base",
    show_default=True,
    help="Fewer and dearer ships, or more and cheaper ones.",
)
@click.option("--transit-limits", is_flag=True, help="Make transit times limits, with 48 h for a transfer.")
@click.option("--out", required=True, metavar="CASE", help="A new folder, or a workbook that ends in .xlsx.")
def import_case(
    kind: str, folder: str, instance: str, capacity: str, transit_limits: bool, out: str, as_json: bool
) -> None:
    """Turn an instance of the LINERLIB benchmark into a case.

    DIR holds the files of github.com/blof/LINERLIB. INSTANCE is Baltic, WAF, Mediterranean, Pacific,
    WorldSmall, WorldSmall_Fixed_Sep, EuropeAsia or WorldLarge. A name such as WAF_tt means WAF with
    --transit-limits. Nothing is overwritten.
    """
    case = lsnd.import_linerlib(folder, instance, out, capacity=capacity, transit_limits=transit_limits)
    _warn(case)
    if as_json:
        print_json({"path": out, "capacity": capacity, **_summary(case)})
        return
    click.echo(printable(f"Wrote {out}: {case.name} at {capacity} capacity, {_contents(case)}. Next:"))
    click.echo(printable(f"  lsnd solve {shlex.quote(out)}"))


@command("check")
@click.argument("source", metavar="CASE")
def check(source: str, as_json: bool) -> None:
    """List all of a case's problems, without solving it.

    CASE is a folder of CSV files, a workbook or a bundled case's name.
    """
    case = lsnd.check(source)
    if as_json:
        taken = _scopes_taken(case)
        print_json(_summary(case) | ({"ets": taken} if taken else {}))
        return
    _warn(case)
    warned = f", with {count(len(case.warnings), 'warning')}" if case.warnings else ""
    click.echo(printable(f"{case.name} is ready to solve{warned}: {_contents(case)}."))
    for scope, ports in _scopes_taken(case).items():
        click.echo(printable(f"Where ets is blank, taken as {scope}: {' '.join(ports)}"))


def _scopes_taken(case: "CaseTables") -> dict[str, list[str]]:
    from lsnd.inputs.case.regulation.checks import scopes_taken

    return scopes_taken(case.tables)


@command("ingest")
@click.argument("source", metavar="CASE")
def ingest(source: str, as_json: bool) -> None:
    """Validate a case, store it, and print its id.

    Any command takes the id, or its first 8 characters, as CASE. It then needs the files no more.
    """
    case = lsnd.check(case_id := lsnd.ingest(source))
    if as_json:
        print_json({"case_id": case_id, **_summary(case)})
        return
    click.echo(printable(f"{case.name} is stored: {_contents(case)}. Its id is"), err=True)
    click.echo(case_id)


def _summary(case: "CaseTables") -> dict[str, object]:
    rows = {name: len(table) for name, table in case.tables.items()}
    return {"case": case.name, "rows": rows, "warnings": [asdict(warning) for warning in case.warnings]}


def _contents(case: "CaseTables") -> str:
    ports, vessels, demand = (case.tables[name] for name in ("ports", "vessels", "demand"))
    return (
        f"{len(ports)} ports, {count(len(vessels), 'vessel class')}, "
        f"{demand['value'].sum():,.0f} TEU a week in {count(len(demand), 'lot')}"
    )


def _warn(case: "CaseTables") -> None:
    for warning in case.warnings:
        click.echo(f"Warning: {printable(warning)}", err=True)
