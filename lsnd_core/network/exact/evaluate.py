"""The best of given services: the cargo flow, and whatever their designs leave open."""

from collections.abc import Callable, Sequence

import numpy as np

from lsnd_core.costs.legs import leg_costs
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.plan import Plan, Service, Shipment
from lsnd_core.model.problem import Network, Problem
from lsnd_core.network.exact.deployment import best_deployment
from lsnd_core.network.exact.flow import FlowProgram
from lsnd_core.network.exact.options import options
from lsnd_core.network.exact.timed.evaluate import best_timed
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

    The plan is `feasible`, with a bound, if `stop` turns true ("stopped") or the open classes and ships are
    too many to settle ("work limit").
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
    return Solution(Status.FEASIBLE, "stopped" if stop() else "work limit", best, today, bound_usd=bound_usd)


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
        if (timed := best_timed(problem, network, hint, arrivals, stop)) is None:
            return None
        return checked(problem, turn.back(problem, timed.plan), timed.profit_usd), timed.bound_usd
    rotations = [design.rotation for design in network]
    legs = [leg_costs(problem, number) for number in range(len(problem.vessels))]
    ways = [list(options(problem, legs, service, design)) for service, design in enumerate(network)]
    if not all(ways):
        return None
    program = FlowProgram(problem, rotations, [option for own in ways for option in own])
    program.start(hint, stop)
    if (found := best_deployment(program, stop)) is None:
        return None
    plan, usd = program.plan(found.chosen, found.teu)
    return checked(problem, turn.back(problem, timetabled(problem, plan, network)), usd), found.bound_usd
