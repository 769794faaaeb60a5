"""Proven gaps on the paper's study and the harder cases, and the search raced against the exact model.

python -m benchmarks.proof [--time-limit 60] [--only NAME]... [--race NAME]... [--workers 2]
"""

import argparse
import math
import multiprocessing
import resource
import statistics
import sys
import time

from benchmarks.cases import best_known
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd.study.paper.printed import printed_results
from lsnd_core.bounds import gap, prove
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import apply
from lsnd_core.service.solve import solve
from lsnd_core.solution import Solution, Status

HARDER = ("freight_factor=0.25", "demand_factor=2.5", "pacific24")
RACES = ("transpacific", "freight_factor=0.25")


def main() -> None:
    known, case = best_known(), to_case(read_case("transpacific").tables)
    study = [column for column in printed_results(case) if "method" not in column.settings]
    problems = {column.scenario: apply(case, column.settings) for column in study}
    problems |= {name: known[name].problem for name in HARDER if name in known}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each proof and race")
    parser.add_argument("--only", action="append", choices=problems, metavar="NAME", help="a case to prove")
    parser.add_argument("--race", action="append", choices=known, metavar="NAME", help="a case to race on")
    parser.add_argument("--seeds", type=int, default=3, help="of the search, in a race")
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    chosen, limit_s = options.only or options.race, options.time_limit
    proofs, races = (options.only or (), options.race or ()) if chosen else (problems, RACES)

    solve(problems["base"], budget=100)  # Compiles the kernels, so that no timing includes that.
    # A process for each row, so that its peak memory is its own.
    with multiprocessing.get_context("spawn").Pool(options.workers, maxtasksperchild=1) as pool:
        proving = [pool.apply_async(_proof, (name, problems[name], limit_s)) for name in proofs]
        racing = [pool.apply_async(_race, (name, *known[name], limit_s, options.seeds)) for name in races]
        _table("Case|Profit, USD|Bound, USD|Gap|Ended|Seconds|Peak MB", [job.get() for job in proving])
        _table("Case|Search, s|Exact model cold, s|Ratio", [job.get() for job in racing])


def _proof(name: str, problem: Problem, limit_s: float) -> str:
    found = solve(problem)
    started = time.perf_counter()
    proven = prove(problem, found, time_limit_s=limit_s)
    seconds, profit_usd = time.perf_counter() - started, proven.best.statement.profit_usd
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    figures = f"{profit_usd:,.2f}|{proven.bound_usd:,.2f}|{gap(profit_usd, proven.bound_usd):.3%}"
    return f"{name}|{figures}|{proven.stop_reason}|{seconds:.1f}|{peak_mb:.0f}"


def _race(name: str, problem: Problem, target_usd: float, limit_s: float, seeds: int) -> str:
    """Seconds to the best-known profit. The exact model starts with no plan, and need not prove it."""
    solve(problem, budget=100)
    search_s = statistics.median(_search_seconds(problem, target_usd, seed) for seed in range(seeds))
    reached: list[float] = []

    def watch(profit_usd: float, bound_usd: float) -> None:
        if profit_usd >= target_usd - TIE_USD:
            reached.append(time.perf_counter() - started)

    started, nothing = time.perf_counter(), Solution(Status.INFEASIBLE, "")
    prove(problem, nothing, time_limit_s=limit_s, stop=lambda: bool(reached), watch=watch)
    exact_s, over = (reached[0], "") if reached else (limit_s, "over ")
    if search_s == math.inf:
        return f"{name}|not reached|{over}{exact_s:.1f}|"
    return f"{name}|{search_s:.3f}|{over}{exact_s:.1f}|{over}{exact_s / search_s:,.0f}×"


def _search_seconds(problem: Problem, target_usd: float, seed: int) -> float:
    """The time of a whole solve that is cut short after just enough moves, to within a half."""
    moves = 1000
    while True:
        started = time.perf_counter()
        found = solve(problem, seed=seed, moves_done=moves)
        if found.best.statement.profit_usd >= target_usd - TIE_USD:
            return time.perf_counter() - started
        if found.moves < moves:
            return math.inf
        moves = int(1.5 * found.moves)


def _table(header: str, rows: list[str]) -> None:
    if rows:
        rule = "|".join(["---", *["---:"] * header.count("|")])
        print(*(f"| {row.replace('|', ' | ')} |" for row in (header, rule, *rows)), "", sep="\n")


if __name__ == "__main__":
    main()
