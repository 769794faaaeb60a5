"""The one place that picks a solver for a problem."""

from collections.abc import Sequence

from lsnd_core.model.cells.rows import cells_named
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import Case, Settings, apply
from lsnd_core.solving.fast_path import FAST_PATH
from lsnd_core.solving.general import GENERAL
from lsnd_core.solving.interface import Control, Incumbent, Neighbourhood, Progress, Search, Solver, Work

__all__ = ["Control", "Incumbent", "Neighbourhood", "Progress", "Search", "Solver", "Work"]
__all__ += ["fits_fast_path", "solver_for", "solvers_for"]

# Settings that never change the choice of solver. Leaving one out costs a large grid time, and nothing else.
_NEUTRAL_SETTINGS = frozenset(
    {"fuel_factor", "demand_factor", "freight_factor", "eca_count", "eca_ports", "new_eca_nm", "method"}
    | {"open_sea_fuel_usd_per_t", "eca_fuel_usd_per_t", "carbon_usd_per_t", "co2_t_per_t_fuel", "max_ships"}
    | {"handling_teu_per_h", "load_usd_per_teu", "discharge_usd_per_teu", "pilotage_h", "buffer_h"}
    | {"eca_zones", "transit_factor", "min_connection_h", "fixed_transfer_h"}
    | {"canal_fee_factor", "closed_canals"}
)


def fits_fast_path(problem: Problem) -> bool:
    """Whether the fast path solves the problem exactly as stated. A rule that it lacks is excluded here."""
    return (
        not problem.is_network
        and not problem.is_timed
        and not problem.is_regulated
        and not (problem.has_contracts or problem.owns_ships or problem.closed_ports)
        and problem.port_pilotage_h is None
        and problem.port_handling_teu_per_h is None
        and problem.parameters.max_changes is None
        and problem.parameters.max_calls_per_port == 2
        and not any(design.legs for design in problem.today)
    )


def solver_for(problem: Problem) -> Solver:
    return FAST_PATH if fits_fast_path(problem) else GENERAL


def _bearing(setting: str, value: object) -> tuple[object, ...]:
    """As much of a setting as the choice of solver can turn on. Of most cells, that is not their size."""
    cells = cells_named(setting)
    if cells is None or cells.column in ("draft_m", "owned"):
        return setting, value
    return setting, value is None, value == 0, cells.is_factor and value == 1


def solvers_for(case: Case, scenarios: Sequence[Settings]) -> list[Solver]:
    """Each scenario's solver, without building a problem for every one of a large grid."""
    kinds = [
        repr([_bearing(*item) for item in one.items() if item[0] not in _NEUTRAL_SETTINGS])
        for one in scenarios
    ]
    examples = dict(zip(kinds, scenarios, strict=True))
    solvers = {kind: solver_for(apply(case, settings)) for kind, settings in examples.items()}
    return [solvers[kind] for kind in kinds]
