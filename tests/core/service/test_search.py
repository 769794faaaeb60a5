import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd_core.model.design import Design, canonical
from lsnd_core.service.evaluate import best_of
from lsnd_core.service.solve import solve
from tests.core.service.cases import brute_force, random_problem, random_rotation

seeds = st.integers(0, 10**6)


def profit(best):
    return best.statement.profit_usd if best else -math.inf


@settings(max_examples=60)
@given(seeds, st.integers(2, 5), st.booleans())
def test_the_search_matches_brute_force(seed, ports, degenerate):
    problem = random_problem(seed, ports, round_numbers=degenerate)
    assert profit(solve(problem).best) == pytest.approx(brute_force(problem), abs=1.5)


@given(seeds, st.integers(2, 10), st.floats(1, 5))
def test_more_demand_never_lowers_a_rotations_profit(seed, ports, factor):
    problem, design = random_problem(seed, ports, limits=False), Design(random_rotation(seed, ports))
    more = replace(problem, lots=problem.lots._replace(teu=problem.lots.teu * factor))
    assert profit(best_of(more, design)) >= profit(best_of(problem, design)) - 0.6


@given(seeds, st.integers(2, 10), st.integers(0, 20))
def test_where_a_cycle_starts_changes_nothing(seed, ports, turn):
    problem, rotation = random_problem(seed, ports, limits=False), random_rotation(seed, ports)
    turned = rotation[turn % len(rotation) :] + rotation[: turn % len(rotation)]
    assert canonical(turned) == canonical(rotation)
    assert profit(best_of(problem, Design(turned))) == pytest.approx(
        profit(best_of(problem, Design(rotation))), abs=0.01
    )


@given(seeds, st.integers(2, 10))
def test_relabelling_ports_changes_nothing(seed, ports):
    problem, rotation = random_problem(seed, ports, limits=False), random_rotation(seed, ports)
    new = np.random.default_rng(seed).permutation(ports)
    old = np.ix_(np.argsort(new), np.argsort(new))
    lots = problem.lots._replace(origin=new[problem.lots.origin], destination=new[problem.lots.destination])
    relabelled = replace(problem, distance_nm=problem.distance_nm[old], eca_nm=problem.eca_nm[old], lots=lots)
    moved = best_of(relabelled, Design(tuple(new[list(rotation)].tolist())))
    assert profit(moved) == pytest.approx(profit(best_of(problem, Design(rotation))), abs=0.01)


@settings(max_examples=40)
@given(seeds, st.integers(2, 12))
def test_today_never_beats_even_a_search_of_one_move(seed, ports):
    problem = replace(
        random_problem(seed, ports, limits=False), today=(Design(random_rotation(seed, ports)),)
    )
    solution = solve(problem, budget=1)
    assert profit(solution.best) >= profit(solution.today) > -math.inf


@pytest.mark.parametrize("seed", range(3))
def test_sixty_ports_with_every_limit(seed):
    problem = random_problem(seed, 60, limits=False)
    limited = replace(problem.parameters, max_ships=6, buffer_h=48)
    problem = replace(problem, parameters=limited, must_call=frozenset([3, 17, 41]))
    best = solve(problem, budget=4000).best
    (service,) = best.plan.services
    assert {3, 17, 41} <= set(service.rotation)
    assert service.ships <= 6
    assert sum(leg.waiting_h for leg in best.statement.legs[0]) >= 48 - 1e-5


def test_without_demand_the_least_loss_is_returned():
    problem = random_problem(1, 5, limits=False)
    problem = replace(problem, lots=problem.lots._replace(teu=problem.lots.teu * 0))
    best = solve(problem).best
    assert best.plan.cargo == ()
    assert 0 > profit(best) == pytest.approx(brute_force(problem), abs=1)


def test_without_ships_there_is_no_plan():
    problem = random_problem(1, 4, limits=False)
    solution = solve(replace(problem, vessels=tuple(replace(v, available=0) for v in problem.vessels)))
    assert (solution.status, solution.best) == ("infeasible", None)


def test_a_search_cut_short_can_be_repeated_from_its_count_of_moves():
    problem, asked = random_problem(5, 14, limits=False), iter(range(10**6))
    cut = solve(problem, stop=lambda: next(asked) > 12)
    again = solve(problem, moves_done=cut.moves)
    assert cut.stop_reason == "stopped"
    assert (again.best.plan, again.moves) == (cut.best.plan, cut.moves)
