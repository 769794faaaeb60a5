"""The compiled pricing against HiGHS."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd_core.model.design import Design
from lsnd_core.service.evaluate import best_of
from tests.core.service.cases import random_problem, random_rotation
from tests.core.service.reference import best_profit, cargo_lp

seeds = st.integers(0, 10**6)


def profit(problem, design):
    best = best_of(problem, design)
    return best.statement.profit_usd if best else -math.inf


@settings(max_examples=200)
@given(seeds, st.integers(2, 18), st.booleans())
def test_cargo_matches_highs(seed, ports, degenerate):
    problem = random_problem(seed, ports, limits=False, round_numbers=degenerate)
    problem = replace(problem, parameters=replace(problem.parameters, handling_teu_per_h=None))
    rotation = random_rotation(seed, ports)
    lines = best_of(problem, Design(rotation, vessel=0)).statement.lines
    highs = cargo_lp(problem, rotation, problem.vessels[0].capacity_teu)
    highs.run()
    margin = lines["freight"] + lines["loading"] + lines["discharge"]
    assert margin == pytest.approx(highs.getObjectiveValue(), abs=0.01)


@settings(max_examples=120)
@given(seeds, st.integers(2, 8), st.booleans(), st.integers(-3, 2))
def test_speeds_and_cargo_match_highs_for_any_fleet_size(seed, ports, degenerate, extra_ships):
    problem = random_problem(seed, ports, limits=False, round_numbers=degenerate)
    rotation = random_rotation(seed, ports)
    free = best_of(problem, Design(rotation, vessel=0))
    ships = max(1, free.plan.services[0].ships + extra_ships)
    expected = best_profit(problem, rotation, problem.vessels[0], ships)
    assert profit(problem, Design(rotation, 0, ships)) == pytest.approx(expected, abs=0.1)
    assert free.statement.profit_usd >= expected - 0.1
