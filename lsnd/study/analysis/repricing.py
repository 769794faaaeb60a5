"""What known designs earn under settings that they were not made for.

One service is priced exactly in microseconds. A network takes up to a second, so networks are first quoted,
which is close and takes milliseconds, and only those that an answer rests on are priced exactly.
"""

import math
from collections.abc import Iterable, Sequence

from lsnd.inputs.grid.axes import clashes, override
from lsnd.study.analysis.grid import Point, SolvedGrid
from lsnd.study.plans.designs import identity, with_ships
from lsnd.study.plans.fixed_design import best_plan, may_choose, under_locks
from lsnd_core.model.problem import TIE_USD, Network, Problem
from lsnd_core.model.scenario import apply
from lsnd_core.service.engine import Engine
from lsnd_core.service.evaluate import priced
from lsnd_core.service.solve import preferred, price_legal_rotations
from lsnd_core.solution import Priced

_QUOTE_ERROR = 0.0005  # of the freight on offer, with room to spare
_MOST_TIES = 2  # networks that are priced exactly at a point, to see whether they tie with its own


def point_at(grid: SolvedGrid, moves: dict[str, str]) -> Point:
    """The base, moved to these labels: the grid's own scenario, or else the best of the grid's designs."""
    if solved := grid.points.get(tuple((grid.place(grid.base.settings) | moves).values())):
        return solved
    settings = override(grid.base.settings, {axis: grid.axes[axis][text] for axis, text in moves.items()})
    if any(clashes(settings, grid.case)):
        return Point(settings)
    problem = apply(grid.case, settings)
    if (best := (_best_network if problem.is_network else _best_service)(grid, problem)) is None:
        return Point(settings)
    return Point(settings, with_ships(best.plan.services), best.statement.profit_usd, best.statement.co2_t)


def profit_of(problem: Problem, design: Network) -> float:
    """Exactly, with the best speeds and cargo; −∞ if the problem rules the design out."""
    if not may_choose(problem, design):
        return -math.inf
    if not problem.is_network:
        return quoted(problem, [design])[0]
    best = best_plan(problem, under_locks(problem, design))
    return best.statement.profit_usd if best else -math.inf


def quoted(problem: Problem, designs: Sequence[Network]) -> list[float]:
    """Each design's profit, or −∞ if it cannot sail: exact for one service, and close for a network."""
    if problem.is_network:
        from lsnd_core.network.search.solve import estimate_profits

        allowed = [design for design in designs if may_choose(problem, design)]
        usd = (
            estimate_profits(problem, [under_locks(problem, design) for design in allowed]) if allowed else []
        )
        known = dict(zip(allowed, usd, strict=True))
        return [known.get(design, -math.inf) for design in designs]
    quotes = (Engine(problem, d[0]).price_rotations([d[0].rotation]) if len(d) == 1 else [] for d in designs)
    return [found[0].profit_usd if found else -math.inf for found in quotes]


def prefer(grid: SolvedGrid, point: Point, known: Iterable[Network]) -> Point:
    """The point with the first known design that ties with its own, or else the first known rotation."""
    if point.design is None or point.profit_usd is None:
        return point
    problem, designs = apply(grid.case, point.settings), list(dict.fromkeys(known))
    if problem.is_network:
        return _prefer_network(problem, point, point.profit_usd, designs)
    rerouted = [(point.design[0]._replace(rotation=d[0].rotation),) for d in designs if len(d) == 1]
    for design in (*designs, *rerouted):
        if design == point.design or profit_of(problem, design) >= point.profit_usd - TIE_USD:
            return point._replace(design=design)
    return point


def _prefer_network(problem: Problem, point: Point, own_usd: float, known: list[Network]) -> Point:
    """A known network that beats the point's own was missed by its search, and takes the point over."""
    rivals = known[: known.index(point.design)] if point.design in known else known
    floor = own_usd - _QUOTE_ERROR * float(problem.lots.teu @ problem.lots.rate_usd_per_teu) - TIE_USD
    close = [design for design, usd in zip(rivals, quoted(problem, rivals), strict=True) if usd >= floor]
    for design in close[:_MOST_TIES]:
        best = best_plan(problem, under_locks(problem, design))
        if best and (week := best.statement).profit_usd >= own_usd - TIE_USD:
            if week.profit_usd > own_usd + TIE_USD:
                return Point(point.settings, design, week.profit_usd, week.co2_t)
            return point._replace(design=design)
    return point


def _best_service(grid: SolvedGrid, problem: Problem) -> Priced | None:
    engine = Engine(problem)
    rotations = [problem.today[0].rotation] if problem.keep_rotation else grid.rotations
    quote = preferred(problem, price_legal_rotations(problem, engine, rotations))
    return priced(problem, engine, quote) if quote else None


def _best_network(grid: SolvedGrid, problem: Problem) -> Priced | None:
    candidates = list(dict.fromkeys(map(identity, grid.networks)))
    quotes = quoted(problem, candidates)
    best = candidates[quotes.index(max(quotes))]
    return best_plan(problem, under_locks(problem, best)) if max(quotes) > -math.inf else None
