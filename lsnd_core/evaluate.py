"""The best of a given service: whatever its design leaves open is chosen exactly."""

import math

from lsnd_core import rules
from lsnd_core.engine import Engine, Quote
from lsnd_core.model import HOURS_PER_WEEK, Design, Problem, SpeedRule
from lsnd_core.plan import Plan, Service
from lsnd_core.pricing import price
from lsnd_core.solution import Priced, Solution, Status, checked
from lsnd_core.voyage import sail


def evaluate(problem: Problem, design: Design) -> Solution:
    best, today = best_of(problem, design), best_today(problem)
    if best is None:
        return Solution(Status.INFEASIBLE, "exact", today=today, error=why_infeasible(problem, design))
    return Solution(Status.OPTIMAL, "exact", best, today, bound_usd=best.statement.profit_usd)


def best_of(problem: Problem, design: Design, engine: Engine | None = None) -> Priced | None:
    """The design's best plan, or None if it has none. A caller's engine saves packing the problem again."""
    if any(rules.rotation_faults(problem.ports, design.rotation)) or problem.must_call - set(design.rotation):
        return None
    if engine is None or design != Design(design.rotation):
        engine = Engine(problem, design)
    quotes = engine.quote([design.rotation])
    return priced(problem, engine, quotes[0]) if quotes else None


def best_today(problem: Problem, engine: Engine | None = None) -> Priced | None:
    return best_of(problem, problem.today[0], engine) if problem.today else None


def priced(problem: Problem, engine: Engine, quote: Quote) -> Priced:
    return checked(problem, engine.plan(quote.rotation, quote.vessel), quote.profit_usd)


def why_infeasible(problem: Problem, design: Design) -> str:
    """The rules that the design breaks even when it sails empty and as fast as it may."""
    if faults := list(rules.rotation_faults(problem.ports, design.rotation)):
        return "; ".join(faults)
    vessels = range(len(problem.vessels)) if design.vessel is None else [design.vessel]
    attempts = {vessel: price(problem, _hurried(problem, design, vessel)).faults for vessel in vessels}
    nearest = min(attempts, key=lambda vessel: (len(attempts[vessel]), -problem.vessels[vessel].max_speed_kn))
    prefix = f"no class can sail it; with {problem.vessels[nearest].name}, " if len(attempts) > 1 else ""
    return prefix + "; ".join(attempts[nearest])


def _hurried(problem: Problem, design: Design, number: int) -> Plan:
    vessel = problem.vessels[number]
    top_kn = vessel.design_speed_kn if problem.speed_rule == SpeedRule.DESIGN else vessel.max_speed_kn
    open_kn = (
        design.speed_open_kn
        or (design.speed_eca_kn if problem.speed_rule == SpeedRule.ONE else None)
        or top_kn
    )
    service = Service(design.rotation, number, 1, design.speed_eca_kn or open_kn, open_kn)
    overrun_h = problem.parameters.buffer_h - sail(problem, Plan((service,), ()))[0][-1].waiting_h
    needed = max(1, 1 + math.ceil(overrun_h / HOURS_PER_WEEK))
    return Plan((service._replace(ships=design.ships or needed),), ())
