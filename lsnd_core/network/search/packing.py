"""Laying a problem out for the network kernels."""

import numpy as np

from lsnd_core.compiled.lanes import LANES
from lsnd_core.costs.cargo import margins_usd, rejection_usd, transfers_usd
from lsnd_core.costs.legs import leg_costs
from lsnd_core.model.constants import Ints
from lsnd_core.model.problem import Problem
from lsnd_core.network.search.kernels.arrays import NetworkArrays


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
    arrays.mean_capacity_teu = sum(vessel.capacity_teu for vessel in problem.vessels) / arrays.classes
    _pack_classes(problem, arrays)
    return _pack_lots(problem, arrays)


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
