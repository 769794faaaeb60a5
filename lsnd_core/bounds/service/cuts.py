"""Rows that every plan satisfies and that a solution of the relaxation breaks.

Missing one costs only strength, so the sets of stops to try are found greedily.
"""

from collections.abc import Iterator

import numpy as np

from lsnd_core.bounds.program import Row
from lsnd_core.bounds.service.regions import Mask
from lsnd_core.bounds.service.relaxation import Relaxation
from lsnd_core.bounds.service.stays import Stay
from lsnd_core.model.constants import Floats, Ints

_BREACH = 1e-3
_MOST_LOT_CUTS = 300


def broken_rows(relaxation: Relaxation, values: Floats) -> list[Row]:
    has_cargo = len(relaxation.carried) > 0
    rows = list(_lot_cuts(relaxation, values)) if has_cargo else []
    if len(rows) >= relaxation.network.stops:
        # These short rows will move the solution far. Long ones made for it would only slow the simplex.
        return rows
    if has_cargo:
        rows += _order_cuts(relaxation, values)
    for stay in relaxation.stays:
        rows += _connection_cuts(stay, values)
        if has_cargo:
            rows += _capacity_cuts(relaxation, stay, values)
    return rows


def _lot_cuts(relaxation: Relaxation, values: Floats) -> Iterator[Row]:
    """The share of a lot that is loaded or landed at a stop is no more than that stop is called."""
    net = relaxation.network
    for end in net.origin, net.destination:
        pairs, pair = np.unique(net.lot * net.stops + end, return_inverse=True)
        most, called = np.minimum(relaxation.demand, 2)[pairs // net.stops], net.called[pairs % net.stops]
        breach = np.bincount(pair, values[relaxation.carried]) - most * values[called]
        for at in _worst(breach, 1e-5, _MOST_LOT_CUTS):
            yield Row([(relaxation.carried[pair == at], 1), (called[at], -most[at])])


def _order_cuts(relaxation: Relaxation, values: Floats) -> Iterator[Row]:
    """Within one of several stays, cargo goes both ways between two stops only if one is called twice."""
    net = relaxation.network
    there, back = net.opposite_rides
    one, other = net.origin[there], net.destination[there]
    carried = relaxation.carried
    columns = np.array([carried[there], carried[back], net.visits[one], net.visits[other], net.called[other]])
    weights = np.array([*(1 / relaxation.demand[net.lot[[there, back]]]), *np.outer([-1, -1, 1], there >= 0)])
    for at in _worst((values[columns] * weights).sum(axis=0), 10 * _BREACH, _MOST_LOT_CUTS):
        yield Row([(columns[:, at], weights[:, at])])


def _connection_cuts(stay: Stay, values: Floats) -> Iterator[Row]:
    """A ship that is both inside and outside a set leaves it. The other stays count as one place here."""
    present = values[stay.present]
    tail, head = np.minimum([stay.tail, stay.head], len(present) - 1)
    sets = _distinct(_grow(-_table(len(present), tail, head, values[stay.sailed]), present))
    legs = sets[:, tail] & ~sets[:, head]
    inner, outer = (stay.present[np.where(side, present, -1).argmax(axis=1)] for side in (sets, ~sets))
    breach = values[inner] + values[outer] - 1 - np.einsum("sl,l->s", legs, values[stay.sailed])
    for at in _worst(breach, _BREACH, _quota(stay)):
        yield Row([([inner[at], outer[at]], 1), (stay.sailed[legs[at]], -1)], 1)


def _capacity_cuts(relaxation: Relaxation, stay: Stay, values: Floats) -> Iterator[Row]:
    """Cargo out of a set is at most a shipload for each exit, and exits are whole.

    So where some lots fill k ships and a share r of another, they carry at most k + r × (exits − k). This
    is known as the residual capacity inequality.
    """
    net, demand, places = relaxation.network, relaxation.demand, stay.regions.shape[1]
    sailed = _table(places, stay.tail, stay.head, values[stay.sailed])
    moved = _table(places, stay.origin, stay.destination, values[relaxation.carried])
    np.fill_diagonal(moved, 0)
    sets = _distinct(np.vstack([stay.regions, _grow(moved - sailed), ~_grow((moved - sailed).T)]))
    legs = sets[:, stay.tail] & ~sets[:, stay.head]
    leaving = sets[:, stay.origin] & ~sets[:, stay.destination]
    exits = np.einsum("sl,l->s", legs, values[stay.sailed])
    carried = np.add.reduceat(leaving * values[relaxation.carried], net.first_ride, axis=1)
    for at in _worst(carried.sum(axis=1) - exits, _BREACH, _quota(stay)):
        yield Row([(relaxation.carried[leaving[at]], 1), (stay.sailed[legs[at]], -1)])
    lots = carried > demand * (exits[:, None] % 1)
    full, share = np.divmod(np.einsum("sl,l->s", lots, demand), 1)
    breach = np.einsum("sl,sl->s", lots, carried) - full - share * (exits - full)
    for at in _worst(breach, _BREACH, _quota(stay)):
        rides = relaxation.carried[leaving[at] & lots[at, net.lot]]
        yield Row([(rides, 1), (stay.sailed[legs[at]], -share[at])], full[at] * (1 - share[at]))


def _grow(weight: Floats, present: Floats | None = None) -> Mask:
    """From each place, the set with the most weight leaving it that adding places greedily comes upon.

    Given how far the ship is `present` at each, they join by the strength of their ties to the set, and a
    set scores as a connection cut would.
    """
    places = len(weight)
    seeds, ties = np.arange(places), weight + weight.T
    inside, gain = np.zeros((places, places), bool), np.tile(weight.sum(axis=1), (places, 1))
    joining, leaving = seeds, np.zeros(places)
    sets, scores = np.empty((places - 1, places, places), bool), np.empty((places - 1, places))
    pull = 0.0 if present is None else 1e-3 * present - 0.999 * gain[0]
    for size in range(places - 1):
        leaving += gain[seeds, joining]
        inside[seeds, joining] = True
        gain -= ties[joining]
        gain[seeds, joining] = -np.inf
        sets[size], scores[size] = inside, leaving
        joining = (gain + pull).argmax(axis=1)
    if present is not None:
        scores += (sets * present).max(axis=2) + (~sets * present).max(axis=2)
    best: Mask = sets[scores.argmax(axis=0), seeds]
    return best


def _quota(stay: Stay) -> int:
    """The most cuts of one kind in a round."""
    return max(5, len(stay.present) // 2)


def _table(places: int, rows: Ints, columns: Ints, amounts: Floats) -> Floats:
    cells = np.bincount(rows * places + columns, amounts, places * places)
    return cells.reshape(places, places).astype(float)


def _distinct(sets: Mask) -> Mask:
    return sets[list({members.tobytes(): at for at, members in enumerate(sets)}.values())]


def _worst(breach: Floats, least: float, most: int) -> Ints:
    broken = np.flatnonzero(breach > least)
    return broken[np.argsort(-breach[broken], kind="stable")[:most]]
