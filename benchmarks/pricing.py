"""Exact pricings of a rotation each second, against HiGHS on the same cargo LP.

Both take the same unrelated random rotations, with the largest class. Ours also chooses the ships
and speeds and prices handling time. HiGHS is timed on its run alone, with the model already built.

python -m benchmarks.pricing
"""

import statistics
import time

from benchmarks.cases import best_known
from lsnd_core.model.design import Design
from lsnd_core.model.problem import Problem
from lsnd_core.service.engine import Engine
from lsnd_core.service.solve import warm_up
from tests.core.service.cases import random_rotation
from tests.core.service.reference import cargo_lp

SEEDS, ROTATIONS = 5, 100


def rates(problem: Problem, seed: int) -> tuple[float, float]:
    rotations = [
        random_rotation(seed * ROTATIONS + number, len(problem.ports)) for number in range(ROTATIONS)
    ]
    largest = problem.vessels[-1]
    engine = Engine(problem, Design((), vessel=len(problem.vessels) - 1))
    began = time.perf_counter()
    quotes = engine.price_rotations(rotations)
    ours = len(quotes) / (time.perf_counter() - began)
    models = [cargo_lp(problem, rotation, largest.capacity_teu) for rotation in rotations]
    began = time.perf_counter()
    for model in models:
        model.run()
    return ours, len(models) / (time.perf_counter() - began)


def main() -> None:
    warm_up()
    print(
        "| case | ours a second | HiGHS a second | ratio | least ratio |\n| --- | ---: | ---: | ---: | ---: |"
    )
    for name, (problem, _) in best_known().items():
        measured = [rates(problem, seed) for seed in range(SEEDS)]
        ours, highs = map(statistics.median, zip(*measured, strict=True))
        ratios = [one / other for one, other in measured]
        print(
            f"| {name} | {ours:,.0f} | {highs:,.0f} | {statistics.median(ratios):.0f}× | {min(ratios):.0f}× |"
        )


if __name__ == "__main__":
    main()
