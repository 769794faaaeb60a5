"""Whether new prices are worth a new plan.

Where a search falls short of the optimum, a second one often beats the first with nothing changed. That gain
is told apart from the prices' by pricing both designs in the world that the one in use was chosen for.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from lsnd.study.plans.designs import Named, identity
from lsnd.study.plans.fixed_design import (
    best_allowed,
    best_plan,
    missing_locks,
    under_locks,
)
from lsnd.study.plans.named import NamedPlan, named, plan_in
from lsnd.study.plans.services import SPEEDS, GoneError, by_name, freed, from_names
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Design
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.refusal import why_refused
from lsnd_core.pricing.statement import price
from lsnd_core.solution import Priced

Decision = dict[str, Any]  # a row of the decisions table, with its JSON parsed

_NOISE_SHARE = 0.9  # New services that owe this much of their gain to the search are never advised.


def decide(
    problem: Problem,
    result: dict[str, Any],
    last: Decision | None,
    switching_cost_usd: float,
    chosen_in: Problem | None = None,
) -> Decision:
    """Weigh a solver's result against the plan that the last decision advised.

    That is the plan kept, if a change did not pay, so that small gains add up until one does. `chosen_in`
    is the world that its services were chosen for; without it, all that a search gains counts.
    """
    plan, here = plan_in(problem, result), {key: result[key] for key in ("run_id", "settings")}
    best = Priced(plan, price(problem, plan))
    # Ships that the search left short of the best would later pass for a gain.
    best = _better(best, _with_best_ships(problem, result["services"]))
    if last is None:
        return _advice(problem, "first", best, best, here)
    in_use = last["advised_plan"]
    as_is_usd, adapted, fault = _reprice(problem, in_use)
    before = {"last_usd": last["advised_usd"], "last_services": in_use["services"]}
    before |= {"as_is_usd": as_is_usd, "fault": fault}
    if adapted is None:
        return _advice(problem, "switch", best, best, here) | before
    refleeted, noise_usd = _better(adapted, _with_best_ships(problem, in_use["services"])), 0.0
    if last["best_services"] != in_use["services"]:
        best = _better(best, _with_best_ships(problem, last["best_services"]))
    best = _better(refleeted, best)  # A search that is cut short can miss what is already known.
    gain_usd, lead_usd = (_usd(best) - _usd(other) for other in (adapted, refleeted))
    if chosen_in and lead_usd:
        rival = by_name(problem, best.plan.services)
        noise_usd = min(_lead_usd(chosen_in, rival, in_use["services"]), lead_usd)
    if gain_usd - noise_usd > switching_cost_usd and noise_usd <= _NOISE_SHARE * lead_usd:
        advised = best
    else:
        advised = refleeted if _usd(refleeted) - _usd(adapted) > switching_cost_usd else adapted
    if identity(advised.plan.services) == identity(adapted.plan.services):
        here = in_use["chosen_in"]
    weighed = {
        "adapted_usd": _usd(adapted),
        "adapted_services": with_miles(problem, adapted),
        "gain_usd": gain_usd,
        "search_gain_usd": noise_usd,
    }
    return (
        _advice(problem, "keep" if advised is adapted else "switch", best, advised, here) | before | weighed
    )


def best_known_usd(problem: Problem, last: Decision) -> float:
    """What the better of a decision's advised and best plans earns now, without a search."""
    plans = _reprice(problem, last["advised_plan"])[1], _with_best_ships(problem, last["best_services"])
    return max(map(_usd, filter(None, plans)), default=-math.inf)


def _reprice(problem: Problem, in_use: NamedPlan) -> tuple[float | None, Priced | None, str | None]:
    """Its profit as it is, its best on the same routes with the same fleet, and what rules either out."""
    try:
        given = from_names(problem, in_use["services"])
    except GoneError as gone:
        return None, None, str(gone)
    network = tuple(freed(design, SPEEDS) for design in given)  # Each keeps its hour of the week.
    if locks := missing_locks(problem, network):
        rotation = " ".join(problem.ports[port] for port in locks[0].rotation)
        return None, None, f"it does not sail {rotation} as the case now locks it"
    network = under_locks(problem, network)
    if (adapted := best_plan(problem, network)) is None:
        return None, None, why_refused(problem, network)
    try:
        plan = plan_in(problem, in_use)
    except GoneError as gone:
        return None, adapted, str(gone)
    if (week := price(problem, plan)).faults:
        return None, adapted, week.faults[0]
    # Under limits on transit, timetables are chosen by a search, which may miss the one in use.
    if problem.is_timed and not (plan.pooled_buffer or missing_locks(problem, given)):
        adapted = _better(Priced(plan, week), adapted)
    return week.profit_usd, adapted, None


def _with_best_ships(problem: Problem, services: Sequence[Named]) -> Priced | None:
    """The same rotations and classes in the same order, with the best ships, passages, speeds and cargo."""
    with suppress(GoneError):
        network = tuple(Design(one.rotation, one.vessel) for one in from_names(problem, services))
        return best_allowed(problem, network)
    return None


def _lead_usd(problem: Problem, rival: Sequence[Named], in_use: Sequence[Named]) -> float:
    """By how much the rival's services beat those in use, if they do."""
    if (ahead := _with_best_ships(problem, rival)) and (behind := _with_best_ships(problem, in_use)):
        return _usd(_better(behind, ahead)) - _usd(behind)
    return 0.0


def _better(known: Priced, other: Priced | None) -> Priced:
    """A tie goes to the known plan."""
    return other if other and _usd(other) > _usd(known) + TIE_USD else known


def _usd(priced: Priced) -> float:
    return priced.statement.profit_usd


def with_miles(problem: Problem, priced: Priced) -> list[dict[str, Any]]:
    """Its services by name. Their miles in each zone tell which of their speeds are ever sailed."""
    services = by_name(problem, priced.plan.services)
    for service, legs in zip(services, priced.statement.legs, strict=True):
        service |= {"eca_nm": sum(leg.eca_nm for leg in legs), "open_nm": sum(leg.open_nm for leg in legs)}
        service["legs"][-1]["waiting_h"] = legs[-1].waiting_h  # A stored plan leaves it to the checker.
    return services


def _advice(
    problem: Problem, advice: str, best: Priced, advised: Priced, chosen_in: dict[str, Any]
) -> Decision:
    return {
        "advice": advice,
        "best_usd": _usd(best),
        "best_services": with_miles(problem, best),
        "advised_usd": _usd(advised),
        "advised_plan": named(problem, advised.plan)
        | {"services": with_miles(problem, advised), "chosen_in": chosen_in},
    }
