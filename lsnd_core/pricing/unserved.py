"""The cargo that a plan leaves on the quay, and why."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import SLACK_TEU, Floats
from lsnd_core.model.plan import Plan
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.voyage import SailedLeg


class Reason(StrEnum):
    """Why cargo stays on the quay."""

    NOT_CALLED = "port not called"
    NO_PATH = "no path"  # both ports are called, and nothing connects them
    LEG_FULL = "leg full"  # on every path that pays
    DOES_NOT_PAY = "does not pay"  # after handling, transfers, and the fuel that makes up its port time


class Unserved(NamedTuple):
    lot: int
    teu: float
    reason: Reason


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
    gains = lots.rate_usd_per_teu + problem.parameters.rejection_usd_per_teu
    by_any_path = _transfers_usd(problem, plan, voyages, needs_room=False)
    by_path_with_room = _transfers_usd(problem, plan, voyages, needs_room=True)

    def reason(lot: int) -> Reason:
        ends = lots.origin.item(lot), lots.destination.item(lot)
        margin = gains.item(lot) - handling_usd.item(lot)
        if not called.issuperset(ends):
            return Reason.NOT_CALLED
        if by_any_path.item(ends) == np.inf:
            return Reason.NO_PATH
        if by_any_path.item(ends) < margin <= by_path_with_room.item(ends):
            return Reason.LEG_FULL
        return Reason.DOES_NOT_PAY

    return [Unserved(lot, left_teu.item(lot), reason(lot)) for lot in left]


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
