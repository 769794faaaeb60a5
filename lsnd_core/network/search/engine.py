"""Python's handle on the network kernels: one problem, packed, and walks on it."""

import math
import threading
from collections.abc import Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from lsnd_core.compiled.jit import new
from lsnd_core.costs.kernels import Fleet
from lsnd_core.costs.packing import pack_fleets
from lsnd_core.model.constants import MAX_NETWORK_CALLS, MAX_SERVICES
from lsnd_core.model.design import Design, Network, Rotation, canonical
from lsnd_core.model.problem import Problem
from lsnd_core.network.search.kernels import anneal
from lsnd_core.network.search.kernels.anneal import ALONE, AS_ONE_OF_A_TEAM, INSTALL, MOST_TEAM_MOVES, Walk
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.kernels.pricing import Workspace
from lsnd_core.network.search.packing import pack_arrays, passage_names
from lsnd_core.network.search.reading import KnownTimes, Translator
from lsnd_core.pricing import rules
from lsnd_core.pricing.changes import calls_kept, predecessors

# As shares of all margin on offer: how closely a new flow is solved, and how hot it is tuned.
_CLOSE, _TUNING = 1e-6, 1e-4
_TUNING_MOVES = 60  # for each service


class Team(NamedTuple):
    """Threads that try one walk's moves at once."""

    executor: Executor
    workspaces: list[Workspace]  # The first is the caller's.


class Engine:
    """Threads may share it, as each gets its own workspace."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.arrays = problem, new(NetworkArrays)
        self.locks = tuple(design for design in problem.today if design.locked)
        lot_numbers = pack_arrays(problem, self.arrays)
        self.translator = Translator(self.arrays, self.locks, lot_numbers, passage_names(problem))
        self.arrays.keeps_passages[1 : len(self.locks) + 1] = [bool(lock.passages) for lock in self.locks]
        self._fleets = pack_fleets(problem, [Design(()), *self.locks])
        self._local = threading.local()

    @property
    def _workspace(self) -> Workspace:
        if not hasattr(self._local, "workspace"):
            self._local.workspace = new(Workspace)
        workspace: Workspace = self._local.workspace
        return workspace

    def anneal(self, walk: Walk, team: Team | None, moves: int, temperature_usd: float) -> None:
        """The walk ends in the same place with a team as without."""
        if team is None:
            self._run(self._fleets, walk, ALONE, moves, temperature_usd)
            return
        end = walk.moves + moves
        while walk.moves < end:
            walk.next_move[0], walk.last_move[0] = walk.moves + 1, min(end, walk.moves + MOST_TEAM_MOVES // 2)
            own, *others = (
                (self.arrays, self._fleets, walk, each, AS_ONE_OF_A_TEAM, temperature_usd)
                for each in team.workspaces
            )
            helping = [team.executor.submit(anneal.anneal, *arguments) for arguments in others]
            anneal.anneal(*own)
            for helper in helping:
                helper.result()
            anneal.finish_round(
                self.arrays, walk, min(team.workspaces, key=lambda each: each.move or math.inf)
            )

    def copy(self, source: Flow, target: Flow) -> None:
        anneal.copy(self.arrays, source, target)

    def is_legal(self, flow: Flow) -> bool:
        return flow.profit_usd > -math.inf and not anneal.broken_rules(self.arrays, flow)

    def install(
        self, network: Network, walk: Walk, known: KnownTimes | None = None, *, as_fixed: bool = False
    ) -> float:
        """Put the walk at the network, and return its profit; −∞ if it cannot be sailed or lacks a lock.

        Ships and speeds are chosen afresh, but for those fixed by a lock or, `as_fixed`, by a design. Where
        time matters, services start from their `known` ships and timetables.
        """
        flow, found, fleets = walk.now, self._lock_numbers(network), self._fleets
        flow.profit_usd = -math.inf
        if found is None or not self._fits(network):
            return -math.inf
        locks = found
        designs = [
            _under(self.locks[lock - 1], own) if lock else own
            for lock, own in zip(locks, network, strict=True)
        ]
        if as_fixed and any(each.ships or each.speed_eca_kn or each.speed_open_kn for each in network):
            fleets, locks = (
                pack_fleets(self.problem, [Design(()), *designs]),
                list(range(1, len(designs) + 1)),
            )
        margin_usd = float(self.arrays.mean_margin * self.arrays.demand_teu)

        def fill(vessels: Sequence[int]) -> float:
            outline = [each._replace(vessel=vessel) for each, vessel in zip(designs, vessels, strict=False)]
            self.translator.lay_out(outline, locks, known or {}, flow)
            if self.arrays.today.limits_changes:
                self._pair_with_today([each.rotation for each in outline], flow)
            self._run(fleets, walk, INSTALL, 0, _CLOSE * margin_usd)
            return float(flow.profit_usd)

        # Open classes are chosen one at a time, each as the best for the services so far.
        order = sorted(range(len(designs)), key=lambda service: designs[service].vessel is None)
        designs, locks = [designs[service] for service in order], [locks[service] for service in order]
        vessels = [design.vessel for design in designs if design.vessel is not None]
        while len(vessels) < len(designs):
            vessels.append(max(range(self.arrays.classes), key=lambda vessel: fill([*vessels, vessel])))
        has_choices = self.problem.is_timed or self.arrays.ranks > 1
        if fill(vessels) > -math.inf and has_choices and designs and known is None:
            self.copy(flow, walk.best)
            walk.keeps_rotations = True
            self._run(fleets, walk, ALONE, _TUNING_MOVES * len(designs), _TUNING * margin_usd + 1)
            walk.keeps_rotations = False
            if walk.best.profit_usd > flow.profit_usd:
                self.copy(walk.best, flow)
        return float(flow.profit_usd)

    def _pair_with_today(self, rotations: Sequence[Rotation], flow: Flow) -> None:
        today, packed = [design.rotation for design in self.problem.today], flow.packed
        for service, old in enumerate(predecessors(today, rotations)):
            packed.predecessor[service] = 0 if old is None else old + 1
            packed.calls_kept[service] = 0 if old is None else calls_kept(today[old], rotations[service])

    def _run(self, fleets: list[Fleet], walk: Walk, task: int, moves: int, usd: float) -> None:
        walk.next_move[0], walk.last_move[0] = walk.moves + 1, walk.moves + moves
        anneal.anneal(self.arrays, fleets, walk, self._workspace, task, usd)

    def _lock_numbers(self, network: Network) -> list[int] | None:
        """For each service, which lock it is, counting from 1, or 0. None if a lock is missing."""
        numbers = [0] * len(network)
        for number, lock in sorted(enumerate(self.locks, 1), key=lambda entry: entry[1].vessel is None):
            alike = [
                service
                for service, design in enumerate(network)
                if not numbers[service]
                and canonical(design.rotation) == canonical(lock.rotation)
                and (lock.vessel is None or design.vessel in (None, lock.vessel))
            ]
            if not alike:
                return None
            numbers[max(alike, key=lambda service: network[service].locked)] = number
        return numbers

    def _fits(self, network: Network) -> bool:
        return (
            len(network) <= min(self.problem.parameters.max_services, MAX_SERVICES)
            and sum(len(design.rotation) for design in network) <= MAX_NETWORK_CALLS
            and not any(any(rules.rotation_faults(self.problem, each.rotation)) for each in network)
        )


def _under(lock: Design, design: Design) -> Design:
    """The design with all that its lock fixes."""
    return design._replace(**{name: value for name, value in lock._asdict().items() if value is not None})
