"""The best of given services: the cargo flow, and whatever their designs leave open."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from lsnd_core.costs.fuel import never_overcharges, with_co2_weight
from lsnd_core.costs.fueleu import PoolPricing
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Design, Network
from lsnd_core.model.plan import Service, Shipment
from lsnd_core.model.problem import Problem
from lsnd_core.model.regulation import ShadowPrices
from lsnd_core.network.exact.fixed_prices import best_at_prices
from lsnd_core.network.exact.timed.co2 import limits_co2
from lsnd_core.pricing.refusal import why_refused
from lsnd_core.pricing.statement import price
from lsnd_core.solution import Priced, Solution, Status, at_shadow_prices, checked

Stop = Callable[[], bool]
Arrivals = Sequence[Sequence[float]] | None

_MOST_REPRICINGS, _SETTLED_USD_PER_T = 10, 1.0  # for FuelEU
_WEIGHT_SHARE, _HEAVIEST_USD_PER_T = 0.85, 2e4  # More than the last tonne costs would overshoot the cap.


def evaluate_network(problem: Problem, network: Network, *, stop: Stop = lambda: False) -> Solution:
    """The network's best plan, beside today's.

    The plan is `feasible`, with a bound, if `stop` turns true ("stopped"), the open choices are too many
    to settle ("work limit"), or the bound leaves out a limit on CO2 or some of FuelEU ("relaxation").
    Where routes had to be left out, it has no bound.
    """
    solution, today = operate(problem, network, stop=stop), None
    if problem.today:
        today = solution.best if network == problem.today else best_network(problem, problem.today, stop=stop)
    error = None if solution.best else solution.error or why_refused(problem, network)
    return replace(solution, today=today, error=error)


def best_network(
    problem: Problem,
    network: Network,
    *,
    hint: Sequence[Shipment] = (),
    arrivals_h: Arrivals = None,
    stop: Stop = lambda: False,
) -> Priced | None:
    """The network's best plan, or None. `hint` is cargo on good paths, which saves finding them.

    `arrivals_h` is a good timetable for that cargo, by service and call. With it the work is short.
    If the problem sets shadow prices, the profit is at those.
    """
    best = operate(problem, network, hint, arrivals_h, stop).best
    return at_shadow_prices(problem, best) if best and problem.shadow_prices != ShadowPrices() else best


def operate(
    problem: Problem,
    network: Network,
    hint: Sequence[Shipment] = (),
    arrivals_h: Arrivals = None,
    stop: Stop = lambda: False,
) -> Solution:
    """As `best_network`, with its bound. It has an error only where a limit on CO2 rules the network out."""
    free = _pooled(without_co2_limits(problem), network, hint, arrivals_h, stop)
    if free.best is None:
        return free
    best, last_tonne_usd = free.best, 0.0
    reason = "relaxation" if problem.parameters.fueleu else "work limit"
    if limits_co2(problem) and price(problem, best.plan).faults:
        limited = _reweighted(
            problem, network, _pooled(problem, network, best.plan.cargo, arrivals_h, stop), stop
        )
        assert limited.best and limited.last_tonne_usd is not None
        best, last_tonne_usd, reason = limited.best, limited.last_tonne_usd, "relaxation"
        if faults := best.statement.faults:
            error = f"no plan of these services keeps the limits on CO2. At the nearest, {'; '.join(faults)}"
            return Solution(Status.INFEASIBLE, "exact", error=error)
    solution = Solution(Status.FEASIBLE, "stopped" if stop() else reason, best, bound_usd=free.bound_usd)
    if problem.parameters.max_co2_t is not None:
        solution = replace(solution, last_tonne_usd=last_tonne_usd)
    if free.bound_usd is None or free.bound_usd > best.statement.profit_usd + TIE_USD / 2:
        return solution
    return replace(solution, status=Status.OPTIMAL, stop_reason="exact", bound_usd=best.statement.profit_usd)


def _pooled(
    problem: Problem, network: Network, hint: Sequence[Shipment], arrivals_h: Arrivals, stop: Stop
) -> Solution:
    """The best plan by the checker, as FuelEU's prices follow the plans, unless the problem sets them."""
    pricing, solutions, bound_usd = PoolPricing(problem, _SETTLED_USD_PER_T), [], math.inf
    for _ in range(_MOST_REPRICINGS if problem.shadow_prices == ShadowPrices() else 1):
        if (found := best_at_prices(pricing.problem, network, hint, arrivals_h, stop)) is None:
            return Solution(Status.INFEASIBLE, "exact")
        best = checked(without_co2_limits(pricing.problem), found.plan, found.profit_usd)
        if limits_co2(problem):
            best = Priced(found.plan, price(problem, found.plan))
        solutions.append(Solution(Status.FEASIBLE, "exact", best, last_tonne_usd=found.last_tonne_usd))
        if never_overcharges(pricing.problem):
            bound_usd = min(bound_usd, found.bound_usd)
        if stop() or not pricing.follow(best.statement.fueleu_intensity_g_per_mj):
            break
        hint = found.plan.cargo
    return replace(max(solutions, key=_merit), bound_usd=bound_usd if bound_usd < math.inf else None)


def _reweighted(problem: Problem, network: Network, first: Solution, stop: Stop) -> Solution:
    """The cap's row cannot move hours between a leg's two zones, but most of its price put on fuel does."""
    assert first.best and first.last_tonne_usd is not None
    weight_usd, plan = min(_WEIGHT_SHARE * first.last_tonne_usd, _HEAVIEST_USD_PER_T), first.best.plan
    if weight_usd < 1 or stop() or not any(leg.passage.eca_nm for one in plan.services for leg in one.legs):
        return first
    held = tuple(held_to(problem, *pair) for pair in zip(network, plan.services, strict=True))
    second = _pooled(with_co2_weight(problem, weight_usd), held, plan.cargo, timetable_h(first.best), stop)
    assert second.best and second.last_tonne_usd is not None
    best = Priced(second.best.plan, price(problem, second.best.plan))
    return max(
        first, replace(second, best=best, last_tonne_usd=weight_usd + second.last_tonne_usd), key=_merit
    )


def held_to(problem: Problem, design: Design, service: Service) -> Design:
    """The design with the service's class, ships and passages."""
    names = tuple(leg.passage.name for leg in service.legs) if problem.passages else None
    return design._replace(vessel=service.vessel, ships=service.ships, passages=names)


def timetable_h(priced: Priced) -> list[list[float]]:
    """As `best_network` takes it."""
    voyages = zip(priced.plan.services, priced.statement.legs, strict=True)
    return [[service.start_h + leg.arrival_h for leg in legs] for service, legs in voyages]


def _merit(solution: Solution) -> tuple[bool, float]:
    assert solution.best
    return not solution.best.statement.faults, solution.best.statement.profit_usd


def without_co2_limits(problem: Problem) -> Problem:
    if not limits_co2(problem):
        return problem
    return replace(problem, parameters=replace(problem.parameters, max_co2_t=None, min_cii_rating=None))
