"""The last step of both solvers, where time has no price."""

from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Network
from lsnd_core.model.plan import Plan
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.statement import price
from lsnd_core.pricing.voyage import sail
from lsnd_core.timetable.connections import connected
from lsnd_core.timetable.paths import may_tie
from lsnd_core.timetable.waits import least_waits_h, on_emptiest_legs, waits_cheaply, with_waits

_SAME_USD = TIE_USD / 20


def timetabled(problem: Problem, plan: Plan, network: Network) -> Plan:
    """The plan at the same profit, with the waits, start hours and paths that are quickest for its cargo.

    `network` is the plan's design, whose waits and start hours hold. The problem must not be timed.
    """
    designs = list(zip(plan.services, network, strict=True))
    least_h = [least_waits_h(problem, service, design) for service, design in designs]
    services = tuple(service._replace(start_h=design.start_h or 0.0) for service, design in designs)
    plan = _placed(problem, Plan(services, plan.cargo), network, least_h)
    if not may_tie(problem, plan):
        return plan
    from lsnd_core.timetable.flows import quickest_cargo  # HiGHS is imported when first used.

    if (cargo := quickest_cargo(problem, plan, least_h)) is None:
        return plan
    rerouted = _placed(problem, plan._replace(cargo=cargo), network, least_h)
    before, after = price(problem, plan), price(problem, rerouted)
    is_tie = not after.faults and abs(after.profit_usd - before.profit_usd) <= _SAME_USD
    return rerouted if is_tie and after.slowness < before.slowness else plan


def _placed(problem: Problem, plan: Plan, network: Network, least_h: list[list[float]]) -> Plan:
    services = (
        with_waits(service, on_emptiest_legs(voyage, own_h, waits_cheaply(problem, service)), service.start_h)
        for service, voyage, own_h in zip(plan.services, sail(problem, plan), least_h, strict=True)
    )
    return connected(problem, plan._replace(services=tuple(services)), network, least_h)
