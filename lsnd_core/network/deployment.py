"""The best class and ships for every service at once: branch and bound over the flow program."""

import heapq
import math
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import highspy
import numpy as np

from lsnd_core.highs import new_highs, run
from lsnd_core.model import Floats, Ints
from lsnd_core.network.flow import Flow, FlowProgram, Mask

_CLOSE_USD = 0.1
_MOST_WORK = 1_500_000_000  # in the flow program's count, beyond the first plan: some seconds
_WHOLE = 1e-6


class Deployment(NamedTuple):
    chosen: Ints  # each service's option
    teu: Floats  # on each path
    bound_usd: float


def best_deployment(program: FlowProgram, stop: Callable[[], bool]) -> Deployment | None:
    """None if no choice of options fits the fleet."""
    return _Tree(program, stop).search()


class _Tree:
    """A node is the options still allowed. The best bound is taken next, and dived from."""

    def __init__(self, program: FlowProgram, stop: Callable[[], bool]) -> None:
        self._program, self._stop = program, stop
        self._best: tuple[Ints, Flow] | None = None
        self._cutoff_usd = self._closed_usd = -math.inf
        self._tried: set[bytes] = set()
        self._solved_last = False  # whether the program still holds the best plan
        self._open: list[tuple[float, int, Mask]] = []
        self._order = count()

    def search(self) -> Deployment | None:
        program = self._program
        node = self._visit(math.inf, np.ones(len(program.options), bool))
        last_work = program.work + _MOST_WORK
        while (node or self._open) and program.work < last_work and not self._stop():
            if node is None:
                minus_bound, _, allowed = heapq.heappop(self._open)
                node = -minus_bound, allowed
            node = self._visit(*node)
        if self._best is None:
            return None
        chosen, flow = self._best
        bounds = [self._closed_usd, flow.profit_usd, *(-each[0] for each in self._open), *(node or ())[:1]]
        if not self._solved_last:
            program.solve(self._only(chosen), -math.inf, lambda: True)
        return Deployment(chosen, program.shortened(), max(bounds))

    def _visit(self, bound_usd: float, allowed: Mask) -> tuple[float, Mask] | None:
        """Close the node or split it. Returns the half to dive into."""
        program = self._program
        if (
            self._closes(bound_usd)
            or (any_fit := _allot(program, allowed, program.ships.astype(float))) is None
        ):
            return None
        flow, self._solved_last = program.solve(allowed, self._cutoff_usd, self._stop), False
        bound_usd = min(bound_usd, flow.bound_usd)
        if self._closes(bound_usd):
            return None
        if allowed.sum() == len(any_fit):
            self._keep(any_fit, flow)
            self._closed_usd = max(self._closed_usd, bound_usd)
            return None
        self._try(_rounded(program, allowed, flow))
        if self._closes(bound_usd):
            return None
        hopeless = allowed & (flow.option_bound_usd <= self._cutoff_usd)
        self._closed_usd = max(self._closed_usd, flow.option_bound_usd[hopeless].max(initial=-np.inf))
        near, far = (half & ~hopeless for half in _halves(program, allowed, flow.share))
        heapq.heappush(self._open, (-bound_usd, next(self._order), far))
        return bound_usd, near

    def _closes(self, bound_usd: float) -> bool:
        if bound_usd <= self._cutoff_usd:
            self._closed_usd = max(self._closed_usd, bound_usd)
        return bound_usd <= self._cutoff_usd

    def _try(self, chosen: Ints | None) -> None:
        if chosen is not None and chosen.tobytes() not in self._tried:
            self._tried.add(chosen.tobytes())
            self._keep(chosen, self._program.solve(self._only(chosen), self._cutoff_usd, self._stop))

    def _keep(self, chosen: Ints, flow: Flow) -> None:
        self._solved_last = self._best is None or flow.profit_usd > self._best[1].profit_usd
        if self._solved_last:
            self._best, self._cutoff_usd = (chosen, flow), flow.profit_usd + _CLOSE_USD

    def _only(self, chosen: Ints) -> Mask:
        return np.isin(np.arange(len(self._program.options)), chosen)


def _rounded(program: FlowProgram, allowed: Mask, flow: Flow) -> Ints | None:
    """The options that carry a blended flow at least cost, counting what they have no room or time for."""
    if len(whole := np.flatnonzero(flow.share > 1 - _WHOLE)) == len(program.rotations):
        return whole
    calls, cargo = program.calls, program.cargo
    use, legs = cargo.use(flow.teu), len(calls.nm)
    worth = cargo.use(flow.teu * cargo.gain_usd) / np.maximum(use, _WHOLE)  # of a slot, or an hour, in use
    costs = np.zeros(len(allowed))
    for number in np.flatnonzero(allowed).tolist():
        option = program.options[number]
        own = slice(calls.first[option.service], calls.first[option.service] + calls.length[option.service])
        hours = legs + option.service
        no_room_usd = (np.maximum(use[own] - option.trip.capacity_teu, 0.0) * worth[own]).max()
        no_time_usd = max(use[hours] + option.trip.fastest_h - option.free_h, 0.0) * worth[hours]
        costs[number] = option.usd(use[hours]) + max(no_room_usd, no_time_usd)
    return _allot(program, allowed, costs)


def _allot(program: FlowProgram, allowed: Mask, costs: Floats) -> Ints | None:
    """An option for each service, at the least cost that the fleet allows; None if it allows none."""
    services, numbers = len(program.rotations), np.flatnonzero(allowed)
    ranked = numbers[np.lexsort((costs[numbers], program.service[numbers]))]
    cheapest: Ints = ranked[np.unique(program.service[ranked], return_index=True)[1]]
    if len(cheapest) < services:
        return None
    used = np.bincount(program.vessel[cheapest], program.ships[cheapest], len(program.available))
    if (used <= program.available).all():
        return cheapest
    highs, size = new_highs(mip_rel_gap=0.0, mip_abs_gap=0.01), len(numbers)
    lower = np.concatenate([np.ones(services), np.zeros(len(used))])
    highs.addRows(len(lower), lower, np.concatenate([np.ones(services), program.available]), 0, [], [], [])
    rows = np.column_stack([program.service, services + program.vessel])[numbers].ravel()
    amounts = np.column_stack([np.ones(size), program.ships[numbers]]).ravel()
    highs.addCols(
        size, costs[numbers], np.zeros(size), np.ones(size), 2 * size, 2 * np.arange(size), rows, amounts
    )
    highs.changeColsIntegrality(size, np.arange(size), np.ones(size, np.uint8))
    status = run(highs)
    program.work += 3_000_000 + 100_000 * max(highs.getInfo().mip_node_count, 0)
    if status != highspy.HighsModelStatus.kOptimal:
        return None
    return numbers[np.array(highs.getSolution().col_value) > 0.5]


def _halves(program: FlowProgram, allowed: Mask, share: Floats) -> tuple[Mask, Mask]:
    """Split the service that is most blended, by class before ships. The half with more of it comes first."""
    services, service = len(program.rotations), program.service
    choices = np.bincount(service, allowed, services) > 1
    rank = np.unique(program.capacity_teu + program.vessel * _WHOLE, return_inverse=True)[1]
    for key, size in (rank, program.capacity_teu), (program.ships, program.ships * program.capacity_teu):
        mean = np.bincount(service, share * key, services)
        spread = np.bincount(
            service, share * np.abs(key - mean[service]) * size / np.maximum(key, 1), services
        )
        if spread.max() > _WHOLE * size.max():
            own = service == (blended := spread.argmax())
            low = key <= min(math.floor(mean[blended] + _WHOLE), key[own & (share > 1e-12)].max() - 1)
            break
    else:
        own = service == choices.argmax()
        low = np.arange(len(share)) == np.flatnonzero(own & allowed)[0]
    first, second = allowed & (low | ~own), allowed & (~low | ~own)
    return (first, second) if share[own & low].sum() >= 0.5 else (second, first)
