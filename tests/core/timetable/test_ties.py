"""Ties go to the customer, where time has no price."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd_core.model.design import Design, LegDesign
from lsnd_core.model.parameters import Parameters
from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.model.problem import Lots, Problem, Vessel
from lsnd_core.pricing.passages import steady_service
from lsnd_core.pricing.statement import price
from lsnd_core.solution import Priced, preferred
from lsnd_core.solvers import FAST_PATH, GENERAL, Control, Search, solver_for
from lsnd_core.timetable.directions import with_quicker_directions
from lsnd_core.timetable.finish import timetabled
from tests.core.network import pencil
from tests.core.network.cases import random_network, random_network_problem
from tests.core.service.cases import random_problem, random_rotation

A, B, C = range(3)
both_solvers = pytest.mark.parametrize("solver", [FAST_PATH, GENERAL], ids=["fast path", "general"])


def triangle(*lots, **parameters):
    """Three ports 40 h apart at the ship's one speed, which leaves 48 h of a week. A lot is from, to, TEU."""
    origin, destination, teu = np.array(lots).T
    return Problem(
        ports=("A", "B", "C"),
        distance_nm=400 * (1 - np.eye(3)),
        eca_nm=np.zeros((3, 3)),
        lots=Lots(origin, destination, 1.0 * teu, np.full(len(teu), 900.0), np.full(len(teu), np.nan)),
        vessels=(Vessel("ship", 1000, 24, 0, 10, 10, 10, 10_000, 2000),),
        parameters=Parameters(500, 500, **parameters),
    )


def sailed(problem, rotation, *cargo):
    service = steady_service(problem, rotation, 0, 1, 10.0, 10.0)
    return Plan((service,), tuple(Shipment(lot, teu, (Ride(0, on, off),)) for lot, teu, on, off in cargo))


@both_solvers
def test_each_leg_waits_its_share_and_the_emptiest_waits_the_rest(solver):
    problem = triangle((A, B, 500), (B, C, 100), (C, A, 300), buffer_h=18)
    week = solver.best_plan(problem, (Design((A, B, C)),)).statement
    assert [leg.waiting_h for leg in week.legs[0]] == pytest.approx([6, 36, 6])


def test_a_given_wait_and_start_are_kept():
    problem = triangle((A, B, 500), (B, C, 100), (C, A, 300), buffer_h=18)
    design = Design(
        (A, B, C), start_h=30.0, legs=(LegDesign(waiting_h=10), LegDesign(waiting_h=1), LegDesign())
    )
    (service,) = timetabled(
        problem, sailed(problem, (A, B, C), (0, 500, 0, 1), (2, 300, 2, 0)), (design,)
    ).services
    assert [service.start_h, *(leg.waiting_h for leg in service.legs)] == pytest.approx([30, 10, 32, 6])


@pytest.mark.parametrize("fixed", [(None, None), (50.0, None), (None, 167.0)])
def test_a_feeder_leaves_as_soon_as_its_cargo_is_ready(fixed):
    problem, services = pencil.with_parameters(min_connection_h=12), pencil.PLAN.services
    network = tuple(Design(one.rotation, start_h=hour) for one, hour in zip(services, fixed, strict=True))
    plan = timetabled(problem, pencil.PLAN, network)
    assert 24 * price(problem, plan).transit_days[0] == pytest.approx(120 + 12 + 48)
    assert all(hour in (None, one.start_h) for one, hour in zip(plan.services, fixed, strict=True))


@both_solvers
@pytest.mark.parametrize("lots", [[(A, B, 1000), (A, C, 1000)], [(A, C, 1000), (A, B, 1000)]])
def test_of_two_lots_that_pay_the_same_the_quicker_gets_the_slot(solver, lots):
    week = solver.best_plan(triangle(*lots), (Design((A, B, C)),)).statement
    assert (week.teu, week.teu_days) == pytest.approx((1000, 1000 * 40 / 24))


def test_the_lot_that_is_on_time_comes_before_the_quicker():
    problem = triangle((A, B, 1000), (A, C, 1000))
    problem = replace(problem, lots=problem.lots._replace(target_transit_days=np.array([1.0, 9.0])))
    plan, week = FAST_PATH.best_plan(problem, (Design((A, B, C)),))
    assert ([one.lot for one in plan.cargo], week.late_teu_days) == ([1], 0)


@both_solvers
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("way", [(A, B, C), (A, C, B)])
def test_a_loop_sails_the_way_that_is_quicker_for_its_cargo(solver, seed, way):
    problem = triangle(*((way[call - 1], way[call], 300) for call in range(3)))
    found = solver.search(problem, Search("annealing", seed, 300, None), Control())
    assert found.best.statement.teu_days == pytest.approx(900 * (40 + 16) / 24)


@both_solvers
def test_todays_service_wins_a_tie_though_it_is_slower(solver):
    problem = replace(triangle((A, B, 300), (B, C, 300), (C, A, 300)), today=(Design((C, B, A)),))
    found = solver.search(problem, Search("annealing", 0, 300, None), Control())
    assert found.best.plan.services[0].rotation == (C, B, A)


def test_a_service_is_not_reversed_if_it_is_locked_or_its_cargo_would_not_fit():
    problem = triangle((A, C, 600), (B, A, 300), (A, B, 600), max_services=2)
    roomy = sailed(problem, (A, B, C), (0, 600, 0, 2), (1, 300, 1, 0))
    assert with_quicker_directions(problem, roomy).services[0].rotation == (A, C, B)
    assert with_quicker_directions(replace(problem, today=(Design((A, B, C), locked=True),)), roomy) is None
    problem = triangle((A, C, 900), (A, B, 100), (B, C, 100), (C, A, 50), max_services=2)
    full = sailed(problem, (A, B, C), (0, 900, 0, 2), (1, 100, 0, 1), (2, 100, 1, 2))
    assert with_quicker_directions(problem, full) is None


def test_among_plans_within_a_dollar_lateness_comes_before_time():
    week = price(pencil.PROBLEM, pencil.PLAN)

    def plan(usd, late, days):
        return Priced(pencil.PLAN, week._replace(profit_usd=usd, late_teu_days=late, teu_days=days))

    today, late, slow, quick, poor = (
        plan(9.2, 9, 9),
        plan(10, 1, 1),
        plan(10, 0, 5),
        plan(9.1, 0, 4),
        plan(8, 0, 0),
    )
    assert preferred([late, slow, quick, poor, None]) is quick
    assert preferred([late, slow, quick], today) is today
    assert preferred([late], poor) is late


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.booleans(), st.lists(st.integers(0, 11), min_size=3, max_size=3))
def test_nothing_depends_on_which_call_is_written_first(seed, is_network, turns):
    if is_network:
        problem = random_network_problem(seed, limits=False, buffer_h=24, min_connection_h=seed % 30)
        network = random_network(seed, problem)
    else:
        problem = random_problem(seed, limits=False, round_numbers=seed % 2 == 0)
        network = (Design(random_rotation(seed, 4)),)
    firsts = [turn % len(design.rotation) for design, turn in zip(network, turns, strict=False)]
    turned = tuple(
        one._replace(rotation=one.rotation[at:] + one.rotation[:at])
        for one, at in zip(network, firsts, strict=True)
    )
    one, other = (solver_for(problem).best_plan(problem, written) for written in (network, turned))
    assert (one is None) == (other is None)
    if one:
        assert [service.rotation for service in other.plan.services] == [design.rotation for design in turned]
        assert other.statement.profit_usd == pytest.approx(one.statement.profit_usd, abs=1e-4)
        assert [(lot, teu) for lot, teu, _ in other.plan.cargo] == [
            (lot, teu) for lot, teu, _ in one.plan.cargo
        ]
        assert other.statement.transit_days == pytest.approx(one.statement.transit_days, abs=1e-6)
