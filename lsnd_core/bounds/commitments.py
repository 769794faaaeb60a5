"""Problems without contracts or owned ships, whose best plans earn at least as much as one with them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lsnd_core.costs.ships import ownership
from lsnd_core.model.plan import Service
from lsnd_core.model.problem import Problem, Vessel
from lsnd_core.network.contracts import with_priced_contracts

_FINE_USD = (
    2e4  # for a TEU of a contract. Any gives a bound, and one of the size of a slot's cost a tight one.
)


class Relaxed(NamedTuple):
    problem: Problem
    more_usd: float  # to add to its bound


def for_slots(problem: Problem) -> Relaxed:
    """A class's owned ships become a class of their own, which costs what sailing one adds."""
    vessels, more_usd = [], 0.0
    for vessel in problem.vessels:
        owned = ownership(vessel)
        if owned.ships:
            cheap = _discounted(vessel, min(owned.saving_usd, 7 * vessel.charter_usd_per_day))
            vessels.append(replace(cheap, available=owned.ships))
            more_usd += (
                max(owned.saving_usd - 7 * vessel.charter_usd_per_day, 0.0) * owned.ships - owned.idle_usd
            )
        available = None if vessel.available is None else vessel.available - owned.ships
        vessels.append(replace(vessel, owned=0, available=available))
    return Relaxed(replace(with_priced_contracts(problem, _FINE_USD), vessels=tuple(vessels)), more_usd)


def for_one_service(problem: Problem, likely: Service | None) -> Relaxed:
    """For the paper's model: without contracts or a limit on changes, and with every port the quickest.

    Each class either has all its ships as cheap as the owned ones, or the bound pays back their whole saving.
    The choice makes the bound exact for the `likely` service.
    """
    owned, lots, lift_h = list(map(ownership, problem.vessels)), problem.lots, problem.hours_per_lift.min()
    paid_back = [
        each.saving_usd * each.ships
        for number, (vessel, each) in enumerate(zip(problem.vessels, owned, strict=True))
        if each.saving_usd > 7 * vessel.charter_usd_per_day
        or (likely and likely.vessel == number and likely.ships > each.ships)
    ]
    back_usd = max([0.0, *paid_back])
    is_closed = np.isin([lots.origin, lots.destination], list(problem.closed_ports)).any(axis=0)
    relaxed = replace(
        problem,
        lots=lots._replace(teu=lots.teu * ~is_closed, min_teu=0 * lots.teu),
        vessels=tuple(
            _discounted(vessel, each.saving_usd if each.saving_usd * each.ships > back_usd else 0.0)
            for vessel, each in zip(problem.vessels, owned, strict=True)
        ),
        parameters=replace(
            problem.parameters,
            max_changes=None,
            pilotage_h=problem.hours_per_call.min() / 2,
            handling_teu_per_h=1 / lift_h if lift_h else None,
        ),
        closed_ports=frozenset(),
        port_pilotage_h=None,
        port_handling_teu_per_h=None,
    )
    return Relaxed(relaxed, back_usd - sum(each.idle_usd for each in owned))


def _discounted(vessel: Vessel, usd: float) -> Vessel:
    return replace(vessel, owned=0, charter_usd_per_day=vessel.charter_usd_per_day - usd / 7)
