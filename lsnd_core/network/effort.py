"""How much searching a network problem gets, and how hot. All follow from its size and its costs."""

import math

from lsnd_core.model import Problem
from lsnd_core.network.search import Cooling

_MOST_WALKS = 32


def default_network_budget(problem: Problem) -> int:
    """Moves. On one core that is a second or two for 10 ports, and some minutes for 100."""
    return max(10_000 * len(problem.ports), 20_000)


def walk_count(problem: Problem, budget: int | None, seconds: float | None, workers: int) -> int:
    """Few long walks suit a large problem, and many short ones a small."""
    moves_a_walk = 100 * len(problem.ports) ** 2
    if budget is not None:
        return min(max(budget // moves_a_walk, 4), _MOST_WALKS)
    turns = int((seconds or 0.0) / _seconds_a_move(problem) / moves_a_walk)
    return workers * max(min(turns, _MOST_WALKS // workers), 1)


def cooling(problem: Problem, is_warm: bool) -> Cooling:
    ship_usd = math.fsum(7 * vessel.charter_usd_per_day for vessel in problem.vessels) / len(problem.vessels)
    return Cooling(round(ship_usd * (0.15 if is_warm else 0.7)) + 1, round(ship_usd * 0.02) + 1)


def closing_seconds(problem: Problem) -> float:
    """Roughly what pricing the winner exactly takes, which a time limit must leave room for."""
    return 0.05 + len(problem.lots.teu) / 2_000


def _seconds_a_move(problem: Problem) -> float:
    """Rough, and only used to choose the number of walks under a time limit."""
    return 5e-6 + 1.5e-7 * len(problem.lots.teu)
