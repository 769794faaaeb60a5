"""What really sails, by the case's services table, at a refresh's prices."""

from typing import Any

from lsnd.study.plans.fixed_design import best_plan
from lsnd.study.plans.named import named
from lsnd.study.plans.services import SPEEDS, freed
from lsnd.study.refresh.decision import Decision, decide, with_miles
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.problem import Problem
from lsnd_core.solution import Priced
from lsnd_core.suggest.today import as_sailed


class Today:
    """Today's services as `lsnd evaluate` prices them."""

    def __init__(self, problem: Problem) -> None:
        solution, shortfall = as_sailed(problem)
        self._problem, self._sailed, self._fault = problem, solution.best, shortfall or solution.error
        self._priced = None if shortfall else solution.best  # as a plan that could be kept

    def cells(self, best_usd: float) -> dict[str, Any]:
        """Of a refresh or a decision. `best_usd` is the profit of the best plan that is known."""
        if self._sailed is None:
            return {"today_fault": self._fault}
        usd = self._sailed.statement.profit_usd
        cells = {"today_usd": usd, "today_services": with_miles(self._problem, self._sailed)}
        if self._priced is None:  # A plan that keeps the commitments may well earn less.
            return cells | {"today_fault": self._fault}
        return cells | {"today_behind_usd": best_usd - usd if best_usd > usd + TIE_USD else 0.0}

    def decide(self, result: dict[str, Any], last: Decision | None, switching_cost_usd: float) -> Decision:
        """Weigh a solver's result against today's services. The `last` decision only offers its best plan."""
        problem, sailed = self._problem, self._priced or self._at_other_speeds()
        if sailed is None:
            return decide(problem, result, None, 0.0) | {"advice": "switch", "fault": self._fault}
        services = with_miles(problem, sailed)
        chosen_in = {key: result[key] for key in ("run_id", "settings")}
        baseline = {
            "advised_usd": None,
            "advised_plan": named(problem, sailed.plan) | {"services": services, "chosen_in": chosen_in},
            "best_services": last["best_services"] if last else services,
        }
        decision = decide(problem, result, baseline, switching_cost_usd)
        return decision if self._priced else decision | {"as_is_usd": None, "fault": self._fault}

    def _at_other_speeds(self) -> Priced | None:
        network = tuple(design if design.locked else freed(design, SPEEDS) for design in self._problem.today)
        return None if network == self._problem.today else best_plan(self._problem, network)
