"""The best plan for given services under limits and priced lateness, against plain programs."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lsnd_core.model.design import LegDesign
from lsnd_core.model.problem import SpeedRule
from lsnd_core.network.exact.evaluate import best_network, evaluate_network
from lsnd_core.network.exact.timed import cargo
from tests.core.network.cases import random_network, random_network_problem
from tests.core.network.timed.reference import as_designed, best_flow_usd, one_service_usd, with_time
from tests.core.service.cases import random_problem

seeds = st.integers(0, 10**6)


def deployed(seed, problem):
    """A random network, with the classes and ships that are best without time."""
    untimed = best_network(problem, random_network(seed, problem))
    assume(untimed)
    return tuple(d._replace(start_h=None, legs=None) for d in as_designed(untimed)), untimed


def arrivals_h(best):
    services = zip(best.plan.services, best.statement.legs, strict=True)
    return [[service.start_h + leg.arrival_h for leg in legs] for service, legs in services]


def usd(best):
    return best.statement.profit_usd


@settings(max_examples=12)
@given(seeds)
def test_a_given_timetable_gets_the_best_flow_on_all_its_paths(seed):
    problem = random_network_problem(seed, 4, limits=False, handling_teu_per_h=None)
    problem = replace(problem, lots=problem.lots._replace(teu=problem.lots.teu + 1))
    _, untimed = deployed(seed, problem)
    draw, problem = random.Random(seed), with_time(seed, problem)
    network = tuple(design._replace(start_h=draw.uniform(0, 167)) for design in as_designed(untimed))
    solution = evaluate_network(problem, network)
    assert solution.status == "optimal"
    assert usd(solution.best) == pytest.approx(best_flow_usd(problem, solution.best.plan.services), abs=0.5)
    for design, kept in zip(network, as_designed(solution.best), strict=True):
        assert kept.start_h == design.start_h
        assert np.array(kept.legs) == pytest.approx(np.array(design.legs), abs=1e-4)


@settings(max_examples=10)
@given(seeds)
def test_one_service_earns_what_a_program_with_a_binary_for_each_ride_does(seed):
    problem = replace(random_problem(seed, 4, limits=False), speed_rule=SpeedRule.TWO)
    network, _ = deployed(seed, problem)
    problem = with_time(seed, problem, lateness=False)
    assume(problem.is_timed)
    solution = evaluate_network(problem, network)
    lines = solution.best.statement.lines
    error_usd = -3e-5 * (lines["open_sea_fuel"] + lines["eca_fuel"] + lines["carbon"])  # of its tangents
    assert solution.status == "optimal"
    assert (
        -0.5
        <= one_service_usd(problem, solution.best.plan.services[0]) - usd(solution.best)
        <= error_usd + 0.5
    )


@settings(max_examples=4)
@given(seeds)
def test_open_ships_and_classes_of_one_service_are_the_best_of_all(seed):
    problem = with_time(seed, random_problem(seed, 3, limits=False), lateness=False)
    problem = replace(problem, parameters=replace(problem.parameters, max_ships=5))
    (design,) = random_network(seed, problem, open_classes=True)
    fleets = [(vessel, ships) for vessel in range(len(problem.vessels)) for ships in range(1, 6)]
    plans = [best_network(problem, (design._replace(vessel=v, ships=n),)) for v, n in fleets]
    assume(any(plans))
    solution = evaluate_network(problem, (design,))
    assert solution.status == "optimal"
    assert usd(solution.best) == pytest.approx(max(usd(best) for best in plans if best), abs=0.5)


@settings(max_examples=6)
@given(seeds)
def test_a_network_keeps_its_bound_and_a_hint_and_ignores_which_call_is_written_first(seed):
    problem = random_network_problem(seed, 4, limits=False, passage_rule="shortest")
    network, _ = deployed(seed, problem)
    problem = with_time(seed, problem)
    assume(problem.is_timed)
    solution = evaluate_network(problem, network)
    best = solution.best
    assert usd(best) <= solution.bound_usd + 0.5
    assert (solution.status == "optimal") == (solution.bound_usd <= usd(best) + 0.5)
    turned = tuple(design._replace(rotation=design.rotation[1:] + design.rotation[:1]) for design in network)
    again = best_network(problem, turned)
    assert usd(again) == pytest.approx(usd(best), abs=0.01)
    assert again.statement.transit_days == pytest.approx(best.statement.transit_days)
    hinted = best_network(problem, network, hint=best.plan.cargo, arrivals_h=arrivals_h(best))
    assert usd(best) - 0.5 <= usd(hinted) <= solution.bound_usd + 0.5


@settings(max_examples=6)
@given(seeds)
def test_open_ships_of_a_network_earn_no_more_than_their_bound(seed):
    problem = with_time(seed, random_network_problem(seed, 4, max_services=2))
    network = random_network(seed, problem, open_classes=True)
    solution = evaluate_network(problem, network)
    assume(solution.best)
    fixed = tuple(design._replace(legs=None) for design in as_designed(solution.best))
    assert max(usd(solution.best), usd(best_network(problem, fixed))) <= solution.bound_usd + 0.5


@settings(max_examples=10)
@given(seeds)
def test_without_limits_a_given_leg_is_held_and_the_others_are_at_their_best(seed):
    problem = replace(random_network_problem(seed, 4, limits=False), speed_rule=SpeedRule.TWO)
    network, untimed = deployed(seed, problem)
    open_legs = tuple(design._replace(legs=(LegDesign(),) * len(design.rotation)) for design in network)
    free = evaluate_network(problem, open_legs)
    assert free.status == "optimal"
    assert usd(free.best) >= usd(untimed) - 0.5
    top_kn = problem.vessels[network[0].vessel].max_speed_kn
    first = open_legs[0]._replace(ships=None, legs=(LegDesign(top_kn, top_kn, 100.0), *open_legs[0].legs[1:]))
    held = evaluate_network(problem, (first, *open_legs[1:]))
    leg = held.best.statement.legs[0][0]
    assert held.status == "optimal"
    assert (leg.speed_eca_kn, leg.speed_open_kn) == (top_kn, top_kn)
    assert leg.waiting_h >= 100 - 1e-5


def test_labels_that_outgrow_their_memory_get_more(monkeypatch):
    problem = with_time(3, random_network_problem(3, 5, limits=False))
    network = random_network(3, problem)
    roomy = best_network(problem, network)
    monkeypatch.setattr(cargo, "_FIRST_LABELS", 1)
    assert roomy.plan.cargo
    assert best_network(problem, network).plan == roomy.plan


@settings(max_examples=5)
@given(seeds)
def test_a_plan_earns_as_much_again_when_its_timetable_is_given(seed):
    problem = with_time(seed, random_network_problem(seed, 4, limits=False, handling_teu_per_h=None))
    best = best_network(problem, random_network(seed, problem))
    assume(best)
    assert usd(best_network(problem, as_designed(best))) == pytest.approx(usd(best), abs=0.5)
