"""The solver for any number of services, under every rule.

Its kernels, the bounds and HiGHS are imported when first used, which spares a short command the wait.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Network, canonical
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.statement import price
from lsnd_core.solution import Priced, Solution, preferred
from lsnd_core.solving.interface import Control, Incumbent, Neighbourhood, Search, Solver, Stop


class GeneralSolver(Solver):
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
        from lsnd_core.network.rounds import Effort
        from lsnd_core.network.search.solve import solve_network
        from lsnd_core.network.steering import needs_steering, solve_steered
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


GENERAL = GeneralSolver()


def _services(network: Network) -> frozenset[object]:
    """The same for networks with the same rotations and classes, however they are written."""
    return frozenset(Counter((canonical(design.rotation), design.vessel) for design in network).items())
