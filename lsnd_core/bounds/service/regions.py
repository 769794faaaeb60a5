"""Groups of ports that are worth reasoning about as one. No bound rests on their being well chosen."""

import numpy as np
from numpy.typing import NDArray

from lsnd_core.costs.cargo import margins_usd
from lsnd_core.model.constants import Floats
from lsnd_core.model.problem import Problem

Mask = NDArray[np.bool_]
Region = frozenset[int]


def clusters(distance_nm: Floats) -> list[Region]:
    """Each port, and the groups that form as the two nearest groups are joined again and again."""
    ports = len(distance_nm)
    groups, apart = [frozenset([port]) for port in range(ports)], distance_nm + distance_nm.T
    np.fill_diagonal(apart, np.inf)
    found = groups.copy()
    for _ in range(ports - 2):
        kept, joined = divmod(int(apart.argmin()), ports)
        groups[kept] |= groups[joined]
        apart[kept] = apart[:, kept] = (apart[kept] + apart[joined]) / 2
        apart[joined] = apart[:, joined] = np.inf
        found.append(groups[kept])
    return found


def halves(problem: Problem, region: Region) -> tuple[Region, Region] | None:
    """The two sides, smaller first, with about the most TEU-miles between them; None if there are none."""
    lots, ports = problem.lots, np.array(sorted(region))
    teu = np.zeros_like(problem.distance_nm)
    np.add.at(teu, (lots.origin, lots.destination), lots.teu * (margins_usd(problem) > 0))
    weight = (teu * problem.distance_nm)[np.ix_(ports, ports)]
    weight += weight.T
    side = np.ones(len(ports))
    while (gain := side * (weight * side).sum(axis=1)).max() > 1e-6:  # of moving each port across
        side[gain.argmax()] *= -1
    smaller, larger = sorted((frozenset(ports[side == sign].tolist()) for sign in (1, -1)), key=len)
    return (smaller, larger) if smaller else None
