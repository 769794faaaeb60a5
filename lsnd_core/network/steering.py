"""Searching under rules on the whole plan: a cap on CO2, FuelEU's pool, and contracts.

The search knows only prices. So it runs in rounds, the first long and the others short and from the plans so
far. After each, a weight on CO2 moves towards the cap, FuelEU's prices follow the plan's intensity, and the
fines on contracts left behind rise. The likeliest plans are then priced under the rules themselves.
"""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from lsnd_core.costs.fuel import with_co2_weight
from lsnd_core.costs.fueleu import PoolPricing, flat_usd_per_t
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.problem import Design, Network, Problem
from lsnd_core.model.regulation import ShadowPrices
from lsnd_core.network.between import priced_between
from lsnd_core.network.exact.evaluate import held_to, operate, timetable_h
from lsnd_core.network.fines import Fines
from lsnd_core.network.search.solve import Progress, default_network_budget, solve_network
from lsnd_core.network.trimming import trimmed
from lsnd_core.pricing.statement import price
from lsnd_core.solution import Priced, Solution, Status, preferred

_LATER_ROUNDS = 5  # at most; each gets a sixteenth of the budget
_FIRST_SHARE, _CAPPED_FIRST_SHARE, _LATER_SHARE = (
    0.8,
    0.65,
    0.06,
)  # of a time limit; the second of a budget too
_SETTLED_USD_PER_T = 15.0  # FuelEU's prices have to move this much to be worth a round.
_HEAVIEST_USD_PER_T = 1e5  # for the last round, if no plan has kept the cap
_NEAR_CAP = 0.002  # A plan within this share of the cap is brought onto it by the exact solver.


class Effort(NamedTuple):
    """`solve_network`'s arguments of these names."""

    budget: int | None
    time_limit_s: float | None
    starts: Sequence[Network]
    trail: Sequence[int] | None
    stop: Callable[[], bool]
    progress: Callable[[Progress], None] | None


def needs_steering(problem: Problem) -> bool:
    given = problem.parameters
    has_rule = given.fueleu or given.max_co2_t is not None or given.min_cii_rating is not None
    return (has_rule or Fines(problem).are_soft) and not problem.keep_rotation


def solve_steered(problem: Problem, seed: int, workers: int, effort: Effort) -> Solution:
    """As `solve_network`. The trail is each round's length and then its own."""
    rounds, given = _Rounds(problem, seed, workers, effort), problem.parameters
    first_prices = (
        ShadowPrices(fueleu_deficit_usd_per_t=flat_usd_per_t(problem)) if given.fueleu else ShadowPrices()
    )
    pricing = PoolPricing(replace(problem, shadow_prices=first_prices), _SETTLED_USD_PER_T)
    weight, fines, starts = _Weight(problem), Fines(problem), effort.starts
    while found := rounds.run(
        fines.softened(weighted := _weighted(pricing.problem, weight.usd_per_t)), starts
    ):
        if is_short := fines.follow(found, rounds.left):
            found = _under_the_rules(weighted, Priced(found.plan, price(weighted, found.plan))).best or found
        plan = Priced(found.plan, price(problem, found.plan))
        moved = [weight.follow(plan, rounds.left), pricing.follow(plan.statement.fueleu_intensity_g_per_mj)]
        if not ((is_short or any(moved)) and rounds.left) or (rounds.is_late and weight.under):
            break
        starts = [_design(problem, each) for each in weight.finalists()]
    priced = [_under_the_rules(problem, plan) for plan in weight.finalists()]
    if len(priced) == 2 and _is_quick_to_price(problem):
        under, over = (each.plan.services[0].rotation for each in weight.finalists())
        best_usd = max(each.best.statement.profit_usd for each in priced if each.best)
        priced += priced_between(problem, under, over, weight.ports, weight.usd_per_t, best_usd)
    elif weight.over and (
        cut := trimmed(problem, weight.over, _design(problem, weight.over), weight.usd_per_t)
    ):
        priced.append(cut)
    if not priced and given.min_cii_rating and rounds.left:  # Find how near a plan comes to the rating.
        unrated = replace(pricing.problem, parameters=replace(given, min_cii_rating=None))
        if found := rounds.run(_weighted(unrated, 0.0), ()):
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


class _Weight:
    """A price on CO2 that rises until a plan keeps the cap, and then closes in on it from both sides."""

    def __init__(self, problem: Problem) -> None:
        self._problem, cap_t = problem, problem.parameters.max_co2_t
        self._cap_t = math.inf if cap_t is None else cap_t
        self.over: Priced | None = None  # the cleanest plan that passes the cap
        self.under: Priced | None = None  # the best that keeps it
        self.usd_per_t = 0.0
        self.ports: set[int] = set()  # that any plan has called at

    def finalists(self) -> list[Priced]:
        return [plan for plan in (self.under, self.over) if plan]

    def follow(self, plan: Priced, rounds_left: int) -> bool:
        """Take note of the plan found at this weight. Returns whether another is worth a round."""
        self.ports.update(*(service.rotation for service in plan.plan.services))
        if plan.statement.faults:
            self.over = min(self.over or plan, plan, key=lambda each: each.statement.co2_t)
        else:
            self.under = preferred([self.under, plan])
        if self.over is None:
            return False
        old_usd, over = self.usd_per_t, self.over.statement
        if over.co2_t <= (1 + _NEAR_CAP) * self._cap_t and self.under:
            return False
        if self.under:  # The weight at which the two tie is the likeliest to find a plan between them.
            under = self.under.statement
            self.usd_per_t = max((over.profit_usd - under.profit_usd) / (over.co2_t - under.co2_t), 0.0)
            return abs(self.usd_per_t - old_usd) * (over.co2_t - under.co2_t) > TIE_USD
        self.usd_per_t = old_usd + self._rise_usd(over.co2_t)
        if rounds_left <= 1 or self.usd_per_t > _HEAVIEST_USD_PER_T:
            self.usd_per_t = _HEAVIEST_USD_PER_T
        return self.usd_per_t > old_usd

    def _rise_usd(self, co2_t: float) -> float:
        """What the weight lacks, supposing that CO2 falls as the cube root of its full price."""
        given = self._problem.parameters
        usd = max(given.eca_fuel_usd_per_t / 3 + given.carbon_usd_per_t, 50.0) + self.usd_per_t
        return usd * max((co2_t / max(self._cap_t, co2_t / 3)) ** 3 - 1, 0.3)


class _Rounds:
    """Shares the effort out among the rounds, and keeps their trail."""

    def __init__(self, problem: Problem, seed: int, workers: int, effort: Effort) -> None:
        self._problem, self._seed, self._workers, self._effort = problem, seed, workers, effort
        self._began, self._done = time.monotonic(), list[Solution]()
        self._trails, rest = list[Sequence[int]](), effort.trail or ()
        while rest:
            self._trails.append(rest[1 : 1 + rest[0]])
            rest = rest[1 + rest[0] :]

    @property
    def left(self) -> int:
        if self._trails and len(self._done) == len(self._trails):
            return 0
        return (
            0
            if self._done and self._done[-1].stop_reason == "stopped"
            else 1 + _LATER_ROUNDS - len(self._done)
        )

    @property
    def is_late(self) -> bool:
        """Whether the time limit leaves no room for another round and the last pricings."""
        limit_s = self._effort.time_limit_s or math.inf
        return time.monotonic() - self._began > limit_s * (1 - 2 * _LATER_SHARE)

    def run(self, problem: Problem, starts: Sequence[Network]) -> Priced | None:
        effort, number, budget = self._effort, len(self._done), self._effort.budget
        if budget is None and effort.time_limit_s is None:
            budget = default_network_budget(problem)
        if number:
            if problem.parameters.max_changes is None:  # Today's services have been tried.
                problem = replace(problem, today=tuple(design for design in problem.today if design.locked))
            if budget:  # Less still if the first round was from a start too, or this one has none.
                budget = max(budget // 8 if effort.starts or not starts else budget // 2, 1)
        elif budget and self._problem.parameters.max_co2_t is not None:
            budget = math.ceil(_CAPPED_FIRST_SHARE * budget)
        found = solve_network(
            problem,
            seed=self._seed + number,
            budget=budget,
            time_limit_s=effort.time_limit_s and effort.time_limit_s * self._share(number),
            starts=starts,
            workers=self._workers,
            stop=effort.stop,
            trail=self._trails[number] if self._trails else None,
            progress=effort.progress and self._tell,
        )
        self._done.append(found)
        return found.best

    def summary(self) -> Solution:
        done, reasons = self._done, {each.stop_reason for each in self._done}
        trail = [number for each in done for number in (len(each.trail), *each.trail)]
        return replace(
            done[0],
            stop_reason=next(
                (why for why in ("stopped", "time limit") if why in reasons), done[0].stop_reason
            ),
            moves=sum(each.moves for each in done),
            pricings=sum(each.pricings for each in done),
            trail=tuple(trail) if any(each.trail for each in done) else (),
        )

    def _share(self, number: int) -> float:
        """Of the time limit. Without a cap, later rounds are few."""
        first = _FIRST_SHARE if self._problem.parameters.max_co2_t is None else _CAPPED_FIRST_SHARE
        return _LATER_SHARE if number else first

    def _tell(self, now: Progress) -> None:
        """A round's profit is at prices of its own, so it promises nothing where those differ."""
        assert self._effort.progress
        number, given = len(self._done), self._problem.parameters
        share = sum(map(self._share, range(number))) + now.share_done * self._share(number)
        is_unsure = given.fueleu or given.max_co2_t is not None or Fines(self._problem).are_soft
        usd = None if is_unsure else now.profit_usd
        self._effort.progress(
            Progress(min(share, 1.0), usd, now.services, now.moves + sum(s.moves for s in self._done))
        )


def _is_quick_to_price(problem: Problem) -> bool:
    is_free = not any(design.locked for design in problem.today)
    return problem.parameters.max_services == 1 and is_free and not problem.is_timed


def _weighted(problem: Problem, usd_per_t: float) -> Problem:
    """With a price on CO2 in place of the cap."""
    return with_co2_weight(
        replace(problem, parameters=replace(problem.parameters, max_co2_t=None)), usd_per_t
    )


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
