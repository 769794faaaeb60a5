"""The search where time matters, against the checker, enumeration and designing as if it did not."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd_core.compiled.jit import new
from lsnd_core.model.design import Design
from lsnd_core.model.scenario import apply
from lsnd_core.network.exact.evaluate import best_network
from lsnd_core.network.search.effort import cooling
from lsnd_core.network.search.engine import Engine, Team
from lsnd_core.network.search.kernels.anneal import Walk
from lsnd_core.network.search.kernels.pricing import Workspace
from lsnd_core.network.search.solve import solve_network
from tests.core.network.cases import random_network_problem
from tests.core.service.cases import every_rotation


def timed(seed, ports=6, late_usd=0.0, **parameters):
    """Limits of one to three times a direct passage at 14 knots, and two days."""
    problem = random_network_problem(seed, ports, limits=False, **{"handling_teu_per_h": None} | parameters)
    lots, rng = problem.lots, np.random.default_rng(seed)
    days = problem.distance_nm[lots.origin, lots.destination] / 14 / 24 * rng.uniform(1, 3, len(lots.teu)) + 2
    prices = np.full(len(days), late_usd)
    return replace(
        problem,
        lots=lots._replace(
            max_transit_days=days, target_transit_days=0.7 * days, late_usd_per_teu_day=prices
        ),
    )


def profit(priced):
    return priced.statement.profit_usd if priced else -math.inf


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from([None, 48.0]), st.sampled_from([0.0, 30.0]))
def test_no_cargo_is_too_slow_and_progress_promises_no_more_than_the_result(seed, transfer_h, late_usd):
    problem, shown = timed(seed, late_usd=late_usd, fixed_transfer_h=transfer_h, min_connection_h=12), []
    plan, week = solve_network(problem, budget=3_000, progress=shown.append).best
    limits = problem.lots.max_transit_days[[shipment.lot for shipment in plan.cargo]]
    assert (np.array(week.transit_days) <= limits + 1e-6).all()
    assert all(each.profit_usd is None or each.profit_usd <= week.profit_usd + 1 for each in shown)


@pytest.mark.parametrize("seed", range(3))
def test_it_finds_the_best_of_all_single_services(seed):
    problem = timed(seed, 3, max_services=1, passage_rule="shortest")
    problem = replace(problem, vessels=problem.vessels[:1])
    best_usd = max(profit(best_network(problem, (Design(each),))) for each in every_rotation(3))
    assert profit(solve_network(problem, budget=10_000).best) >= best_usd - 1e-3 * abs(best_usd)


def test_the_papers_case_in_25_days_beats_the_papers_rotation_at_its_best():
    problem = apply(to_case(read_case("transpacific").tables), {"max_transit_days": 25})
    assert profit(solve_network(problem, budget=10_000).best) > 1.15 * 29_127_743


def test_a_team_of_threads_walks_just_as_one_thread_does():
    engine, walks = Engine(timed(3, 9)), [new(Walk), new(Walk)]
    with ThreadPoolExecutor(2) as executor:
        for walk, team in zip(walks, (None, Team(executor, [new(Workspace) for _ in range(3)])), strict=True):
            engine.install((), walk)
            engine.anneal(walk, team, 300, 20_000.0)
    alone, together = ((walk.moves, walk.flows_solved, walk.now.profit_usd) for walk in walks)
    assert alone == together
    assert walks[0].now.packed.services > 0


def test_a_class_too_dear_to_use_does_not_change_the_temperature():
    problem = apply(to_case(read_case("feeder").tables), {})
    dear = replace(problem.vessels[-1], name="dear", charter_usd_per_day=5_000_000)
    assert cooling(replace(problem, vessels=(*problem.vessels, dear)), False) == cooling(problem, False)
