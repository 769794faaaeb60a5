"""Laying a problem out for the network kernels."""

import math

import numpy as np

from lsnd_core.compiled.lanes import LANES
from lsnd_core.costs.cargo import margins_usd, rejection_usd, transfers_usd
from lsnd_core.costs.legs import leg_costs
from lsnd_core.model.constants import HOURS_PER_WEEK, Ints
from lsnd_core.model.problem import Problem, SpeedRule
from lsnd_core.network.search.effort import likely_classes
from lsnd_core.network.search.kernels.arrays import TIME_BITS, NetworkArrays
from lsnd_core.network.search.kernels.labels import DEAREST

_LONGEST_TICKS = (
    3_000  # The longest limit takes at most this many, which leaves a label's time room to overshoot.
)
_LONGEST_H, _USUAL_H = 3_000.0, 1_000.0
_NO_LIMIT = 1 << 29
_VALUES_OF_TIME = (0.1, 0.8, 6.0)  # of a whole transit, as multiples of the mean margin


def pack_arrays(problem: Problem, arrays: NetworkArrays) -> Ints:
    """Fill new arrays, and return the problem's number for each of its lots."""
    given = problem.parameters
    arrays.ports, arrays.classes = len(problem.ports), len(problem.vessels)
    arrays.fewest_services, arrays.most_services = int(given.max_services == 1), given.max_services
    arrays.hours_per_call = given.hours_per_call
    arrays.hours_per_ride = 2 * given.hours_per_lift
    arrays.buffer_h = given.buffer_h
    arrays.rejection_usd = rejection_usd(problem)
    arrays.must_calls = len(problem.must_call)
    arrays.must_call[: arrays.must_calls] = sorted(problem.must_call)
    arrays.transfer_usd[: arrays.ports] = transfers_usd(problem)
    apart = problem.distance_nm + problem.distance_nm.T - np.eye(arrays.ports)
    arrays.apart_nm[: arrays.ports, : arrays.ports] = apart
    arrays.nearest[: arrays.ports, : arrays.ports] = apart.argsort(axis=1, kind="stable")
    arrays.most_calls_per_port = min(given.max_calls_per_port, np.iinfo(np.uint8).max)
    likely = likely_classes(problem)
    arrays.likely_classes, arrays.likely_class[: len(likely)] = len(likely), likely
    arrays.mean_capacity_teu = sum(problem.vessels[number].capacity_teu for number in likely) / len(likely)
    _pack_classes(problem, arrays)
    lot_numbers = _pack_lots(problem, arrays)
    arrays.passes, arrays.usd_per_key[0] = 1, 2 * arrays.top_margin / DEAREST
    if problem.is_timed:
        _pack_time(problem, lot_numbers, arrays)
    return lot_numbers


def _pack_time(problem: Problem, lot_numbers: Ints, arrays: NetworkArrays) -> None:
    given, lots, clock, count = problem.parameters, problem.lots, arrays.clock, len(lot_numbers)
    limit_h = 24 * lots.max_transit_days[lot_numbers]
    longest_h = float(np.minimum(limit_h, _LONGEST_H).max(initial=24.0))
    clock.week = int(HOURS_PER_WEEK) * int(_LONGEST_TICKS / longest_h)
    clock.tick_h = tick_h = HOURS_PER_WEEK / clock.week
    clock.times_connections = given.fixed_transfer_h is None and bool(
        np.isfinite(transfers_usd(problem)).any()
    )
    transfer_h = given.min_connection_h if given.fixed_transfer_h is None else given.fixed_transfer_h
    clock.transfer = math.ceil(min(transfer_h, 2 * _LONGEST_H) / tick_h - 1e-9)
    clock.steady_speed = problem.speed_rule != SpeedRule.TWO
    clock.limit[:count] = np.minimum(limit_h / tick_h + 1e-9, _NO_LIMIT)
    clock.target[:count] = np.minimum(
        24 * np.nan_to_num(lots.target_transit_days[lot_numbers]) / tick_h, _NO_LIMIT
    )
    clock.late_usd[:count] = late_usd = lots.late_usd_per_teu_day[lot_numbers] * tick_h / 24
    clock.prices_lateness = bool(late_usd.any())
    usual_ticks = np.minimum(limit_h, _USUAL_H).sum() / max(count, 1) / tick_h + 1
    values = np.array(_VALUES_OF_TIME) * arrays.mean_margin / usual_ticks
    if clock.prices_lateness:
        values = np.sort(np.append(values[::2], np.quantile(late_usd[late_usd > 0], [0.25, 0.75])))
    if np.isinf(limit_h).any():
        values[0] = 0.0
    usd_per_key = (arrays.top_margin + values * _LONGEST_TICKS) / (DEAREST >> TIME_BITS)
    arrays.is_timed, arrays.passes = True, len(values)
    arrays.usd_per_key[: len(values)], arrays.keys_per_tick[: len(values)] = (
        usd_per_key,
        np.round(values / usd_per_key),
    )


def _pack_classes(problem: Problem, arrays: NetworkArrays) -> None:
    ports = arrays.ports
    for number, vessel in enumerate(problem.vessels):
        seen, cells = leg_costs(problem, number), slice(number * ports**2, (number + 1) * ports**2)
        arrays.available[number] = np.inf if vessel.available is None else vessel.available
        arrays.fits[number, :ports] = (np.isfinite(seen.nm) & ~np.eye(ports, dtype=bool)).any(axis=1)
        arrays.call_usd[number, :ports] = seen.call_usd
        arrays.nm[cells] = np.where(np.eye(ports, dtype=bool), 0.0, seen.nm).ravel()
        arrays.eca_nm[cells], arrays.canal_usd[cells] = seen.eca_nm.ravel(), seen.canal_usd.ravel()


def _pack_lots(problem: Problem, arrays: NetworkArrays) -> Ints:
    lots, margin = problem.lots, margins_usd(problem)
    paying = np.flatnonzero((margin > 0) & (lots.teu > 0))
    count = arrays.lots = len(paying)
    arrays.origin[:count], arrays.destination[:count] = lots.origin[paying], lots.destination[paying]
    block, lane = np.divmod(lots.origin[paying], LANES)
    arrays.label[:count] = (block * arrays.ports + lots.destination[paying]) * LANES + lane
    arrays.teu[:count], arrays.margin[:count] = lots.teu[paying], margin[paying]
    arrays.top_margin = margin[paying].max(initial=1.0)
    worth = np.cumsum(lots.teu[paying] * margin[paying])
    arrays.share_so_far[:count] = worth / worth.max(initial=1e-300)
    arrays.demand_teu = lots.teu[paying].sum()
    arrays.mean_margin = worth[-1] / arrays.demand_teu if count else 1.0
    arrays.broken_rule_usd = 1e10 + worth.max(initial=0.0)
    return paying
