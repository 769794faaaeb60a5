"""Which of the core's solvers a problem needs. Those for networks load only once one is met."""

from collections.abc import Callable

from lsnd_core.model.problem import Network, Problem
from lsnd_core.service.evaluate import evaluate
from lsnd_core.service.search import default_budget
from lsnd_core.service.solve import warm_up
from lsnd_core.solution import Solution


def compile_search(is_network: bool) -> None:
    """Compile the kernels, or load them from disk. Only the first call takes any time."""
    if is_network:
        from lsnd_core.network.search.solve import warm_up_network

        warm_up_network()
    else:
        warm_up()


def evaluate_any(problem: Problem, network: Network, stop: Callable[[], bool] = lambda: False) -> Solution:
    """Once `stop`, a network's cargo is legal and may be far from the best."""
    if len(network) == 1 and not problem.is_network:
        return evaluate(problem, network[0])
    from lsnd_core.network.exact.evaluate import evaluate_network

    return evaluate_network(problem, network, stop=stop)


def own_budget(problem: Problem, time_limit_s: float | None) -> int | None:
    """The moves to try where the user names none. A network's search fills its time limit instead."""
    if not problem.is_network:
        return default_budget(problem)
    from lsnd_core.network.search.solve import default_network_budget

    return None if time_limit_s else default_network_budget(problem)
