"""The prices on CO2 that a search under a cap goes by.

A few short searches first find the weight on CO2 at which plans come near the cap. That weight alone would
drop all that is of the same worth at once, and so can land far below the cap. The main search therefore uses
it only to choose ships and speeds, and pays a fine on each tonne over the cap.
"""

from dataclasses import replace

from lsnd_core.costs.fuel import with_co2_weight
from lsnd_core.model.problem import Problem
from lsnd_core.model.regulation import SoftCap
from lsnd_core.solution import Priced, preferred

_MOST_PROBES = 3
_FIRST_FINE, _GROWTH = 1.5, 5  # The first is a multiple of the weight and the fuel's own price.
_LIGHTER = 0.4
_HEAVIEST_USD_PER_T = 1e5  # for the last round, if no plan has kept the cap


class Cap:
    """Without `max_co2_t`, it only keeps the best plan."""

    def __init__(self, problem: Problem) -> None:
        given = problem.parameters
        self._cap_t = given.max_co2_t
        self._fuel_usd = max(given.eca_fuel_usd_per_t / 3 + given.carbon_usd_per_t, 50.0)  # a tonne of CO2's
        self._over: Priced | None = None  # the cleanest plan that passes the cap
        self._under: Priced | None = None  # the best that keeps it
        self._weight_usd, self._fine_usd, self._is_lightened = 0.0, 0.0, False
        self.probes_left = 0 if self._cap_t is None else _MOST_PROBES

    @property
    def is_kept(self) -> bool:
        return self._under is not None

    def finalists(self) -> list[Priced]:
        under, over = self._under, self._over
        if under and over and over.statement.profit_usd <= under.statement.profit_usd:
            return [under]
        return [plan for plan in (under, over) if plan]

    def in_prices(self, problem: Problem) -> Problem:
        """With the weight in place of the cap, and once the probes are done, with the fine too."""
        if self._cap_t is None:
            return problem
        problem = replace(problem, parameters=replace(problem.parameters, max_co2_t=None))
        if not self.probes_left:
            cap = SoftCap(self._cap_t, self._weight_usd, self._fine_usd)
            problem = replace(problem, shadow_prices=problem.shadow_prices._replace(cap=cap))
        return with_co2_weight(problem, self._weight_usd)

    def probe(self, plan: Priced | None) -> None:
        """Take note of the plan found at the weight alone. None is for one that tells nothing of it."""
        if plan:
            self._keep(plan)
        self.probes_left = 0 if plan and not self._over else self.probes_left - 1
        if self._over and self._under:  # The weight at which they tie is the frontier's slope between them.
            over, under = self._over.statement, self._under.statement
            saved_t = max(over.co2_t - under.co2_t, 1e-9)
            self._weight_usd = min(
                max(over.profit_usd - under.profit_usd, 0.0) / saved_t, _HEAVIEST_USD_PER_T
            )
        elif plan and self._over:
            self._raise_weight(plan)
        self._fine_usd = _FIRST_FINE * (self._weight_usd + self._fuel_usd)

    def follow(self, plan: Priced, rounds_left: int) -> bool:
        """Take note of the plan found at the fine. Returns whether other prices are worth a round."""
        self._keep(plan)
        if self._cap_t is None or self._is_lightened:
            return False
        if plan.statement.co2_t <= self._cap_t:  # Fewer ships may still keep it.
            if not self._weight_usd:
                return False
            self._weight_usd, self._is_lightened = _LIGHTER * self._weight_usd, True
            return True
        if not (self._under and self._weight_usd):
            self._raise_weight(plan)
        if not self._under and rounds_left <= 1:
            self._weight_usd = _HEAVIEST_USD_PER_T
        self._fine_usd = max(_GROWTH * self._fine_usd, _FIRST_FINE * self._weight_usd)
        return True

    def _keep(self, plan: Priced) -> None:
        if plan.statement.faults:
            self._over = min(self._over or plan, plan, key=lambda each: each.statement.co2_t)
        else:
            self._under = preferred([self._under, plan])

    def _raise_weight(self, over: Priced) -> None:
        """By what it lacks, supposing that CO2 falls as the cube root of its full price."""
        times = over.statement.co2_t / max(self._cap_t or 0.0, over.statement.co2_t / 3, 1e-9)
        more_usd = (self._fuel_usd + self._weight_usd) * max(times**3 - 1, 0.3)
        self._weight_usd = min(self._weight_usd + more_usd, _HEAVIEST_USD_PER_T)
