"""What makes a count of legs a rotation, as ranges and rows. Cuts add that it is connected."""

from collections.abc import Iterator

import numpy as np

from lsnd_core.bounds.program import Row
from lsnd_core.bounds.service.stops import Network
from lsnd_core.bounds.service.tangents import Costs
from lsnd_core.model.constants import Floats
from lsnd_core.model.problem import Problem


def whole_ranges(problem: Problem, net: Network, costs: Costs) -> tuple[Floats, Floats]:
    """The least and the most of each whole-number column."""
    lower, upper = np.zeros(net.columns), np.full(net.columns, 2.0)
    upper[net.called] = upper[net.served] = lower[net.served[sorted(problem.must_call)]] = 1
    sizes = net.regions.sum(axis=1)
    upper[net.exits] = 2 * np.minimum(sizes, net.stops - sizes)
    if len(net.stays) > 1:
        lower[net.stays] = upper[net.stays] = 1
    lower[net.calls], upper[net.calls] = 2, 2 * len(problem.ports)
    lower[net.ships], upper[net.ships] = 1, costs.most_ships
    return lower, upper


def rotation_rows(net: Network) -> Iterator[Row]:
    for exits, legs in zip(net.exits, net.legs_out(net.regions), strict=True):
        yield Row([(net.sailed[legs], 1), (exits, -1)], equal=True)
    for stop, (called, visits) in enumerate(zip(net.called, net.visits, strict=True)):
        yield Row([(net.sailed[net.head == stop], 1), (visits, -1)], equal=True)
        yield Row([(called, 1), (visits, -1)])
        yield Row([(visits, 1), (called, -2)])
    for port, served in enumerate(net.served):
        if (stops := net.port == port).sum() != 1:
            yield Row([(net.visits[stops], 1), (served, -2)])
            yield Row([(served, 1), (net.called[stops], -1)])
            yield from (Row([(called, 1), (served, -1)]) for called in net.called[stops])
    yield Row([(net.visits, 1), (net.calls, -1)], equal=True)
    yield Row([(net.served, -1)], -2)
    if len(net.itinerary) > 2 and net.itinerary[2:] == net.itinerary[:-2] and len(net.itinerary) % 2 == 0:
        # Where two regions alternate, any stay in the first can be counted first: take one with this port.
        yield Row([(net.served[net.port[0]], 1), (net.called[0], -1)])
