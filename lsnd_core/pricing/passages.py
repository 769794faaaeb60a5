"""Which passages a vessel class may take, and what it pays for them."""

from collections.abc import Sequence

from lsnd_core.model.plan import Leg, Service
from lsnd_core.model.problem import CANALS, Passage, Problem, Rotation, Vessel, leg_ends


def canal_fees_usd(vessel: Vessel, passage: Passage) -> dict[str, float | None]:
    """By canal; None where the class has no fee, which bars it."""
    return {canal: vessel.canal_fees_usd[CANALS.index(canal)] for canal in passage.canals}


def why_barred(vessel: Vessel, passage: Passage) -> str:
    """Empty if the class may take the passage."""
    fees = canal_fees_usd(vessel, passage)
    reasons = [f"the class has no {canal}_fee_usd" for canal, fee in fees.items() if fee is None]
    if vessel.draft_m > passage.draft_m:
        name = passage.name or "the passage"
        reasons.append(f"{name} allows a draft of {passage.draft_m:g} m, not {vessel.draft_m:g} m")
    return " and ".join(reasons)


def shortest_passage(problem: Problem, vessel: Vessel, start: int, end: int) -> Passage:
    """The shortest that the class may take; if it may take none, the shortest of all."""
    offered = problem.passages_between(start, end) or [Passage(problem.distance_nm.item(start, end), 0.0)]
    return next((passage for passage in offered if not why_barred(vessel, passage)), offered[0])


def buffer_shares_h(problem: Problem, passages: Sequence[Passage]) -> list[float]:
    """The least that a service waits on each of its legs: buffer_h, shared by miles."""
    buffer_h, nm = problem.parameters.buffer_h, sum(passage.nm for passage in passages)
    return [buffer_h * (passage.nm / nm if nm else 1 / len(passages)) for passage in passages]


def steady_service(
    problem: Problem, rotation: Rotation, vessel: int, ships: int, speed_eca_kn: float, speed_open_kn: float
) -> Service:
    """A service on the shortest passages at one pair of speeds, with its spare hours before call 0."""
    passages = [shortest_passage(problem, problem.vessels[vessel], *ends) for ends in leg_ends(rotation)]
    waits = zip(passages, buffer_shares_h(problem, passages), strict=True)
    legs = tuple(Leg(passage, speed_eca_kn, speed_open_kn, hours) for passage, hours in waits)
    return Service(rotation, vessel, ships, legs)
