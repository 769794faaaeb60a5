"""The paths that have been worth trying, under one timetable at a time.

Prices and use are arrays over each leg's slots, and then each call's hours in port.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lsnd_core.costs.cargo import TimeCosts, time_costs
from lsnd_core.model.constants import Floats, Ints
from lsnd_core.network.exact.cargo import KnownPaths
from lsnd_core.network.exact.paths import Paths, runs_of
from lsnd_core.network.exact.timed.network import GRACE_H, TimedNetwork

if TYPE_CHECKING:  # Loading numba takes longer than showing a plan in which time has no price.
    from lsnd_core.network.exact.timed.labels import Graph

_FIRST_LABELS = 1 << 14
_LEAST_GAIN_USD = 1e-6  # a TEU


class Clock(NamedTuple):
    """The hours that cargo is taken to need."""

    stays_h: Floats  # [call]
    legs_h: Floats
    times: Floats | None  # what transfers go by; None if each is as quick as the rules allow
    over_h: float = GRACE_H  # A path may miss its limit by this much,
    short_h: float = GRACE_H  # a connection may be short by this much,
    saved_h: float = 0.0  # and a transfer is this much quicker than `times` say, if the rules allow.


def clock_of(
    network: TimedNetwork, times: Floats, over_h: float = GRACE_H, short_h: float = GRACE_H
) -> Clock:
    return Clock(times[network.size :] - times[: network.size], network.legs_h(times), times, over_h, short_h)


def quickest_clock(network: TimedNetwork, times: Floats | None = None) -> Clock:
    """No timetable is quicker for any path. Any one timetable sharpens it, if the start hours are given."""
    stays_h, play_h = network.stays_h(np.zeros(network.size)), 2 * float(network.spare_h.max())
    if len(network.anchors) < len(network.services):
        times = None
    return Clock(stays_h, network.quickest_leg_h, times, GRACE_H, GRACE_H + play_h, play_h)


class TimedPaths(KnownPaths):
    def __init__(self, network: TimedNetwork, clock: Clock) -> None:
        super().__init__(network.problem, network.calls)
        self.network, self.clock, self.resources = network, clock, 2 * network.size
        self.costs: TimeCosts = time_costs(network.problem)
        self.untimed_gain_usd: Floats = np.empty(0)  # [path]; `gain_usd` is after lateness too
        self.on_time = np.empty(0, bool)
        self.work = 0
        lots, ports, port = network.problem.lots, len(network.problem.ports), network.calls.port
        pairs = lots.origin * ports + lots.destination
        self._order = np.argsort(pairs, kind="stable")
        self._first_lot = np.searchsorted(pairs[self._order], np.arange(ports * ports + 1))
        # An arc leaves an arrival or an origin, by way of the departure from a call at the same port.
        node_port, counts = np.append(port, np.arange(ports)), np.bincount(port, minlength=ports)
        node, place = runs_of(counts[node_port])
        call = np.argsort(port, kind="stable")[(counts.cumsum() - counts)[node_port[node]] + place]
        kept = (node >= self.legs) | (node == call) | network.is_hub[call]
        self._node, self._call = node[kept], call[kept]
        self._first_arc = np.searchsorted(self._node, np.arange(len(node_port) + 1))
        self._changes = np.flatnonzero((self._node < self.legs) & (self._node != self._call))
        self._room = _FIRST_LABELS

    def add(self, paths: Paths) -> None:
        known = len(self.gain_usd)
        super().add(paths)
        self.untimed_gain_usd = np.append(self.untimed_gain_usd, self.gain_usd[known:])
        self.go_by(self.clock)

    def go_by(self, clock: Clock) -> None:
        """Judge and price all paths by this clock from now on."""
        paths, onward = self.paths, self.paths.onward
        each = self._rides.sums(clock.stays_h + clock.legs_h) - clock.stays_h[paths.load]
        each[onward] += self._transfers_h(clock, paths.discharge[onward - 1], paths.load[onward])
        self.clock, self.hours = clock, np.bincount(paths.path, each, len(paths.lot)).astype(float)
        self.on_time = self.hours <= self.costs.limit_h[paths.lot] + clock.over_h
        self.gain_usd = self.untimed_gain_usd - self.costs.usd(paths.lot, self.hours)

    def whose_hours(self, calls: Ints) -> Ints:
        return self.legs + calls

    def charges(self, prices: Floats) -> Floats:
        return self._charges(self.paths, prices)

    def lifts_teu(self, teu: Floats) -> Floats:
        paths, each = self.paths, teu[self.paths.path]
        return np.asarray(
            np.bincount(paths.load, each, self.legs) + np.bincount(paths.discharge, each, self.legs)
        )

    def use(self, teu: Floats) -> Floats:
        return np.append(self._rides.loads(teu[self.paths.path]), self.lift_h * self.lifts_teu(teu))

    def better(self, prices: Floats, most: int | None = None) -> tuple[float, Paths]:
        from lsnd_core.network.exact.timed.labels import Labels, Wanted, cheapest_paths

        known_usd, order, costs = np.zeros(len(self.demand_teu)), self._order, self.costs
        net_usd = self.gain_usd - self.charges(prices)
        np.maximum.at(known_usd, self.paths.lot[self.on_time], net_usd[self.on_time])
        graph, rides = self._graph(prices), -1
        terms = (costs.limit_h + self.clock.over_h)[order], costs.target_h[order], costs.late_usd_per_h[order]
        while rides < 0:
            to_beat_usd = np.where(self.demand_teu > 0, self.margin_usd - known_usd, 0.0)[order]
            wanted = Wanted(self._first_lot, *terms, to_beat_usd, np.full(len(order), -1))
            hours, usd = np.empty((2, self._room))
            arc, before, heap = np.empty((3, self._room), np.int64)
            found = np.empty((self._room, 3), np.int64)
            labels = Labels(hours, usd, arc, before, heap, np.empty(self.legs), found)
            rides, made = cheapest_paths(graph, wanted, labels)
            self._room *= 4 if rides < 0 else 1
        self.work += made // 10
        best_usd = np.empty(len(order))
        best_usd[order] = self.margin_usd[order] - wanted.usd
        lot, load, discharge = found[:rides][::-1].T
        starts = np.diff(lot, prepend=-1) != 0
        paths = Paths(order[lot[starts]], starts.cumsum() - 1, load, discharge)
        gain_usd = (best_usd - known_usd)[paths.lot]
        if self.takes_time:  # Only the price of an hour in port could make a longer ride the cheaper.
            gain_usd += self._charges(paths, prices)
            paths = Paths(paths.lot, paths.path, *self.network.trimmed(load, discharge))
            gain_usd -= self._charges(paths, prices)
        kept = np.zeros(len(paths.lot), bool)
        kept[np.argsort(-self.demand_teu[paths.lot] * gain_usd, kind="stable")[:most]] = True
        return float(self.demand_teu @ best_usd), paths.only(kept & (gain_usd > _LEAST_GAIN_USD))

    def _charges(self, paths: Paths, prices: Floats) -> Floats:
        lift_usd = self.lift_h * prices[self.legs :]
        each = self.calls.rides(paths.load, paths.discharge).sums(prices[: self.legs])
        each += lift_usd[paths.load] + lift_usd[paths.discharge]
        return np.bincount(paths.path, each, len(paths.lot)).astype(float, copy=False)

    def _graph(self, prices: Floats) -> "Graph":
        from lsnd_core.network.exact.timed.labels import Graph

        clock, node, call, changes = self.clock, self._node, self._call, self._changes
        aboard, lift_usd = node == call, self.lift_h * prices[self.legs :]
        hours = clock.legs_h[call] + np.where(aboard, clock.stays_h[call], 0.0)
        hours[changes] += self._transfers_h(clock, node[changes], call[changes])
        usd = prices[call] + np.where(aboard, 0.0, lift_usd[call]) + self.costs.usd_per_h * hours
        usd[changes] += lift_usd[node[changes]] + self.calls.transfer_usd[call[changes]]
        load, end = np.where(aboard, -1, call), self.network.next[call]
        return Graph(self.calls.port, lift_usd, self._first_arc, load, end, hours, usd)

    def _transfers_h(self, clock: Clock, discharge: Ints, load: Ints) -> Floats:
        least_h = self.network.problem.parameters.min_connection_h
        if clock.times is None:
            return self.network.transfers_h(np.full(len(load), least_h), 0.0)
        hours = self.network.transfers_h(
            clock.times[self.legs + load] - clock.times[discharge], clock.short_h
        )
        return np.maximum(hours - clock.saved_h, least_h - GRACE_H) if self.network.connects else hours
