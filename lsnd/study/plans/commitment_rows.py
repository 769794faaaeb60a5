"""How a plan uses a limited or owned fleet, and how it meets its contracts, as the warehouse's rows."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

from lsnd.study.plans.designs import written_as
from lsnd.study.plans.lots import LotKey, carried_teu, lot_keys
from lsnd.study.plans.services import locks
from lsnd_core.model.design import Design, Network
from lsnd_core.model.plan import Plan
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.statement import Statement

_log = logging.getLogger("lsnd")


def fleet_rows(problem: Problem, week: Statement) -> list[tuple[Any, ...]]:
    return [
        (vessel.name, vessel.available, *use)
        for vessel, use in zip(problem.vessels, week.fleet, strict=True)
        if vessel.owned or vessel.available is not None
    ]


def contract_rows(
    problem: Problem, plan: Plan, keys: Sequence[LotKey], cost_usd: Mapping[LotKey, float | None]
) -> list[tuple[Any, ...]]:
    if not problem.has_contracts:
        return []
    lots = zip(keys, problem.lots.min_teu.tolist(), carried_teu(problem, plan), strict=True)
    return [(*key[:2], least, teu, key[2], cost_usd.get(key)) for key, least, teu in lots if least]


def contract_costs(problem: Problem, plan: Plan, given: Network | None) -> dict[LotKey, float]:
    """To the cent. `given` is the design that the user gave, if the plan was not searched for."""
    if not problem.has_contracts:
        return {}
    from lsnd_core.worth import contract_costs_usd

    try:
        usd = contract_costs_usd(problem, plan, given or locked_designs(problem, plan))
    except ArithmeticError as error:  # The plan itself is sound, and may have taken hours to find.
        _log.warning("The contracts' costs at the margin are left out: %s.", error)
        return {}
    return dict(zip(lot_keys(problem), usd.round(2).tolist(), strict=True))


def locked_designs(problem: Problem, plan: Plan) -> Network:
    """Each service's rotation, with all that a lock fixes of it."""
    return tuple(
        written_as(lock, service.rotation) if lock else Design(service.rotation)
        for service, lock in zip(plan.services, locks(problem, plan.services), strict=True)
    )
