"""The paper's genetic algorithm beside our search, on the same model.

python -m benchmarks.paper_algorithm [--seeds 10] [--case NAME]...
"""

import argparse
import statistics
import time

from benchmarks.cases import best_known
from lsnd_core.model.constants import TIE_USD
from lsnd_core.service.genetic import solve_genetic
from lsnd_core.service.solve import solve

ALGORITHMS = {"paper": solve_genetic, "search": solve}


def main() -> None:
    known = best_known()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument(
        "--case", action="append", choices=known, metavar="NAME", help="default: transpacific"
    )
    options = parser.parse_args()
    solve(known["transpacific"].problem, budget=100)  # Compiles the kernels, so that no timing includes that.
    print("| Case | Algorithm | Best, USD | Median | Worst | Median shortfall | At best known | Seconds |")
    print("|---|---|---:|---:|---:|---:|---:|---:|")
    for case in options.case or ["transpacific"]:
        problem, best_usd = known[case]
        for name, algorithm in ALGORITHMS.items():
            profits, seconds = [], []
            for seed in range(options.seeds):
                started = time.perf_counter()
                profits.append(algorithm(problem, seed=seed).best.statement.profit_usd)
                seconds.append(time.perf_counter() - started)
            median_usd, hits = statistics.median(profits), sum(p >= best_usd - TIE_USD for p in profits)
            print(
                f"| {case} | {name} | {max(profits):,.0f} | {median_usd:,.0f} | {min(profits):,.0f} "
                f"| {1 - median_usd / best_usd:z.2%} | {hits} of {options.seeds} "
                f"| {statistics.median(seconds):.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
