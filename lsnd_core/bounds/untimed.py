"""A problem without time whose best plan earns at least as much as a timed problem's."""

from dataclasses import replace

import numpy as np

from lsnd_core.costs.cargo import margins_usd
from lsnd_core.costs.fastest import fastest_days, out_of_reach
from lsnd_core.model.problem import Problem


def without_time(problem: Problem) -> Problem:
    """Lots that no ship could deliver in time gain nothing, and the others pay for unavoidable lateness."""
    if not problem.is_timed:
        return problem
    lots, days = problem.lots, fastest_days(problem)
    late_days = np.maximum(np.where(np.isinf(days), 0.0, days) - np.nan_to_num(lots.target_transit_days), 0.0)
    lost_usd = lots.late_usd_per_teu_day * late_days
    hopeless = out_of_reach(problem, days)
    lost_usd[hopeless] = np.maximum(margins_usd(problem)[hopeless], 0.0)
    untimed = lots._replace(
        rate_usd_per_teu=lots.rate_usd_per_teu - lost_usd,
        max_transit_days=np.full(len(days), np.inf),
        late_usd_per_teu_day=np.zeros(len(days)),
    )
    return replace(problem, lots=untimed)
