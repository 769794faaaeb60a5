"""A bound below a plan that exists is the worst fault that the proof can have."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd_core.bounds import prove
from lsnd_core.bounds.service import itineraries
from lsnd_core.bounds.service.cuts import broken_rows
from lsnd_core.bounds.service.relaxation import Relaxation
from lsnd_core.bounds.service.rotations import whole_ranges
from lsnd_core.bounds.service.stops import Network
from lsnd_core.bounds.service.tangents import ceiling_usd, class_costs
from lsnd_core.bounds.service.tours import Incumbent
from lsnd_core.bounds.service.tree import Tree
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.problem import SpeedRule
from lsnd_core.service.engine import Engine
from lsnd_core.solution import Solution, Status
from tests.core.service.cases import brute_force, random_problem, random_rotation

NO_PLAN = Solution(Status.INFEASIBLE, "budget")


def across_an_ocean(problem, far_ports):
    """The problem with some ports moved far off, so that the proof reasons about itineraries."""
    far = np.arange(len(problem.ports)) < far_ports
    return replace(
        problem, distance_nm=problem.distance_nm / 4 + problem.eca_nm + 4000 * (far[:, None] != far)
    )


def assert_proves_the_best(problem):
    best_usd, bounds = brute_force(problem), []
    proven = prove(problem, NO_PLAN, time_limit_s=60, watch=lambda _, bound_usd: bounds.append(bound_usd))
    assert proven.stop_reason == "proven"
    if best_usd == -math.inf:
        assert (proven.status, proven.best, proven.bound_usd) == (Status.INFEASIBLE, None, None)
    else:
        assert min(*bounds, proven.bound_usd) >= best_usd
        assert proven.status == Status.OPTIMAL
        assert proven.best.statement.profit_usd == pytest.approx(best_usd, abs=TIE_USD)


@pytest.mark.parametrize(("ports", "seeds"), [(2, 30), (3, 40), (4, 50), (5, 5)])
def test_from_nothing_it_reaches_brute_force_and_never_bounds_below_it(ports, seeds):
    for seed in range(seeds):
        assert_proves_the_best(random_problem(seed, ports, round_numbers=seed % 3 == 0))


@pytest.mark.parametrize("seed", range(24))
def test_across_an_ocean(seed):
    assert_proves_the_best(across_an_ocean(random_problem(seed, 4, limits=seed % 4 == 0), 1 + seed % 2))


@pytest.mark.parametrize(
    "change",
    [
        {"eca_fuel_usd_per_t": 100.0},
        {"open_sea_fuel_usd_per_t": 0.0, "eca_fuel_usd_per_t": 0.0, "carbon_usd_per_t": 0.0},
        {"open_sea_co2_t_per_t_fuel": 9.0, "eca_co2_t_per_t_fuel": 0.0, "carbon_usd_per_t": 300.0},
        {"load_usd_per_teu": 9000.0},
        {"buffer_h": 400.0, "max_ships": 3},
    ],
    ids=["cheap ECA fuel", "free fuel", "own CO2 factors", "no cargo pays", "long buffer"],
)
def test_unusual_parameters(change):
    for seed in range(8):
        problem = random_problem(seed, 4)
        assert_proves_the_best(replace(problem, parameters=replace(problem.parameters, **change)))


@pytest.mark.parametrize("seed", range(10))
def test_distances_that_ignore_the_triangle_inequality(seed):
    problem, rng = random_problem(seed, 4), np.random.default_rng(seed)
    distance_nm = rng.choice([1.0, 300.0, 9000.0], (4, 4)) * ~np.eye(4, dtype=bool)
    assert_proves_the_best(replace(problem, distance_nm=distance_nm, eca_nm=distance_nm * rng.random((4, 4))))


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_just_better_than_the_one_known_is_never_pruned(seed):
    """Small ships and much cargo, so that the best rotations cross the ocean again and again."""
    problem = across_an_ocean(random_problem(seed, 5, limits=False), 2)
    lots = problem.lots._replace(rate_usd_per_teu=problem.lots.rate_usd_per_teu + 2500)
    vessel = replace(problem.vessels[0], capacity_teu=problem.lots.teu.sum() / 8)
    problem = replace(problem, lots=lots, vessels=(vessel,))
    best_usd = brute_force(problem)
    tree = Tree(problem, Incumbent(problem, best_usd - 2), lambda: False)
    while not tree.exhausted and tree.steps < 80:
        tree.step()
        assert tree.bound_usd >= best_usd


@settings(max_examples=80)
@given(seed=st.integers(0, 10**6), ports=st.integers(3, 8), sides=st.integers(1, 3))
def test_a_relaxation_with_its_cuts_admits_any_rotation_at_its_profit(seed, ports, sides):
    problem, rotation = random_problem(seed, ports, limits=False), random_rotation(seed, ports)
    problem = replace(problem, vessels=problem.vessels[:1])
    (candidate,) = Engine(problem).price_rotations([rotation])
    itinerary, stays = _itinerary_of(rotation, ports, sides)
    costs, net = class_costs(problem, 0), Network(problem, itinerary)
    relaxation, (lower, upper) = Relaxation(problem, net, costs), whole_ranges(problem, net, costs)
    for _ in range(7):  # Cuts are found for other solutions, and must hold for this one.
        relaxation.restrict(lower, upper, range(len(costs.kn2)))
        values = relaxation.program.solve(-math.inf, lambda: False).values
        if rows := broken_rows(relaxation, values):
            relaxation.program.add(rows)

    bounds = []
    for shift in range(0, len(itinerary), 2):  # A periodic itinerary admits only some of its starts.
        if itinerary[shift:] + itinerary[:shift] == itinerary:
            stops = [((s + shift) % len(itinerary), port) for s, port in zip(stays, rotation, strict=True)]
            lower[net.sailed] = upper[net.sailed] = _times_sailed(net, stops)
            relaxation.restrict(lower, upper, range(len(costs.kn2)))
            bounds.append(relaxation.program.solve(-math.inf, lambda: False).bound)
    assert max(bounds) >= candidate.profit_usd
    assert ceiling_usd(problem, costs) >= candidate.profit_usd


def _itinerary_of(rotation, ports, sides):
    """The rotation's way through regions of ports that are equal modulo `sides`, and each call's stay."""
    enters = [port % sides != rotation[call - 1] % sides for call, port in enumerate(rotation)]
    if not any(enters):
        return (frozenset(range(ports)),), [0] * len(rotation)
    firsts = [port for port, new in zip(rotation, enters, strict=True) if new]
    itinerary = tuple(frozenset(range(port % sides, ports, sides)) for port in firsts)
    return itinerary, ((np.cumsum(enters) - 1) % len(itinerary)).tolist()


def _times_sailed(net, stops):
    legs = list(zip(stops, stops[1:] + stops[:1], strict=True))
    named = list(zip(net.stay.tolist(), net.port.tolist(), strict=True))
    return [legs.count((named[tail], named[head])) for tail, head in zip(net.tail, net.head, strict=True)]


@given(seed=st.integers(0, 10**6), small=st.integers(1, 3))
def test_some_finer_itinerary_allows_each_rotation(seed, small):
    rotation, sides = random_rotation(seed, 7), (frozenset(range(small)), frozenset(range(small, 7)))
    whole, stays = (frozenset(range(7)),), []
    starts = [call for call, port in enumerate(rotation) if port < small <= rotation[call - 1]]
    for port in rotation[starts[0] :] + rotation[: starts[0]] if starts else rotation:
        if not stays or (port < small) != (min(stays[-1]) < small):
            stays.append(set())
        stays[-1].add(port)
    assert any(
        all(stay <= region for stay, region in zip(stays[first:] + stays[:first], itinerary, strict=True))
        for itinerary in itineraries.finer(whole, itineraries.Split(0, sides), [len(starts)] * 2)
        for first in range(len(stays))
    )


@pytest.mark.parametrize("rule", SpeedRule)
def test_the_fuel_line_lies_under_the_curve_and_close_to_it(rule):
    costs = class_costs(replace(random_problem(1, limits=False), speed_rule=rule), 0)
    hours = np.linspace(costs.hours_per_nm[-1], costs.hours_per_nm[0], 5000)
    share = np.interp(hours, costs.hours_per_nm[::-1], costs.kn2[::-1]) * hours**2
    assert share.max() <= 1 + 1e-12
    assert share.min() >= 1 - 1e-4
