import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import count

import highspy
import numpy as np
import pytest

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd_core.bounds import gap, prove
from lsnd_core.bounds.program import Program, Row
from lsnd_core.bounds.service import tours, tree
from lsnd_core.model.design import Design, canonical
from lsnd_core.model.scenario import apply
from lsnd_core.service.evaluate import best_of, evaluate
from lsnd_core.solution import Solution, Status
from tests.core.service.cases import brute_force, random_problem

NO_PLAN = Solution(Status.INFEASIBLE, "budget")
BEST = "USSEA USVAN JPTOK JPOSK SKBUS CNQIN CNSHA CNNBO CNXIA HKHKG CNYTN SKBUS JPOSK JPTOK USTAC"


@pytest.fixture(scope="module")
def paper():
    return to_case(read_case("transpacific").tables)


def solution_with(problem, rotation):
    return Solution(Status.FEASIBLE, "budget", best_of(problem, Design(rotation)))


@pytest.mark.parametrize(
    ("profit", "bound", "expected"),
    [
        (1000, 1010, 0.01),
        (-1000, -990, 0.01),
        (-1000, 500, 1.5),
        (0, 0.5, 0),
        (0, 30, 30),
        (1e6, 1e6 - 1e-3, 0),
    ],
)
def test_gap(profit, bound, expected):
    assert gap(profit, bound) == pytest.approx(expected)


def test_the_papers_case_is_proven_for_its_largest_class(paper):
    """benchmarks/proof.py proves it for all ten, which takes longer than a test may."""
    problem = replace(apply(paper, {}), vessels=paper.vessels[-1:])
    given = solution_with(problem, tuple(map(problem.ports.index, BEST.split())))
    proven = prove(problem, given, time_limit_s=60)
    assert (proven.status, proven.stop_reason) == (Status.OPTIMAL, "proven")
    assert proven.best is given.best
    assert proven.bound_usd == pytest.approx(41_728_269.91, abs=1)


def test_a_better_plan_is_adopted():
    problem = random_problem(3, 4, limits=False)
    given = solution_with(problem, (0, 1))
    proven = prove(problem, given, time_limit_s=60)
    assert proven.best.statement.profit_usd > given.best.statement.profit_usd + 1000
    assert proven.best.statement.profit_usd == pytest.approx(brute_force(problem), abs=1)
    assert proven.best.plan.services[0].rotation == canonical(proven.best.plan.services[0].rotation)


def test_without_time_it_still_bounds_sixty_ports():
    problem = random_problem(3, 60, limits=False)
    given = solution_with(problem, (0, 1))
    proven = prove(problem, given, time_limit_s=0)
    assert (proven.status, proven.stop_reason, proven.best) == (Status.FEASIBLE, "time limit", given.best)
    assert given.best.statement.profit_usd < proven.bound_usd < math.inf


@pytest.mark.parametrize("asked", [0, 1, 3, 10, 30])
def test_stopped_at_any_moment_its_bound_holds(asked):
    problem, calls = random_problem(4, 5, limits=False), count()
    proven = prove(
        problem, solution_with(problem, (0, 1)), time_limit_s=60, stop=lambda: next(calls) >= asked
    )
    assert (proven.status, proven.stop_reason) == (Status.FEASIBLE, "stopped")
    assert proven.bound_usd >= brute_force(problem)


def test_no_plan_is_not_called_proven_until_it_is(paper):
    problem = replace(apply(paper, {"max_ships": 1}), must_call=frozenset({0, 11}))
    early, late = (prove(problem, NO_PLAN, time_limit_s=seconds) for seconds in (0, 60))
    assert (early.status, early.stop_reason) == (Status.INFEASIBLE, "time limit")
    assert "not proven" in early.error
    assert (late.status, late.stop_reason, late.bound_usd) == (Status.INFEASIBLE, "proven", None)


def test_a_kept_rotation_is_proven_by_pricing_it(paper):
    problem = apply(paper, {"method": "mpnw-lro"})
    proven = prove(problem, evaluate(problem, problem.today[0]), time_limit_s=0)
    assert proven.status == Status.OPTIMAL
    assert proven.bound_usd == pytest.approx(15_082_669.94, abs=1)


def test_it_stops_before_memory_runs_out(monkeypatch):
    monkeypatch.setattr(tree, "_MOST_BYTES", 8000)
    problem = random_problem(4, 5, limits=False)
    proven = prove(problem, solution_with(problem, (0, 1)), time_limit_s=60)
    assert proven.stop_reason == "memory limit"
    assert proven.bound_usd >= brute_force(problem)


def test_legs_whose_orders_are_not_all_priced_keep_their_bound(monkeypatch):
    monkeypatch.setattr(tours, "_MOST_ORDERS", 0)
    problem = random_problem(3, 2, limits=False)
    proven = prove(problem, NO_PLAN, time_limit_s=60)
    assert (proven.best, proven.stop_reason) == (None, "unresolved")
    assert proven.bound_usd >= brute_force(problem)


def test_threads_give_the_same_proofs_even_after_other_users_of_highs():
    def bound(seed):
        return prove(random_problem(seed, 4, limits=False), NO_PLAN, time_limit_s=60).bound_usd

    def start_a_larger_pool():
        other = highspy.Highs()
        other.silent()
        other.setOptionValue("threads", 2)
        other.minimize(other.addVariable(0, 1))

    with ThreadPoolExecutor(3, initializer=start_a_larger_pool) as pool:
        assert list(pool.map(bound, range(6))) == list(map(bound, range(6)))


def test_a_program_bounds_its_maximum_whatever_prices_it_is_given():
    rows = [Row([([0, 1], [1, 2])], 4), Row([([0, 2], [1, -1])], equal=True)]
    program = Program(np.array([3.0, 2.0, -1.0]), np.full(3, 3.0), rows)
    assert program.solve(-math.inf, lambda: False).bound == pytest.approx(7)
    for prices in [*np.random.default_rng(0).normal(0, 2, (200, 2)), np.full(2, np.nan)]:
        assert program._bound(program._gains, prices)[0] >= 7
