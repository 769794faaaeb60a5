"""Python's handle on the kernels: one problem, packed, with the memory to search it."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from lsnd_core.compiled.jit import new, new_array
from lsnd_core.costs.kernels import pack_fleets
from lsnd_core.model.plan import Plan, Ride, Service, Shipment
from lsnd_core.model.problem import Design, Problem, Rotation, canonical
from lsnd_core.service.kernels.anneal import Position, Walk, anneal
from lsnd_core.service.kernels.arrays import Route, pack_trade
from lsnd_core.service.kernels.price import quote_many, quote_plan
from lsnd_core.service.kernels.screen import Judge, Memo
from lsnd_core.service.kernels.ties import next_rival

_MOST_MEMOS = 1 << 18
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
        self.moves = 0
        self._judge, self._walk = new(Judge), new(Walk)
        self._lot_numbers = pack_trade(problem, self._judge.trade)
        self._fleets = pack_fleets(problem, fixed)
        self._memos = new_array(Memo, min(_MOST_MEMOS, 1 << max(8, (moves // 8).bit_length())))
        self.stride = max(1, _LOT_VISITS_A_CALL // (len(self._lot_numbers) + 30))
        self._tables = self._judge, self._fleets, self._memos

    @property
    def pricings(self) -> int:
        return int(self._judge.pricings)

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
        quote_many(
            *self._tables, self._walk.trial, ports, ends, float(floor), float(within_usd), profits, vessels
        )
        passed = np.flatnonzero(profits > -np.inf).tolist()
        return [PricedRotation(rotations[at], vessels.item(at), profits.item(at)) for at in passed]

    def plan(self, rotation: Rotation, vessel: int) -> Plan:
        """The best plan for a rotation and class that have been quoted."""
        ports = np.array(rotation, np.uint16)
        ships, eca_kn, open_kn = quote_plan(self._judge, self._fleets[vessel], self._walk.trial, ports)
        pricer = self._judge.pricer
        hold = pricer.hold
        lot, ride = np.nonzero(pricer.cargo[: hold.lots, 1:] > _LEAST_TEU)
        option = lot, ride + 1
        columns = (
            self._lot_numbers[hold.source[lot]],
            pricer.cargo[option],
            hold.load_call[option],
            hold.drop_call[option] % len(rotation),
        )
        cargo = (
            Shipment(number, teu, (Ride(0, load_call, drop_call),))
            for number, teu, load_call, drop_call in zip(
                *(column.tolist() for column in columns), strict=True
            )
        )
        return Plan((Service(rotation, vessel, int(ships), eca_kn, open_kn),), tuple(cargo))

    def anneal(
        self, start: PricedRotation, schedule: Schedule, seed: int, stop: Callable[[], bool]
    ) -> PricedRotation:
        """The best of a walk from `start`, which `stop` may cut short."""
        walk, (moves, hot_usd, cold_usd, keep_class) = self._walk, schedule
        walk.temperature, walk.keep_class, walk.mover.dice.state = hot_usd, keep_class, np.uint64(seed)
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


def _put(position: Position, quote: PricedRotation) -> None:
    position.vessel, position.profit, position.route.calls = (
        quote.vessel,
        quote.profit_usd,
        len(quote.rotation),
    )
    position.route.port[: len(quote.rotation)] = quote.rotation


def _rotation(route: Route) -> Rotation:
    return canonical(tuple(route.port[: route.calls].tolist()))
