"""Given services under the ETS, FuelEU, a rating and a cap."""

import random
from dataclasses import replace

import numpy as np
import pytest

from lsnd_core.costs.shares import shares_of
from lsnd_core.model.design import Design, LegDesign
from lsnd_core.model.problem import SpeedRule
from lsnd_core.model.regulation import ShadowPrices
from lsnd_core.network.exact.evaluate import best_network, evaluate_network
from lsnd_core.pricing.scope import leg_shares
from lsnd_core.pricing.statement import price
from lsnd_core.solution import Status
from tests.core.network.cases import random_network, random_network_problem
from tests.core.network.regulated.cases import changed, regulated, square
from tests.core.network.regulated.reference import best_usd
from tests.core.network.timed.reference import with_time
from tests.core.service.cases import random_problem

LOOP = (Design((0, 1, 2, 3), 0, 4),)


def test_solvers_and_the_checker_agree_on_shares():
    draw = random.Random(0)
    for _ in range(200):
        scopes = [draw.randrange(3) for _ in range(draw.randint(2, 7))]
        problem = replace(square(), port_scope=np.array(scopes))
        assert list(zip(*shares_of(problem, range(len(scopes))), strict=True)) == leg_shares(
            problem.law, scopes
        )


def test_ships_slow_down_where_a_tonne_costs_more():
    within, out, beyond, back = (
        leg.speed_open_kn for leg in best_network(square(), LOOP).plan.services[0].legs
    )
    assert within < out == back < beyond


def test_spare_hours_are_waited_where_they_cost_least():
    (legs,) = best_network(square(), (LOOP[0]._replace(ships=8),)).statement.legs
    assert [leg.waiting_h > 1e-6 for leg in legs] == [False, False, True, False]


@pytest.mark.parametrize("seed", range(6))
def test_one_service_earns_what_a_plain_program_does(seed):
    problem = regulated(seed, replace(random_problem(seed, 4, limits=False), speed_rule=SpeedRule.TWO))
    solution = evaluate_network(problem, (Design((0, 1, 2, 0, 3)),))
    assert solution.status == Status.OPTIMAL
    reference_usd = best_usd(problem, solution.best.plan.services[0])
    assert solution.best.statement.profit_usd == pytest.approx(reference_usd, abs=0.5)


@pytest.mark.parametrize("seed", [2, 3, 4, 9])
def test_a_network_earns_the_same_leg_by_leg_and_no_more_under_time(seed):
    problem = regulated(seed, random_network_problem(seed, limits=False, passage_rule="shortest"))
    best = best_network(problem, random_network(seed, problem))
    held = tuple(Design(*one[:3], legs=(LegDesign(),) * len(one.legs)) for one in best.plan.services)
    assert best_network(problem, held).statement.profit_usd == pytest.approx(best.statement.profit_usd, abs=1)
    assert best_network(with_time(seed, problem), held).statement.profit_usd <= best.statement.profit_usd + 1


def test_a_cap_is_met_and_prices_its_last_tonne():
    cap_t = 0.9 * best_network(square(), LOOP).statement.co2_t
    solution, looser = (evaluate_network(square(max_co2_t=t), LOOP) for t in (cap_t, cap_t + 1))
    statement = solution.best.statement
    assert statement.co2_t == pytest.approx(cap_t, rel=1e-5)
    reference_usd = best_usd(square(max_co2_t=cap_t), solution.best.plan.services[0])
    assert statement.profit_usd == pytest.approx(reference_usd, rel=3e-4)
    assert solution.bound_usd >= reference_usd
    gain_usd = looser.best.statement.profit_usd - statement.profit_usd
    assert solution.last_tonne_usd == pytest.approx(gain_usd, rel=0.02)
    assert evaluate_network(square(max_co2_t=2 * cap_t), LOOP).last_tonne_usd == 0


def test_a_rating_takes_more_ships_or_is_refused():
    hurried = (LOOP[0]._replace(ships=3),)
    refused = evaluate_network(square(min_cii_rating="A"), hurried)
    assert refused.status == Status.INFEASIBLE and "min_cii_rating is A" in refused.error
    dear = {"charter_usd_per_day": 150_000}
    free, rated = (best_network(square(dear, min_cii_rating=r), (Design((0, 1, 2, 3)),)) for r in (None, "A"))
    assert free.statement.cii[0].rating > rated.statement.cii[0].rating == "A"
    assert rated.plan.services[0].ships > free.plan.services[0].ships


@pytest.mark.parametrize("engine", [{}, {"eca_fuel": "lng"}, {"open_sea_fuel": "b30"}])
def test_no_price_for_fueleu_finds_a_better_plan_or_passes_the_bound(engine):
    problem = changed(square(engine), fueleu=True, fueleu_surplus_usd_per_t=100)
    solution = evaluate_network(problem, LOOP)
    for usd in 0, 100, 400, 700, 1000:
        other = best_network(replace(problem, shadow_prices=ShadowPrices(fueleu_deficit_usd_per_t=usd)), LOOP)
        assert (
            price(problem, other.plan).profit_usd
            <= solution.best.statement.profit_usd + 1
            <= solution.bound_usd + 1
        )
