"""Contracts, for solvers that know only prices.

Each contract's minimum becomes a lot of its own, whose rejection costs more than any way to carry it. A plan
that keeps every contract earns the same in both problems, so a bound on the one holds for the other.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lsnd_core.model.constants import Floats
from lsnd_core.model.design import Design, Network, canonical
from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.model.problem import Lots, Problem
from lsnd_core.network.exact.evaluate import operate
from lsnd_core.pricing.statement import price
from lsnd_core.pricing.unserved import Reason
from lsnd_core.solution import Priced, Solution, Status

# For a TEU short. Larger prices cost HiGHS precision, so the last is kept for plans that fall short.
_LEAST_FINE_USD, _MOST_FINE_USD, _LAST_FINE_USD = 1e6, 1e7, 1e8
_CONTRACT_USD = 1e8  # for a whole contract, as far as that lies between the first two


def with_priced_contracts(problem: Problem, fine_usd: float | None = None) -> Problem:
    """The lots keep their numbers and what they have beyond their contracts, and the contracts follow."""
    if not problem.has_contracts:
        return problem
    lots, firm = problem.lots, np.flatnonzero(problem.lots.min_teu)
    fines_usd = fine_usd or np.clip(_CONTRACT_USD / lots.min_teu[firm], _LEAST_FINE_USD, _MOST_FINE_USD)

    def twice(values: Floats) -> Floats:
        return np.append(values, values[firm])

    priced = Lots._make(() if name == "name" else twice(values) for name, values in lots._asdict().items())
    priced.teu[:] = np.append(lots.teu - lots.min_teu, lots.min_teu[firm])
    priced.rejection_usd_per_teu[len(lots.teu) :] += fines_usd
    priced.min_teu[:] = 0.0
    return replace(problem, lots=priced)


def under_contracts(
    problem: Problem, solve: Callable[[Problem], Solution], network: Network | None = None
) -> Solution:
    """What `solve` makes of the problem, with every contract kept. `network` is the design, if given."""
    if not problem.has_contracts:
        return solve(problem)
    found = solve(with_priced_contracts(problem))
    best, today = _joined(problem, found.best), _joined(problem, found.today)
    if best and best.statement.faults and _has_every_path(problem, best):
        firmer = operate(
            with_priced_contracts(problem, _LAST_FINE_USD), network or _opened(problem, best.plan)
        )
        best = _joined(problem, firmer.best) or best
        found = replace(found, status=firmer.status, bound_usd=firmer.bound_usd) if network else found
    elif found.best is found.today:
        best = today
    today = None if today and today.statement.faults else today
    if best is None:
        return replace(found, today=today)
    if faults := best.statement.faults:
        lead = (
            "these services cannot meet"
            if network or problem.keep_rotation
            else "no plan was found that meets"
        )
        error = f"{lead} every contract. At the nearest, {'; '.join(faults)}"
        return replace(found, status=Status.INFEASIBLE, best=None, today=today, bound_usd=None, error=error)
    bound_usd = None if found.bound_usd is None else max(found.bound_usd, best.statement.profit_usd)
    return replace(found, best=best, today=today, bound_usd=bound_usd)


def _joined(problem: Problem, found: Priced | None) -> Priced | None:
    """With each contract back in its lot, as the checker prices it."""
    if found is None:
        return None
    lot_of = [*range(len(problem.lots.teu)), *np.flatnonzero(problem.lots.min_teu).tolist()]
    carried: dict[tuple[int, tuple[Ride, ...]], float] = defaultdict(float)
    for lot, teu, path in found.plan.cargo:
        carried[lot_of[lot], path] += teu
    cargo = tuple(Shipment(lot, teu, path) for (lot, path), teu in sorted(carried.items()))
    plan = Plan(found.plan.services, cargo)
    return Priced(plan, price(problem, plan))


def _has_every_path(problem: Problem, short: Priced) -> bool:
    no_way = Reason.NOT_CALLED, Reason.NO_PATH
    return not any(problem.lots.min_teu[one.lot] and one.reason in no_way for one in short.statement.unserved)


def _opened(problem: Problem, plan: Plan) -> Network:
    """The plan's rotations, with locked services as they are given."""
    locks = [design for design in problem.today if design.locked]
    free = [canonical(service.rotation) for service in plan.services]
    for lock in locks:
        free.remove(canonical(lock.rotation))
    return (*locks, *map(Design, free))
