"""Branch and cut. Every plan is in an open node, or in a stuck one, or earns no more than the cutoff."""

import heapq
import math
from collections.abc import Callable
from itertools import count

import numpy as np

from lsnd_core.bounds.service.branching import (
    Brancher,
    Node,
    finer_itineraries,
    fractional,
    split_crossings,
    split_legs,
    split_speeds,
    tightened,
)
from lsnd_core.bounds.service.cuts import broken_rows
from lsnd_core.bounds.service.itineraries import Itinerary
from lsnd_core.bounds.service.relaxation import Relaxation
from lsnd_core.bounds.service.rotations import whole_ranges
from lsnd_core.bounds.service.stops import Network
from lsnd_core.bounds.service.tangents import ceiling_usd, class_costs
from lsnd_core.bounds.service.tours import Incumbent
from lsnd_core.model.constants import Floats
from lsnd_core.model.problem import Problem

_ROOT_ROUNDS = 60
_CROSSING_ROUNDS = 20
_NODE_ROUNDS = 2
_PROGRESS = 0.005  # Rounds of cuts go on while each closes this share of a node's gap.
_MOST_BYTES = 1 << 29  # in open nodes
_MOST_ENTRIES = 10_000_000  # in the relaxations that are kept
_DIVE_SHARE = 0.25  # A dive goes on while its bound is within this share of the gap from the highest.


class Tree:
    def __init__(self, problem: Problem, incumbent: Incumbent, stop: Callable[[], bool]) -> None:
        self.steps = 0
        self._problem, self._incumbent, self._stop = problem, incumbent, stop
        self._networks: dict[Itinerary, Network] = {}
        self._branchers: dict[Network, Brancher] = {}
        self._relaxations: dict[tuple[int, Network], Relaxation] = {}
        self._bytes = 0
        self._open: list[tuple[float, int, Node]] = []
        self._dive: Node | None = None  # taken next, as the simplex is already near its solution
        self._stuck_usd = -math.inf  # the highest bound of a node that could be neither closed nor split
        self._order = count(0, -1)
        classes = ((number, class_costs(problem, number)) for number in range(len(problem.vessels)))
        self._costs = {number: costs for number, costs in classes if costs is not None}
        anywhere = (frozenset(range(len(problem.ports))),)
        for number, costs in self._costs.items():
            self._push(self._root(ceiling_usd(problem, costs), number, anywhere))

    @property
    def bound_usd(self) -> float:
        """What no plan earns more than; −∞ once it is proven that there is none."""
        return max(self._open_usd(), self._stuck_usd, self._incumbent.cutoff_usd)

    @property
    def exhausted(self) -> bool:
        return self._open_usd() <= self._incumbent.cutoff_usd

    @property
    def full(self) -> bool:
        return self._bytes > _MOST_BYTES

    def step(self) -> None:
        """Solve one node's relaxation, and replace the node with what is left of it."""
        node, self._dive = self._dive or self._pop(), None
        self.steps += 1
        children = self._children(node) if node.bound_usd > self._incumbent.cutoff_usd else []
        if children and self._worth_diving(children[0]):
            self._dive = children.pop(0)
        for child in children:
            self._push(child)

    def _children(self, node: Node) -> list[Node]:
        relaxation, cutoff_usd = self._relaxation(node), self._incumbent.cutoff_usd
        relaxation.restrict(node.lower, node.upper, node.corners)
        bound_usd, reduced_costs, values = relaxation.program.solve(cutoff_usd, self._stop)
        if node.step:
            self._branchers[node.network].learn(node.step, node.bound_usd - max(bound_usd, cutoff_usd))
        stalled = node.solved_usd - bound_usd < _PROGRESS * (bound_usd - cutoff_usd) < math.inf
        node = node._replace(bound_usd=min(node.bound_usd, bound_usd), step=None, solved_usd=math.inf)
        if node.bound_usd <= cutoff_usd:
            return []
        if values is None:
            self._stuck_usd = max(self._stuck_usd, node.bound_usd)
            return []
        node = tightened(node, reduced_costs, bound_usd - cutoff_usd)
        values[: len(node.lower)] = np.clip(values[: len(node.lower)], node.lower, node.upper)
        # Whole legs get more rounds, since cuts are far cheaper than excluding those legs alone.
        whole = len(fractional(node.network, values)) == 0
        may_cut = node.rounds > -_ROOT_ROUNDS if whole else node.rounds > 0 and not stalled
        if may_cut and (rows := broken_rows(relaxation, values)):
            relaxation.program.add(rows)
            return [node._replace(rounds=node.rounds - 1, solved_usd=bound_usd)]
        return self._split(node._replace(rounds=_NODE_ROUNDS), relaxation, values)

    def _split(self, node: Node, relaxation: Relaxation, values: Floats) -> list[Node]:
        """By the coarsest question that is still open."""
        room_usd = node.bound_usd - self._incumbent.cutoff_usd
        if children := split_crossings(node, values):
            return [child._replace(rounds=_CROSSING_ROUNDS) for child in children]
        if (finer := finer_itineraries(node)) is not None:
            return [self._root(node.bound_usd, node.vessel, itinerary) for itinerary in finer]
        if children := split_speeds(node, relaxation, values, room_usd / 4):
            return children
        if len(fractional(node.network, values)):
            return self._branchers[node.network].split(node, relaxation, values, room_usd, self._stop)
        return self._without_legs(node, values[node.network.sailed].round())

    def _without_legs(self, node: Node, sailed: Floats) -> list[Node]:
        """Price every order in which these legs can be sailed, and return the rest of the node."""
        net = node.network
        ends = (np.repeat(net.port[end], sailed.astype(int)).tolist() for end in (net.tail, net.head))
        if not self._incumbent.try_all(tuple(zip(*ends, strict=True)), self._stop):
            self._stuck_usd = max(self._stuck_usd, node.bound_usd)
        return list(split_legs(node, sailed))

    def _root(self, bound_usd: float, vessel: int, itinerary: Itinerary) -> Node:
        if itinerary not in self._networks:
            network = self._networks[itinerary] = Network(self._problem, itinerary)
            self._branchers[network] = Brancher(network.columns)
        network, costs = self._networks[itinerary], self._costs[vessel]
        ranges = whole_ranges(self._problem, network, costs)
        return Node(bound_usd, vessel, network, *ranges, range(len(costs.kn2)), _ROOT_ROUNDS)

    def _relaxation(self, node: Node) -> Relaxation:
        """Only those used last are kept, which limits memory."""
        key = node.vessel, node.network
        kept = self._relaxations.pop(key, None)
        while sum(each.program.size for each in self._relaxations.values()) > _MOST_ENTRIES:
            del self._relaxations[next(iter(self._relaxations))]
        self._relaxations[key] = kept or Relaxation(self._problem, node.network, self._costs[node.vessel])
        return self._relaxations[key]

    def _worth_diving(self, node: Node) -> bool:
        highest_usd = self._open_usd()
        if node.bound_usd >= highest_usd:
            return True
        is_root = node.rounds > _NODE_ROUNDS
        gap_usd = highest_usd - self._incumbent.cutoff_usd
        return not is_root and highest_usd - node.bound_usd <= _DIVE_SHARE * gap_usd

    def _open_usd(self) -> float:
        waiting_usd = -self._open[0][0] if self._open else -math.inf
        return max(waiting_usd, self._dive.bound_usd) if self._dive else waiting_usd

    def _push(self, node: Node) -> None:
        heapq.heappush(self._open, (-node.bound_usd, next(self._order), node))
        self._bytes += _size(node)

    def _pop(self) -> Node:
        node = heapq.heappop(self._open)[-1]
        self._bytes -= _size(node)
        return node


def _size(node: Node) -> int:
    return node.lower.nbytes + node.upper.nbytes + 800
