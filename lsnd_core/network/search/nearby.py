"""Networks that differ from a known one in a single service: estimated by the kernels, or priced exactly.

Where several services sail under time, two searches for their timetables can differ by more than a change is
worth. So the known network's timetable is searched well, once, and every other network starts from it.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import zip_longest

import numpy as np

from lsnd_core.compiled.jit import new
from lsnd_core.costs.cargo import margins_usd
from lsnd_core.costs.fuel import with_co2_weight
from lsnd_core.costs.fueleu import PoolPricing
from lsnd_core.costs.kernels import Fleet
from lsnd_core.costs.packing import pack_fleets
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Design, Network, leg_ends
from lsnd_core.model.problem import Problem
from lsnd_core.network.contracts import under_contracts, with_priced_contracts
from lsnd_core.network.exact.evaluate import operate, timetable_h
from lsnd_core.network.search.engine import Engine
from lsnd_core.network.search.kernels.anneal import ALONE, INSTALL, Walk
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.reading import Found, KnownTimes, ServiceTimes
from lsnd_core.solution import Priced, Solution, preferred

# As shares of all margin on offer: how closely a flow is solved, and how hot its timetable is tuned.
_CLOSE, _TUNING = 1e-6, 1e-4
_QUICK_MOVES, _CLOSE_MOVES = 60, 400
_COOLING, _MOVES_A_CALL, _MOST_MOVES = (2.0, 1.0, 0.5, 0.1), 60, 6_000  # for the known network, at each stage
_HASTES = (1.0, 0.9, 0.75, 0.0)  # A changed service first tries these shares of its usual hours at sea.
_POLISHES = 4
_FINE_MARGINS = 20  # for a TEU short of a contract. A higher fine would blur the kernels' prices.
_PRICED_CALLS, _MOST_PRICINGS, _SLOW_PRICINGS = 4_000, 80, 10  # The first is divided by a network's calls.


class Nearby(Engine):
    """Every design has its class, and the services are in the order of the known network's.

    Estimates do not hold a network to max_changes.
    """

    def __init__(self, problem: Problem, known: Network, solution: Solution, error_share: float) -> None:
        """`solution` has a plan of the known network."""
        assert solution.best
        super().__init__(_with_rules_as_prices(problem, solution.best, solution.last_tonne_usd or 0.0))
        self.arrays.keeps_passages[1 : len(known) + 1] = [bool(design.passages) for design in known]
        self._exact, self._known, self._sailed = problem, known, solution.best
        self._fleets_of = cache(lambda *fixed: pack_fleets(self.problem, [Design(()), *fixed]))
        self._margin_usd = float(margins_usd(problem).clip(0.0) @ problem.lots.teu)
        self._times: KnownTimes = {}
        self._shares_timetable = problem.is_timed and len(known) > 1
        calls = sum(len(design.rotation) for design in known)
        self.is_rough = problem.is_timed
        self.error_usd = error_share * float(problem.lots.teu @ np.abs(problem.lots.rate_usd_per_teu))
        is_slow = problem.is_timed and len(known) == 1  # Its timetable is then searched from scratch.
        self.pricings: float = min(_PRICED_CALLS // calls, _SLOW_PRICINGS if is_slow else _MOST_PRICINGS)
        if problem.is_timed:
            self._search_timetable(min(_MOVES_A_CALL * calls, _MOST_MOVES))

    def estimate(self, network: Network, closely: bool) -> float:
        flow = self._flow(network, closely)
        return float(flow.profit_usd) if flow else -math.inf

    def best_plan(self, network: Network) -> Priced | None:
        cargo = self._sailed.plan.cargo
        if not self._shares_timetable or (flow := self._flow(network, closely=True)) is None:
            return self._priced(Found(network, [*cargo] if len(network) > 1 else [], None))
        changed = [at for at, design in enumerate(network) if design != self._known[at]]
        found, hours = self._read(network, flow), timetable_h(self._sailed)
        for at in changed:
            hours[at] = (found.arrivals_h or hours)[at]
        hint = [one for one in cargo if not any(ride.service in changed for ride in one.path)]
        hint += [one for one in found.cargo if any(ride.service in changed for ride in one.path)]
        return self._priced(Found(found.network, hint, hours))

    def _priced(self, found: Found) -> Priced | None:
        return under_contracts(self._exact, lambda priced: operate(priced, *found), found.network).best

    def _search_timetable(self, moves: int) -> None:
        known = self._known
        if (walk := self._installed(known, {})) is None:
            return
        for heat in _COOLING:
            self._tune(known, walk, moves, heat)
        translator = self.translator._replace(locks=known)
        self._times = translator.times(walk.best, translator.designs(walk.best))
        if not self._shares_timetable:
            return
        tuned = self._priced(self._read(known, walk.best))
        self._sailed = preferred([tuned], self._sailed) or self._sailed
        for _ in range(_POLISHES):
            before_usd = self._sailed.statement.profit_usd
            self._sailed = preferred([self.best_plan(known)], self._sailed) or self._sailed
            if self._sailed.statement.profit_usd <= before_usd + TIE_USD:
                return

    def _flow(self, network: Network, closely: bool) -> Flow | None:
        if self._shares_timetable:
            hastes = _HASTES if closely and network != self._known else _HASTES[:1]
            walks = (self._installed(self._routed(network), self._inherited(network, h)) for h in hastes)
            return max((walk.now for walk in walks if walk), key=lambda flow: flow.profit_usd, default=None)
        if (walk := self._installed(self._routed(network), self._inherited(network, 1.0))) is None:
            return None
        if not self.is_rough and self.arrays.ranks == 1:
            return walk.now
        self._tune(network, walk, _CLOSE_MOVES if closely and self.is_rough else _QUICK_MOVES, 1.0)
        return walk.best

    def _installed(self, network: Network, times: KnownTimes) -> Walk | None:
        if not self._fits(network):
            return None
        walk = new(Walk)
        self.translator.lay_out(network, range(1, len(network) + 1), times, walk.now)
        self._run(self._own_fleets(network), walk, INSTALL, 0, _CLOSE * self._margin_usd)
        return walk if self.is_legal(walk.now) else None

    def _tune(self, network: Network, walk: Walk, moves: int, heat: float) -> None:
        """Anneal the timetables and open passages. The result is `walk.best`."""
        if not walk.moves:
            self.copy(walk.now, walk.best)
        walk.keeps_rotations = True
        self._run(self._own_fleets(network), walk, ALONE, moves, heat * _TUNING * self._margin_usd + 1)

    def _own_fleets(self, network: Network) -> list[Fleet]:
        """Each service is a lock, which holds it to the ships and speeds that its design fixes."""
        return self._fleets_of(
            *(Design((), d.vessel, d.ships, d.speed_eca_kn, d.speed_open_kn) for d in network)
        )

    def _read(self, network: Network, flow: Flow) -> Found:
        unrouted = tuple(design._replace(passages=None) for design in network)
        return self.translator._replace(locks=unrouted).read(flow)

    def _routed(self, network: Network) -> Network:
        """An old leg whose passage is open takes the one that it has in the known network's plan."""
        if self.arrays.ranks == 1:
            return network
        routed = []
        for design, old in zip(network, self._sailed.plan.services, strict=True):
            taken = {
                ends: leg.passage.name for ends, leg in zip(leg_ends(old.rotation), old.legs, strict=True)
            }
            legs = zip_longest(leg_ends(design.rotation), design.passages or ())
            routed.append(design._replace(passages=tuple(name or taken.get(ends) for ends, name in legs)))
        return tuple(routed)

    def _inherited(self, network: Network, haste: float) -> KnownTimes:
        """A changed service keeps the hours of its old calls and legs, and sails new ones at their pace."""
        times, nm = dict(self._times), self.problem.distance_nm
        for old, design in zip(self._known, network, strict=True) if times else ():
            if design == old:
                continue
            own, legs = self._times[old.rotation, old.vessel], leg_ends(old.rotation)
            at_sea = dict(zip(legs, own.at_sea, strict=True))
            in_port = dict(zip(old.rotation, own.in_port, strict=True))
            pace = own.at_sea.sum() / max(sum(nm[ends] for ends in legs), 1.0)
            times[design.rotation, design.vessel] = ServiceTimes(
                design.ships or own.ships,
                np.full(len(design.rotation), own.arrival[0]),
                np.array([in_port.get(port, own.in_port.min()) for port in design.rotation]),
                np.array(
                    [haste * at_sea.get(ends, pace * nm[ends]) for ends in leg_ends(design.rotation)], int
                ),
            )
        return times


def _with_rules_as_prices(problem: Problem, near: Priced, last_tonne_usd: float) -> Problem:
    """FuelEU and a cap on CO2 at what they cost near this plan, and a fine on contracts."""
    pool = PoolPricing(replace(problem, parameters=replace(problem.parameters, max_changes=None)), 0.0)
    pool.follow(near.statement.fueleu_intensity_g_per_mj)
    fine_usd = _FINE_MARGINS * float(np.abs(margins_usd(problem)).max(initial=1.0))
    return with_priced_contracts(with_co2_weight(pool.problem, last_tonne_usd), fine_usd)
