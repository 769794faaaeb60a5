"""The one place that picks a solver for a problem, and all that the rest of lsnd may ask of one.

The general solver, the bounds and HiGHS are imported when first used, which spares a short command the wait.
"""

import math
import time
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple, Protocol

from lsnd_core.model.cells.rows import cells_named
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.problem import Design, Network, Problem, canonical
from lsnd_core.model.scenario import Case, Settings, apply
from lsnd_core.pricing.statement import price
from lsnd_core.service.engine import Engine
from lsnd_core.service.evaluate import best_of, evaluate
from lsnd_core.service.search import default_budget
from lsnd_core.service.solve import price_legal_rotations, solve, warm_up
from lsnd_core.service.ties import preferred as preferred_rotation
from lsnd_core.solution import Priced, Solution, preferred

Stop = Callable[[], bool]


class Progress(Protocol):
    """How far a search has come, and its best so far."""

    @property
    def share_done(self) -> float: ...
    @property
    def profit_usd(self) -> float | None: ...
    @property
    def services(self) -> int: ...
    @property
    def moves(self) -> int: ...


class Work(NamedTuple):
    """What a search did before the clock or the user ended it."""

    moves: int
    trail: tuple[int, ...]


class Search(NamedTuple):
    """All that a search's result depends on, besides the problem."""

    algorithm: str
    seed: int
    budget: int | None
    time_limit_s: float | None
    starts: Sequence[Network] = ()
    work: Work | None = None  # for a replay, which does this much however long it takes


class Control(NamedTuple):
    """How a solve is run and watched. Unless it is stopped, none of this changes its result."""

    stop: Stop = lambda: False
    threads: int = 1
    progress: Callable[[Progress], None] | None = None


class Incumbent(NamedTuple):
    """The best that a scenario has so far."""

    network: Network
    profit_usd: float


class Neighbourhood(Protocol):
    """Prices networks that differ from a known one in a single service. Threads may share `estimate`."""

    is_rough: bool  # An estimate is better if it is made `closely`, which takes longer.
    error_usd: float  # by which a close estimate may fall short
    pricings: float  # how many calls of `best_plan` are worth their time

    def estimate(self, network: Network, closely: bool) -> float: ...
    def best_plan(self, network: Network) -> Priced | None: ...


class Solver(ABC):
    """A solver keeps no state, so threads may share it."""

    algorithms: tuple[str, ...]
    searches_for: str  # in words, such as "rotations"
    uses_threads: bool  # One search can keep several cores busy.
    fills_time_limit: bool  # A search goes on while it may, so it shows progress and its best so far counts.
    finds_optimum: bool  # Searches with different seeds all but always agree.
    prices_instantly: bool  # `best_plan` takes under a millisecond, and not up to a second.
    estimate_error: float  # of `estimate_profits` at most, as a share of the freight on offer

    @abstractmethod
    def warm_up(self, searches: bool = True) -> None:
        """Compile or load the kernels, or without `searches` those that `evaluate` needs. Quick once done."""

    @abstractmethod
    def default_budget(self, problem: Problem, time_limit_s: float | None = None) -> int | None:
        """The moves to try where the user names none, or None to search until the time limit."""

    @abstractmethod
    def search(self, problem: Problem, search: Search, control: Control) -> Solution: ...

    @abstractmethod
    def bound(self, problem: Problem, solution: Solution, time_limit_s: float, stop: Stop) -> Solution:
        """The solution with a bound on every plan's profit, and with any better plan that turned up."""

    @abstractmethod
    def evaluate(self, problem: Problem, network: Network, stop: Stop = lambda: False) -> Solution:
        """The design's best plan beside today's, or why it has none. After `stop` it is merely legal."""

    @abstractmethod
    def best_plan(self, problem: Problem, network: Network) -> Priced | None:
        """The design with the best of whatever it leaves open, or None if it cannot sail."""

    @abstractmethod
    def estimate_profits(self, problem: Problem, networks: Sequence[Network]) -> list[float]:
        """What each design earns, quickly and to within `estimate_error`; −∞ if it cannot sail."""

    def neighbourhood(self, problem: Problem, network: Network, solution: Solution) -> Neighbourhood:
        """That of a network whose classes are all given. `solution` has a plan of its services."""
        return _ExactNeighbourhood(self, problem)

    @abstractmethod
    def as_start(self, network: Network) -> Network | None:
        """As much of another scenario's winner as a search here keeps, or None if it is of no use."""

    @abstractmethod
    def shortlist(
        self, problem: Problem, starts: Sequence[Network], own: Incumbent | None = None
    ) -> list[Network]:
        """The few of `starts` that may be the best here and preferred to its `own`, the likeliest first."""


class _ExactNeighbourhood:
    """For a solver whose estimates are exact."""

    is_rough, error_usd, pricings = False, TIE_USD, math.inf

    def __init__(self, solver: Solver, problem: Problem) -> None:
        self._solver, self._problem = solver, problem

    def estimate(self, network: Network, closely: bool) -> float:
        return self._solver.estimate_profits(self._problem, [network])[0]

    def best_plan(self, network: Network) -> Priced | None:
        return self._solver.best_plan(self._problem, network)


class FastPath(Solver):
    """One service under the paper's model."""

    algorithms, searches_for = ("annealing", "paper"), "rotations"
    uses_threads = fills_time_limit = False
    finds_optimum = prices_instantly = True
    estimate_error = 0.0

    def warm_up(self, searches: bool = True) -> None:
        warm_up()

    def default_budget(self, problem: Problem, time_limit_s: float | None = None) -> int:
        return default_budget(problem)

    def search(self, problem: Problem, search: Search, control: Control) -> Solution:
        deadline = time.monotonic() + (math.inf if search.time_limit_s is None else search.time_limit_s)
        moves_done = search.work.moves if search.work else None

        def stop() -> bool:
            return control.stop() or time.monotonic() >= deadline

        if search.algorithm == "paper":
            from lsnd_core.service.genetic import GENERATIONS, POPULATION, solve_genetic

            scored, asked = (moves_done or 0) // POPULATION, count(1)  # It asks to stop once a generation.
            last = scored if 0 < scored <= GENERATIONS else math.inf
            return solve_genetic(problem, seed=search.seed, stop=lambda: stop() or next(asked) >= last)
        starts = [design.rotation for network in search.starts for design in network]
        return solve(
            problem, seed=search.seed, budget=search.budget, starts=starts, stop=stop, moves_done=moves_done
        )

    def bound(self, problem: Problem, solution: Solution, time_limit_s: float, stop: Stop) -> Solution:
        from lsnd_core.bounds.verdict import prove

        return prove(problem, solution, time_limit_s=time_limit_s, stop=stop)

    def evaluate(self, problem: Problem, network: Network, stop: Stop = lambda: False) -> Solution:
        if _is_one_steady_service(network):
            return evaluate(problem, network[0])
        return GENERAL.evaluate(problem, network, stop)

    def best_plan(self, problem: Problem, network: Network) -> Priced | None:
        if _is_one_steady_service(network):
            return best_of(problem, network[0])
        return GENERAL.best_plan(problem, network) if len(network) == 1 else None

    def estimate_profits(self, problem: Problem, networks: Sequence[Network]) -> list[float]:
        found = (
            Engine(problem, network[0]).price_rotations([network[0].rotation]) if len(network) == 1 else []
            for network in networks
        )
        return [priced[0].profit_usd if priced else -math.inf for priced in found]

    def as_start(self, network: Network) -> Network | None:
        return (Design(network[0].rotation),) if len(network) == 1 else None

    def shortlist(
        self, problem: Problem, starts: Sequence[Network], own: Incumbent | None = None
    ) -> list[Network]:
        sailed = [design.rotation for design in own.network] if own else []
        rotations = sailed + [network[0].rotation for network in starts if len(network) == 1]
        engine = Engine(problem)
        best = preferred_rotation(problem, engine, price_legal_rotations(problem, engine, rotations))
        return [(Design(best.rotation),)] if best and best.rotation not in sailed else []


class GeneralSolver(Solver):
    """Any number of services, under every rule."""

    algorithms, searches_for = ("annealing",), "networks"
    uses_threads = fills_time_limit = True
    finds_optimum = prices_instantly = False
    estimate_error = 0.0005
    _SHORTLIST, _NEAR_SHARE = 4, 0.005

    def warm_up(self, searches: bool = True) -> None:
        if searches:
            from lsnd_core.network.search.solve import warm_up_network

            warm_up_network()

    def default_budget(self, problem: Problem, time_limit_s: float | None = None) -> int | None:
        from lsnd_core.network.search.solve import default_network_budget

        return None if time_limit_s else default_network_budget(problem)

    def search(self, problem: Problem, search: Search, control: Control) -> Solution:
        from lsnd_core.network.contracts import under_contracts

        return under_contracts(problem, lambda priced: self._search(priced, search, control))

    def _search(self, problem: Problem, search: Search, control: Control) -> Solution:
        from lsnd_core.network.search.solve import solve_network
        from lsnd_core.network.steering import Effort, needs_steering, solve_steered
        from lsnd_core.timetable.directions import with_quicker_directions

        effort = Effort(
            budget=search.budget,
            time_limit_s=search.time_limit_s,
            starts=search.starts,
            trail=search.work.trail if search.work else None,
            # With the rotations given there is only pricing, which has no best so far that is worth keeping.
            stop=(lambda: False) if problem.keep_rotation else control.stop,
            progress=control.progress,
        )
        if needs_steering(problem):
            solution = solve_steered(problem, search.seed, control.threads, effort)
        else:
            solution = solve_network(problem, seed=search.seed, workers=control.threads, **effort._asdict())
        if not solution.best or solution.best is solution.today or problem.is_timed or problem.keep_rotation:
            return solution
        plan = with_quicker_directions(problem, solution.best.plan)
        if plan is None or (statement := price(problem, plan)).faults:
            return solution
        return replace(solution, best=preferred([solution.best, Priced(plan, statement)]))

    def bound(self, problem: Problem, solution: Solution, time_limit_s: float, stop: Stop) -> Solution:
        from lsnd_core.bounds.verdict import bound_by_relaxation

        return bound_by_relaxation(problem, solution, time_limit_s=time_limit_s, stop=stop)

    def evaluate(self, problem: Problem, network: Network, stop: Stop = lambda: False) -> Solution:
        from lsnd_core.network.contracts import under_contracts
        from lsnd_core.network.exact.evaluate import evaluate_network

        return under_contracts(problem, lambda priced: evaluate_network(priced, network, stop=stop), network)

    def best_plan(self, problem: Problem, network: Network) -> Priced | None:
        from lsnd_core.network.contracts import under_contracts
        from lsnd_core.network.exact.evaluate import operate

        return under_contracts(problem, lambda priced: operate(priced, network), network).best

    def estimate_profits(self, problem: Problem, networks: Sequence[Network]) -> list[float]:
        from lsnd_core.network.contracts import with_priced_contracts
        from lsnd_core.network.search.solve import estimate_profits

        return estimate_profits(with_priced_contracts(problem), networks) if networks else []

    def neighbourhood(self, problem: Problem, network: Network, solution: Solution) -> Neighbourhood:
        from lsnd_core.network.search.nearby import Nearby

        return Nearby(problem, network, solution, self.estimate_error)

    def as_start(self, network: Network) -> Network | None:
        return network

    def shortlist(
        self, problem: Problem, starts: Sequence[Network], own: Incumbent | None = None
    ) -> list[Network]:
        floor_usd = -math.inf
        if own:
            floor_usd = own.profit_usd - self._NEAR_SHARE * abs(own.profit_usd) - TIE_USD
            others = {_services(network): network for network in starts}
            others.pop(_services(own.network), None)
            starts = list(others.values())
        estimates = zip(self.estimate_profits(problem, starts), starts, strict=True)
        ranked = sorted(estimates, key=lambda pair: -pair[0])
        return [network for usd, network in ranked[: self._SHORTLIST] if usd > floor_usd]


def _is_one_steady_service(network: Network) -> bool:
    """Whether the fast path can price it, which gives all legs the same speeds."""
    return len(network) == 1 and not network[0].legs


def _services(network: Network) -> frozenset[object]:
    """The same for networks with the same rotations and classes, however they are written."""
    return frozenset(Counter((canonical(design.rotation), design.vessel) for design in network).items())


FAST_PATH, GENERAL = FastPath(), GeneralSolver()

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
