"""Contracts, owned ships, a port's own hours and max_changes, against a plain program and enumeration."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd_core.model.design import Design
from lsnd_core.pricing.changes import count_changes
from lsnd_core.solution import Status
from lsnd_core.solvers import GENERAL, Control, Search, solver_for
from tests.core.network.cases import every_network, random_network, random_network_problem
from tests.core.network.pencil import BIG, PROBLEM, SMALL, A, B, H, with_big_ship, with_parameters
from tests.core.network.reference import best_profit, every_deployment
from tests.core.service.cases import every_rotation, random_problem, random_rotation

SEEDS = st.integers(0, 10**6)


def with_contracts(problem, rng, share=0.2):
    lots = problem.lots
    count = len(lots.teu)
    min_teu = lots.teu * rng.choice([0.01, 0.3, 1], count) * (rng.random(count) < share)
    rates = np.where((min_teu > 0) & (rng.random(count) < 0.5), 0.0, lots.rate_usd_per_teu)
    return replace(problem, lots=lots._replace(min_teu=min_teu, rate_usd_per_teu=rates))


def with_owned_ships(problem, rng):
    """Some save money by sailing, and some would earn more if chartered out."""

    def owning(vessel):
        own_usd, idle_usd = vessel.charter_usd_per_day * rng.uniform([0, -1], [1.2, 0.6])
        owned = min(int(rng.integers(0, 5)), 9 if vessel.available is None else vessel.available)
        return replace(vessel, owned=owned, owned_usd_per_day=own_usd, idle_usd_per_day=idle_usd)

    return replace(problem, vessels=tuple(map(owning, problem.vessels)))


def with_own_hours(problem, rng):
    ports = len(problem.ports)
    return replace(
        problem,
        port_pilotage_h=rng.choice([np.nan, 0, 9], ports),
        port_handling_teu_per_h=rng.choice([np.nan, 40, 400], ports),
    )


def with_all(problem, seed):
    rng = np.random.default_rng(seed)
    for add in with_contracts, with_owned_ships, with_own_hours:
        problem = add(problem, rng) if rng.random() < 0.7 else problem
    return problem


def profit(priced):
    return priced.statement.profit_usd if priced else -math.inf


def solve(problem, budget=None, seed=0):
    return solver_for(problem).search(problem, Search("annealing", seed, budget, None), Control())


@settings(max_examples=25)
@given(SEEDS)
def test_a_design_earns_the_best_of_all_its_fleets(seed):
    problem = random_network_problem(
        seed, 3, max_services=2, limits=False, passage_rule="shortest", max_ships=4
    )
    problem = with_all(replace(problem, vessels=problem.vessels[:2]), seed)
    network = random_network(seed, problem, open_classes=seed % 2)
    best_usd = max(
        (best_profit(problem, each) for each in every_deployment(problem, network, 4)), default=-math.inf
    )
    assert profit(GENERAL.best_plan(problem, network)) == pytest.approx(best_usd, abs=1)


@settings(max_examples=10)
@given(SEEDS)
def test_limits_that_no_cargo_comes_near_change_nothing(seed):
    problem = with_all(random_network_problem(seed, 4, max_services=1, limits=False), seed)
    problem = replace(problem, terminals=None)
    timed = replace(problem, lots=problem.lots._replace(max_transit_days=np.full(len(problem.lots.teu), 900)))
    network = (Design(random_rotation(seed, 4)),)
    assert profit(GENERAL.best_plan(timed, network)) == pytest.approx(
        profit(GENERAL.best_plan(problem, network)), abs=1
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_the_best_network_and_the_bound_holds(seed):
    problem = random_network_problem(seed, 3, max_services=2, handling_teu_per_h=None, limits=False)
    rng = np.random.default_rng(seed)
    problem = with_owned_ships(with_contracts(replace(problem, vessels=problem.vessels[:1]), rng, 0.4), rng)
    best_usd = max(profit(GENERAL.best_plan(problem, network)) for network in every_network(problem))
    solution = solve(problem)
    assert profit(solution.best) == pytest.approx(best_usd, abs=1)
    assert GENERAL.bound(problem, solution, 20, lambda: False).bound_usd >= best_usd


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_holds_for_one_service(seed):
    problem = with_all(random_problem(seed, 3), seed)
    best_usd = max(profit(GENERAL.best_plan(problem, (Design(each),))) for each in every_rotation(3))
    bound_usd = GENERAL.bound(problem, solve(problem, 2_000), 20, lambda: False).bound_usd
    assert best_usd <= (-math.inf if bound_usd is None else bound_usd + 0.01)


@pytest.mark.parametrize(("seed", "most"), [(0, 0), (1, 1), (2, 2), (3, 3)])
def test_the_search_finds_the_best_rotation_within_so_many_changes(seed, most):
    problem = with_parameters(
        random_problem(seed, 4, limits=False), max_changes=most, handling_teu_per_h=None
    )
    problem = replace(problem, today=(Design((0, 2, 1)),))
    near = [each for each in every_rotation(4) if count_changes([(0, 2, 1)], [each]) <= most]
    best = solve(problem).best
    assert best.statement.changes <= most
    assert profit(best) == pytest.approx(
        max(profit(GENERAL.best_plan(problem, (Design(each),))) for each in near), abs=1
    )


def contracted(*min_teu):
    return replace(PROBLEM, lots=PROBLEM.lots._replace(min_teu=np.array(min_teu, float)))


def test_a_contract_that_loses_money_is_carried_and_no_more_of_it():
    network = Design((A, H), BIG, 2, 10, 10), Design((H, B), SMALL, 1, 10, 10)
    free, bound = (GENERAL.evaluate(each, network) for each in (PROBLEM, contracted(0, 0, 30, 0)))
    assert [one.teu for one in bound.best.plan.cargo if one.lot == 2] == [30]
    assert bound.status == Status.OPTIMAL
    assert profit(free.best) - profit(bound.best) == pytest.approx(30 * 20)


def test_contracts_that_cannot_be_met_are_named():
    found = GENERAL.evaluate(contracted(600, 0, 0, 0), (Design((A, H), BIG), Design((H, B), SMALL)))
    assert (found.status, found.best) == (Status.INFEASIBLE, None)
    assert found.error.endswith("At the nearest, A to B carries 500 TEU of a min_teu of 600 (leg full)")
    found = solve(replace(contracted(0, 0, 0, 50), closed_ports=frozenset({2})), 2_000)
    assert found.status == Status.INFEASIBLE
    assert found.error.endswith("A to D carries 0 TEU of a min_teu of 50 (port not called)")


def test_the_last_tenth_of_a_teu_still_gets_the_larger_ship():
    problem = with_big_ship(contracted(0, 500.1, 0, 0), charter_usd_per_day=500_000)
    assert GENERAL.best_plan(problem, (Design((A, H)),)).plan.services[0].vessel == BIG
    assert solve(with_parameters(problem, max_services=1), 2_000).best.plan.services[0].vessel == BIG


def test_the_fine_rises_until_a_contract_that_costs_far_more_than_any_rate_is_carried():
    lots = PROBLEM.lots._replace(min_teu=np.array([0, 0, 30.0, 0]))
    problem = with_parameters(
        replace(PROBLEM, lots=lots._replace(teu=np.array([0, 0, 30.0, 0]))),
        open_sea_fuel_usd_per_t=50_000,
        eca_fuel_usd_per_t=50_000,
    )
    found = solve(problem, 4_000)
    assert sum(one.teu for one in found.best.plan.cargo) == pytest.approx(30)
    assert profit(found.best) < -30 * 10 * problem.lots.rate_usd_per_teu.max()
    assert found.moves > 4_000  # The first round left it behind.
