"""LINERLIB's published networks under its transit limits, with their timetables given and open.

python -m benchmarks.timetables [INSTANCE ...]

It needs LINERLIB_DIR, and fails if a profit disagrees with that of a separate implementation.
"""

import os
import sys
import time
from dataclasses import replace
from pathlib import Path

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.plans import read_plan
from lsnd.inputs.linerlib.convert import linerlib_case
from lsnd_core.costs.legs import leg_costs
from lsnd_core.model.constants import HOURS_PER_WEEK
from lsnd_core.model.design import LegDesign, Network
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import apply
from lsnd_core.network.exact.evaluate import evaluate_network

PUBLISHED_USD = {  # with the timetable of `at_least_speed`
    ("published", "Baltic"): 244_769,
    ("published", "WAF"): 4_999_034,
    ("published", "Pacific"): -13_794_266,
    ("published", "WorldSmall"): -9_387_087,
    ("published", "EuropeAsia"): 9_190_679,
    ("published2018", "Baltic"): 87_709,
    ("published2018", "WAF"): -1_309_190,
    ("published2018", "Mediterranean"): -4_081_586,
    ("published2018", "Pacific"): -28_775_049,
}
_AGREEMENT_USD = 5


def published(folder: str, instance: str) -> tuple[Problem, Network]:
    home = Path(os.environ["LINERLIB_DIR"])
    case = to_case(linerlib_case(home, instance, "base", transit_limits=True).tables)
    case = replace(case, parameters=replace(case.parameters, max_calls_per_port=9))
    return apply(case, {}), read_plan(home / folder / f"{instance}.csv", case)


def at_least_speed(problem: Problem, network: Network) -> Network:
    """Each service sails all its legs at the least speed that fits its ships, and waits before call 0."""
    designs = []
    for design in network:
        rotation, vessel, ships = design.rotation, design.vessel or 0, design.ships or 0
        nm = float(leg_costs(problem, vessel).nm[rotation, rotation[1:] + rotation[:1]].sum())
        hours = HOURS_PER_WEEK * ships - problem.parameters.hours_per_call * len(rotation)
        kn = max(nm / hours, problem.vessels[vessel].min_speed_kn)
        waits_h = [0.0] * (len(rotation) - 1) + [max(hours - nm / kn, 0.0)]
        designs.append(design._replace(legs=tuple(LegDesign(kn, kn, wait_h) for wait_h in waits_h)))
    return tuple(designs)


def main() -> None:
    if "LINERLIB_DIR" not in os.environ:
        sys.exit("LINERLIB is not bundled; set LINERLIB_DIR to it. See docs/linerlib.md.")
    print("| network | timetable given | CPU s | timetable open | CPU s | its bound |")
    print(f"| --- |{' ---: |' * 5}")
    wrong = []
    for (folder, instance), expected_usd in PUBLISHED_USD.items():
        if sys.argv[1:] and instance not in sys.argv[1:]:
            continue
        problem, network = published(folder, instance)
        profits_usd, cells = [], []
        for designs in at_least_speed(problem, network), network:
            began = time.process_time()
            solution = evaluate_network(problem, designs)
            assert solution.best, solution.error
            profits_usd.append(solution.best.statement.profit_usd)
            cells += [f"{profits_usd[-1]:,.0f}", f"{time.process_time() - began:.1f}"]
        print(f"| {folder}/{instance} | {' | '.join(cells)} | {solution.bound_usd:,.0f} |", flush=True)
        if (
            abs(profits_usd[0] - expected_usd) > _AGREEMENT_USD
            or profits_usd[1] < expected_usd - _AGREEMENT_USD
        ):
            wrong.append(f"{folder}/{instance}")
    if wrong:
        sys.exit(f"These disagree with the separate implementation: {', '.join(wrong)}")


if __name__ == "__main__":
    main()
