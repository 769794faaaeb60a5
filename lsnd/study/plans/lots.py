"""The lots of a problem, by the names that are stored."""

from lsnd_core.model.plan import Plan
from lsnd_core.model.problem import Problem

LotKey = tuple[str, str, str | None]


def lot_keys(problem: Problem) -> list[LotKey]:
    """What tells each lot from the others: its origin, its destination and any name."""
    lots, ports = problem.lots, problem.ports
    keys = zip(
        lots.origin.tolist(), lots.destination.tolist(), lots.name or [""] * len(lots.teu), strict=True
    )
    return [(ports[origin], ports[destination], name or None) for origin, destination, name in keys]


def carried_teu(problem: Problem, plan: Plan) -> list[float]:
    carried = [0.0] * len(problem.lots.teu)
    for lot, teu, _ in plan.cargo:
        carried[lot] += teu
    return carried
