"""One service without transfers or priced lateness, as a program in which every ride is a column.

A ride whose limit can bind is either promised, and then keeps its limit, or given up, and then carries
nothing and may be taken to miss it. Both bound the difference of two times, so what they imply for all other
rides follows by shortest paths. That covers nested rides: giving one up gives up all that contain it.
"""

from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import Floats, Ints
from lsnd_core.network.exact.paths import Paths, shorten
from lsnd_core.network.exact.timed.cargo import quickest_clock
from lsnd_core.network.exact.timed.network import GRACE_H, TimedNetwork
from lsnd_core.network.exact.timed.program import Mask, Operation, TimedProgram


class Choice(NamedTuple):
    ride: int  # among those in doubt
    is_promised: bool


class RideProgram:
    def __init__(self, network: TimedNetwork) -> None:
        self.program = program = TimedProgram(network, quickest_clock(network))
        cargo, lots, port = program.cargo, network.problem.lots, network.calls.port
        wanted = np.flatnonzero((cargo.margin_usd > 0) & (lots.teu > 0))
        at, load = np.nonzero(lots.origin[wanted, None] == port)
        ride, discharge = np.nonzero(lots.destination[wanted[at], None] == port)
        lot, load = wanted[at[ride]], load[ride]
        # A ride is on time if its arrival less its departure is at most this.
        most_h = cargo.costs.limit_h[lot] - (discharge < load) * network.round_trip_h[0]
        self._apart_h = _most_apart_h(network)
        can = -self._apart_h[discharge, network.size + load] <= most_h + GRACE_H
        can &= np.equal(network.trimmed(load, discharge), (load, discharge)).all(axis=0)
        lot, load, discharge, most_h = lot[can], load[can], discharge[can], most_h[can]
        program.paths.add(Paths(lot, np.arange(len(lot)), load, discharge))
        self._doubtful = np.flatnonzero(self._apart_h[network.size + load, discharge] > most_h + GRACE_H)
        self._from, self._to = network.size + load[self._doubtful], discharge[self._doubtful]
        self._most_h = np.maximum(most_h[self._doubtful], -self._apart_h[self._to, self._from])
        self._demand_teu, self._margin_usd = (
            lots.teu[lot[self._doubtful]],
            cargo.margin_usd[lot[self._doubtful]],
        )
        self._row_of: dict[int, int] = {}
        self._held: set[Choice] = set()
        self._can: Mask = np.ones(len(self._doubtful), bool)

    def __len__(self) -> int:
        return len(self._doubtful)

    def solve(self, choices: tuple[Choice, ...], cutoff_usd: float) -> Operation | None:
        """The best if all other rides were on time; None if that is impossible, or under the cutoff."""
        highs, apart_h = self.program.highs, self._apart_h
        given_up = np.zeros(len(self), bool)
        for ride, is_promised in choices:
            start, end, most_h = self._from[ride], self._to[ride], self._most_h[ride]
            start, end, most_h = (start, end, most_h) if is_promised else (end, start, -most_h)
            apart_h = np.minimum(apart_h, (apart_h[:, start] + most_h)[:, None] + apart_h[end])
            given_up[ride] = not is_promised
        can = (-apart_h[self._to, self._from] <= self._most_h + GRACE_H) & ~given_up
        changed, self._can = np.flatnonzero(can != self._can), can
        columns, upper = (
            self.program.paths.columns[self._doubtful[changed]],
            (self._demand_teu * can)[changed],
        )
        highs.changeColsBounds(len(columns), columns, 0 * upper, upper)
        for ride, _ in sorted(self._held.difference(choices)):
            highs.changeRowBounds(self._row_of[ride], -np.inf, np.inf)
        for ride, is_promised in sorted(set(choices) - self._held):
            if ride not in self._row_of:
                self._row_of[ride] = highs.getNumRow()
                highs.addRow(-np.inf, np.inf, 2, [self._to[ride], self._from[ride]], [1.0, -1.0])
            most_h = self._most_h[ride]
            highs.changeRowBounds(
                self._row_of[ride], *((-np.inf, most_h) if is_promised else (most_h, np.inf))
            )
        self._held = set(choices)
        return self.program.solve_above(cutoff_usd)

    def late(self, operation: Operation) -> tuple[Ints, Floats, Floats]:
        """The rides that carry cargo over their limits: by how many hours, and what giving each up costs."""
        times, teu = operation.times, operation.teu[self._doubtful]
        over_h = times[self._to] - times[self._from] - self._most_h
        late = np.flatnonzero((teu > 0) & (over_h > GRACE_H))
        least_h = -self._apart_h
        start, end, most_h = self._from[late], self._to[late], self._most_h[late]
        longer_h = least_h[start[None], start[:, None]] + least_h[end[:, None], end[None]]
        contains = most_h[:, None] + longer_h >= most_h[None] - GRACE_H
        return late, over_h[late], contains @ (teu * self._margin_usd)[late]


def _most_apart_h(network: TimedNetwork) -> Floats:
    """The most by which each time can be later than each other, as [from, to]."""
    size, call = network.size, np.arange(network.size)
    apart_h = np.where(np.eye(2 * size, dtype=bool), 0.0, np.inf)
    apart_h[size + call, call] = -network.stays_h(0 * network.capacity_teu)
    apart_h[call, size + call] = network.stays_h(2 * network.capacity_teu)
    apart_h[network.next, size + call] = network.wrap_h - network.quickest_leg_h
    shorten(apart_h, [(time, 1e-12) for time in range(2 * size)])
    return apart_h
