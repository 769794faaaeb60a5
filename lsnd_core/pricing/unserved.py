"""The cargo that a plan leaves on the quay, and why."""

from enum import StrEnum
from functools import cache
from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import SLACK_TEU, Floats
from lsnd_core.model.plan import Plan
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.transit import Offer, Offers, is_too_slow, late_after_days
from lsnd_core.pricing.voyage import SailedLeg


class Reason(StrEnum):
    """Why cargo stays on the quay."""

    NOT_CALLED = "port not called"
    NO_PATH = "no path"  # both ports are called, and nothing connects them
    TOO_SLOW = "too slow"  # every path takes longer than its limit
    LEG_FULL = "leg full"  # on every path that is quick enough and pays
    DOES_NOT_PAY = "does not pay"  # after handling, transfers, lateness, and what its port time costs


class Unserved(NamedTuple):
    lot: int
    teu: float
    reason: Reason
    fastest_transit_days: float | None = None  # of the plan's paths, where they are all too slow


def unserved(
    problem: Problem,
    plan: Plan,
    voyages: list[list[SailedLeg]],
    carried_teu: list[float],
    handling_usd: Floats,
) -> list[Unserved]:
    """`handling_usd` is what a TEU of each lot pays at its two ends."""
    lots = problem.lots
    left_teu = lots.teu - carried_teu
    left = np.flatnonzero(left_teu > SLACK_TEU).tolist()
    if not left:
        return []
    called = {port for service in plan.services for port in service.rotation}
    margins_usd = lots.rate_usd_per_teu + lots.rejection_usd_per_teu - handling_usd
    margins_usd[np.less(carried_teu, lots.min_teu - SLACK_TEU)] = np.inf  # A contract need not pay.
    by_any_path = _transfers_usd(problem, plan, voyages, needs_room=False)
    by_path_with_room = _transfers_usd(problem, plan, voyages, needs_room=True)

    def reason(lot: int) -> Reason:
        ends = lots.origin.item(lot), lots.destination.item(lot)
        margin = margins_usd.item(lot)
        if not called.issuperset(ends):
            return Reason.NOT_CALLED
        if by_any_path.item(ends) == np.inf:
            return Reason.NO_PATH
        if by_any_path.item(ends) < margin <= by_path_with_room.item(ends):
            return Reason.LEG_FULL
        return Reason.DOES_NOT_PAY

    found = [Unserved(lot, left_teu.item(lot), reason(lot)) for lot in left]
    return (
        _in_time(problem, Offers(problem, plan, voyages), found, margins_usd) if problem.is_timed else found
    )


def _in_time(problem: Problem, offers: Offers, found: list[Unserved], margins_usd: Floats) -> list[Unserved]:
    """The reasons again, now that a path must keep the lot's limit and pay for its lateness."""
    lots, late_after = problem.lots, late_after_days(problem.lots)
    longest_days = np.zeros(len(problem.ports))  # of the limits of what each port leaves behind
    left = [one.lot for one in found]
    np.maximum.at(longest_days, lots.origin[left], lots.max_transit_days[left])

    @cache
    def offered(origin: int, needs_room: bool) -> dict[int, list[Offer]]:
        return offers.from_port(origin, longest_days.item(origin), needs_room=needs_room)

    def could_go(lot: int, needs_room: bool) -> bool:
        limit, usd_per_day = lots.max_transit_days.item(lot), lots.late_usd_per_teu_day.item(lot)
        return any(
            not is_too_slow(days, limit)
            and usd + usd_per_day * max(0.0, days - late_after.item(lot)) < margins_usd.item(lot)
            for days, usd in offered(lots.origin.item(lot), needs_room).get(lots.destination.item(lot), ())
        )

    def explained(one: Unserved) -> Unserved:
        if one.reason in (Reason.NOT_CALLED, Reason.NO_PATH):
            return one
        fastest = offered(lots.origin.item(one.lot), False)[lots.destination.item(one.lot)][0]
        if is_too_slow(fastest.days, lots.max_transit_days.item(one.lot)):
            return one._replace(reason=Reason.TOO_SLOW, fastest_transit_days=fastest.days)
        is_full = could_go(one.lot, False) and not could_go(one.lot, True)
        return one._replace(reason=Reason.LEG_FULL if is_full else Reason.DOES_NOT_PAY)

    return list(map(explained, found))


def _transfers_usd(
    problem: Problem, plan: Plan, voyages: list[list[SailedLeg]], *, needs_room: bool
) -> Floats:
    """The least that a TEU pays in transfers from each port to each other; infinite without a path."""
    usd = np.full_like(problem.distance_nm, np.inf, dtype=float)
    for service, voyage in zip(plan.services, voyages, strict=True):
        full_teu = problem.vessels[service.vessel].capacity_teu - SLACK_TEU
        origins: set[int] = set()  # of the cargo that could be aboard
        for port, leg in zip(service.rotation * 2, voyage * 2, strict=True):
            for origin in origins:
                usd[origin, port] = 0.0
            origins.add(port)
            if needs_room and leg.aboard_teu >= full_teu:
                origins.clear()
    if problem.terminals is not None:
        for hub, fee in enumerate(problem.terminals.transship_usd_per_teu.tolist()):
            usd = np.minimum(usd, usd[:, hub, None] + fee + usd[hub])
    return usd
