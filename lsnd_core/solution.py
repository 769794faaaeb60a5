"""What a solver returns."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from lsnd_core.costs.fuel import pool_usd_per_t
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.plan import Plan
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.fueleu import counted_fuel
from lsnd_core.pricing.statement import Statement, price

_AGREEMENT_USD = 0.5


class Status(StrEnum):
    OPTIMAL = "optimal"  # proven, over everything that was left open
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    FAILED = "failed"


class Priced(NamedTuple):
    plan: Plan
    statement: Statement


@dataclass(frozen=True)
class Solution:
    status: Status
    stop_reason: str
    best: Priced | None = None
    today: Priced | None = None  # None if the case has no service today, or the scenario rules it out
    bound_usd: float | None = None
    error: str | None = None  # why there is no plan
    last_tonne_usd: float | None = None  # what a tonne more under max_co2_t would earn, with the design held
    moves: int = 0
    pricings: int = 0
    trail: tuple[int, ...] = ()  # how a network search spent its moves, which is enough to repeat it


def preferred(plans: Iterable[Priced | None], today: Priced | None = None) -> Priced | None:
    """The most profitable. Among ties, today's; then fewer late TEU-days, fewer TEU-days, and the first."""
    found = [plan for plan in (today, *plans) if plan]
    top_usd = max((plan.statement.profit_usd for plan in found), default=0.0)
    tied = (plan for plan in found if plan.statement.profit_usd >= top_usd - TIE_USD)
    return min(tied, key=lambda plan: (plan is not today, plan.statement.slowness), default=None)


def at_shadow_prices(problem: Problem, priced: Priced) -> Priced:
    """With the profit that a search at the problem's shadow prices ranks it by. It is no result."""
    profit_usd = priced.statement.profit_usd + _pool_credit_usd(problem, priced)
    if cap := problem.shadow_prices.cap:
        profit_usd -= cap.usd(priced.statement.co2_t)
    return Priced(priced.plan, priced.statement._replace(profit_usd=profit_usd))


def _pool_credit_usd(problem: Problem, priced: Priced) -> float:
    """How much less FuelEU costs by the tonne, as solvers price it, than the checker charges the pool."""
    if not problem.parameters.fueleu:
        return 0.0
    counted = counted_fuel(problem, priced.plan, priced.statement.legs)
    return -priced.statement.lines["fueleu"] - sum(t * pool_usd_per_t(problem, fuel) for fuel, t in counted)


def checked(problem: Problem, plan: Plan, claimed_usd: float) -> Priced:
    """A solver's plan, once the plain pricing function agrees that it is legal and earns what is claimed."""
    statement = price(problem, plan)
    if statement.faults:
        raise ArithmeticError(f"the solver's plan breaks a rule: {'; '.join(statement.faults)}")
    claimed_usd -= _pool_credit_usd(problem, Priced(plan, statement))
    if not abs(statement.profit_usd - claimed_usd) <= _AGREEMENT_USD + 1e-9 * abs(claimed_usd):
        raise ArithmeticError(f"the solver's plan earns {statement.profit_usd:,.2f}, not {claimed_usd:,.2f}")
    return Priced(plan, statement)
