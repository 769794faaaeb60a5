"""A vessel class's costs made linear by tangents, and so never overstated."""

import math
from typing import NamedTuple

import numpy as np

from lsnd_core.costs.cargo import margins_usd
from lsnd_core.costs.ships import ship_costs
from lsnd_core.model.constants import HOURS_PER_WEEK, Floats
from lsnd_core.model.problem import Problem

_SPEED_STEP = 0.01  # Tangents this far apart understate the fuel bill by at most 0.75 × step² of it.


class Costs(NamedTuple):
    """A class under a scenario's prices."""

    capacity_teu: float
    call_fee_usd: float
    ship_usd: float  # a week's charter and auxiliary fuel
    most_ships: int
    open_usd: float  # a mile at one knot; it grows with the square of speed
    eca_usd: float
    one_speed: bool
    # The corners of a broken line under the curve of speed² against hours a mile, slowest first.
    hours_per_nm: Floats
    kn2: Floats


def class_costs(problem: Problem, number: int) -> Costs | None:
    """None for a class that cannot be used."""
    ship = ship_costs(problem, number)
    if not ship.max_ships:
        return None
    return Costs(
        ship.capacity_teu,
        problem.vessels[number].call_fee_usd,
        ship.ship_usd,
        int(min(_ships_ever_needed(problem, ship.open_sea.min_kn), ship.max_ships)),
        ship.open_sea.usd_per_nm_kn2,
        ship.eca.usd_per_nm_kn2,
        ship.one_speed,
        *_corners(ship.open_sea.min_kn, ship.open_sea.max_kn),
    )


def ceiling_usd(problem: Problem, costs: Costs) -> float:
    """A bound on the class's profit that needs no solver.

    Charter the ships by the hour, sail at the cheapest speed for that price, and let each TEU pay for
    one slot on the cheapest path to its destination. No real plan pays less.
    """
    given, lots, hour_usd = problem.parameters, problem.lots, costs.ship_usd / HOURS_PER_WEEK
    open_usd, eca_usd = (
        (usd * costs.kn2 + hour_usd * costs.hours_per_nm).min() for usd in (costs.open_usd, costs.eca_usd)
    )
    path_usd = open_usd * (problem.distance_nm - problem.eca_nm) + eca_usd * problem.eca_nm
    path_usd += 2 * given.pilotage_h * hour_usd + max(costs.call_fee_usd, 0.0)
    for via in range(len(problem.ports)):
        path_usd = np.minimum(path_usd, path_usd[:, via, None] + path_usd[via])
    slot_usd = path_usd[lots.origin, lots.destination] / costs.capacity_teu
    net_usd = margins_usd(problem) - 2 * given.hours_per_lift * hour_usd - slot_usd
    rebates_usd = 2 * len(problem.ports) * max(-costs.call_fee_usd, 0.0)
    most_teu = np.minimum(lots.teu, 2 * costs.capacity_teu)
    return float((np.maximum(net_usd, 0.0) * most_teu).sum() + rebates_usd)


def _ships_ever_needed(problem: Problem, least_kn: float) -> int:
    """Enough for the longest rotation, with all cargo, at the least speed. More would only wait."""
    given = problem.parameters
    sailing_h = 2 * problem.distance_nm.max(axis=1).sum() / least_kn
    port_h = 4 * len(problem.ports) * given.pilotage_h + 2 * given.hours_per_lift * problem.lots.teu.sum()
    return int((sailing_h + port_h + given.buffer_h) / HOURS_PER_WEEK) + 1


def _corners(least_kn: float, most_kn: float) -> tuple[Floats, Floats]:
    """Speed² is 1/t² for t hours a mile, which is convex, so its tangents 3v² − 2v³t lie under it.

    The corners are the two ends of the curve and the points at which neighbouring tangents meet.
    """
    steps = math.ceil(math.log(most_kn / least_kn) / _SPEED_STEP)
    touching_kn = np.geomspace(least_kn, most_kn, steps + 1)
    slow, fast = touching_kn[:-1], touching_kn[1:]
    hours = 1.5 * (slow + fast) / (slow**2 + slow * fast + fast**2)
    kn2 = 3 * slow**2 - 2 * slow**3 * hours
    return np.r_[1 / least_kn, hours, 1 / most_kn], np.r_[least_kn**2, kn2, most_kn**2]
