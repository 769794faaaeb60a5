"""Laying a problem out for the network kernels."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsnd_core.compiled.lanes import LANES
from lsnd_core.costs.cargo import margins_usd, rejection_usd, transfers_usd, usual_margins_usd
from lsnd_core.costs.legs import leg_costs, passage_costs
from lsnd_core.costs.packing import pack_charges
from lsnd_core.costs.ships import ShipCosts, ownership, ownership_usd, ship_costs
from lsnd_core.model.constants import HOURS_PER_WEEK, Floats, Ints
from lsnd_core.model.problem import Problem, SpeedRule
from lsnd_core.network.search.effort import likely_classes
from lsnd_core.network.search.kernels.arrays import CELLS, TIME_BITS, NetworkArrays, Today
from lsnd_core.network.search.kernels.labels import DEAREST

_LONGEST_TICKS = (
    3_000  # The longest limit takes at most this many, which leaves a label's time room to overshoot.
)
_LONGEST_H, _USUAL_H = 3_000.0, 1_000.0
_FIRM = 8  # A lot with this many times the best usual margin is to go at any cost.
_SHARES = 1 << 16
_NO_LIMIT = 1 << 29
_VALUES_OF_TIME = (0.1, 0.8, 6.0)  # of a whole transit, as multiples of the mean margin


def pack_arrays(problem: Problem, arrays: NetworkArrays) -> Ints:
    """Fill new arrays, and return the problem's number for each of its lots."""
    given = problem.parameters
    arrays.ports, arrays.classes = len(problem.ports), len(problem.vessels)
    arrays.fewest_services, arrays.most_services = int(given.max_services == 1), given.max_services
    _pack_port_time(problem, arrays)
    arrays.buffer_h = given.buffer_h
    arrays.base_usd, arrays.owns_ships = (
        rejection_usd(problem) + ownership_usd(problem, ()),
        problem.owns_ships,
    )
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
    pack_charges(problem, arrays.charges)
    lot_numbers = _pack_lots(problem, arrays)
    arrays.passes, arrays.usd_per_key[0] = 1, 2 * arrays.top_margin / DEAREST
    if problem.is_timed:
        _pack_time(problem, lot_numbers, arrays)
    if given.max_changes is not None:
        _pack_today(problem, given.max_changes, arrays.today)
    return lot_numbers


def _pack_port_time(problem: Problem, arrays: NetworkArrays) -> None:
    arrays.hours_per_call[: arrays.ports] = problem.hours_per_call
    arrays.hours_per_ride = ride_h = 2 * problem.hours_per_lift.max()
    # Rounded so that sums of them are exact, even in single precision.
    shares = np.round(problem.hours_per_lift / ride_h * _SHARES) / _SHARES if ride_h else 0.5
    arrays.lift_share[: arrays.ports], arrays.lifts_differ = shares, bool(np.any(shares != 0.5))


def _pack_today(problem: Problem, most_changes: int, today: Today) -> None:
    today.limits_changes, today.most_changes, today.services = True, most_changes, len(problem.today)
    today.first[0] = 1
    for number, design in enumerate(problem.today):
        for port in design.rotation:
            today.calls = call = today.calls + 1
            today.port[call], today.earlier_call[call] = port, today.last_call[number, port]
            today.last_call[number, port] = call
        today.first[number + 1] = today.calls + 1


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
    usd_per_key = ((arrays.firm_margin or arrays.top_margin) + values * _LONGEST_TICKS) / (
        DEAREST >> TIME_BITS
    )
    arrays.is_timed, arrays.passes = True, len(values)
    arrays.usd_per_key[: len(values)], arrays.keys_per_tick[: len(values)] = (
        usd_per_key,
        np.round(values / usd_per_key),
    )


def _pack_classes(problem: Problem, arrays: NetworkArrays) -> None:
    ports, classes, apart = arrays.ports, arrays.classes, ~np.eye(arrays.ports, dtype=bool)
    names = np.zeros((1, ports, ports), np.int64)
    if problem.passages:
        names = np.searchsorted(passage_names(problem), problem.passages.name.astype(str))
    arrays.ranks = 1
    for number, vessel in enumerate(problem.vessels):
        nm, eca_nm, canal_usd = passage_costs(problem, number)
        ranked = np.argsort(
            _usual_usd(ship_costs(problem, number), nm, eca_nm, canal_usd), axis=0, kind="stable"
        )
        arrays.available[number] = np.inf if vessel.available is None else vessel.available
        arrays.owned[number], _, arrays.saving_usd[number] = ownership(vessel)
        arrays.fits[number, :ports] = (np.isfinite(nm) & apart).any(axis=(0, 2))
        arrays.call_usd[number, :ports] = leg_costs(problem, number).call_usd
        nm[0, ~apart] = 0.0
        for rank, choice in enumerate(ranked[: CELLS // (classes * ports**2)]):
            cells = slice((first := (rank * classes + number) * ports**2), first + ports**2)
            tables: tuple[NDArray[Any], ...] = arrays.nm, arrays.eca_nm, arrays.canal_usd, arrays.name
            for table, values in zip(tables, (nm, eca_nm, canal_usd, names), strict=True):
                table[cells] = np.take_along_axis(values, choice[None], axis=0).ravel()
            if np.isfinite(arrays.nm[cells]).any():
                arrays.ranks = max(arrays.ranks, rank + 1)


def passage_names(problem: Problem) -> list[str]:
    """In the order of their numbers in the arrays."""
    return sorted(set(problem.passages.name.ravel().tolist())) if problem.passages else [""]


def _usual_usd(ship: ShipCosts, nm: Floats, eca_nm: Floats, canal_usd: Floats) -> Floats:
    """What each passage costs if ships can be chartered by the hour."""
    usd, usd_per_h = canal_usd, ship.ship_usd / HOURS_PER_WEEK
    for miles, zone in (nm - eca_nm, ship.open_sea), (eca_nm, ship.eca):
        kn = zone.speed_at(usd_per_h)
        usd = usd + miles * (zone.usd_per_nm_kn2 * kn**2 + usd_per_h / kn)
    return usd


def _pack_lots(problem: Problem, arrays: NetworkArrays) -> Ints:
    lots, margin = problem.lots, margins_usd(problem)
    paying = np.flatnonzero((margin > 0) & (lots.teu > 0))
    count = arrays.lots = len(paying)
    arrays.origin[:count], arrays.destination[:count] = lots.origin[paying], lots.destination[paying]
    block, lane = np.divmod(lots.origin[paying], LANES)
    arrays.label[:count] = (block * arrays.ports + lots.destination[paying]) * LANES + lane
    arrays.teu[:count], arrays.margin[:count] = lots.teu[paying], margin[paying]
    arrays.top_margin = margin[paying].max(initial=1.0)
    usual = np.maximum(usual_margins_usd(problem)[paying], np.minimum(margin[paying], 1.0))
    firm_margin = _FIRM * usual.max(initial=1.0)
    arrays.firm_margin = firm_margin * (arrays.top_margin > firm_margin)
    worth = np.cumsum(lots.teu[paying] * usual)
    arrays.share_so_far[:count] = worth / worth.max(initial=1e-300)
    arrays.demand_teu = lots.teu[paying].sum()
    arrays.mean_margin = worth[-1] / arrays.demand_teu if count else 1.0
    arrays.broken_rule_usd = 1e10 + float(lots.teu[paying] @ margin[paying])
    return paying
