"""Python's handle on the kernels: one problem, packed, with the memory to search it."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from lsnd_core.compiled.jit import new, new_array
from lsnd_core.costs.cargo import margins_usd
from lsnd_core.costs.packing import pack_fleets
from lsnd_core.model.constants import Ints
from lsnd_core.model.design import Design, Rotation, canonical, leg_ends
from lsnd_core.model.plan import Leg, Plan, Ride, Service, Shipment
from lsnd_core.model.problem import Problem
from lsnd_core.service.kernels.anneal import Position, Walk, anneal
from lsnd_core.service.kernels.arrays import JITTER_USD_PER_TEU, Route, ServiceArrays
from lsnd_core.service.kernels.price import price_plan, price_rotations
from lsnd_core.service.kernels.screen import Memo, Screening
from lsnd_core.service.kernels.ties import next_rival

_MOST_MEMOS = 1 << 18
_GOLDEN_RATIO = (5**0.5 + 1) / 2
_LEAST_TEU = 1e-7
_LOT_VISITS_A_CALL = 2_000_000  # Kernels return about this often, some tens of milliseconds, to be stopped.


class PricedRotation(NamedTuple):
    """A rotation, its class and what they earn; −∞ if they cannot be sailed."""

    rotation: Rotation
    vessel: int
    profit_usd: float


class Schedule(NamedTuple):
    """A walk's length, and the temperatures that it cools from and to."""

    moves: int
    hot_usd: float
    cold_usd: float
    keep_class: bool = False


class Engine:
    """Not for sharing between threads. `moves` is how many it will try at most, which sizes its memory."""

    def __init__(self, problem: Problem, fixed: Design | None = None, moves: int = 0) -> None:
        self.moves, self._problem = 0, problem
        self._screening, self._walk = new(Screening), new(Walk)
        self._lot_numbers = _pack(problem, self._screening.arrays)
        self._fleets = pack_fleets(problem, [fixed or Design(())])
        self._memos = new_array(Memo, min(_MOST_MEMOS, 1 << max(8, (moves // 8).bit_length())))
        self.stride = max(1, _LOT_VISITS_A_CALL // (len(self._lot_numbers) + 30))
        self._tables = self._screening, self._fleets, self._memos

    @property
    def pricings(self) -> int:
        return int(self._screening.pricings)

    @property
    def usable_vessels(self) -> list[int]:
        return [number for number, fleet in enumerate(self._fleets) if fleet.max_ships > 0]

    def price_rotations(
        self, rotations: Sequence[Rotation], floor: float = -math.inf, within_usd: float = math.inf
    ) -> list[PricedRotation]:
        """The rotations that earn more than `floor`, each with its best class.

        One that is more than `within_usd` below the best may be left out, which saves pricing it.
        """
        ports = np.fromiter(chain.from_iterable(rotations), np.uint16)
        ends = np.cumsum([len(rotation) for rotation in rotations], dtype=np.int64)
        profits, vessels = np.empty(len(ends)), np.zeros(len(ends), np.int64)
        price_rotations(
            *self._tables, self._walk.trial, ports, ends, float(floor), float(within_usd), profits, vessels
        )
        passed = np.flatnonzero(profits > -np.inf).tolist()
        return [PricedRotation(rotations[at], vessels.item(at), profits.item(at)) for at in passed]

    def plan(self, rotation: Rotation, vessel: int) -> Plan:
        """The best plan for a rotation and class that have been priced."""
        ports = np.array(rotation, np.uint16)
        ships, eca_kn, open_kn = price_plan(self._screening, self._fleets[vessel], self._walk.trial, ports)
        pricer = self._screening.pricer
        lp = pricer.lp
        lot, ride = np.nonzero(pricer.cargo[: lp.lots, 1:] > _LEAST_TEU)
        option = lot, ride + 1
        columns = (
            self._lot_numbers[lp.source[lot]],
            pricer.cargo[option],
            lp.load_call[option],
            lp.drop_call[option] % len(rotation),
        )
        rows = zip(*(column.tolist() for column in columns), strict=True)
        cargo = (Shipment(number, teu, (Ride(0, load, drop),)) for number, teu, load, drop in rows)
        legs = (Leg(self._problem.passages_between(*ends)[0], eca_kn, open_kn) for ends in leg_ends(rotation))
        return Plan((Service(rotation, vessel, int(ships), tuple(legs)),), tuple(cargo))

    def anneal(
        self, start: PricedRotation, schedule: Schedule, seed: int, stop: Callable[[], bool]
    ) -> PricedRotation:
        """The best of a walk from `start`, which `stop` may cut short."""
        walk, (moves, hot_usd, cold_usd, keep_class) = self._walk, schedule
        walk.temperature, walk.keep_class, walk.mover.rng.state = hot_usd, keep_class, np.uint64(seed)
        _put(walk.here, start)
        _put(walk.best, start)
        cooling = (cold_usd / hot_usd) ** (1 / max(moves, 1))
        anneal(walk, *self._tables, 0, cooling)  # prices the start, even if there is no time for a move
        for done in range(0, moves, self.stride):
            if stop():
                break
            anneal(walk, *self._tables, min(self.stride, moves - done), cooling)
            self.moves += min(self.stride, moves - done)
        return PricedRotation(_rotation(walk.best.route), int(walk.best.vessel), float(walk.best.profit))

    def rivals(self, source: PricedRotation, floor: float, changes: int) -> Iterator[PricedRotation]:
        """The rotations, one reversal or one moved call from `source`, that earn more than `floor`.

        There are 2 × calls² such changes, of which this tries the first `changes`.
        """
        _put(self._walk.here, source)
        change = 0
        while change < changes:
            change, profit = next_rival(self._walk, *self._tables, change, changes, floor)
            if profit > -math.inf:
                yield PricedRotation(_rotation(self._walk.trial), source.vessel, profit)


def _pack(problem: Problem, arrays: ServiceArrays) -> Ints:
    """Fill new arrays, and return the problem's number for each of its lots."""
    given, lots, ports = problem.parameters, problem.lots, len(problem.ports)
    jitter = JITTER_USD_PER_TEU * (np.arange(len(lots.teu)) * _GOLDEN_RATIO % 1)
    margin = margins_usd(problem) - jitter
    paying = np.flatnonzero((margin > 0) & (lots.teu > 0))
    paying = paying[np.argsort(lots.origin[paying], kind="stable")]
    arrays.ports = ports
    arrays.hours_per_call = given.hours_per_call
    arrays.hours_per_teu = 2 * given.hours_per_lift
    arrays.buffer_h = given.buffer_h
    arrays.must_call[list(problem.must_call)] = True
    arrays.nm[:ports, :ports] = problem.distance_nm
    arrays.eca_nm[:ports, :ports] = problem.eca_nm
    arrays.first_lot[: ports + 1] = np.searchsorted(lots.origin[paying], np.arange(ports + 1))
    arrays.destination[: len(paying)] = lots.destination[paying]
    arrays.teu[: len(paying)] = lots.teu[paying]
    arrays.margin[: len(paying)] = margin[paying]
    return paying


def _put(position: Position, candidate: PricedRotation) -> None:
    position.vessel, position.profit = candidate.vessel, candidate.profit_usd
    position.route.calls = len(candidate.rotation)
    position.route.port[: len(candidate.rotation)] = candidate.rotation


def _rotation(route: Route) -> Rotation:
    return canonical(tuple(route.port[: route.calls].tolist()))
