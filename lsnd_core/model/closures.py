"""Closed ports, and how a service that called at one sails on without it."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from lsnd_core.model.design import Design, LegDesign, Network, leg_ends
from lsnd_core.model.problem import Passage, Problem


def with_closed_ports(problem: Problem, ports: Collection[int]) -> Problem:
    """Their cargo stays on offer, and pays any rejection charge. No contract or must_call binds there."""
    lots, closed = problem.lots, frozenset(ports)
    stranded = np.isin(lots.origin, list(closed)) | np.isin(lots.destination, list(closed))
    problem = replace(
        problem,
        closed_ports=closed,
        must_call=problem.must_call - closed,
        lots=lots._replace(min_teu=np.where(stranded, 0.0, lots.min_teu)),
    )
    return replace(problem, today=skipping_closed_ports(problem, problem.today))


def skipping_closed_ports(problem: Problem, network: Network) -> Network:
    """Each service sails straight to its next open port. One that is left with a single port ends."""
    if not problem.closed_ports:
        return network
    return tuple(filter(None, (_skipping(problem, design) for design in network)))


def _skipping(problem: Problem, design: Design) -> Design | None:
    calls = design.rotation
    kept = [at for at, port in enumerate(calls) if port not in problem.closed_ports]
    if len(kept) == len(calls):
        return design
    # Each new leg as the old ones that it replaces. Two calls in a row at one port become one.
    spans = [
        [at % len(calls) for at in range(start, end if end > start else end + len(calls))]
        for start, end in leg_ends(tuple(kept))
        if kept and calls[start] != calls[end]
    ]
    if not spans:
        return None
    rotation, old = tuple(calls[span[0]] for span in spans), _sailed(problem, design)

    def passage(span: list[int], ends: tuple[int, int]) -> str | None:
        """A ship that went round the Cape to the closed port goes round it to the next."""
        name = design.passages and design.passages[max(span, key=lambda leg: old[leg].nm)]
        return next((way.name for way in problem.passages_between(*ends) if way.name == name), None)

    passages = tuple(map(passage, spans, leg_ends(rotation)))
    skipped = design._replace(
        rotation=rotation,
        passages=passages if any(name is not None for name in passages) else None,
        legs=design.legs and tuple(design.legs[span[0]] if len(span) == 1 else LegDesign() for span in spans),
        start_h=design.start_h if kept[0] == 0 else None,
    )
    if design.ships and _hours_at_sea(problem, skipped) > _hours_at_sea(problem, design) + 1e-9:
        return skipped._replace(speed_eca_kn=None, speed_open_kn=None, legs=None)
    return skipped


def _sailed(problem: Problem, design: Design) -> list[Passage]:
    """Each leg's passage: the one named, or else the shortest."""
    names = design.passages or (None,) * len(design.rotation)
    offered = (problem.passages_between(*ends) for ends in leg_ends(design.rotation))
    return [
        next((way for way in ways if way.name == name), ways[0])
        for ways, name in zip(offered, names, strict=True)
    ]


def _hours_at_sea(problem: Problem, design: Design) -> float:
    """At its fixed speeds; without any, its miles."""
    open_kn = design.speed_open_kn or design.speed_eca_kn or 1.0
    eca_kn = design.speed_eca_kn or open_kn
    return sum(way.open_nm / open_kn + way.eca_nm / eca_kn for way in _sailed(problem, design))
