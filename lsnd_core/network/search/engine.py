"""Python's handle on the network kernels: one problem, packed, and networks going in and out of flows."""

import math
import threading
from collections.abc import Sequence

from lsnd_core.compiled.jit import new
from lsnd_core.model.plan import Ride, Shipment
from lsnd_core.model.problem import (
    MAX_NETWORK_CALLS,
    MAX_SERVICES,
    Design,
    Network,
    Problem,
    Rotation,
    canonical,
)
from lsnd_core.network.search.kernels import anneal
from lsnd_core.network.search.kernels.anneal import Bench, Walk
from lsnd_core.network.search.kernels.arrays import Market, pack_market, pack_terms
from lsnd_core.network.search.kernels.flow import FIRST_COLUMN, Flow
from lsnd_core.pricing import rules

_CLOSE = 1e-6  # of all margin on offer: how closely a flow that starts from nothing is solved


class Engine:
    """Threads may share it, as each gets its own bench."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.market = problem, new(Market)
        self.locks = tuple(design for design in problem.today if design.locked)
        self._lot_numbers = pack_market(problem, self.market)
        self.fleets = pack_terms(problem, self.locks)
        self._local = threading.local()

    @property
    def _bench(self) -> Bench:
        if not hasattr(self._local, "bench"):
            self._local.bench = new(Bench)
        bench: Bench = self._local.bench
        return bench

    def anneal(self, walk: Walk, moves: int, heat_usd: float) -> None:
        anneal.anneal(self.market, self.fleets, walk, self._bench, moves, heat_usd)

    def copy(self, source: Flow, target: Flow) -> None:
        anneal.copy(self.market, source, target)

    def is_legal(self, flow: Flow) -> bool:
        return flow.profit_usd > -math.inf and not anneal.shortcomings(self.market, flow)

    def install(self, network: Network, flow: Flow, *, as_fixed: bool = False) -> None:
        """Make `flow` the network's best. Its profit is −∞ if the network cannot be sailed or lacks a lock.

        Ships and speeds are chosen afresh, but for those fixed by a lock or, `as_fixed`, by a design.
        """
        flow.profit_usd, locked = -math.inf, self._terms(network)
        if locked is None or not self._fits(network):
            return
        fleets, terms = self.fleets, locked
        designs = [
            _under(self.locks[own - 1], d) if own else d for own, d in zip(terms, network, strict=True)
        ]
        if as_fixed and any(
            design.ships or design.speed_eca_kn or design.speed_open_kn for design in network
        ):
            fleets, terms = pack_terms(self.problem, designs), list(range(1, len(designs) + 1))

        def fill(vessels: Sequence[int]) -> float:
            _lay_out(designs[: len(vessels)], vessels, terms, flow)
            close_usd = _CLOSE * self.market.mean_margin * self.market.demand_teu
            anneal.install(self.market, fleets, flow, self._bench, close_usd)
            return flow.profit_usd

        # Open classes are chosen one at a time, each as the best for the services so far.
        order = sorted(range(len(designs)), key=lambda service: designs[service].vessel is None)
        designs, terms = [designs[service] for service in order], [terms[service] for service in order]
        vessels = [design.vessel for design in designs if design.vessel is not None]
        while len(vessels) < len(designs):
            vessels.append(max(range(self.market.classes), key=lambda vessel: fill([*vessels, vessel])))
        fill(vessels)

    def services(self, flow: Flow) -> Network:
        """In the flow's order, with ships left open."""
        lines = flow.lines
        return tuple(
            (self.locks[terms - 1] if terms else Design(canonical(_rotation(flow, service))))._replace(
                vessel=int(lines.vessel[service])
            )
            for service, terms in enumerate(lines.terms[: lines.services].tolist())
        )

    def read(self, flow: Flow) -> tuple[Network, list[Shipment]]:
        """The flow's services, locks first and the largest next; and its cargo."""
        lines, designs, turns = flow.lines, self.services(flow), []
        for service, design in enumerate(designs):
            rotation = _rotation(flow, service)
            turn = next(n for n in range(len(rotation)) if rotation[n:] + rotation[:n] == design.rotation)
            turns.append(int(lines.first[service]) + turn)

        def rank(service: int) -> tuple[object, ...]:
            terms, design = int(lines.terms[service]), designs[service]
            return not terms, terms, -int(lines.vessel[service]), design.rotation

        order = sorted(range(lines.services), key=rank)
        numbers = {service: number for number, service in enumerate(order)}

        def ride(board: int, leave: int) -> Ride:
            service = int(lines.service[board])
            turn, calls = turns[service], len(designs[service].rotation)
            return Ride(numbers[service], (board - turn) % calls, (leave - turn) % calls)

        cargo = []
        for path, calls in enumerate(flow.calls[: self.market.lots + flow.extras].tolist()):
            if rides := [ride(*calls[at : at + 2]) for at in range(calls[0] - 2, FIRST_COLUMN - 1, -2)]:
                cargo.append(
                    Shipment(int(self._lot_numbers[flow.lot[path]]), float(flow.teu[path]), tuple(rides))
                )
        return tuple(designs[service] for service in order), cargo

    def _terms(self, network: Network) -> list[int] | None:
        """For each service, which lock it is, counting from 1, or 0. None if a lock is missing."""
        terms = [0] * len(network)
        for number, lock in sorted(enumerate(self.locks, 1), key=lambda entry: entry[1].vessel is None):
            alike = [
                service
                for service, design in enumerate(network)
                if not terms[service]
                and canonical(design.rotation) == canonical(lock.rotation)
                and (lock.vessel is None or design.vessel in (None, lock.vessel))
            ]
            if not alike:
                return None
            terms[max(alike, key=lambda service: network[service].locked)] = number
        return terms

    def _fits(self, network: Network) -> bool:
        return (
            len(network) <= min(self.problem.parameters.max_services, MAX_SERVICES)
            and sum(len(design.rotation) for design in network) <= MAX_NETWORK_CALLS
            and not any(any(rules.rotation_faults(self.problem.ports, each.rotation)) for each in network)
        )


def _rotation(flow: Flow, service: int) -> Rotation:
    return tuple(flow.lines.port[flow.lines.first[service] : flow.lines.first[service + 1]].tolist())


def _under(lock: Design, design: Design) -> Design:
    """The design with all that its lock fixes."""
    return Design(*(own if fixed is None else fixed for fixed, own in zip(lock, design, strict=True)))  # type: ignore[arg-type]


def _lay_out(designs: Sequence[Design], vessels: Sequence[int], terms: Sequence[int], flow: Flow) -> None:
    lines, calls = flow.lines, 0
    for service, design in enumerate(designs):
        own = slice(calls, calls := calls + len(design.rotation))
        lines.port[own], lines.service[own], lines.first[service + 1] = design.rotation, service, calls
        lines.vessel[service], lines.terms[service] = vessels[service], terms[service]
    lines.services, lines.calls = len(designs), calls
