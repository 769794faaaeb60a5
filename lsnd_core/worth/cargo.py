"""What one more TEU must pay, what one more slot earns, and what a contract's last TEU costs."""

import math
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lsnd_core.costs.cargo import margins_usd
from lsnd_core.model.constants import SLACK_TEU, Floats
from lsnd_core.model.design import Network
from lsnd_core.model.plan import Plan
from lsnd_core.model.problem import Problem
from lsnd_core.network.exact.paths import Paths
from lsnd_core.worth.held import HeldFlow, held_flow
from lsnd_core.worth.prices import Prices, Way

_ANY_RATE_USD = 1e7  # a TEU, which pays for every path
_BROKEN_CONTRACT_USD = 1e5  # Only the fine for displacing contract cargo makes a path this dear.
_SAME_USD = 1e-3
_MOST_WAYS = 50


class MarginalValues(NamedTuple):
    """In USD a week, for a TEU a week."""

    break_even_usd_per_teu: Floats  # [lot]; infinite where no rate would get one more TEU carried
    contract_usd_per_teu: Floats  # [lot]; 0 unless its contract binds
    slot_usd: list[list[float]]  # [service][leg]; 0 unless the leg is full


def marginal_values(problem: Problem, plan: Plan, given: Network | None = None) -> MarginalValues:
    """With the plan's design held, and whatever `given` fixes of each service's timetable."""
    lots = len(problem.lots.teu)
    if not plan.services:
        return MarginalValues(np.full(lots, np.inf), np.zeros(lots), [])
    flow = held_flow(problem, plan, given)
    prices, lanes = Prices(flow), _Lanes(problem, flow)
    slots = np.eye(flow.cargo.legs, flow.cargo.resources)
    slot_usd = [prices.cheapest(slot) if slot @ prices.some else 0.0 for slot in slots]
    return MarginalValues(
        lanes.handling_usd + _dearest_paths_usd(prices, lanes),
        _contracts_usd(problem, plan, prices, lanes),
        [[slot_usd[leg] for leg in flow.cargo.calls.legs_of(at)] for at in range(len(plan.services))],
    )


def contract_costs_usd(problem: Problem, plan: Plan, given: Network | None = None) -> Floats:
    """Only the `contract_usd_per_teu` of `marginal_values`, for less work."""
    if not (plan.services and problem.has_contracts):
        return np.zeros(len(problem.lots.teu))
    flow = held_flow(problem, plan, given)
    return _contracts_usd(problem, plan, Prices(flow), _Lanes(problem, flow))


class _Quotes(NamedTuple):
    """Each lot's cheapest path at one set of prices."""

    usd: Floats  # [lot]; infinite without a path that keeps its limit
    paths: Paths


class _Lanes:
    """Finds paths as the solver does, but for cargo that would pay any rate."""

    def __init__(self, problem: Problem, flow: HeldFlow) -> None:
        lots, ones = problem.lots, np.ones(len(problem.lots.teu))
        eager = lots._replace(
            teu=ones, rate_usd_per_teu=_ANY_RATE_USD * ones, rejection_usd_per_teu=0 * ones, min_teu=0 * ones
        )
        self._empty = flow.paths_for(other := replace(problem, lots=eager))
        self._empty.charge_lifts(flow.cargo.lift_usd)
        self.calls = flow.cargo.calls
        self._quotes: dict[bytes, _Quotes] = {}
        self.handling_usd = _ANY_RATE_USD - margins_usd(other)  # [lot], at its two ends

    def quotes(self, prices: Floats) -> _Quotes:
        if (key := prices.tobytes()) not in self._quotes:
            known, usd = copy(self._empty), np.full(len(self.handling_usd), np.inf)
            known.add(paths := known.better(prices)[1])
            usd[paths.lot] = known.margin_usd[paths.lot] - known.gain_usd + known.charges(prices)
            self._quotes[key] = _Quotes(usd, paths)
        return self._quotes[key]

    def way(self, paths: Paths, lot: int) -> Way:
        known = copy(self._empty)
        known.add(paths.only(paths.lot == lot))
        return Way(known.margin_usd.item(lot) - known.gain_usd.item(), known.use(np.ones(1)))

    def in_doubt(self, prices: Prices) -> list[int]:
        """The lots whose cheapest path takes something whose price is in doubt."""
        known, paths = copy(self._empty), self.quotes(prices.some).paths
        known.add(paths)
        return list(paths.lot[known.charges(prices.in_doubt.astype(float)) > 1e-9].tolist())


def _dearest_paths_usd(prices: Prices, lanes: _Lanes) -> Floats:
    """For each lot, the most that its cheapest path can cost."""
    usd = lanes.quotes(prices.some).usd.copy()
    for lot in lanes.in_doubt(prices):
        usd[lot] = _dearest_path_usd(prices, lanes, lot)
    return np.where(usd < _BROKEN_CONTRACT_USD, usd, np.inf)


def _dearest_path_usd(prices: Prices, lanes: _Lanes, lot: int) -> float:
    """Prices that make one path dear may leave another cheap, which then joins those to be made dear."""
    quotes, ways = lanes.quotes(prices.some), []
    for _ in range(_MOST_WAYS):
        ways.append(lanes.way(quotes.paths, lot))
        if (dear := prices.dearest(ways)) is None:
            return math.inf
        quotes = lanes.quotes(dear)
        if quotes.usd[lot] >= min(way.usd_at(dear) for way in ways) - _SAME_USD:
            break
    return quotes.usd.item(lot)


def _contracts_usd(problem: Problem, plan: Plan, prices: Prices, lanes: _Lanes) -> Floats:
    """What leaving a TEU behind would free, less what it earns, where only its contract keeps it aboard."""
    lots, usd = problem.lots, np.zeros(len(problem.lots.teu))
    carried = np.bincount([one.lot for one in plan.cargo], [one.teu for one in plan.cargo], len(usd))
    margin_usd, most_usd = margins_usd(problem), lanes.quotes(prices.some).usd
    binds = (lots.min_teu > 0) & (carried <= lots.min_teu + SLACK_TEU) & (most_usd > margin_usd + _SAME_USD)
    for lot, shipment in {
        one.lot: one for one in plan.cargo if binds[one.lot] and one.teu > SLACK_TEU
    }.items():
        way = lanes.way(lanes.calls.paths_of([shipment]), lot)
        usd[lot] = max(0.0, min(way.usd + prices.cheapest(way.use), most_usd[lot]) - margin_usd[lot])
    return usd
