"""The network search, against brute force, the exact evaluation and the search for one service."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd_core.model.design import Design, canonical
from lsnd_core.model.problem import SpeedRule
from lsnd_core.model.scenario import apply
from lsnd_core.network.exact.evaluate import best_network
from lsnd_core.network.search.effort import plan_generations
from lsnd_core.network.search.solve import estimate_profits, solve_network, warm_up_network
from lsnd_core.service.solve import solve
from lsnd_core.solution import Status
from tests.core.network.cases import brute_force_network, linerlib, random_network, random_network_problem
from tests.core.service.cases import random_problem

SEEDS = st.integers(0, 10**6)


@pytest.fixture(scope="module", autouse=True)
def compiled():
    warm_up_network()


def profit(solution):
    return solution.best.statement.profit_usd if solution.best else -math.inf


def designs(solution):
    return tuple(Design(service.rotation, service.vessel) for service in solution.best.plan.services)


def roomy(seed=1, ports=7, **parameters):
    return random_network_problem(seed, ports, limits=False, **{"handling_teu_per_h": None} | parameters)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(SEEDS)
def test_a_quote_is_close_to_the_exact_price(seed):
    problem = random_network_problem(seed, 6, handling_teu_per_h=None, passage_rule="shortest")
    network = random_network(seed, problem)
    exact, (estimate,) = best_network(problem, network), estimate_profits(problem, [network])
    if exact is None:
        assert estimate == -math.inf
    else:
        revenue = problem.lots.teu @ problem.lots.rate_usd_per_teu
        assert estimate == pytest.approx(exact.statement.profit_usd, abs=1e-4 * revenue)


@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_the_best_of_all_networks(seed):
    problem = random_network_problem(seed, 3, max_services=2, handling_teu_per_h=None)
    problem = replace(problem, vessels=problem.vessels[:1])
    assert profit(solve_network(problem)) == pytest.approx(brute_force_network(problem), abs=1)


@pytest.mark.parametrize("seed", range(8))
def test_held_to_one_service_it_matches_the_search_for_one(seed):
    problem = replace(random_problem(seed, 4), speed_rule=list(SpeedRule)[seed % 3])
    revenue = problem.lots.teu @ problem.lots.rate_usd_per_teu
    close = 0.01 * revenue if problem.parameters.handling_teu_per_h else 1  # Port time is only estimated.
    assert profit(solve_network(problem)) == pytest.approx(profit(solve(problem)), abs=close)


@pytest.mark.parametrize(("instance", "published_usd"), [("Baltic", 244_769), ("WAF", 5_588_568)])
def test_a_short_search_beats_linerlibs_published_network(instance, published_usd):
    assert profit(solve_network(apply(linerlib(instance), {}), budget=50_000)) > published_usd


def test_workers_make_no_difference_and_seeds_do():
    problem = roomy(ports=12)
    alone, together, other = (
        solve_network(problem, budget=3_000, seed=seed, workers=workers)
        for seed, workers in [(0, 1), (0, 3), (1, 1)]
    )
    assert alone.best.plan == together.best.plan != other.best.plan
    assert (alone.moves, alone.stop_reason) == (3_000, "budget spent")


def test_breeding_is_repeatable_and_spends_exactly_its_budget():
    problem = roomy(ports=6)
    assert plan_generations(problem, 40_001, None, 1).breeding > 1
    alone, together = (solve_network(problem, budget=40_001, workers=workers) for workers in (1, 2))
    assert (alone.best.plan, alone.pricings) == (together.best.plan, together.pricings)
    assert alone.moves == 40_001


def test_the_profit_shown_is_not_inflated_by_overloaded_ships():
    problem, shown = apply(to_case(read_case("feeder").tables), {}), []
    solution = solve_network(problem, time_limit_s=0.7, progress=shown.append)
    assert max(each.profit_usd or 0 for each in shown) <= profit(solution) + 1


@pytest.mark.parametrize(("ports", "seconds"), [(12, 0.3), (5, 0.5), (12, 0.001)])
def test_a_timed_search_is_repeated_by_its_trail(ports, seconds):
    problem = roomy(ports=ports)
    timed = solve_network(problem, time_limit_s=seconds, workers=2)
    again = solve_network(problem, trail=timed.trail)
    assert timed.stop_reason == "time limit"
    assert (again.best.plan, again.moves) == (timed.best.plan, timed.moves)


def test_a_stopped_search_keeps_the_best_that_it_showed():
    problem, shown = roomy(ports=12), []
    stopped = solve_network(
        problem,
        budget=10**10,
        workers=2,
        progress=shown.append,
        stop=lambda: bool(shown and shown[-1].moves > 500),
    )
    assert stopped.stop_reason == "stopped"
    assert profit(stopped) >= shown[-1].profit_usd - 1e-3 * abs(shown[-1].profit_usd)
    assert solve_network(problem, budget=10**10, trail=stopped.trail).best.plan == stopped.best.plan


def test_locked_services_stay_with_all_that_they_fix():
    problem = replace(roomy(), terminals=None, passages=None)
    locks = Design((3, 0), 0, 20, locked=True), Design((2, 5, 1), locked=True)
    locked = solve_network(replace(problem, today=(Design((4, 6)), *locks)), budget=10_000)
    first, second, *_ = locked.best.plan.services
    assert (first.rotation, first.vessel, first.ships, second.rotation) == ((3, 0), 0, 20, (2, 5, 1))
    assert profit(solve_network(problem, budget=10_000)) > profit(locked) > locked.today.statement.profit_usd
    assert estimate_profits(replace(problem, today=locks), [(Design((2, 5, 1), 0),)]) == [-math.inf]


def test_locks_that_cannot_sail_are_explained():
    problem = roomy()
    refused = solve_network(replace(problem, today=(Design((0, 1, 2, 3), 0, 1, 99.0, 99.0, locked=True),)))
    assert refused.status == Status.INFEASIBLE
    assert "locked" in refused.error
    assert "99 kn" in refused.error


def test_a_start_and_today_win_ties_and_never_beat_the_result():
    problem = roomy()
    found = solve_network(problem)
    again = solve_network(problem, starts=[designs(found)], budget=50, seed=1)
    assert (designs(again), profit(again)) == (designs(found), pytest.approx(profit(found), abs=0.01))
    turned = tuple(each._replace(rotation=each.rotation[1:] + each.rotation[:1]) for each in designs(found))
    assert designs(solve_network(replace(problem, today=turned), budget=50)) == turned
    assert all(each.rotation == canonical(each.rotation) for each in designs(found))


def test_where_nothing_pays_the_network_is_empty_but_for_what_must_be_called():
    problem = replace(roomy(rejection_usd_per_teu=0), terminals=None, passages=None)
    problem = replace(problem, lots=problem.lots._replace(rate_usd_per_teu=0 * problem.lots.teu))
    assert solve_network(problem, budget=2_000).best.plan.services == ()
    obliged = solve_network(replace(problem, must_call=frozenset({1, 4, 6})), budget=5_000)
    assert {1, 4, 6} <= {port for service in obliged.best.plan.services for port in service.rotation}
