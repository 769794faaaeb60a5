"""The best operation of one service without transfers or priced lateness: branch and bound over its rides."""

import heapq
import math
from collections.abc import Callable, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import Floats
from lsnd_core.model.plan import Shipment
from lsnd_core.model.problem import Problem
from lsnd_core.network.exact.timed.network import Deployed, TimedNetwork
from lsnd_core.network.exact.timed.rides import Choice, RideProgram

_CLOSE_USD = 0.2


class Best(NamedTuple):
    profit_usd: float
    network: TimedNetwork
    cargo: list[Shipment]
    arrivals_h: Floats


class _Node(NamedTuple):
    minus_bound_usd: float
    age: int
    way: int
    choices: tuple[Choice, ...]


class RideTree:
    """One tree for all the ways to deploy the service. The best bound is taken next, and dived from."""

    def __init__(
        self, problem: Problem, ways: Sequence[Deployed], bounds_usd: Sequence[float], floor_usd: float
    ) -> None:
        """`bounds_usd` has one for each way. Only plans above `floor_usd` are looked for."""
        self._problem, self._ways, self._ages = problem, ways, count()
        self._open = sorted(_Node(-usd, next(self._ages), way, ()) for way, usd in enumerate(bounds_usd))
        self._programs: dict[int, RideProgram] = {}
        self._cutoff_usd, self._work = floor_usd + _CLOSE_USD, 0
        self.best: Best | None = None

    def search(self, most_work: float, stop: Callable[[], bool]) -> float:
        """Returns a bound on every plan."""
        while self._open and -self._open[0].minus_bound_usd > self._cutoff_usd:
            if self._cutoff_usd > -math.inf and (self._work >= most_work or stop()):
                return -self._open[0].minus_bound_usd
            node: _Node | None = heapq.heappop(self._open)
            while node:
                node = self._visit(node)
        return self._cutoff_usd

    def _visit(self, node: _Node) -> _Node | None:
        """Close the node or split it. Returns the half to dive into."""
        if node.way not in self._programs:
            self._programs[node.way] = RideProgram(TimedNetwork(self._problem, [self._ways[node.way]]))
        rides = self._programs[node.way]
        program, before = rides.program, rides.program.work
        operation = rides.solve(node.choices, self._cutoff_usd)
        self._work += program.work - before
        if operation is None:
            return None
        minus_bound_usd = max(node.minus_bound_usd, -program.objective_usd())
        late, over_h, loss_usd = rides.late(operation)
        if not len(late):
            if (profit_usd := program.profit_usd(operation)) + _CLOSE_USD > self._cutoff_usd:
                cargo = list(program.network.calls.shipments(program.cargo.paths, operation.teu))
                self.best = Best(profit_usd, program.network, cargo, operation.times[: program.network.size])
                self._cutoff_usd = profit_usd + _CLOSE_USD
            return node if program.fuel.refine(operation.times, _CLOSE_USD / 2) else None
        at = int(np.argmax(over_h * loss_usd))
        promised, given_up = (
            _Node(minus_bound_usd, next(self._ages), node.way, (*node.choices, Choice(late.item(at), kept)))
            for kept in (True, False)
        )
        heapq.heappush(self._open, given_up)
        return promised
