"""Today's services, priced even where they miss a contract or a must_call port: they sail all the same."""

from dataclasses import replace
from typing import NamedTuple

from lsnd_core.model.problem import Problem
from lsnd_core.solution import Solution
from lsnd_core.solvers import solver_for


class Sailed(NamedTuple):
    solution: Solution  # It has no plan if they cannot sail at all.
    shortfall: str | None  # the commitments that they miss, in which case the plan is held to none


def as_sailed(problem: Problem) -> Sailed:
    solution = solver_for(problem).evaluate(problem, problem.today)
    if solution.best or not (problem.has_contracts or problem.must_call):
        return Sailed(solution, None)
    relaxed = replace(
        problem, must_call=frozenset(), lots=problem.lots._replace(min_teu=0 * problem.lots.teu)
    )
    sailed = solver_for(relaxed).evaluate(relaxed, relaxed.today)
    return Sailed(sailed, solution.error if sailed.best else None)
