"""How often the default search reaches each case's best-known profit, and how soon.

python -m benchmarks.search [--seeds 10]
"""

import argparse
import math
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

from benchmarks.cases import Known, best_known
from lsnd.study.solving.cores import all_cores
from lsnd_core.model.constants import TIE_USD
from lsnd_core.service.engine import Engine, PricedRotation, Schedule
from lsnd_core.service.search import Search, default_budget
from lsnd_core.service.solve import warm_up
from lsnd_core.service.ties import preferred


class Timed(NamedTuple):
    profit_usd: float
    reached_s: float  # infinite if it never got there
    total_s: float


class Watched(Engine):
    """Notes when a walk first ends at the target."""

    target_usd, reached = math.inf, math.inf

    def anneal(
        self, start: PricedRotation, schedule: Schedule, seed: int, stop: Callable[[], bool]
    ) -> PricedRotation:
        found = super().anneal(start, schedule, seed, stop)
        if found.profit_usd >= self.target_usd - TIE_USD:
            self.reached = min(self.reached, time.perf_counter())
        return found


def timed_search(known: Known, seed: int) -> Timed:
    problem, began = known.problem, time.perf_counter()
    budget = default_budget(problem)
    engine = Watched(problem, moves=budget)
    engine.target_usd = known.profit_usd
    today = preferred(problem, engine, engine.price_rotations([design.rotation for design in problem.today]))
    best = Search(problem, engine, budget, seed, lambda: False).explore(today)
    return Timed(best.profit_usd if best else -math.inf, engine.reached - began, time.perf_counter() - began)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    seeds = parser.parse_args().seeds
    warm_up()
    print("| case | best known | best found | reached | within 0.01% | worst | s to reach | s in all |")
    print(f"| --- |{' ---: |' * 7}")
    for name, known in best_known().items():
        with ThreadPoolExecutor(all_cores()) as pool:
            profits, reached, total = zip(*pool.map(partial(timed_search, known), range(seeds)), strict=True)
        cells = (
            f"{known.profit_usd:,.2f}",
            f"{max(profits):,.2f}",
            f"{sum(map(math.isfinite, reached))} of {seeds}",
            f"{sum(profit >= known.profit_usd * (1 - 1e-4) for profit in profits)} of {seeds}",
            f"{min(profits) / known.profit_usd - 1:z.3%}",
            f"{statistics.median(reached):.3f}",
            f"{statistics.median(total):.2f}",
        )
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
