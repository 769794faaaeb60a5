"""How much searching a network problem gets, and how hot. All follow from its size and its costs."""

import math
from typing import NamedTuple

import numpy as np

from lsnd_core.costs.cargo import usual_margins_usd
from lsnd_core.model.problem import Problem
from lsnd_core.network.search.allowances import STAGES, Generations

_FEWEST_TO_BREED, _MOST_DESCENTS = 12, 400
_NARROWEST, _WIDEST = 4, 16  # A budget's layout cannot depend on the cores, as its result must not.
_SLOW_MOVE_S = (
    4e-5  # From here on, threads gain more by sharing a walk than they lose by waiting for each other.
)
_DEAR_SLOTS = 5  # A class whose slots cost this many times the cheapest class's is unlikely to be used.


class Cooling(NamedTuple):
    hot_usd: float
    cold_usd: float
    closing_usd: float = math.inf  # where the last descent ends, if that is colder

    def temperature_usd(self, stage: int) -> float:
        """In whole cents, as libraries differ in the last digit of a power."""
        return float(round(self.hot_usd * (self.cold_usd / self.hot_usd) ** (stage / (STAGES - 1)), 2))


def default_network_budget(problem: Problem) -> int:
    """Moves. On one core that is about a second for 10 ports, and some minutes for 100."""
    moves_a_port = 15_000 if problem.parameters.max_services == 1 else 10_000
    return max(moves_a_port * len(problem.ports), 20_000)


def plan_generations(
    problem: Problem, budget: int | None, seconds: float | None, workers: int
) -> Generations:
    """Few long descents suit a large problem, and many short ones a small."""
    moves = budget or workers * (seconds or 0.0) / _seconds_a_move(problem)
    descents = moves / max(8 * len(problem.ports) ** 2, 1_000)
    width = workers if budget is None else min(max(_NARROWEST * int(descents / 64), _NARROWEST), _WIDEST)
    if descents < max(_FEWEST_TO_BREED, 4 * width):
        return Generations(1 if has_slow_moves(problem) else width, 1, 0)
    descents = min(descents, max(_MOST_DESCENTS, 25 * width))
    return Generations(width, math.ceil(math.sqrt(descents) / 2 / width), round(descents / 2 / width))


def has_slow_moves(problem: Problem) -> bool:
    return _seconds_a_move(problem) >= _SLOW_MOVE_S


def likely_classes(problem: Problem) -> list[int]:
    """The classes that set the scale of the search's costs, and that its moves mostly choose from."""
    useful_teu = max(float(problem.lots.teu.sum()), 1.0)
    slot_usd = {
        number: vessel.charter_usd_per_day / min(vessel.capacity_teu, useful_teu)
        for number, vessel in enumerate(problem.vessels)
        if vessel.available != 0
    }
    cheapest_usd = min(filter(None, slot_usd.values()), default=0.0)
    most_usd, vessels = _DEAR_SLOTS * cheapest_usd, problem.vessels
    return [number for number, usd in slot_usd.items() if usd <= most_usd or vessels[number].owned] or [0]


def cooling(problem: Problem, is_warm: bool) -> Cooling:
    """Hot enough to add a ship or to give up a little of a port's trade, and cold enough to do neither."""
    vessels = [problem.vessels[number] for number in likely_classes(problem)]
    charters = [7 * vessel.charter_usd_per_day for vessel in vessels]
    ship_usd = np.average(charters, weights=[vessel.available or 1 for vessel in vessels])
    port_usd = math.fsum(np.maximum(usual_margins_usd(problem), 0) * problem.lots.teu) / len(problem.ports)
    hot_usd = max(1.2 * ship_usd, port_usd / 25)
    if cap := problem.shadow_prices.cap:  # Passing it a little must be possible.
        hot_usd = max(hot_usd, cap.fine_usd_per_t * cap.co2_t / 100)
    # For a lone service under transit limits, whole lots come and go with small changes.
    if problem.is_timed and problem.parameters.max_services == 1:
        return Cooling(
            round(hot_usd * (0.7 if is_warm else 3)) + 1, round(hot_usd / 3) + 1, round(hot_usd / 50) + 1
        )
    return Cooling(round(hot_usd / (6 if is_warm else 1)) + 1, round(hot_usd / 50) + 1)


def closing_seconds(problem: Problem) -> float:
    """Roughly what pricing the winner exactly takes, which a time limit must leave room for."""
    refit_s = 1.5 if has_rough_fleet(problem) else 0.0
    return (0.05 + len(problem.lots.teu) / 1_000) * (6 if problem.is_timed else 1) + refit_s


def has_rough_fleet(problem: Problem) -> bool:
    """Whether estimates can misrank fleets of a lone service that differ by a few tenths of a percent."""
    is_free = problem.parameters.max_services == 1 and not any(design.locked for design in problem.today)
    return is_free and problem.is_timed and problem.cargo_takes_time


def _seconds_a_move(problem: Problem) -> float:
    """Rough, and only used to lay out the generations."""
    return (5e-6 + 8e-8 * len(problem.lots.teu)) * (2 if problem.is_timed else 1)
