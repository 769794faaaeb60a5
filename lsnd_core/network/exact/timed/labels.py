"""Each lot's cheapest path that is on time: Dijkstra's method with two criteria, compiled.

A label is a way to reach a node from one origin. Labels are taken in order of their hours, so one is worth
keeping only if it costs less than all that reached its node before.
"""

from typing import NamedTuple

from lsnd_core.compiled.jit import as_int, entry, kernel
from lsnd_core.model.constants import Floats, Ints

_LEAST_GAIN_USD = 1e-7  # a TEU


class Graph(NamedTuple):
    """A node for the arrival at each call, then one for each port as an origin. An arc ends with a leg."""

    port: Ints  # [call]
    discharge_usd: Floats  # [call]
    first_arc: Ints  # [node], and one more
    load: Ints  # [arc], the call at which the cargo boards, or −1 if it stays aboard
    end: Ints
    hours: Floats
    usd: Floats


class Wanted(NamedTuple):
    """The lots, in order of origin and destination."""

    first_lot: Ints  # [origin × ports + destination], and one more
    limit_h: Floats
    target_h: Floats
    late_usd_per_h: Floats
    usd: Floats  # the cost to beat, which is lowered to that of the best path
    label: Ints  # that of the best path, or −1


class Labels(NamedTuple):
    """Working memory. The rides that are found are rows of (lot, load, discharge), last ride first."""

    hours: Floats
    usd: Floats
    arc: Ints
    before: Ints  # the label that it extends, or −1
    heap: Ints
    least_usd: Floats  # [node]
    rides: Ints


@entry
def cheapest_paths(graph: Graph, wanted: Wanted, labels: Labels) -> tuple[int, int]:
    """Returns the rides found, or −1 if the memory is too small, and the labels made."""
    ports = len(graph.first_arc) - 1 - len(graph.port)
    rides = work = 0
    for origin in range(ports):
        made = _label_from(origin, ports, graph, wanted, labels)
        if made < 0:
            return -1, work
        work += made
        for lot in range(wanted.first_lot[origin * ports], wanted.first_lot[(origin + 1) * ports]):
            label = last = wanted.label[lot]
            while label >= 0:
                if graph.load[labels.arc[label]] >= 0:
                    if rides == len(labels.rides):
                        return -1, work
                    labels.rides[rides, 0] = lot
                    labels.rides[rides, 1] = graph.load[labels.arc[label]]
                    labels.rides[rides, 2] = graph.end[labels.arc[last]]
                    rides, last = rides + 1, labels.before[label]
                label = labels.before[label]
    return rides, work


@kernel
def _label_from(origin: int, ports: int, graph: Graph, wanted: Wanted, labels: Labels) -> int:
    most_h = most_usd = 0.0
    for lot in range(wanted.first_lot[origin * ports], wanted.first_lot[(origin + 1) * ports]):
        most_h, most_usd = max(most_h, wanted.limit_h[lot]), max(most_usd, wanted.usd[lot])
    for call in range(len(graph.port)):
        labels.least_usd[call] = most_usd
    made = waiting = as_int(0)
    label, node, hours, usd = -1, len(graph.port) + origin, 0.0, 0.0
    while True:
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            cheaper = usd + graph.usd[arc] < labels.least_usd[graph.end[arc]] - _LEAST_GAIN_USD
            if cheaper and hours + graph.hours[arc] <= most_h:
                if made == len(labels.arc):
                    return -1
                labels.hours[made], labels.usd[made] = hours + graph.hours[arc], usd + graph.usd[arc]
                labels.arc[made], labels.before[made] = arc, label
                _push(labels.heap, labels.hours, waiting, made)
                made, waiting = made + 1, waiting + 1
        while True:
            if not waiting:
                return int(made)
            waiting -= 1
            label = _pop(labels.heap, labels.hours, waiting)
            node, hours, usd = graph.end[labels.arc[label]], labels.hours[label], labels.usd[label]
            if usd < labels.least_usd[node] - _LEAST_GAIN_USD:
                break
        labels.least_usd[node] = usd
        pair = origin * ports + graph.port[node]
        for lot in range(wanted.first_lot[pair], wanted.first_lot[pair + 1]):
            late_usd = wanted.late_usd_per_h[lot] * max(hours - wanted.target_h[lot], 0.0)
            total_usd = usd + graph.discharge_usd[node] + late_usd
            if hours <= wanted.limit_h[lot] and total_usd < wanted.usd[lot] - _LEAST_GAIN_USD:
                wanted.usd[lot], wanted.label[lot] = total_usd, label


@kernel
def _push(heap: Ints, hours: Floats, at: int, label: int) -> None:
    """Add a label to a heap that holds `at`."""
    while at and hours[heap[(at - 1) >> 1]] > hours[label]:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = label


@kernel
def _pop(heap: Ints, hours: Floats, left: int) -> int:
    """Take the earliest label, which leaves `left`."""
    earliest, moved, at = heap[0], heap[left], 0
    while 2 * at + 1 < left:
        child = 2 * at + 1
        if child + 1 < left and hours[heap[child + 1]] < hours[heap[child]]:
            child += 1
        if hours[heap[child]] >= hours[moved]:
            break
        heap[at], at = heap[child], child
    heap[at] = moved
    return int(earliest)
