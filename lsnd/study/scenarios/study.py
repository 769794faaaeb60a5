"""A study: a case, its scenarios and the solver's options, all checked and ready to run."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from lsnd.data import DEFAULT_CASE, FOLDER, PAPER_STUDY
from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.home import Home
from lsnd.inputs.case.checks.transit import impossible_in_scenarios
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.names import port_names
from lsnd.inputs.case.parameter_values import exchange_rates
from lsnd.inputs.case.plans import PlanSource, read_plan
from lsnd.inputs.case.read import CaseSource, CaseTables
from lsnd.inputs.findings import Findings
from lsnd.inputs.grid.read import Grid, GridSource, read_grid
from lsnd.inputs.tables.currencies import ExchangeRates
from lsnd.inputs.tables.text import quoted
from lsnd.schemas.case import PARAMETERS
from lsnd.study.ids import content_id
from lsnd.study.plans.services import CHOICES, SPEEDS, freed
from lsnd.study.results.cases import case_hash, open_case
from lsnd.study.results.inputs import input_records
from lsnd.study.scenarios.doubts import doubts
from lsnd.study.scenarios.expand import Scenario, effective, expand
from lsnd.study.scenarios.layout import Layout
from lsnd.study.scenarios.options import Options, faults
from lsnd.warehouse.records import Record
from lsnd_core.model.design import Network
from lsnd_core.model.scenario import Case, apply
from lsnd_core.solvers import Solver, solvers_for
from lsnd_core.version import SOLVER_VERSION

_Grid = TypeVar("_Grid")
_FREED = {name: [field] for name, field in CHOICES.items()} | {
    "speeds": list(SPEEDS),
    "waiting_h": ["waiting_h"],
    "passages": ["passages"],
    "all": [*CHOICES.values(), "passages"],
}


@dataclass(frozen=True, eq=False)
class Study:
    tables: CaseTables
    case: Case
    grid: Grid
    scenarios: list[Scenario]
    options: Options
    network: Network | None = None  # the services to price in each scenario, in place of a search
    starts: tuple[Network, ...] = ()  # Unless it finds the optimum anyway, a search starts from these.

    @cached_property
    def inputs(self) -> dict[str, Record]:
        return input_records(self.tables.tables)

    @cached_property
    def case_hash(self) -> str:
        return case_hash(self.inputs)

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.case, self.grid.base, [scenario.settings for scenario in self.scenarios])

    @cached_property
    def solvers(self) -> list[Solver]:
        """For each scenario, the solver that it needs."""
        return solvers_for(self.case, [scenario.settings for scenario in self.scenarios])

    @cached_property
    def keys(self) -> list[str]:
        """For each scenario, the name of its result: whatever has the same key has the same answer."""
        shared = content_id(SOLVER_VERSION, self.case_hash, vars(self.options), self.network, self.starts)
        return [content_id(shared, effective(self.case, scenario.settings)) for scenario in self.scenarios]


def or_the_papers(
    case: CaseSource | None, grid: _Grid, vary: Mapping[str, Any] | None
) -> tuple[CaseSource, _Grid | Path]:
    """Without a case, the bundled one; and then, if nothing else names scenarios, the paper's study of it."""
    if case is not None:
        return case, grid
    return FOLDER / DEFAULT_CASE, PAPER_STUDY if grid is None and not vary else grid


def prepare(
    case: CaseSource | None = None,
    grid: GridSource = None,
    *,
    settings: Mapping[str, Any] | None = None,
    vary: Mapping[str, Any] | None = None,
    options: Options | None = None,
    home: Home = None,
) -> Study:
    """Read and check everything. Raises InputError with the problems of the case and the grid together.

    `home` is where to look for a case that is given by its id.
    """
    case, grid = or_the_papers(case, grid, vary)
    findings, options, numbers = Findings(), options or Options(), None
    rates: ExchangeRates = {}
    with findings.collecting():
        tables = open_case(case, home)
        numbers, rates = to_case(tables.tables), exchange_rates(tables.tables[PARAMETERS.name])
    with findings.collecting():
        read = read_grid(grid, settings or {}, vary or {}, numbers, findings.warnings, rates)
    for fault in faults(options):
        findings.errors.add(fault)
    findings.raise_errors()
    assert numbers is not None
    study = with_grid_warnings(
        Study(tables, numbers, read, expand(read, numbers), options), findings.warnings
    )
    for scenario, solver in zip(study.scenarios, study.solvers, strict=True):
        if options.algorithm not in solver.algorithms:
            name = quoted(scenario.name)
            cause = f"the paper's algorithm designs one service, and scenario {name} needs the network model"
            raise InputError(Finding(cause, "Leave the option out", f"--algorithm {options.algorithm}"))
    return study


def with_grid_warnings(study: Study, from_reading: Iterable[Finding]) -> Study:
    """They join the case's own, and so are shown and stored with the run."""
    settings = {scenario.name: scenario.settings for scenario in study.scenarios}
    found = (
        *from_reading,
        *doubts(study.case, list(settings.values())),
        *impossible_in_scenarios(study.case, settings),
    )
    return replace(study, tables=replace(study.tables, warnings=(*study.tables.warnings, *found)))


def with_plan(study: Study, plan: PlanSource | None, free: Sequence[str] = ()) -> Study:
    """The study of pricing a user's plan, or else today's, with the choices named in `free` left open."""
    if unknown := [name for name in free if name not in _FREED]:
        raise InputError(
            Finding(f"{name!r} cannot be freed", did_you_mean(name, _FREED), "--free") for name in unknown
        )
    fields = {field for name in free for field in _FREED[name]}
    own = study.case.parameters.max_calls_per_port
    max_calls = max(scenario.settings.get("max_calls_per_port", own) for scenario in study.scenarios)
    ports, warnings = study.tables.tables["ports"], list(study.tables.warnings)
    names = port_names(zip(ports["port"], ports["name"], strict=True))
    network = (
        _today(study) if plan is None else read_plan(plan, study.case, max_calls, names, warnings.append)
    )
    tables = replace(study.tables, warnings=tuple(warnings))
    return replace(study, tables=tables, network=tuple(freed(one, fields) for one in network))


def _today(study: Study) -> Network:
    """As the scenario leaves them."""
    (scenario,) = study.scenarios
    if today := apply(study.case, scenario.settings).today:
        return today
    cause = (
        "the closed ports end all of today's services" if study.case.today else "there is no services table"
    )
    raise InputError(Finding(cause, "Name a plan to price, or design one with lsnd solve", study.tables.name))
