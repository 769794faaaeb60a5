"""One stay seen on its own, which is where cuts are looked for."""

from typing import NamedTuple

import numpy as np

from lsnd_core.bounds.service.regions import Mask
from lsnd_core.bounds.service.stops import Network
from lsnd_core.model.constants import Ints


class Stay(NamedTuple):
    """Its places are its stops and, if there are other stays, two more: before it and after it."""

    present: Ints  # the column that is 1 if the ship is at a stop, and then one for elsewhere
    sailed: Ints  # the columns of the legs that start or end here
    tail: Ints
    head: Ints
    origin: Ints  # where each ride starts and ends; the same place for one that never comes here
    destination: Ints
    regions: Mask  # sets of places that are always worth a try


def view(net: Network, stay: int) -> Stay:
    here = net.stay == stay
    before = int(here.sum())
    place = np.cumsum(here) - 1
    as_start, as_end = np.where(here, place, before), np.where(here, place, before + 1)
    legs = here[net.tail] | here[net.head]
    stays_on = (stay - net.stay[net.origin]) % len(net.itinerary)
    comes = stays_on <= net.span
    origin = as_start[net.origin]
    destination = np.where(stays_on < net.span, before + 1, np.where(comes, place[net.destination], before))
    present, regions = net.called[here], np.unique(net.regions[:, here], axis=0)
    regions = np.vstack([regions, ~regions])
    if len(net.itinerary) > 1:
        present = np.append(present, net.stays[stay])
        # With "after" in a set and "before" outside it, only legs and rides within the stay leave the set.
        outer = [False, False], [True, True], [False, True]
        regions = np.vstack([np.hstack([regions, np.tile(pair, (len(regions), 1))]) for pair in outer])
    ends = as_start[net.tail[legs]], as_end[net.head[legs]]
    return Stay(present, net.sailed[legs], *ends, origin, destination, regions)
