"""Each marginal value is what the exact solver, or a program with every path, gains from one more unit."""

import math
from dataclasses import replace

import numpy as np
import pytest

from lsnd_core.model.design import Design
from lsnd_core.model.parameters import Parameters
from lsnd_core.model.problem import Lots, Problem, Vessel
from lsnd_core.network.exact.evaluate import held_to
from lsnd_core.solvers import GENERAL
from lsnd_core.worth import marginal_values, one_more_ship_usd
from tests.core.network.cases import random_network, random_network_problem
from tests.core.network.regulated.cases import changed, square
from tests.core.network.timed.reference import as_designed, best_flow_usd, with_time
from tests.core.service.cases import random_problem

RATE = 20_000.0
A, B, C = range(3)

best_network = GENERAL.best_plan


def triangle(*lots, **parameters):
    """Ships of 1,000 TEU, and lots of (origin, destination, teu, rate). Handling costs 30 USD a TEU."""
    nm, (origin, destination, teu, rate) = 1000.0 * (1 - np.eye(3)), map(np.array, zip(*lots, strict=True))
    return Problem(
        tuple("ABC"),
        nm,
        0 * nm,
        Lots(origin, destination, 1.0 * teu, 1.0 * rate, np.full(len(teu), np.nan)),
        (Vessel("ship", 1000, 24, 0, 10, 8, 20, 1000, 0),),
        Parameters(500, 500, load_usd_per_teu=10, discharge_usd_per_teu=20, **parameters),
    )


def with_lots(problem, **columns):
    return replace(problem, lots=problem.lots._replace(**columns))


def with_ships(problem, vessel, **fields):
    vessels = list(problem.vessels)
    vessels[vessel] = replace(vessels[vessel], **fields)
    return replace(problem, vessels=tuple(vessels))


def with_one_more_teu(problem, lot):
    """As a lot of its own that pays RATE, with the same promises."""
    rows = [*range(len(problem.lots.teu)), lot]
    lots = Lots(*(column[rows] if isinstance(column, np.ndarray) else () for column in problem.lots))
    lots.teu[-1], lots.rate_usd_per_teu[-1], lots.rejection_usd_per_teu[-1], lots.min_teu[-1] = 1, RATE, 0, 0
    return replace(problem, lots=lots)


def held(problem, best):
    return tuple(held_to(problem, Design(one.rotation), one) for one in best.plan.services)


def profit(problem, network):
    best = best_network(problem, network)
    return best.statement.profit_usd if best else -math.inf


def assert_break_even(problem, best, earns, given=None, most_lots=6, **near):
    found, before = marginal_values(problem, best.plan, given).break_even_usd_per_teu, earns(problem)
    for lot in np.random.default_rng(0).permutation(len(found))[:most_lots]:
        gain = earns(with_one_more_teu(problem, lot)) - before
        assert found[lot] == (pytest.approx(RATE - gain, **near) if gain > 1 else math.inf)


def networks(count, make):
    """The first seeds whose networks can sail and carry something."""
    for seed in range(1000):
        problem = make(seed)
        if (best := best_network(problem, random_network(seed, problem))) and best.plan.cargo:
            yield problem, best
            if not (count := count - 1):
                return


def in_round_numbers(seed):
    """Lots that fill ships exactly, so that many prices are not settled."""
    problem = random_network_problem(seed, 4, limits=False, handling_teu_per_h=None)
    teu = problem.vessels[0].capacity_teu * np.random.default_rng(seed).choice(
        [0.5, 1], len(problem.lots.teu)
    )
    problem = with_lots(replace(problem, vessels=problem.vessels[:1]), teu=teu)
    return with_time(seed, problem) if seed % 2 else problem


def test_two_legs_full_of_the_same_cargo_share_its_price():
    problem = triangle((A, B, 0, 0), (A, C, 1500, 530), (B, C, 0, 0), (C, A, 1000, 230), (C, B, 0, 0))
    found = marginal_values(problem, best_network(problem, (Design((A, B, C)),)).plan)
    assert found.break_even_usd_per_teu == pytest.approx([530, 530, 530, 230, 730])
    assert found.slot_usd == [[0, 0, 0]]  # One slot alone carries nothing more.


def test_a_slot_earns_the_margin_of_the_best_cargo_left_behind():
    problem = triangle((A, B, 1000, 930), (A, B, 100, 330), (A, C, 100, 130), (B, C, 10, 500))
    found = marginal_values(problem, best_network(problem, (Design((A, B)),)).plan)
    assert found.slot_usd == [[pytest.approx(300), 0]]
    assert found.break_even_usd_per_teu == pytest.approx([930, 930, math.inf, math.inf])


def test_on_a_held_timetable_each_value_is_a_finite_difference():
    full_legs = 0
    for problem, best in networks(8, in_round_numbers):
        services = best.plan.services
        assert_break_even(problem, best, lambda world, own=services: best_flow_usd(world, own), abs=1e-3)
        before = best_flow_usd(problem, services)
        for service, own in enumerate(marginal_values(problem, best.plan).slot_usd):
            gains = [
                best_flow_usd(problem, services, {(service, leg): 1}) - before for leg in range(len(own))
            ]
            assert own == pytest.approx(gains, abs=1e-3)
            full_legs += sum(gain > 1 for gain in gains)
    assert full_legs >= 5


@pytest.mark.parametrize(
    "make",
    [
        lambda seed: random_problem(seed, limits=False),
        lambda seed: random_network_problem(seed, 4, limits=False, handling_teu_per_h=60),
        lambda seed: with_time(seed, random_problem(seed, limits=False), lateness=False),
    ],
    ids=["one service", "network", "limits"],
)
def test_the_fuel_that_makes_up_port_time_is_in_the_rate(make):
    for problem, best in networks(4, lambda seed: changed(make(seed), handling_teu_per_h=60)):
        network = held(problem, best)
        assert_break_even(problem, best, lambda world, own=network: profit(world, own), abs=0.5, rel=2e-3)


@pytest.mark.parametrize("rules", [{}, {"fueleu": True}, {"max_co2_t": 3498}], ids=["ets", "fueleu", "cap"])
def test_regulation_is_in_the_rate(rules):
    problem, network = square(**rules), (Design((0, 1, 2, 3), 0, 5),)
    best = best_network(problem, network)
    assert_break_even(problem, best, lambda world: profit(world, network), most_lots=2, rel=0.02)


def test_a_contract_costs_what_it_displaces_and_cannot_be_displaced():
    problem = triangle((A, B, 1000, 930), (A, B, 600, 330), (B, A, 1000, 100), (B, A, 50, 500))
    problem = with_lots(problem, min_teu=np.array([100.0, 400, 1000, 0]))
    found = marginal_values(problem, best_network(problem, (Design((A, B)),)).plan)
    assert found.contract_usd_per_teu == pytest.approx([0, 600, 400, 0])
    assert found.break_even_usd_per_teu == pytest.approx([930, 930, math.inf, math.inf])
    assert found.slot_usd == [pytest.approx([900, 470])]


@pytest.mark.parametrize("is_timed", [False, True])
def test_a_contract_costs_what_a_teu_less_of_it_earns(is_timed):
    def make(seed):
        problem = random_network_problem(seed, 4, limits=False, max_services=1 if is_timed else 3)
        problem = replace(problem, port_handling_teu_per_h=np.array([np.nan, 40, 200, np.nan]))
        return with_time(seed, problem, lateness=False) if is_timed else problem

    costs = []
    for problem, free in networks(6, make):
        network, min_teu = held(problem, free), np.zeros(len(problem.lots.teu))
        for left in [one for one in free.statement.unserved if one.reason in ("leg full", "does not pay")][
            :2
        ]:
            min_teu[left.lot] = problem.lots.teu[left.lot] - 0.9 * left.teu
        if best := best_network(problem := with_lots(problem, min_teu=min_teu), network):
            found = marginal_values(problem, best.plan).contract_usd_per_teu
            for lot in np.flatnonzero(min_teu):
                less = with_lots(problem, min_teu=min_teu - (np.arange(len(min_teu)) == lot))
                costs.append(profit(less, network) - best.statement.profit_usd)
                assert found[lot] == pytest.approx(costs[-1], abs=0.5, rel=2e-3)
    assert sum(usd > 1 for usd in costs) >= 3


def test_speeds_and_waits_that_were_given_leave_no_time_for_more_cargo():
    problem = triangle((A, B, 500, 930), (B, C, 400, 330), handling_teu_per_h=50)
    best = best_network(problem, (Design((A, B, C), 0, 2),))
    assert marginal_values(problem, best.plan).break_even_usd_per_teu.max() < 100
    found = marginal_values(problem, best.plan, as_designed(best))
    assert found.break_even_usd_per_teu == pytest.approx([330, 330])


def test_one_more_ship_earns_what_the_same_rotations_then_gain():
    gains = []
    for problem, best in networks(10, lambda seed: random_network_problem(seed, 4, limits=False)):
        used = [use.chartered for use in best.statement.fleet]
        for vessel, ships in enumerate(used):
            problem = with_ships(problem, vessel, available=max(ships - 1, 0))
        rotations = tuple(Design(one.rotation) for one in best.plan.services)
        if tight := best_network(problem, rotations):
            more = (
                with_ships(problem, at, available=v.available + 1) for at, v in enumerate(problem.vessels)
            )
            expected = [profit(world, rotations) - tight.statement.profit_usd for world in more]
            assert one_more_ship_usd(problem, tight.plan) == pytest.approx(expected, abs=1)
            gains += expected
    assert sum(gain > 1 for gain in gains) >= 3


def test_under_limits_one_service_takes_the_ship_unless_it_is_locked():
    problem = triangle((A, B, 500, 930), (B, C, 400, 330), max_services=2, call_h=30, max_transit_days=30)
    problem, rotations = with_ships(problem, 0, available=2), (Design((A, B)), Design((B, C)))
    best = best_network(problem, rotations)
    gain = profit(with_ships(problem, 0, available=3), rotations) - best.statement.profit_usd
    assert gain > 1000
    assert one_more_ship_usd(problem, best.plan) == [pytest.approx(gain, abs=1)]
    assert one_more_ship_usd(problem, best.plan, held(problem, best)) == [0]
    assert one_more_ship_usd(with_ships(problem, 0, available=None), best.plan) == [None]
