"""The best class and ships for every service at once: branch and bound over the flow program."""

import heapq
import math
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import Floats, Ints
from lsnd_core.network.exact.flow import Flow, FlowProgram, Mask
from lsnd_core.network.exact.rounding import any_fit, fitted, halves, with_classes_settled

_CLOSE_USD = 0.1
MOST_WORK = 700_000_000  # in the flow program's count, beyond the first plan: about five seconds


class Deployment(NamedTuple):
    chosen: Ints  # each service's option
    teu: Floats  # on each path
    bound_usd: float


class _Node(NamedTuple):
    minus_bound_usd: float
    age: int
    allowed: Mask


def best_deployment(program: FlowProgram, stop: Callable[[], bool]) -> Deployment | None:
    """None if no choice of options fits the fleet."""
    return _Tree(program, stop).search()


class _Tree:
    """A node is the options still allowed. The best bound is taken next, and dived from."""

    def __init__(self, program: FlowProgram, stop: Callable[[], bool]) -> None:
        self._program, self._stop = program, stop
        self._all = np.ones(len(program.options), bool)
        self._best: tuple[Ints, Flow] | None = None
        self._last: Flow | None = None  # what the program holds
        self._cutoff_usd = self._closed_usd = -math.inf  # the latter bounds all that has been closed
        self._last_work = math.inf
        self._tried: set[bytes] = set()
        self._open: list[_Node] = []
        self._ages = count()

    def search(self) -> Deployment | None:
        node = self._visit(_Node(-math.inf, next(self._ages), self._all))
        while (node or self._open) and not self._spent():
            node = self._visit(node or heapq.heappop(self._open))
        if self._best is None:
            return None
        chosen, flow = self._best
        left = [-each.minus_bound_usd for each in (node, *self._open) if each]
        if self._last is not flow:
            self._solve(self._only(chosen), stop=lambda: True)
        return Deployment(chosen, self._program.shortened(), max(self._closed_usd, flow.profit_usd, *left))

    def _visit(self, node: _Node) -> _Node | None:
        """Close the node or split it. Returns the half to dive into."""
        program, allowed = self._program, node.allowed
        if self._closes(-node.minus_bound_usd) or (chosen := any_fit(program, allowed)) is None:
            return None
        flow = self._solve(allowed)
        bound_usd = min(-node.minus_bound_usd, flow.bound_usd)
        if allowed.sum() == len(chosen):
            self._keep(chosen, flow)
            self._closed_usd = max(self._closed_usd, bound_usd)
            return None
        if bound_usd > self._cutoff_usd:
            self._round(allowed, flow)
        if not node.age and bound_usd > self._cutoff_usd:
            self._settle_classes(flow)
        if self._closes(bound_usd):
            return None
        hopeless = allowed & (flow.option_bound_usd <= self._cutoff_usd)
        self._closes(float(flow.option_bound_usd[hopeless].max(initial=-np.inf)))
        near, far = (
            _Node(-bound_usd, next(self._ages), half & ~hopeless)
            for half in halves(program, allowed, flow.share)
        )
        heapq.heappush(self._open, far)
        return near

    def _settle_classes(self, flow: Flow) -> None:
        """Look for a good plan early, as a large tree will not be finished."""
        allowed = self._all
        while not self._spent() and flow.bound_usd > self._cutoff_usd:
            fewer = with_classes_settled(self._program, allowed, flow.share)
            if fewer is None or any_fit(self._program, fewer) is None:
                break
            allowed, flow = fewer, self._solve(fewer)
        self._round(allowed, flow)

    def _round(self, allowed: Mask, flow: Flow) -> None:
        """Price whole options near this flow, and go on from each that is the best so far."""
        program = self._program
        chosen = fitted(program, allowed, flow) if program.blends(flow) else np.flatnonzero(flow.share > 0.5)
        while chosen is not None and chosen.tobytes() not in self._tried:
            self._tried.add(chosen.tobytes())
            found = self._solve(self._only(chosen))
            if not self._keep(chosen, found) or flow.bound_usd <= self._cutoff_usd or self._spent():
                break
            chosen = fitted(program, self._all, found)

    def _solve(self, allowed: Mask, stop: Callable[[], bool] | None = None) -> Flow:
        self._last = self._program.solve(allowed, self._cutoff_usd, stop or self._stop)
        return self._last

    def _keep(self, chosen: Ints, flow: Flow) -> bool:
        if self._best and flow.profit_usd <= self._best[1].profit_usd:
            return False
        self._best, self._cutoff_usd = (chosen, flow), flow.profit_usd + _CLOSE_USD
        self._last_work = min(self._last_work, self._program.work + MOST_WORK)
        return True

    def _closes(self, bound_usd: float) -> bool:
        if bound_usd <= self._cutoff_usd:
            self._closed_usd = max(self._closed_usd, bound_usd)
        return bound_usd <= self._cutoff_usd

    def _spent(self) -> bool:
        return self._program.work >= self._last_work or self._stop()

    def _only(self, chosen: Ints) -> Mask:
        return np.isin(np.arange(len(self._all)), chosen)
