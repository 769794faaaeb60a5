"""Which passages a vessel class may take, and what it pays for them."""

from collections.abc import Sequence

from lsnd_core.model.design import Rotation, leg_ends
from lsnd_core.model.plan import Leg, Service
from lsnd_core.model.problem import CANALS, Passage, Problem, Vessel


def canal_fees_usd(vessel: Vessel, passage: Passage) -> dict[str, float | None]:
    """By canal; None where the class has no fee, which bars it."""
    return {canal: vessel.canal_fees_usd[CANALS.index(canal)] for canal in passage.canals}


def why_barred(problem: Problem, vessel: Vessel, passage: Passage) -> str:
    """Empty if the class may take the passage."""
    fees = canal_fees_usd(vessel, passage)
    reasons = [
        f"{canal} is closed" if canal in problem.closed_canals else f"the class has no {canal}_fee_usd"
        for canal, fee in fees.items()
        if fee is None or canal in problem.closed_canals
    ]
    if vessel.draft_m > passage.draft_m:
        name = passage.name or "the passage"
        reasons.append(f"{name} allows a draft of {passage.draft_m:g} m, not {vessel.draft_m:g} m")
    return " and ".join(reasons)


def allowed_passages(problem: Problem, vessel: Vessel, start: int, end: int) -> list[Passage]:
    """Those that are open to the class and that the passage_rule allows, shortest first."""
    open_ = [way for way in problem.passages_between(start, end) if not why_barred(problem, vessel, way)]
    return open_[:1] if problem.parameters.passage_rule == "shortest" else open_


def shortest_passage(problem: Problem, vessel: Vessel, start: int, end: int) -> Passage:
    """The shortest that the class may take; if it may take none, the shortest of all."""
    offered = allowed_passages(problem, vessel, start, end) or problem.passages_between(start, end)
    return offered[0] if offered else Passage(problem.distance_nm.item(start, end), 0.0)


def passage_named(problem: Problem, vessel: Vessel, ends: tuple[int, int], name: str | None) -> Passage:
    """The shortest, where no name is given or the case offers no choice. An unknown name has no miles."""
    if name is None or problem.passages is None:
        return shortest_passage(problem, vessel, *ends)
    named = (passage for passage in problem.passages_between(*ends) if passage.name == name)
    return next(named, Passage(0.0, 0.0, name=name))


def buffer_shares_h(problem: Problem, passages: Sequence[Passage]) -> list[float]:
    """The least that a service waits on each of its legs: buffer_h, shared by miles."""
    buffer_h, nm = problem.parameters.buffer_h, sum(passage.nm for passage in passages)
    return [buffer_h * (passage.nm / nm if nm else 1 / len(passages)) for passage in passages]


def steady_service(
    problem: Problem,
    rotation: Rotation,
    vessel: int,
    ships: int,
    speed_eca_kn: float,
    speed_open_kn: float,
    names: Sequence[str | None] | None = None,
) -> Service:
    """On the passages named, or else the shortest, at one pair of speeds. Spare hours come before call 0."""
    named = zip(leg_ends(rotation), names or [None] * len(rotation), strict=True)
    passages = [passage_named(problem, problem.vessels[vessel], *leg) for leg in named]
    waits = zip(passages, buffer_shares_h(problem, passages), strict=True)
    legs = tuple(Leg(passage, speed_eca_kn, speed_open_kn, hours) for passage, hours in waits)
    return Service(rotation, vessel, ships, legs)
