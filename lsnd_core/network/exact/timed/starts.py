"""Each service's hour of the week, chosen so that the cargo that is worth most makes its connections."""

import numpy as np

from lsnd_core.model.constants import HOURS_PER_WEEK, Floats
from lsnd_core.network.exact.timed.cargo import TimedPaths
from lsnd_core.network.exact.timed.network import GRACE_H

_MOST_SHIFTS = 48  # tried for a service at a time
_MOST_PASSES = 4
_LEAST_GAIN_USD = 1e-6
_USD_PER_TEU_H = 1e-5  # Of two hours that earn the same, the one with shorter transfers wins.


def with_better_starts(
    cargo: TimedPaths, times: Floats, teu: Floats, worth_usd: Floats, reach_h: float
) -> Floats:
    """Shift one service at a time while that pays. A good shift makes some connection just in time.

    Each path loses its worth as it goes over its limit, and all of it at `reach_h` over.
    """
    network, costs, used = cargo.network, cargo.costs, teu > 0
    paths, teu, worth_usd = cargo.paths.only(used), teu[used], worth_usd[used]
    onward, service = paths.onward, network.calls.service
    off, on, path = service[paths.discharge[onward - 1]], service[paths.load[onward]], paths.path[onward]
    least_h = network.problem.parameters.min_connection_h
    free = [number for number, first in enumerate(network.calls.first) if first not in network.anchors]
    for _ in range(_MOST_PASSES):
        before = times
        for number in free:
            sign = (on == number).astype(float) - (off == number)
            if not len(crossing := np.flatnonzero(sign)):
                continue
            sign, gaps_h = sign[crossing], network.gaps_h(times, paths)[crossing]
            tight_h, same = np.unique(
                (sign * (least_h - gaps_h)).round(9) % HOURS_PER_WEEK, return_inverse=True
            )
            heaviest = np.argsort(-np.bincount(same, teu[path[crossing]]), kind="stable")[:_MOST_SHIFTS]
            shifts_h = np.append(0.0, tight_h[heaviest])
            transfers_h = network.transfers_h(gaps_h + shifts_h[:, None] * sign, GRACE_H)
            moved, firsts = np.unique(path[crossing], return_index=True)
            hours = network.transit_h(times, paths)[moved] + np.add.reduceat(
                transfers_h - transfers_h[0], firsts, 1
            )
            lot = paths.lot[moved]
            lost = np.sqrt(np.clip((hours - costs.limit_h[lot] - GRACE_H) / reach_h, 0.0, 1.0))
            usd = lost @ worth_usd[moved] + (costs.usd(lot, hours) + _USD_PER_TEU_H * hours) @ teu[moved]
            if usd.min() < usd[0] - _LEAST_GAIN_USD:
                times = network.shifted(
                    times, shifts_h[usd.argmin()] * (np.arange(len(network.services)) == number)
                )
        if times is before:
            break
    return times
