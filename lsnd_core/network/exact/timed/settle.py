"""To a local optimum: the best timetable for the cargo, and the best cargo for that timetable, in turn."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import Floats
from lsnd_core.network.exact.timed.cargo import clock_of
from lsnd_core.network.exact.timed.network import GRACE_H
from lsnd_core.network.exact.timed.program import Mask, Operation, TimedProgram
from lsnd_core.network.exact.timed.promises import FIRM_USD_PER_H, Promises

_FEW_PATHS = 400  # A round adds this many paths, or one for each leg. More only slow the simplex down.
_MOST_ROUNDS = 40  # where the timetable can move


class Settled(NamedTuple):
    """An operation that keeps every limit."""

    profit_usd: float
    operation: Operation


class Settler:
    def __init__(self, program: TimedProgram, stop: Callable[[], bool]) -> None:
        self.program, self.promises, self.stop = program, Promises(program), stop

    def settle(
        self, times: Floats, teu: Floats, within_usd: float, to_beat_usd: float = -math.inf
    ) -> Settled:
        """Go on until rounds gain less than `within_usd`, or too little to reach `to_beat_usd`."""
        program, cargo, network = self.program, self.program.cargo, self.program.network
        best, stalls, rounds = None, 0, 0
        cargo.go_by(clock_of(network, times))
        while True:
            offered = cargo.on_time
            operation = self.keep(times, teu, offered, np.full(len(offered), GRACE_H))
            times, teu, prices = operation
            found = Settled(program.profit_usd(operation), operation)
            gain_usd = found.profit_usd - best.profit_usd if best else math.inf
            best = found if best is None or gain_usd > 0 else best
            stalls, rounds = stalls + 1 if gain_usd < within_usd else 0, rounds + 1
            hopeless = best.profit_usd + 4 * max(gain_usd, 0.0) < to_beat_usd
            if self.stop() or (not network.is_rigid and (hopeless or stalls > 2 or rounds > _MOST_ROUNDS)):
                return best
            cargo.go_by(clock_of(network, times))
            reopened = bool((cargo.on_time & ~offered).any())
            changed = [reopened, program.fuel.refine(times, within_usd), self.add_paths(prices)]
            if not any(changed) and (stalls or network.is_rigid):
                return best

    def add_paths(self, prices: Floats) -> bool:
        paths = self.program.cargo.better(prices, max(self.program.network.size, _FEW_PATHS))[1]
        self.program.paths.add(paths)
        return bool(len(paths.lot))

    def keep(self, times: Floats, teu: Floats, offered: Mask, short_h: Floats) -> Operation:
        """The best flow on the paths offered, with the best timetable that keeps its cargo on time.

        Paths that carry `teu` are promised from the start, and others once they carry cargo late. Those that
        no timetable can keep on time are withdrawn.
        """
        program, cargo = self.program, self.program.cargo
        teu, limit_h = cargo.on_all_paths(teu) * offered, cargo.costs.limit_h[cargo.paths.lot]
        promised, is_priced = teu > 0, bool(cargo.costs.late_usd_per_h.any() or cargo.costs.usd_per_h)
        self.promises.aim(times, short_h)
        self.promise(times, teu, promised)
        while True:
            program.offer(offered)
            operation = program.solve()
            carrying = operation.teu > 0
            late = carrying & (program.network.transit_h(operation.times, cargo.paths) > limit_h + GRACE_H)
            if is_priced and not program.network.is_rigid:  # The timetable was made for the cargo before.
                teu, promised, is_priced = operation.teu, carrying, False
                self.promise(operation.times, teu, promised)
            elif not late.any():
                return operation
            elif not (self.promise(operation.times, teu, promised | late) or (late & ~promised).any()):
                offered, promised = offered & ~late, promised & ~late
                self.promise(operation.times, teu, promised)
            else:
                promised = promised | late

    def promise(self, times: Floats, teu: Floats, promised: Mask) -> bool:
        """Hold these paths firmly to their limits and connections. Returns whether that took new rows."""
        paths, costs = self.program.cargo.paths, self.program.cargo.costs
        cares = (np.isfinite(costs.limit_h) | (costs.late_usd_per_h + costs.usd_per_h > 0))[paths.lot]
        firm_usd = np.where(promised & cares, FIRM_USD_PER_H, 0.0)
        return self.promises.make(times, teu, firm_usd, firm_usd[paths.path[paths.onward]])
