"""The last step of both solvers, where time has no price."""

from lsnd_core.model.plan import Plan
from lsnd_core.model.problem import Network, Problem
from lsnd_core.pricing.voyage import sail
from lsnd_core.timetable.connections import connected
from lsnd_core.timetable.waits import least_waits_h, on_emptiest_legs, with_waits


def timetabled(problem: Problem, plan: Plan, network: Network) -> Plan:
    """The plan at the same profit, with the waits and start hours that are quickest for its cargo.

    `network` is the plan's design, whose waits and start hours hold. Limits and lateness are not looked at.
    """
    least_h = [least_waits_h(problem, *each) for each in zip(plan.services, network, strict=True)]
    services = (
        with_waits(service, on_emptiest_legs(voyage, own_h), design.start_h or 0.0)
        for service, voyage, own_h, design in zip(
            plan.services, sail(problem, plan), least_h, network, strict=True
        )
    )
    return connected(problem, Plan(tuple(services), plan.cargo), network, least_h)
