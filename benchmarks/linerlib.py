"""The network search on LINERLIB, against the published profits. Needs LINERLIB_DIR.

python -m benchmarks.linerlib [INSTANCE ...] [--capacity base] [--share 1] [--seeds 3] [--reprice]
python -m benchmarks.linerlib [INSTANCE ...] --time limits|shorter|connections [--share 1] [--seeds 3]

Without --time, a network that beats the one kept in benchmarks/networks replaces it. --reprice prices those.
With it, cargo has LINERLIB's transit limits; or each two days shorter; or timed connections of 48 h too.
"""

import argparse
import csv
import math
import os
import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.plans import read_plan
from lsnd.inputs.linerlib.convert import linerlib_case
from lsnd.study.solving.cores import all_cores
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import Case, apply
from lsnd_core.network.exact.evaluate import best_network
from lsnd_core.network.search.solve import solve_network, warm_up_network
from lsnd_core.pricing.statement import price

KEPT = Path(__file__).with_name("networks")


class Target(NamedTuple):
    cpu_s: float
    published_usd: float  # at base capacity
    most_seeds: float = math.inf


TARGETS = {
    "Baltic": Target(60, 244_769),
    "WAF": Target(60, 5_588_568),
    "Mediterranean": Target(60, -1_286_120),
    "Pacific": Target(360, 3_065_784),
    "WorldSmall": Target(1_090, 56_010_410),
    "EuropeAsia": Target(1_450, 30_373_104),
    "WorldLarge": Target(3_600, 25_400_000, most_seeds=1),
}
# With transit limits, the record of Koza, Desaulniers and Ropke (2020), and a hundredth of its CPU time.
TIMED_TARGETS = {
    "Baltic": Target(60, 284_000),
    "WAF": Target(60, 6_000_000),
    "Mediterranean": Target(144, -2_080_000),
    "Pacific": Target(288, 940_000),
    "WorldSmall": Target(432, 53_200_000, most_seeds=1),
    "EuropeAsia": Target(1_296, 20_700_000, most_seeds=1),
}


class Found(NamedTuple):
    profit_usd: float
    cpu_s: float
    peak_mb: float
    services: list[tuple[int, str, int, str]]


def load(instance: str, capacity: str, has_limits: bool = False) -> Case:
    folder = Path(os.environ["LINERLIB_DIR"])
    return to_case(linerlib_case(folder, instance, capacity, transit_limits=has_limits).tables)


def problem_of(instance: str, capacity: str, timing: str | None) -> Problem:
    problem = apply(load(instance, capacity, timing is not None), {})
    if timing == "shorter":
        return replace(
            problem, lots=problem.lots._replace(max_transit_days=problem.lots.max_transit_days - 2)
        )
    if timing == "connections":
        return replace(
            problem, parameters=replace(problem.parameters, fixed_transfer_h=None, min_connection_h=48)
        )
    return problem


def search(instance: str, capacity: str, timing: str | None, seconds: float, seed: int) -> Found:
    """On one core, and in a process of its own, so that the time and the memory are this search's."""
    problem = problem_of(instance, capacity, timing)
    warm_up_network()
    began = time.process_time()
    best = solve_network(problem, seed=seed, time_limit_s=seconds).best
    cpu_s = time.process_time() - began
    assert best, "without must_call ports there is always a network"
    services = [
        (
            number,
            problem.vessels[each.vessel].name,
            each.ships,
            " ".join(problem.ports[p] for p in each.rotation),
        )
        for number, each in enumerate(best.plan.services)
    ]
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Found(price(problem, best.plan).profit_usd, cpu_s, peak_mb, services)


def kept_usd(instance: str, capacity: str) -> float:
    path = KEPT / f"{instance}_{capacity}.csv"
    if not path.exists():
        return -math.inf
    case = load(instance, capacity)
    best = best_network(apply(case, {}), read_plan(path, case))
    return best.statement.profit_usd if best else -math.inf


def keep(instance: str, capacity: str, found: Found) -> None:
    if found.profit_usd > kept_usd(instance, capacity) + 1:
        with (KEPT / f"{instance}_{capacity}.csv").open("w", newline="") as file:
            header = ("service", "vessel_class", "ships", "rotation")
            csv.writer(file, lineterminator="\n").writerows([header, *found.services])


def compare(
    instances: list[str], capacity: str, timing: str | None, share: float, seeds: int, cores: int
) -> None:
    warm_up_network()
    targets = TIMED_TARGETS if timing else TARGETS
    print("| instance | most CPU s | published | worst | median | best | services | peak MB |")
    print(f"| --- |{' ---: |' * 7}")
    with ProcessPoolExecutor(cores, max_tasks_per_child=1) as pool:
        started = {
            instance: [
                pool.submit(search, instance, capacity, timing, share * targets[instance].cpu_s, seed)
                for seed in range(int(min(seeds, targets[instance].most_seeds)))
            ]
            for instance in sorted(instances, key=lambda instance: -targets[instance].cpu_s)
        }
        for instance, futures in started.items():
            runs = sorted(future.result() for future in futures)
            if not timing:
                keep(instance, capacity, runs[-1])
            profits = [run.profit_usd for run in runs]
            cells = (
                f"{max(run.cpu_s for run in runs):,.0f}",
                f"{targets[instance].published_usd:,.0f}" if capacity == "base" else "",
                *(f"{usd:,.0f}" for usd in (profits[0], statistics.median(profits), profits[-1])),
                f"{len(runs[-1].services)}",
                f"{max(run.peak_mb for run in runs):,.0f}",
            )
            print(f"| {instance} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instances", nargs="*", metavar="INSTANCE")
    parser.add_argument("--capacity", choices=("low", "base", "high"), default="base")
    parser.add_argument("--share", type=float, default=1.0, help="of each instance's CPU budget")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time", choices=("limits", "shorter", "connections"))
    parser.add_argument("--cores", type=int, default=all_cores(), help="searches to run at once")
    parser.add_argument("--reprice", action="store_true")
    given = parser.parse_args()
    known = list(TIMED_TARGETS if given.time else TARGETS)
    given.instances = given.instances or known
    if not set(given.instances) <= set(known):
        parser.error(f"the instances are {', '.join(known)}")
    if "LINERLIB_DIR" not in os.environ:
        sys.exit("LINERLIB is not bundled; set LINERLIB_DIR to it. See docs/linerlib.md.")
    if given.reprice:
        for instance in given.instances:
            print(f"{instance}: {kept_usd(instance, given.capacity):,.0f} USD a week", flush=True)
    else:
        compare(given.instances, given.capacity, given.time, given.share, given.seeds, given.cores)


if __name__ == "__main__":
    main()
