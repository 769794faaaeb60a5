"""The best of given services: the cargo flow, and whatever their designs leave open."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from lsnd_core.costs.routes import routers
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.plan import Plan, Service, Shipment
from lsnd_core.model.problem import Network, Problem
from lsnd_core.network.exact.deployment import best_deployment
from lsnd_core.network.exact.flow import FlowProgram
from lsnd_core.network.exact.options import options
from lsnd_core.network.exact.timed.evaluate import Found, best_timed
from lsnd_core.pricing import rules
from lsnd_core.pricing.refusal import why_refused
from lsnd_core.pricing.statement import price
from lsnd_core.solution import Priced, Solution, Status, checked
from lsnd_core.timetable.finish import timetabled
from lsnd_core.timetable.turning import Turn


def evaluate_network(
    problem: Problem, network: Network, *, stop: Callable[[], bool] = lambda: False
) -> Solution:
    """The network's best plan, beside today's.

    The plan is `feasible`, with a bound, if `stop` turns true ("stopped") or the open choices are too many
    to settle ("work limit"). Where routes had to be left out, it has no bound.
    """
    found = _best(problem, network, (), None, stop)
    best = found[0] if found else None
    today = None
    if problem.today:
        today = best if network == problem.today else best_network(problem, problem.today, stop=stop)
    if found is None:
        return Solution(Status.INFEASIBLE, "exact", today=today, error=why_refused(problem, network))
    profit_usd, bound_usd = found[0].statement.profit_usd, found[1]
    if bound_usd <= profit_usd + TIE_USD / 2:
        return Solution(Status.OPTIMAL, "exact", best, today, bound_usd=profit_usd)
    reason = "stopped" if stop() else "work limit"
    return Solution(
        Status.FEASIBLE, reason, best, today, bound_usd=bound_usd if bound_usd < math.inf else None
    )


def best_network(
    problem: Problem,
    network: Network,
    *,
    hint: Sequence[Shipment] = (),
    arrivals_h: Sequence[Sequence[float]] | None = None,
    stop: Callable[[], bool] = lambda: False,
) -> Priced | None:
    """The network's best plan, or None. `hint` is cargo on good paths, which saves finding them.

    `arrivals_h` is a good timetable for that cargo, by service and call. With it the work is short.
    """
    found = _best(problem, network, hint, arrivals_h, stop)
    return found[0] if found else None


def _best(
    problem: Problem,
    network: Network,
    hint: Sequence[Shipment],
    arrivals_h: Sequence[Sequence[float]] | None,
    stop: Callable[[], bool],
) -> tuple[Priced, float] | None:
    """The best plan found, and a bound."""
    rotations = [design.rotation for design in network]
    outline = Plan(tuple(Service(rotation, 0, 0, ()) for rotation in rotations), ())
    if any(rules.network_faults(problem, outline)) or any(
        any(rules.rotation_faults(problem, rotation)) for rotation in rotations
    ):
        return None
    if not network:
        statement = price(problem, outline)
        return Priced(outline, statement), statement.profit_usd
    turn = Turn(network)
    network, hint = turn.network, turn.cargo(hint)
    if problem.is_timed or any(design.legs for design in network):
        arrivals = None if arrivals_h is None else np.concatenate(turn.arrivals_h(arrivals_h))
        found = best_timed(problem, network, hint, arrivals, stop)
    elif found := _best_untimed(problem, network, hint, stop):
        found = found._replace(plan=timetabled(problem, found.plan, network))
    if found is None:
        return None
    return checked(problem, turn.back(problem, found.plan), found.profit_usd), found.bound_usd


def _best_untimed(
    problem: Problem, network: Network, hint: Sequence[Shipment], stop: Callable[[], bool]
) -> Found | None:
    classes = routers(problem)
    ways = [list(options(problem, classes, service, design)) for service, design in enumerate(network)]
    if not all(ways):
        return None
    program = FlowProgram(
        problem, [design.rotation for design in network], [way for own in ways for way in own]
    )
    program.start(hint, stop)
    if (found := best_deployment(program, stop)) is None:
        return None
    is_exhaustive = all(router.is_exhaustive for router in classes)
    return Found(*program.plan(found.chosen, found.teu), found.bound_usd if is_exhaustive else math.inf)
