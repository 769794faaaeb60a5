"""Services that were priced for the page, rather than read from the warehouse."""

from itertools import pairwise

from lsnd.reports.measures import Row
from lsnd.study.plans.services import by_name
from lsnd_core.model.problem import Problem
from lsnd_core.solution import Priced


def priced_services(problem: Problem, priced: Priced) -> list[Row]:
    """With the fleet, speeds, miles and legs that a result's services have."""
    services = priced.plan.services
    return [
        named
        | {
            "capacity_teu": problem.vessels[service.vessel].capacity_teu,
            "eca_nm": sum(leg.eca_nm for leg in legs),
            "open_nm": sum(leg.open_nm for leg in legs),
            "legs": [
                leg._asdict() | {"port": port, "next_port": onward}
                for leg, (port, onward) in zip(legs, pairwise([*calls, calls[0]]), strict=True)
            ],
        }
        for named, service, legs in zip(
            by_name(problem, services), services, priced.statement.legs, strict=True
        )
        for calls in [named["rotation"]]
    ]
