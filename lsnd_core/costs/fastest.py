"""The transit that no plan can beat, and what follows from it for each lot."""

import numpy as np

from lsnd_core.costs.cargo import transfers_usd
from lsnd_core.costs.legs import leg_costs
from lsnd_core.costs.ships import ship_costs
from lsnd_core.model.constants import SLACK_H, Floats
from lsnd_core.model.problem import Problem


def fastest_days(problem: Problem) -> Floats:
    """For each lot: the fastest class on each leg, at top speed, by way of any ports that shorten the trip.

    Infinite where no ship can go.
    """
    given, hours = problem.parameters, np.full(problem.distance_nm.shape, np.inf)
    for number in range(len(problem.vessels)):
        if (ship := ship_costs(problem, number)).max_ships:
            hours = np.minimum(hours, leg_costs(problem, number).nm / ship.open_sea.max_kn)
    transfer_h = given.min_connection_h if given.fixed_transfer_h is None else given.fixed_transfer_h
    for port, fee in enumerate(transfers_usd(problem).tolist()):
        stop_h = min(problem.hours_per_call.item(port), transfer_h if fee < np.inf else np.inf)
        np.minimum(hours, hours[:, port, None] + stop_h + hours[port], out=hours)
    return np.asarray(hours[problem.lots.origin, problem.lots.destination] / 24)


def out_of_reach(problem: Problem, fastest: Floats) -> list[int]:
    """The lots whose limit no ship could meet, given their `fastest_days`."""
    return np.flatnonzero(fastest > problem.lots.max_transit_days + 2 * SLACK_H / 24).tolist()
