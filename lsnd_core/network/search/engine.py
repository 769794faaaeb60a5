"""Python's handle on the network kernels: one problem, packed, and networks going in and out of flows."""

import math
import threading
from collections.abc import Sequence
from typing import Any

from lsnd_core.compiled.jit import new
from lsnd_core.costs.packing import pack_fleets
from lsnd_core.model.constants import MAX_NETWORK_CALLS, MAX_SERVICES
from lsnd_core.model.plan import Ride, Shipment
from lsnd_core.model.problem import Design, Network, Problem, Rotation, canonical
from lsnd_core.network.search.kernels import anneal
from lsnd_core.network.search.kernels.anneal import Walk, Workspace
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import FIRST_COLUMN, Flow
from lsnd_core.network.search.packing import pack_arrays
from lsnd_core.pricing import rules

_CLOSE = 1e-6  # of all margin on offer: how closely a flow that starts from nothing is solved


class Engine:
    """Threads may share it, as each gets its own workspace."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.arrays = problem, new(NetworkArrays)
        self.locks = tuple(design for design in problem.today if design.locked)
        self._lot_numbers = pack_arrays(problem, self.arrays)
        self.fleets = pack_fleets(problem, [Design(()), *self.locks])
        self._local = threading.local()

    @property
    def _workspace(self) -> Workspace:
        if not hasattr(self._local, "workspace"):
            self._local.workspace = new(Workspace)
        workspace: Workspace = self._local.workspace
        return workspace

    def anneal(self, walk: Walk, moves: int, temperature_usd: float) -> None:
        anneal.anneal(self.arrays, self.fleets, walk, self._workspace, moves, temperature_usd)

    def copy(self, source: Flow, target: Flow) -> None:
        anneal.copy(self.arrays, source, target)

    def is_legal(self, flow: Flow) -> bool:
        return flow.profit_usd > -math.inf and not anneal.broken_rules(self.arrays, flow)

    def install(self, network: Network, flow: Flow, *, as_fixed: bool = False) -> None:
        """Make `flow` the network's best. Its profit is −∞ if the network cannot be sailed or lacks a lock.

        Ships and speeds are chosen afresh, but for those fixed by a lock or, `as_fixed`, by a design.
        """
        flow.profit_usd, numbers = -math.inf, self._lock_numbers(network)
        if numbers is None or not self._fits(network):
            return
        fleets, lock = self.fleets, numbers
        designs = [_under(self.locks[own - 1], d) if own else d for own, d in zip(lock, network, strict=True)]
        if as_fixed and any(
            design.ships or design.speed_eca_kn or design.speed_open_kn for design in network
        ):
            fleets, lock = (
                pack_fleets(self.problem, [Design(()), *designs]),
                list(range(1, len(designs) + 1)),
            )

        def fill(vessels: Sequence[int]) -> float:
            _lay_out(designs[: len(vessels)], vessels, lock, flow)
            close_usd = _CLOSE * self.arrays.mean_margin * self.arrays.demand_teu
            anneal.install(self.arrays, fleets, flow, self._workspace, close_usd)
            return flow.profit_usd

        # Open classes are chosen one at a time, each as the best for the services so far.
        order = sorted(range(len(designs)), key=lambda service: designs[service].vessel is None)
        designs, lock = [designs[service] for service in order], [lock[service] for service in order]
        vessels = [design.vessel for design in designs if design.vessel is not None]
        while len(vessels) < len(designs):
            vessels.append(max(range(self.arrays.classes), key=lambda vessel: fill([*vessels, vessel])))
        fill(vessels)

    def services(self, flow: Flow) -> Network:
        """In the flow's order, with ships left open."""
        packed = flow.packed
        return tuple(
            (self.locks[lock - 1] if lock else Design(canonical(_rotation(flow, service))))._replace(
                vessel=int(packed.vessel[service])
            )
            for service, lock in enumerate(packed.lock[: packed.services].tolist())
        )

    def read(self, flow: Flow) -> tuple[Network, list[Shipment]]:
        """The flow's services, locks first and the largest next; and its cargo."""
        packed, designs, turns = flow.packed, self.services(flow), []
        for service, design in enumerate(designs):
            rotation = _rotation(flow, service)
            turn = next(n for n in range(len(rotation)) if rotation[n:] + rotation[:n] == design.rotation)
            turns.append(int(packed.first[service]) + turn)

        def rank(service: int) -> tuple[object, ...]:
            lock, design = int(packed.lock[service]), designs[service]
            return not lock, lock, -int(packed.vessel[service]), design.rotation

        order = sorted(range(packed.services), key=rank)
        numbers = {service: number for number, service in enumerate(order)}

        def ride(board: int, leave: int) -> Ride:
            service = int(packed.service[board])
            turn, calls = turns[service], len(designs[service].rotation)
            return Ride(numbers[service], (board - turn) % calls, (leave - turn) % calls)

        cargo = []
        for path, calls in enumerate(flow.calls[: self.arrays.lots + flow.extras].tolist()):
            if rides := [ride(*calls[at : at + 2]) for at in range(calls[0] - 2, FIRST_COLUMN - 1, -2)]:
                cargo.append(
                    Shipment(int(self._lot_numbers[flow.lot[path]]), float(flow.teu[path]), tuple(rides))
                )
        return tuple(designs[service] for service in order), cargo

    def _lock_numbers(self, network: Network) -> list[int] | None:
        """For each service, which lock it is, counting from 1, or 0. None if a lock is missing."""
        lock = [0] * len(network)
        for number, locked_design in sorted(
            enumerate(self.locks, 1), key=lambda entry: entry[1].vessel is None
        ):
            alike = [
                service
                for service, design in enumerate(network)
                if not lock[service]
                and canonical(design.rotation) == canonical(locked_design.rotation)
                and (locked_design.vessel is None or design.vessel in (None, locked_design.vessel))
            ]
            if not alike:
                return None
            lock[max(alike, key=lambda service: network[service].locked)] = number
        return lock

    def _fits(self, network: Network) -> bool:
        return (
            len(network) <= min(self.problem.parameters.max_services, MAX_SERVICES)
            and sum(len(design.rotation) for design in network) <= MAX_NETWORK_CALLS
            and not any(any(rules.rotation_faults(self.problem, each.rotation)) for each in network)
        )


def _rotation(flow: Flow, service: int) -> Rotation:
    return tuple(flow.packed.port[flow.packed.first[service] : flow.packed.first[service + 1]].tolist())


def _under(locked_design: Design, design: Design) -> Design:
    """The design with all that its lock fixes."""
    choices: Any = (own if fixed is None else fixed for fixed, own in zip(locked_design, design, strict=True))
    return Design(*choices)


def _lay_out(designs: Sequence[Design], vessels: Sequence[int], lock: Sequence[int], flow: Flow) -> None:
    packed, calls = flow.packed, 0
    for service, design in enumerate(designs):
        own = slice(calls, calls := calls + len(design.rotation))
        packed.port[own], packed.service[own], packed.first[service + 1] = design.rotation, service, calls
        packed.vessel[service], packed.lock[service] = vessels[service], lock[service]
    packed.services, packed.calls = len(designs), calls
