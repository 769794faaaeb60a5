"""Options that several commands share."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import click

from lsnd.errors import Finding, InputError

_Command = TypeVar("_Command", bound=Callable[..., Any])


def together(*options: Callable[[_Command], _Command]) -> Callable[[_Command], _Command]:
    def add(command: _Command) -> _Command:
        for option in reversed(options):
            command = option(command)
        return command

    return add


scenario_options: Callable[[Any], Any] = together(
    click.option("--set", "sets", multiple=True, metavar="NAME=VALUE", help="Set an axis or a parameter."),
    click.option(
        "--method",
        metavar="M",
        help="two-speeds (lsnd, the default), one-speed (eca-lsnd), design-speed (des-lsnd) "
        "or keep-rotation (mpnw-lro).",
    ),
)

solver_options: Callable[[Any], Any] = together(
    click.option("--seed", type=int, default=0, show_default=True, help="Seed of the search."),
    click.option("--budget", type=int, metavar="MOVES", help="The most moves to try.  [default: by size]"),
    click.option(
        "--time-limit",
        "time_limit_s",
        type=float,
        metavar="S",
        help="Wall seconds a scenario; a network uses them all.",
    ),
    click.option("--prove", is_flag=True, help="Bound the best possible profit; 60 s at most by default."),
    click.option("--algorithm", default="annealing", metavar="A", help="annealing (the default) or paper."),
    click.option("--fresh", is_flag=True, help="Solve again what the warehouse already holds."),
)

workers_option = click.option("--workers", type=int, metavar="N", help="Cores to solve on.  [default: all]")

grid_option = click.option("--grid", metavar="FILE", help="Scenarios, as YAML or a table; or paper_study.")

study_options: Callable[[Any], Any] = together(
    click.option("--vary", multiple=True, metavar="NAME=V1,V2,…", help="An axis; several form a product."),
    scenario_options,
    solver_options,
    workers_option,
    click.option("--dask", metavar="ADDRESS", help="Solve on the Dask cluster with this scheduler."),
    click.option("--out", metavar="DIR", help="Write the run's page and workbook to this folder."),
)

naming_options: Callable[[Any], Any] = together(
    click.option("--label", help="A name to find this run by."),
    click.option("--note", help="A remark to keep with this run."),
)


def assignments(option: str, given: Sequence[str]) -> dict[str, str]:
    """NAME=VALUE arguments by name."""
    pairs, problems = dict[str, str](), []
    for argument in given:
        name, equals, value = (part.strip() for part in argument.partition("="))
        if not equals:
            problems.append(Finding(f"{argument!r} has no value", "Write NAME=VALUE", option))
        elif name in pairs:
            problems.append(Finding(f"{name} is given twice", "Keep one", option))
        pairs[name] = value
    if problems:
        raise InputError(problems)
    return pairs


def settings_from(sets: Sequence[str], method: str | None) -> dict[str, str]:
    return assignments("--set", [*sets, *([f"method={method}"] if method else [])])


def as_arguments(
    vary: tuple[str, ...], sets: tuple[str, ...], method: str | None, **options: Any
) -> dict[str, Any]:
    """A command's options as the API takes them, less those not given."""
    from lsnd.inputs.grid.commas import REMEDY, comma_fault

    lists = assignments("--vary", vary)
    if causes := [cause for name, values in lists.items() if (cause := comma_fault(name, values))]:
        raise InputError(Finding(cause, REMEDY, "--vary") for cause in causes)
    axes = {name: values.split(",") for name, values in lists.items()}
    given = {name: value for name, value in options.items() if value is not None}
    return given | {"settings": settings_from(sets, method), "vary": axes}
