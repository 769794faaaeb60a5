"""All that the rest of lsnd may ask of a solver."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Network
from lsnd_core.model.problem import Problem
from lsnd_core.solution import Priced, Solution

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
