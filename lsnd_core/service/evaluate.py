"""The best of a given service: whatever its design leaves open is chosen exactly."""

from lsnd_core.model.design import Design
from lsnd_core.model.problem import Problem
from lsnd_core.pricing import rules
from lsnd_core.pricing.refusal import why_refused
from lsnd_core.service.engine import Engine, PricedRotation
from lsnd_core.solution import Priced, Solution, Status, checked
from lsnd_core.timetable.finish import timetabled
from lsnd_core.timetable.turning import Turn


def evaluate(problem: Problem, design: Design) -> Solution:
    best, today = best_of(problem, design), best_today(problem)
    if best is None:
        return Solution(Status.INFEASIBLE, "exact", today=today, error=why_refused(problem, (design,)))
    return Solution(Status.OPTIMAL, "exact", best, today, bound_usd=best.statement.profit_usd)


def best_of(problem: Problem, design: Design, engine: Engine | None = None) -> Priced | None:
    """The design's best plan, or None if it has none. A caller's engine saves packing the problem again."""
    if any(rules.rotation_faults(problem, design.rotation)) or problem.must_call - set(design.rotation):
        return None
    if engine is None or design._replace(start_h=None) != Design(design.rotation):
        engine = Engine(problem, design)
    candidates = engine.price_rotations([design.rotation])
    return priced(problem, engine, candidates[0], design) if candidates else None


def best_today(problem: Problem, engine: Engine | None = None) -> Priced | None:
    return best_of(problem, problem.today[0], engine) if problem.today else None


def priced(
    problem: Problem, engine: Engine, candidate: PricedRotation, design: Design | None = None
) -> Priced:
    turn = Turn((design or Design(candidate.rotation),))
    plan = timetabled(problem, engine.plan(turn.network[0].rotation, candidate.vessel), turn.network)
    return checked(problem, turn.back(problem, plan), candidate.profit_usd)
