"""Ways to split a set of plans into smaller sets that together lose none of them."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from lsnd_core.bounds.service.itineraries import Itinerary, finer
from lsnd_core.bounds.service.relaxation import NM, Relaxation
from lsnd_core.bounds.service.stops import Network
from lsnd_core.model.constants import Floats, Ints

_WHOLE = 1e-6
_TRIALS_A_NODE = 6
_TRIALS_TO_TRUST = 2
_TRIAL_ITERATIONS = 60


class Step(NamedTuple):
    """The branch that made a node, kept to learn what such a branch costs."""

    column: int
    up: int
    distance: float


class Node(NamedTuple):
    """The plans of one class and itinerary whose whole numbers and speeds lie within given ranges."""

    bound_usd: float
    vessel: int
    network: Network
    lower: Floats
    upper: Floats
    corners: range  # of the broken line under the fuel curve
    rounds: int  # of cuts, still allowed
    step: Step | None = None
    solved_usd: float = math.inf  # the relaxation's bound before the last round of cuts

    def at_most(self, column: int, value: float) -> "Node":
        upper = self.upper.copy()
        upper[column] = value
        return self._replace(upper=upper)

    def at_least(self, column: int, value: float) -> "Node":
        lower = self.lower.copy()
        lower[column] = value
        return self._replace(lower=lower)


def fractional(network: Network, values: Floats) -> Ints:
    whole = values[: network.columns]
    return np.flatnonzero(np.abs(whole - whole.round()) > _WHOLE)


def tightened(node: Node, reduced_costs: Floats, room_usd: float) -> Node:
    """The node without the values at which a column's reduced cost alone uses up `room_usd`."""
    reduced = reduced_costs[: len(node.lower)]
    reach = np.floor(room_usd / np.maximum(np.abs(reduced), 1e-9) + 1e-6)
    return node._replace(
        lower=np.where(reduced > 0, np.maximum(node.lower, node.upper - reach), node.lower),
        upper=np.where(reduced < 0, np.minimum(node.upper, node.lower + reach), node.upper),
    )


def split_legs(node: Node, sailed: Floats) -> Iterator[Node]:
    """Every plan but those that sail exactly these legs: it sails one of them less, or makes more calls."""
    network = node.network
    for column, times in zip(network.sailed[sailed > 0], sailed[sailed > 0], strict=True):
        if node.lower[column] < times:
            yield node.at_most(column, times - 1)
            node = node.at_least(column, times)
    if sailed.sum() < node.upper[network.calls]:
        yield node.at_least(network.calls, sailed.sum() + 1)


def split_crossings(node: Node, values: Floats) -> list[Node]:
    """The plans that visit a side of the network's split as often as the relaxation does, less, and more.

    None are returned once both sides' counts are settled.
    """
    for column in _side_columns(node.network):
        if node.lower[column] < node.upper[column]:
            times = round(values[column])
            exactly = node.at_least(column, times).at_most(column, times)
            children = exactly, node.at_most(column, times - 1), node.at_least(column, times + 1)
            return [child for child in children if child.lower[column] <= child.upper[column]]
    return []


def finer_itineraries(node: Node) -> list[Itinerary] | None:
    """Those that visit the two sides as often as the node has settled; None if it is to keep its own."""
    net = node.network
    counts = [int(node.lower[column]) for column in _side_columns(net)]
    return finer(net.itinerary, net.split, counts) if net.split else None


def _side_columns(net: Network) -> list[int]:
    return [net.exits_of(net.split.stay, side) for side in net.split.sides] if net.split else []


def split_speeds(node: Node, relaxation: Relaxation, values: Floats, worth_usd: float) -> list[Node]:
    """Slower and faster plans, if one speed is required and the relaxation gains `worth_usd` from two."""
    open_miles, eca_miles = values[relaxation.open_miles], values[relaxation.eca_miles]
    costs, miles = relaxation.costs, open_miles + eca_miles
    if not costs.one_speed or len(node.corners) < 3 or miles.sum() <= 0:
        return []
    pace = (miles * costs.hours_per_nm).sum() / miles.sum()
    kn2 = np.interp(-pace, -costs.hours_per_nm, costs.kn2)
    gain_usd = ((costs.open_usd * open_miles + costs.eca_usd * eca_miles) * (kn2 - costs.kn2)).sum() * NM
    if gain_usd <= worth_usd:
        return []
    first, last = node.corners[0], node.corners[-1]
    middle = min(max(int(np.abs(costs.hours_per_nm - pace).argmin()), first + 1), last - 1)
    return [node._replace(corners=range(first, middle + 1)), node._replace(corners=range(middle, last + 1))]


class Brancher:
    """Splits on the column whose two branches have lowered bounds most, and tries those it does not know."""

    def __init__(self, columns: int) -> None:
        self._usd, self._seen = np.zeros((2, 2, columns))  # down and up

    def learn(self, step: Step, fall_usd: float) -> None:
        if math.isfinite(fall_usd):
            self._usd[step.up, step.column] += max(fall_usd, 0.0) / max(step.distance, 0.01)
            self._seen[step.up, step.column] += 1

    def split(
        self, node: Node, relaxation: Relaxation, values: Floats, room_usd: float, stop: Callable[[], bool]
    ) -> list[Node]:
        columns = fractional(relaxation.network, values)
        if len(called := np.intersect1d(columns, node.network.called)):
            # Where to call settles far more than in which order, above all in the stays with fewest ports.
            stay = node.network.stay
            ports = np.bincount(stay)[stay[called]]
            columns = called[ports == ports.min()]
        ranked = columns[np.argsort(-self._scores(columns, values, room_usd), kind="stable")]
        for column in ranked[self._seen[:, ranked].min(axis=0) < _TRIALS_TO_TRUST][:_TRIALS_A_NODE]:
            for child, step in _sides(node, column, values[column]):
                if not stop():
                    relaxation.restrict(child.lower, child.upper, child.corners)
                    fall_usd = node.bound_usd - relaxation.program.estimate(_TRIAL_ITERATIONS)
                    self.learn(step, min(fall_usd, room_usd))
        column = columns[self._scores(columns, values, room_usd).argmax()]
        sides = sorted(_sides(node, column, values[column]), key=lambda side: side[1].distance)
        return [child._replace(step=step) for child, step in sides]

    def _scores(self, columns: Ints, values: Floats, room_usd: float) -> Floats:
        usual_usd = (self._usd.sum() + 1) / (self._seen.sum() + 1)
        seen, part = self._seen[:, columns], values[columns] % 1
        rate_usd = np.where(seen > 0, self._usd[:, columns] / np.maximum(seen, 1), usual_usd)
        scores: Floats = np.clip(rate_usd * [part, 1 - part], 1e-3, max(room_usd, 1e-3)).prod(axis=0)
        return scores


def _sides(node: Node, column: int, value: float) -> list[tuple[Node, Step]]:
    below = math.floor(value)
    return [
        (node.at_most(column, below), Step(column, 0, value - below)),
        (node.at_least(column, below + 1), Step(column, 1, below + 1 - value)),
    ]
