"""Large grids: against cold solves, at ten times the size, without Prefect, and on one worker.

python -m benchmarks.grids [--quick]
"""

import argparse
import multiprocessing
import os
import random
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

from lsnd.server.session import prefect_session
from lsnd.server.temporary import temporary_server
from lsnd.study.results.run import Run
from lsnd.study.scenarios.study import prepare
from lsnd.study.solving.batches import solve_batch
from lsnd.study.solving.cores import all_cores
from lsnd.study.solving.dispatch import as_they_finish
from lsnd.study.solving.recording import Recording
from lsnd.warehouse.store import Warehouse
from lsnd_core.model.scenario import apply
from lsnd_core.service.solve import solve, warm_up

SAMPLE = 50


class Measured(NamedTuple):
    seconds: float
    peak_mb: float
    profits: list[float]


def five_axes(ecas: int, fuels: int, carbons: int, demands: int, freights: int) -> dict[str, Any]:
    return {
        "product": {
            "eca_count": {"from": 0, "to": 12, "count": ecas},
            "fuel_factor": {"from": 0.7, "to": 1.5, "count": fuels},
            "carbon_usd_per_t": {"from": 0, "to": 200, "count": carbons},
            "demand_factor": {"from": 0.6, "to": 1.4, "count": demands},
            "freight_factor": {"from": 0.6, "to": 1.4, "count": freights},
        }
    }


def measure(grid: dict[str, Any], workers: int, with_prefect: bool = True) -> Measured:
    """In a process of its own, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure, grid, workers, with_prefect).result()


def _measure(grid: dict[str, Any], workers: int, with_prefect: bool) -> Measured:
    with tempfile.TemporaryDirectory() as home, prefect_session() as connect:
        connect()
        from lsnd.flows.grid import grid_flow

        warm_up()
        began = time.perf_counter()
        if with_prefect:
            grid_flow("transpacific", grid, workers=workers, home=home)
        else:
            recording = Recording(Warehouse(home), prepare("transpacific", grid), "run")
            with recording, ThreadPoolExecutor(workers) as pool:
                for stage in recording.stages:
                    for arrived in as_they_finish(
                        partial(pool.submit, solve_batch), recording.batches(stage), workers
                    ):
                        recording.store(arrived)
        seconds = time.perf_counter() - began
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
            2**20 if sys.platform == "darwin" else 2**10
        )
        return Measured(seconds, peak, Run(Warehouse(home), "latest").comparison["profit_usd"].tolist())


def against_cold(grid: dict[str, Any], warm: Measured, workers: int, sample: int) -> tuple[float, float]:
    """The seconds that all would take cold, scaled up from a random sample, and the worst shortfall in it."""
    study = prepare("transpacific", grid)
    drawn = random.Random(0).sample(range(len(study.scenarios)), sample)
    warm_up()
    began = time.perf_counter()
    with ThreadPoolExecutor(workers) as pool:
        solutions = list(pool.map(solve, [apply(study.case, study.scenarios[at].settings) for at in drawn]))
    seconds = (time.perf_counter() - began) * len(study.scenarios) / sample
    cold = [solution.best.statement.profit_usd for solution in solutions if solution.best]
    return seconds, max(
        100 * (best - warm.profits[at]) / abs(best) for at, best in zip(drawn, cold, strict=True)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the 10,000 scenarios")
    quick, cores = parser.parse_args().quick, all_cores()
    small, large = five_axes(4, 5, 2, 5, 5), five_axes(5, 5, 4, 10, 10)

    def row(*cells: str) -> None:
        print(f"| {' | '.join(cells)} |", flush=True)

    with temporary_server() as os.environ["PREFECT_API_URL"]:
        time.sleep(10)  # Let the server finish starting.
        row("measure", "figures", "ratio")
        row("---", "---", "---")
        thousand = measure(small, cores)
        cold_s, shortfall = against_cold(small, thousand, cores, SAMPLE)
        row(
            "1,000 scenarios: each cold, and as a grid",
            f"{cold_s:.0f} s, {thousand.seconds:.1f} s",
            f"{cold_s / thousand.seconds:.1f}×",
        )
        row(f"worst shortfall against {SAMPLE} cold solves", f"{shortfall:z.4f}%", "")
        alone = measure(small, 1)
        same = "the same" if alone.profits == thousand.profits else "DIFFERENT"
        row(
            f"1 worker, and {cores}; {same} results",
            f"{alone.seconds:.1f} s, {thousand.seconds:.1f} s",
            f"{alone.seconds / thousand.seconds:.2f}×",
        )
        if quick:
            return
        many = measure(large, cores)
        each_ms, small_ms = many.seconds / 10, thousand.seconds
        row(
            "time a scenario at 10,000, and at 1,000",
            f"{each_ms:.1f} ms, {small_ms:.1f} ms",
            f"{each_ms / small_ms:.2f}×",
        )
        row(
            "peak memory at 10,000, and at 1,000",
            f"{many.peak_mb:.0f} MB, {thousand.peak_mb:.0f} MB",
            f"{many.peak_mb / thousand.peak_mb:.2f}×",
        )
        bare = measure(large, cores, with_prefect=False)
        row(
            "10,000 with Prefect, and without",
            f"{many.seconds:.1f} s, {bare.seconds:.1f} s",
            f"{many.seconds / bare.seconds:.2f}×",
        )


if __name__ == "__main__":
    main()
