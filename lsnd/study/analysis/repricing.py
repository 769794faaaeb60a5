"""What known designs earn under settings that they were not made for.

An exact price can take a second. So designs are first estimated, which is close and takes milliseconds at
most, and only those that an answer rests on are priced exactly.
"""

import math
from collections.abc import Iterable
from itertools import islice, takewhile

from lsnd.inputs.grid.clashes import clashes
from lsnd.study.analysis.grid import Point, SolvedGrid
from lsnd.study.plans.designs import identity, with_ships
from lsnd.study.plans.fixed_design import best_allowed, best_plan, may_choose, under_locks, with_open_speeds
from lsnd_core.model.closures import skipping_closed_ports
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Network
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import apply
from lsnd_core.solution import preferred
from lsnd_core.solvers import solver_for

_MOST_TIES = 2  # designs that are priced exactly at a point, to see whether they tie with its own


def point_at(grid: SolvedGrid, moves: dict[str, str]) -> Point:
    """The base, moved to these labels: the grid's own scenario, or else the best of the grid's designs."""
    if solved := grid.points.get(tuple((grid.place(grid.base.settings) | moves).values())):
        return solved
    settings = grid.moved({axis: grid.axes[axis][text] for axis, text in moves.items()})
    if any(clashes(settings, grid.case)):
        return Point(settings)
    solver = solver_for(problem := apply(grid.case, settings))
    designs = dict.fromkeys(identity(skipping_closed_ports(problem, one)) for one in grid.candidates(solver))
    leaders = solver.shortlist(problem, [under_locks(problem, d) for d in designs if may_choose(problem, d)])
    tried = leaders if is_capped(problem) else leaders[:1]
    if (best := preferred(solver.best_plan(problem, design) for design in tried)) is None:
        return Point(settings)
    design = with_ships(with_open_speeds(problem, best.plan.services))
    return Point(settings, design, best.statement.profit_usd, best.statement.co2_t)


def is_capped(problem: Problem) -> bool:
    """Estimates know nothing of a cap on CO2, so under one they cannot rank designs."""
    return problem.parameters.max_co2_t is not None


def exact_profit(problem: Problem, design: Network) -> float:
    """With the best speeds and cargo; −∞ if the problem rules the design out. It skips any closed port."""
    best = best_allowed(problem, skipping_closed_ports(problem, design))
    return best.statement.profit_usd if best else -math.inf


def estimated_profit(problem: Problem, design: Network) -> float:
    """As exact_profit, to within the solver's estimate_error."""
    design = skipping_closed_ports(problem, design)
    if not may_choose(problem, design):
        return -math.inf
    if is_capped(problem):
        return exact_profit(problem, design)
    (usd,) = solver_for(problem).estimate_profits(problem, [under_locks(problem, design)])
    if usd == -math.inf and problem.passages and problem.parameters.passage_rule == "best":
        return exact_profit(problem, design)  # Its ships may be too few only for the cheapest passages.
    return usd


def settle_tie(grid: SolvedGrid, point: Point, known: Iterable[Network]) -> Point:
    """The point with the first known design that ties with its own, or else the first known rotation.

    One that beats the point's own was missed by its search, and takes the point over.
    """
    if (own := point.design) is None or point.profit_usd is None:
        return point
    problem = apply(grid.case, point.settings)
    designs = [with_ships(skipping_closed_ports(problem, design)) for design in known]
    designs += [
        (d[0]._replace(vessel=own[0].vessel, ships=own[0].ships),) for d in designs if len(d) == len(own) == 1
    ]
    on_offer_usd = float(problem.lots.teu @ problem.lots.rate_usd_per_teu)
    floor_usd = point.profit_usd - solver_for(problem).estimate_error * on_offer_usd - TIE_USD
    rivals = takewhile(lambda design: design != own, dict.fromkeys(designs))
    for design in islice((d for d in rivals if estimated_profit(problem, d) >= floor_usd), _MOST_TIES):
        best = best_plan(problem, under_locks(problem, design))
        if best and (week := best.statement).profit_usd >= point.profit_usd - TIE_USD:
            if week.profit_usd > point.profit_usd + TIE_USD:
                return Point(point.settings, design, week.profit_usd, week.co2_t)
            return point._replace(design=design)
    return point
