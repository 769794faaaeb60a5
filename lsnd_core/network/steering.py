"""Searching under rules on the whole plan: a cap on CO2, FuelEU's pool, and contracts.

The search knows only prices. So it runs in rounds, the first long and the others short and from the plans so
far. After each, FuelEU's prices follow the plan's intensity, and the fines rise on any CO2 over the cap and
on contracts left behind. The likeliest plans are then priced under the rules themselves.
"""

from dataclasses import replace

from lsnd_core.costs.fueleu import PoolPricing, flat_usd_per_t
from lsnd_core.model.design import Design, Network
from lsnd_core.model.problem import Problem
from lsnd_core.model.regulation import ShadowPrices
from lsnd_core.network.cap import Cap
from lsnd_core.network.exact.evaluate import held_to, operate, timetable_h
from lsnd_core.network.fines import Fines
from lsnd_core.network.rounds import Effort, Rounds
from lsnd_core.pricing.statement import price
from lsnd_core.solution import Priced, Solution, Status, preferred

_SETTLED_USD_PER_T = 15.0  # FuelEU's prices have to move this much to be worth a round.


def needs_steering(problem: Problem) -> bool:
    given = problem.parameters
    has_rule = given.fueleu or given.max_co2_t is not None or given.min_cii_rating is not None
    return (has_rule or Fines(problem).are_soft) and not problem.keep_rotation


def solve_steered(problem: Problem, seed: int, workers: int, effort: Effort) -> Solution:
    """As `solve_network`."""
    rounds, given = Rounds(seed, workers, effort), problem.parameters
    priced = [_under_the_rules(problem, plan) for plan in _finalists(problem, rounds)]
    if not priced and given.min_cii_rating and rounds.left:  # Find how near a plan comes to the rating.
        unrated = replace(problem, parameters=replace(given, min_cii_rating=None, max_co2_t=None))
        if found := rounds.run(unrated, ()):
            priced = [operate(problem, _design(problem, found, opened=True), found.plan.cargo)]
    today = operate(problem, problem.today) if problem.today else None
    best = preferred([each.best for each in priced], today.best if today else None)
    own = next((each for each in (today, *priced) if each and each.best is best and best), None)
    solution = replace(rounds.summary(), best=best, today=today.best if today else None)
    if own:
        return replace(solution, status=Status.FEASIBLE, error=None, last_tonne_usd=own.last_tonne_usd)
    nearest = next((each.error for each in priced if each.error), None)
    error = (
        nearest.replace("no plan of these services", "no plan was found that") if nearest else solution.error
    )
    return replace(solution, status=Status.INFEASIBLE, error=error)


def _finalists(problem: Problem, rounds: Rounds) -> list[Priced]:
    """The best plan found that keeps the cap, and the nearest over it."""
    prices = ShadowPrices(
        fueleu_deficit_usd_per_t=flat_usd_per_t(problem) if problem.parameters.fueleu else None
    )
    pool = PoolPricing(replace(problem, shadow_prices=prices), _SETTLED_USD_PER_T)
    cap, fines = Cap(problem), Fines(problem)

    while rounds.left:
        steered, left = cap.in_prices(pool.problem), rounds.left - 1
        if is_probe := bool(cap.probes_left):
            found = rounds.probe(fines.softened(steered))
        else:
            starts = [_design(problem, plan) for plan in cap.finalists() if cap.is_kept]
            found = rounds.run(fines.softened(steered), starts)
        if found is None:
            break
        if is_short := fines.follow(found, left):  # Its services may yet carry all the contracts.
            found = _under_the_rules(steered, Priced(found.plan, price(steered, found.plan))).best or found
        plan = Priced(found.plan, price(problem, found.plan))
        has_moved = pool.follow(plan.statement.fueleu_intensity_g_per_mj) or is_short
        if is_probe:
            cap.probe(None if is_short and rounds.left else plan)
        elif not (cap.follow(plan, left) or has_moved) or (rounds.is_late and cap.is_kept):
            break
    return cap.finalists()


def _under_the_rules(problem: Problem, found: Priced) -> Solution:
    """The best plan of these services. Where time matters they keep their ships and timetable."""
    (plan, statement), is_held = found, problem.is_timed
    network = _design(problem, found, opened=not is_held and len(plan.services) == 1)
    solution = operate(problem, network, plan.cargo, timetable_h(found) if is_held else None)
    if statement.faults or preferred([solution.best, found]) is solution.best:
        return solution
    return replace(solution, best=found)


def _design(problem: Problem, found: Priced, *, opened: bool = False) -> Network:
    """The plan's services, with locked ones as they are given. `opened` leaves only the rotations."""
    locks, designs = [design for design in problem.today if design.locked], []
    for service in found.plan.services:
        design = next((lock for lock in locks if lock.rotation == service.rotation), Design(service.rotation))
        if design.locked:
            locks.remove(design)
        held = held_to(problem, design, service)
        designs.append(design if opened else held if problem.is_timed else held._replace(ships=design.ships))
    return tuple(designs)
