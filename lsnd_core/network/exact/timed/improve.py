"""Leaving a local optimum: hurry to win cargo that is late, and give up cargo that is not worth its fuel.

An attempt lets the cargo flow as if limits were looser. Each path is then promised softly: an hour over its
limit costs its worth divided by the hours that it is over. Reweighting a few times leaves most paths either
on time or given up. The attempt is kept if it earns more once settled.
"""

from itertools import cycle

import numpy as np

from lsnd_core.model.constants import HOURS_PER_WEEK, Floats
from lsnd_core.network.exact.timed.cargo import Clock, TimedPaths, clock_of, quickest_clock
from lsnd_core.network.exact.timed.network import GRACE_H
from lsnd_core.network.exact.timed.settle import Settled, Settler
from lsnd_core.network.exact.timed.starts import with_better_starts

_REACHES_H = (12.0, 48.0, 4.0, 24.0, 96.0)  # how late the cargo that an attempt goes after may be
_SOFTNESS = (0.5, 0.15, 0.03)  # as shares of the reach
_LEAST_WORTH = 0.03  # of a path's gain, as a slot that it frees is never worth quite its price
_NOISE = 0.5  # on the logarithm of each path's worth, once every reach has been tried


def improve(settler: Settler, best: Settled, last_work: float, within_usd: float, patience: int) -> Settled:
    """Make attempts until `patience` in a row have failed, or the program's work reaches `last_work`."""
    network, failures, random = settler.program.network, 0, np.random.default_rng(0)
    for attempts, reach_h in enumerate(cycle(_REACHES_H)):
        if failures >= patience or settler.program.work >= last_work or settler.stop():
            break
        hopeful = clock_of(network, best.operation.times, reach_h, min(reach_h, 48.0) / 2)
        if reach_h == max(_REACHES_H):
            hopeful = quickest_clock(network)
        noise = random if attempts >= len(_REACHES_H) else None
        found = attempt(settler, best, hopeful, reach_h, within_usd, noise)
        failures = 0 if found.profit_usd > best.profit_usd + within_usd else failures + 1
        best = found if found.profit_usd > best.profit_usd else best
    return best


def attempt(
    settler: Settler,
    best: Settled,
    hopeful: Clock,
    reach_h: float,
    within_usd: float,
    noise: np.random.Generator | None = None,
) -> Settled:
    program, promises, cargo = settler.program, settler.promises, settler.program.cargo
    times, teu, prices = loose = best.operation
    promises.aim(times, np.full(len(cargo.gain_usd), GRACE_H))
    settler.promise(times, cargo.on_all_paths(teu), cargo.on_all_paths(teu) > 0)
    cargo.go_by(hopeful)
    for _ in range(2):
        settler.add_paths(loose.prices)
        program.offer(cargo.on_time)
        loose = program.solve()
    teu = np.maximum(cargo.on_all_paths(teu), loose.teu)
    worth_usd = teu * _worth_usd(cargo, times, teu, (prices + loose.prices) / 2)
    if noise:
        worth_usd *= noise.lognormal(0.0, _NOISE, len(teu))
    paths, network = cargo.paths, program.network
    limit_h, late_usd_per_h = cargo.costs.limit_h[paths.lot], cargo.costs.late_usd_per_h[paths.lot]
    if network.connects:
        times = with_better_starts(cargo, times, teu, worth_usd, reach_h)
    is_slow = (network.transit_h(times, paths) > limit_h + GRACE_H) | (late_usd_per_h > 0)
    promises.aim(times, np.where(is_slow, min(reach_h, 48.0) / 2, GRACE_H))
    path = paths.path[paths.onward]
    for softness_h in reach_h * np.array(_SOFTNESS):
        over_h = promises.transit_h(times) - limit_h
        short_h = np.maximum(network.problem.parameters.min_connection_h - promises.transfers_h(times), 0.0)
        missed_usd = worth_usd * (over_h > -HOURS_PER_WEEK) + teu * late_usd_per_h * HOURS_PER_WEEK
        usd_per_h = (
            worth_usd / (np.maximum(over_h, 0.0) + softness_h),
            missed_usd[path] / (short_h + softness_h),
        )
        promises.make(times, loose.teu, *usd_per_h)
        times = program.solve().times
        if promises.make(times, loose.teu, *usd_per_h):
            times = program.solve().times
    return settler.settle(times, teu, within_usd, best.profit_usd)


def _worth_usd(cargo: TimedPaths, times: Floats, teu: Floats, prices: Floats) -> Floats:
    """What a TEU on each path gains over the lot's best other path that is on time."""
    lot, charges_usd = cargo.paths.lot, cargo.charges(prices)
    hours = cargo.network.transit_h(times, cargo.paths)
    on_time = hours <= cargo.costs.limit_h[lot] + GRACE_H
    net_usd = cargo.untimed_gain_usd - cargo.costs.usd(lot, hours) - charges_usd
    quickest_h = np.full(len(cargo.demand_teu), np.inf)
    np.minimum.at(quickest_h, lot[on_time & (teu > 0)], hours[on_time & (teu > 0)])
    any_usd, quicker_usd = np.zeros((2, len(quickest_h)))
    np.maximum.at(any_usd, lot, net_usd * on_time)
    np.maximum.at(quicker_usd, lot, net_usd * (on_time & (hours < quickest_h[lot])))
    over_usd = cargo.gain_usd - charges_usd - np.where(on_time, quicker_usd[lot], any_usd[lot])
    return np.asarray(
        np.maximum(over_usd, _LEAST_WORTH * np.maximum(cargo.gain_usd, 0.0) * (any_usd[lot] == 0))
    )
