"""The best operation of services whose classes and ships are chosen."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from lsnd_core.costs.cargo import rejection_usd
from lsnd_core.model.constants import HOURS_PER_WEEK, Floats
from lsnd_core.model.plan import Plan, Shipment
from lsnd_core.network.exact.first_paths import first_paths
from lsnd_core.network.exact.timed.cargo import TimedPaths, clock_of, quickest_clock
from lsnd_core.network.exact.timed.improve import attempt, improve
from lsnd_core.network.exact.timed.network import GRACE_H, TimedNetwork
from lsnd_core.network.exact.timed.program import Operation, TimedProgram
from lsnd_core.network.exact.timed.settle import Settled, Settler
from lsnd_core.network.exact.timed.starts import with_better_starts

EXACT_USD = 0.02
_ROUGH_SHARE = 2e-5  # of what the ships cost; a search takes no notice of less
_HINT_SLIP_H = 3.0  # A hinted connection that is this much too short is mended.
_TIE_USD_PER_H, _TIE_USD_PER_LATE_H = 2e-6, 1e-3  # for a TEU; too little to outweigh any profit


class Operator:
    """Holds the best operation so far, which is legal from the start."""

    def __init__(
        self,
        network: TimedNetwork,
        hint: Sequence[Shipment],
        arrivals_h: Floats | None,
        stop: Callable[[], bool],
        *,
        mends: bool = True,
    ) -> None:
        """With `mends`, the timetable first changes as it must to keep all of the hinted cargo on time."""
        self.network, self._rough_usd = network, max(_ROUGH_SHARE * network.fixed_usd, EXACT_USD)
        self.program = program = TimedProgram(network, quickest_clock(network))
        self._settler, cargo = Settler(program, stop), program.cargo
        program.paths.add(network.calls.paths_of(hint))
        teu = network.calls.teu_of(hint)
        stays_h = network.stays_h(cargo.lifts_teu(teu))
        if arrivals_h is None or network.is_rigid:
            times = network.steady(stays_h)
        else:
            times = network.anchored(np.append(arrivals_h, arrivals_h + stays_h))
        if not len(teu):
            known = TimedPaths(network, clock_of(network, times))
            program.paths.add(first_paths(known, network.capacity_teu, stop))
        elif mends and arrivals_h is not None and not network.is_rigid:
            times, teu, _ = self._mended(times, teu)
        within_usd = EXACT_USD if network.is_rigid else self._rough_usd
        self.best = self._settler.settle(times, teu, within_usd)

    def hurry(self) -> None:
        """Go after all cargo that any timetable could keep on time."""
        if self.network.problem.is_timed and not (self.network.is_rigid or self._settler.stop()):
            hopeful = quickest_clock(self.network)
            self._offer(attempt(self._settler, self.best, hopeful, HOURS_PER_WEEK, self._rough_usd))

    def improve(self, work: float, patience: int, enough_usd: float) -> None:
        if self.network.problem.is_timed and not self.network.is_rigid and self.best.profit_usd < enough_usd:
            self.best = improve(self._settler, self.best, self.program.work + work, self._rough_usd, patience)

    def polish(self) -> None:
        if not self.network.is_rigid:
            self._offer(self._settler.settle(*self.best.operation[:2], EXACT_USD))

    def bound_usd(self) -> float:
        """What each lot could gain at the slots' prices if no ship lost an hour, and no ship burnt for it."""
        network, cargo, (times, _, prices) = self.network, self.program.cargo, self.best.operation
        slot_usd = prices[: network.size]
        cargo.go_by(quickest_clock(network, times))
        cargo_usd = cargo.better(np.append(slot_usd, 0 * slot_usd), 0)[0] + slot_usd @ network.capacity_teu
        return float(cargo_usd - network.least_usd - rejection_usd(network.problem))

    def break_ties(self) -> None:
        """Keep the speeds and the profit, for fewer late TEU-days and then fewer TEU-days. Call it last."""
        program, cargo, (times, teu, _) = self.program, self.program.cargo, self.best.operation
        costs, teu = cargo.costs, cargo.on_all_paths(teu)
        can_be_late = ~np.isnan(self.network.problem.lots.target_transit_days) | (costs.late_usd_per_h > 0)
        late_usd_per_h = costs.late_usd_per_h + _TIE_USD_PER_LATE_H * can_be_late
        cargo.costs = costs._replace(late_usd_per_h=late_usd_per_h, usd_per_h=_TIE_USD_PER_H)
        program.fuel.hold(times)
        if self.network.connects:
            times = with_better_starts(cargo, times, teu, np.full(len(teu), 1e12), GRACE_H)
        operation = self._settler.settle(times, teu, _TIE_USD_PER_H).operation
        cargo.costs = costs
        if (profit_usd := program.profit_usd(operation)) >= self.best.profit_usd - EXACT_USD:
            self.best = Settled(profit_usd, operation)

    def plan(self) -> Plan:
        times, teu, _ = self.best.operation
        cargo = self.network.calls.shipments(self.program.cargo.paths, teu)
        return Plan(self.network.sailed(times), tuple(sorted(cargo, key=lambda each: (each.lot, each.path))))

    def _mended(self, times: Floats, teu: Floats) -> Operation:
        """The hinted paths under the cheapest timetable that keeps them on time, as far as one can."""
        cargo, network = self.program.cargo, self.network
        is_late = network.transit_h(times, cargo.paths) > cargo.costs.limit_h[cargo.paths.lot] + _HINT_SLIP_H
        is_priced = cargo.costs.late_usd_per_h[cargo.paths.lot] > 0
        cargo.go_by(clock_of(network, times, math.inf, _HINT_SLIP_H))
        return self._settler.keep(
            times, teu, cargo.on_time, np.where(is_late | is_priced, _HINT_SLIP_H, GRACE_H)
        )

    def _offer(self, found: Settled) -> None:
        if found.profit_usd > self.best.profit_usd:
            self.best = found
