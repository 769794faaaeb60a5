"""The solver for one service under the paper's model."""

import math
import time
from collections.abc import Sequence
from itertools import count

from lsnd_core.model.design import Design, Network
from lsnd_core.model.problem import Problem
from lsnd_core.service.engine import Engine
from lsnd_core.service.evaluate import best_of, evaluate
from lsnd_core.service.search import default_budget
from lsnd_core.service.solve import price_legal_rotations, solve, warm_up
from lsnd_core.service.ties import preferred as preferred_rotation
from lsnd_core.solution import Priced, Solution
from lsnd_core.solving.general import GENERAL
from lsnd_core.solving.interface import Control, Incumbent, Search, Solver, Stop


class FastPath(Solver):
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


FAST_PATH = FastPath()


def _is_one_steady_service(network: Network) -> bool:
    """Whether the fast path can price it, which gives all legs the same speeds."""
    return len(network) == 1 and not network[0].legs
