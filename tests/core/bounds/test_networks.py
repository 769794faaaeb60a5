"""The bound on networks, against brute force."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd_core.bounds import bound_by_relaxation
from lsnd_core.bounds.network.slots import SlotBound
from lsnd_core.model.design import Design
from lsnd_core.model.parameters import Parameters
from lsnd_core.model.problem import Lots, Problem, Vessel
from lsnd_core.network.exact.evaluate import evaluate_network
from lsnd_core.solution import Solution, Status
from tests.core.network.cases import brute_force_network, random_network_problem
from tests.core.network.pencil import PROBLEM, A, H

# One ship, full both ways, fills its week at its only speed: 2 × (24 h + 600 nm / 10 kn).
SHUTTLE = Problem(
    ports=("A", "B"),
    distance_nm=np.array([[0, 600], [600, 0.0]]),
    eca_nm=np.zeros((2, 2)),
    lots=Lots(np.array([0, 1]), np.array([1, 0]), np.full(2, 1500.0), np.full(2, 400.0), np.full(2, np.nan)),
    vessels=(Vessel("ship", 1000, 24, 0, 10, 10, 10, 10_000, 2000, available=1, idle_fuel_t_per_day=2.4),),
    parameters=Parameters(500, 500, max_services=2, call_h=24, rejection_usd_per_teu=50),
)
SHUTTLE_USD = 800_000 - 70_000 - 4000 - (120 + 4.8) * 500 - 1000 * 50


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from([(2, 2), (2, 2), (3, 1)]))
def test_no_network_beats_the_bound(seed, size):
    ports, services = size
    problem = random_network_problem(seed, ports, max_services=services)
    problem = replace(problem, vessels=problem.vessels[:2])
    assert brute_force_network(problem) <= min(SlotBound(problem).bounds()) < math.inf


def test_a_network_that_wastes_nothing_is_proven():
    found = evaluate_network(SHUTTLE, (Design((0, 1)),))
    proven = bound_by_relaxation(
        SHUTTLE, replace(found, status=Status.FEASIBLE, bound_usd=None), time_limit_s=60
    )
    assert (proven.status, proven.stop_reason) == ("optimal", "proven")
    assert proven.best.statement.profit_usd == pytest.approx(SHUTTLE_USD)
    assert SHUTTLE_USD <= proven.bound_usd <= SHUTTLE_USD + 20


def test_any_other_keeps_its_plan_and_gets_a_bound_at_any_time_limit():
    found = replace(evaluate_network(PROBLEM, (Design((A, H)),)), status=Status.FEASIBLE, bound_usd=None)
    full, hurried = (bound_by_relaxation(PROBLEM, found, time_limit_s=limit) for limit in (60, 0))
    assert (full.status, full.stop_reason, full.best) == ("feasible", "relaxation", found.best)
    assert hurried.stop_reason == "time limit"
    assert found.best.statement.profit_usd < full.bound_usd < hurried.bound_usd < math.inf


def test_without_a_plan_the_searchs_reason_stands():
    proven = bound_by_relaxation(PROBLEM, Solution(Status.INFEASIBLE, "budget", error="why"), time_limit_s=60)
    assert (proven.status, proven.stop_reason, proven.error) == ("infeasible", "relaxation", "why")
