"""The search and its bounds under every rule, against trying all rotations."""

import math
from dataclasses import replace
from itertools import count

import pytest

from lsnd_core.model.design import Design
from lsnd_core.solution import Status
from lsnd_core.solvers import GENERAL, Control, Search, Work
from tests.core.network.cases import every_network, random_network_problem
from tests.core.network.regulated.cases import changed, regulated
from tests.core.service.cases import every_rotation


def small(seed, **parameters):
    base = random_network_problem(seed, 3, max_services=1, limits=False, handling_teu_per_h=None)
    return regulated(seed, base, **parameters)


def solve(problem, work=None, **control):
    return GENERAL.search(problem, Search("annealing", 0, 8_000, None, work=work), Control(**control))


def enumerated_usd(problem):
    found = (GENERAL.best_plan(problem, (Design(one),)) for one in every_rotation(len(problem.ports)))
    return max((best.statement.profit_usd for best in found if best), default=-math.inf)


def check_against_enumeration(problem):
    solution, best_usd = solve(problem), enumerated_usd(problem)
    assert not solution.best.statement.faults
    assert solution.best.statement.profit_usd == pytest.approx(best_usd, abs=2)
    assert GENERAL.bound(problem, solution, 30, lambda: False).bound_usd >= best_usd - 1
    return solution


@pytest.mark.parametrize("seed", range(3))
def test_the_best_rotation_under_the_ets_and_fueleu(seed):
    check_against_enumeration(small(seed, fueleu=True, fueleu_surplus_usd_per_t=200 * (seed % 2)))


def test_the_best_rotation_under_a_cap():
    problem = small(3)
    capped = changed(problem, max_co2_t=0.8 * solve(problem).best.statement.co2_t)
    assert check_against_enumeration(capped).last_tonne_usd >= 0


def test_a_rotation_that_no_price_on_co2_would_choose_is_found():
    problem = regulated(11, random_network_problem(11, 3, max_services=1, limits=False), max_co2_t=2175)
    assert (
        solve(problem).best.statement.profit_usd
        >= GENERAL.best_plan(problem, (Design((0, 1, 2)),)).statement.profit_usd - 1
    )


@pytest.mark.parametrize(("seed", "share"), [(0, 0.8), (1, 0.5), (2, 0.7)])
def test_the_best_network_under_a_cap(seed, share):
    problem = random_network_problem(seed, 3, max_services=2, limits=False, handling_teu_per_h=None)
    problem = replace(problem, vessels=problem.vessels[:1])
    capped = changed(problem, max_co2_t=share * solve(problem).best.statement.co2_t)
    uncapped = filter(None, (GENERAL.best_plan(problem, network) for network in every_network(problem)))
    found_usd = solve(capped).best.statement.profit_usd
    for rival in uncapped:
        if rival.statement.profit_usd > found_usd + 2:
            best = GENERAL.best_plan(capped, tuple(Design(one.rotation) for one in rival.plan.services))
            assert best is None or best.statement.profit_usd <= found_usd + 2


def test_a_cap_that_nothing_meets_names_the_nearest_figure():
    solution = solve(small(3, max_co2_t=1))
    assert solution.status == Status.INFEASIBLE
    assert "At the nearest, the plan emits" in solution.error and "max_co2_t is 1" in solution.error


def test_a_rating_that_nothing_meets_names_the_nearest_figure():
    problem = small(3, min_cii_rating="A")
    solution = solve(replace(problem, vessels=tuple(replace(one, dwt=100.0) for one in problem.vessels)))
    assert solution.status == Status.INFEASIBLE
    assert "its CII is" in solution.error and "min_cii_rating is A" in solution.error


def test_a_stopped_search_under_a_cap_is_repeated_from_its_trail():
    problem, asked = small(3), count()
    capped = changed(problem, max_co2_t=0.8 * solve(problem).best.statement.co2_t)
    stopped = solve(capped, stop=lambda: next(asked) > 12)
    again = solve(capped, Work(stopped.moves, stopped.trail))
    assert (again.best.plan, again.moves) == (stopped.best.plan, stopped.moves)
