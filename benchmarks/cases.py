"""The cases with a best-known profit."""

import os
import sys
from pathlib import Path
from typing import NamedTuple

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import apply


class Known(NamedTuple):
    problem: Problem
    profit_usd: float


def best_known() -> dict[str, Known]:
    """By name. pacific24 derives from LINERLIB, so it is here only where LINERLIB_DIR holds it."""
    paper = to_case(read_case("transpacific").tables)
    known = {
        "transpacific": Known(apply(paper, {}), 41_728_269.91),
        "eca_count=0": Known(apply(paper, {"eca_count": 0}), 41_763_383.22),
        "eca_count=12": Known(apply(paper, {"eca_count": 12}), 41_715_847.02),
        "freight_factor=0.25": Known(apply(paper, {"freight_factor": 0.25}), 2_650_225.02),
        "demand_factor=2.5": Known(apply(paper, {"demand_factor": 2.5}), 104_532_734.83),
    }
    pacific24 = Path(os.environ.get("LINERLIB_DIR", "")) / "pacific24"
    if pacific24.is_dir():
        known["pacific24"] = Known(apply(to_case(read_case(pacific24).tables), {}), 17_102_743.72)
    else:
        print("Leaving out pacific24: LINERLIB_DIR does not hold it.", file=sys.stderr)
    return known
