import math
import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd_core.model.design import Design, canonical
from lsnd_core.model.scenario import apply
from lsnd_core.pricing.rules import call_faults
from lsnd_core.service import genetic
from lsnd_core.service.genetic import cross, decode, encode, reference_class, solve_genetic, useful_positions
from lsnd_core.solution import Status
from tests.core.service.cases import brute_force, random_problem, random_rotation

# The genes that section 5.4 gives or implies for its Figures 8 and 9, by position, counting from 1.
FIGURE_8 = {1: 2, 2: 5, 5: 8, 8: 2}
FIGURE_9 = {1: 2, 2: 4, 4: 5, 5: 7, 7: 10, 10: 14, 14: 13}

chromosomes = st.integers(2, 9).flatmap(
    lambda n: st.lists(st.integers(0, 2 * n - 1), min_size=2 * n, max_size=2 * n)
)


def filled(genes, seed=0):
    draw = random.Random(seed)
    return [genes.get(position, draw.randint(1, 14)) - 1 for position in range(1, 15)]


@pytest.fixture(scope="module")
def paper():
    return apply(to_case(read_case("transpacific").tables), {})


@pytest.mark.parametrize(
    ("genes", "route", "useful"),
    [(FIGURE_8, [2, 5, 7], {2, 5, 8}), (FIGURE_9, [2, 4, 5, 7, 5, 1], {2, 4, 5, 7, 10, 14})],
)
def test_the_papers_examples_decode_whatever_their_other_genes(genes, route, useful):
    for seed in range(20):
        assert [port + 1 for port in decode(filled(genes, seed))] == route
        assert {position + 1 for position in useful_positions(filled(genes, seed))} == useful


def test_crossover_inherits_at_the_parents_useful_positions_and_nowhere_else():
    one, other, draw = filled(FIGURE_8, 1), filled(FIGURE_9, 2), random.Random(0)
    children = [cross(one, other, draw) for _ in range(200)]
    inherited = {at + 1 for at in range(14) if {child[at] for child in children} == {one[at], other[at]}}
    assert inherited == {1} | {2, 5, 8} | {2, 4, 5, 7, 10, 14}


@given(chromosomes)
def test_any_chromosome_decodes_to_a_legal_rotation_or_a_single_call(chromosome):
    rotation = decode(chromosome)
    assert len(rotation) == 1 or not list(call_faults(rotation, 2))


@given(st.integers(0, 10**6))
def test_encoding_is_undone_by_decoding(seed):
    rotation = random_rotation(seed, 7)
    decoded = decode(encode(rotation, 7, random.Random(seed)))
    expressible = rotation.count(0) < 2 and any(rotation.count(port) == 1 for port in rotation)
    assert canonical(decoded) == canonical(rotation) or not expressible


def test_the_reference_class_is_the_papers_sixth_or_as_far_up_a_shorter_list(paper):
    assert paper.vessels[reference_class(paper)].name == "COSCO ASIA"
    assert [reference_class(replace(paper, vessels=paper.vessels[:n])) for n in (1, 2, 3, 5)] == [0, 1, 1, 2]


def test_on_the_papers_case_it_comes_near_the_optimum_and_repeats_itself(paper):
    found, again = (solve_genetic(paper, seed=1) for _ in range(2))
    assert (found.status, found.stop_reason, found.moves) == (Status.FEASIBLE, "generations", 20_100)
    assert 0.9 * 41_728_270 < found.best.statement.profit_usd < 41_728_271
    assert found.today.statement.profit_usd == pytest.approx(15_082_669.94, abs=1)
    assert found.best.plan == again.best.plan


def test_stopped_at_once_it_still_matches_today(paper):
    found = solve_genetic(paper, seed=0, stop=lambda: True)
    assert (found.stop_reason, found.moves) == ("stopped", 100)
    assert found.best.statement.profit_usd >= found.today.statement.profit_usd


@pytest.mark.parametrize("seed", range(30))
def test_it_keeps_a_problems_limits_and_finds_a_plan_where_there_is_one(seed, monkeypatch):
    monkeypatch.setattr(genetic, "GENERATIONS", 10)
    problem = random_problem(seed, 2 + seed % 3)
    problem = replace(problem, today=(Design((0, 1)),) * (seed % 2))
    found, best_usd = solve_genetic(problem, seed=seed), brute_force(problem)
    if best_usd == -math.inf:
        assert (found.status, found.best) == (Status.INFEASIBLE, None)
    else:
        assert not found.best.statement.faults
        assert found.best.statement.profit_usd <= best_usd + 1


def test_it_finds_a_route_through_many_ports_that_must_be_called():
    problem = replace(random_problem(2, 24, limits=False), must_call=frozenset(range(20)))
    assert problem.must_call <= set(solve_genetic(problem, seed=0).best.plan.services[0].rotation)
