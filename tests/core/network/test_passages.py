"""The choice of passages, against trying every one."""

import math
import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from lsnd_core.bounds.verdict import bound_by_relaxation
from lsnd_core.costs import routes
from lsnd_core.model.design import Design, leg_ends
from lsnd_core.model.parameters import Parameters
from lsnd_core.model.problem import Lots, Passages, Problem, Vessel
from lsnd_core.network.exact.evaluate import best_network, evaluate_network
from lsnd_core.network.search.solve import solve_network
from tests.core.network.cases import brute_force_network, random_network_problem
from tests.core.network.reference import best_profit
from tests.core.network.timed.reference import with_time

NAMES = "canal", "coast", "offshore"


def profit(best):
    return best.statement.profit_usd if best else -math.inf


def taken(best):
    return tuple(leg.passage.name for leg in best.plan.services[0].legs)


def with_close_passages(seed, ports, **parameters):
    """Each leg has a canal, a longer way along the coast, and a still longer one with few ECA miles."""
    problem = random_network_problem(seed, ports, limits=False, **{"max_services": 1} | parameters)
    rng, nm = np.random.default_rng(seed), problem.distance_nm
    all_nm = nm * np.cumsum([np.ones_like(nm), *rng.uniform(0, [[[0.3]], [[0.06]]], (2, *nm.shape))], axis=0)
    eca_nm = all_nm * rng.uniform([[[0]], [[0.4]], [[0]]], [[[1]], [[1]], [[0.3]]], all_nm.shape)
    canals, names = (
        np.array(own)[:, None, None].repeat(ports, 1).repeat(ports, 2) for own in ([2, 0, 0], NAMES)
    )
    fees = None, 12 * nm.mean(), None
    return replace(
        problem,
        eca_nm=eca_nm[0],
        vessels=(replace(problem.vessels[0], draft_m=0, canal_fees_usd=fees),),
        passages=Passages(all_nm, eca_nm, np.full_like(all_nm, np.inf), canals, names.astype(object)),
    )


def every_route(design):
    return [(design._replace(passages=names),) for names in product(NAMES, repeat=len(design.rotation))]


def there_and_back(toll_usd, limit_days=np.inf):
    """8,400 miles by Suez or 11,760 by the Cape, with cargo one way."""
    nm = np.array([[[0, 8400], [8400, 0]], [[np.inf, 11760], [11760, np.inf]]])
    canals, names = np.array([np.full((2, 2), 2), np.zeros((2, 2), int)]), np.full(nm.shape, "cape", object)
    names[0] = "suez"
    one = np.ones(1)
    lots = Lots(np.array([0]), np.array([1]), 1e4 * one, 1e3 * one, np.nan * one, (), limit_days * one)
    ship = Vessel("big", 1e4, 100, 0, 20, 10, 20, 30_000, 0, canal_fees_usd=(None, toll_usd, None))
    passages = Passages(nm, np.zeros_like(nm), np.full_like(nm, np.inf), canals, names)
    return Problem(
        ("A", "E"), nm[0], np.zeros((2, 2)), lots, (ship,), Parameters(500, 500), passages=passages
    )


@pytest.mark.parametrize(
    ("toll_usd", "limit_days", "route"),
    [(1e5, np.inf, ("suez", "suez")), (1e6, np.inf, ("cape", "cape")), (1e6, 21, ("suez", "cape"))],
)
def test_a_toll_sends_ships_round_the_cape_unless_cargo_is_in_a_hurry(toll_usd, limit_days, route):
    problem = there_and_back(toll_usd, limit_days)
    solution = evaluate_network(problem, (Design((0, 1)),))
    assert (taken(solution.best), solution.status) == (route, "optimal")
    found = solve_network(problem, budget=3000)
    assert (taken(found.best), profit(found.best)) == (route, pytest.approx(profit(solution.best), abs=1))
    assert bound_by_relaxation(problem, found, time_limit_s=10).bound_usd >= profit(found.best)


def test_named_passages_hold_wherever_the_rotation_starts():
    best = best_network(there_and_back(1e5), (Design((1, 0), passages=("cape", None)),))
    assert taken(best) == ("cape", "suez")


def test_a_refusal_names_the_closed_canal_or_the_rule():
    problem, closed = there_and_back(1e5), frozenset({"suez"})

    def refusal(names, **changes):
        return evaluate_network(replace(problem, **changes), (Design((0, 1), passages=names),)).error

    assert taken(best_network(replace(problem, closed_canals=closed), (Design((0, 1)),))) == ("cape", "cape")
    assert "from A to E is not open to it, as suez is closed" in refusal(("suez", None), closed_canals=closed)
    only_suez = Passages(*(values[:1] for values in problem.passages))
    assert "no passage from A to E is open to it, as suez is closed" in refusal(
        None, closed_canals=closed, passages=only_suez
    )
    shortest = replace(problem.parameters, passage_rule="shortest")
    assert "passage_rule is shortest" in refusal((None, "cape"), parameters=shortest)
    assert "no such passage from E to A as horn" in refusal((None, "horn"))


@pytest.mark.parametrize("seed", range(8))
def test_open_passages_earn_the_most_of_any_route(seed):
    problem, draw = with_close_passages(seed, 3), random.Random(seed)
    design = Design((2, 0, 1), 0, speed_eca_kn=draw.choice([None, None, None, 15]))
    solution = evaluate_network(problem, (design,))
    each = [profit(best_network(problem, network)) for network in every_route(design)]
    assert profit(solution.best) == pytest.approx(max(each), abs=0.2)
    if solution.best:
        fixed = design._replace(ships=solution.best.plan.services[0].ships, passages=taken(solution.best))
        assert (solution.status, best_profit(problem, [fixed])) == (
            "optimal",
            pytest.approx(max(each), abs=0.2),
        )


@pytest.mark.parametrize("seed", range(4))
def test_under_time_too(seed):
    problem = replace(with_time(seed, with_close_passages(seed, 3), lateness=False), terminals=None)
    design = Design((1, 0, 2), 0)
    solution = evaluate_network(problem, (design,))
    each = [profit(best_network(problem, network)) for network in every_route(design)]
    assert (solution.status, profit(solution.best)) == ("optimal", pytest.approx(max(each), abs=0.5))


@pytest.mark.parametrize("is_timed", [False, True])
def test_where_routes_are_left_out_nothing_false_is_claimed(is_timed, monkeypatch):
    problem, network = replace(with_close_passages(1, 3), terminals=None), (Design((1, 0, 2), 0),)
    problem = with_time(1, problem, lateness=False) if is_timed else problem
    best_usd = profit(best_network(problem, network))
    monkeypatch.setattr(routes, "MOST_TIMED_ROUTES" if is_timed else "MOST_ROUTES", 1)
    solution = evaluate_network(problem, network)
    assert (solution.status, solution.bound_usd) == ("feasible", None)
    assert profit(solution.best) < best_usd


def test_a_billion_routes_are_cut_down_to_a_few_with_the_shortest_among_them():
    problem, rotation = with_close_passages(2, 19), tuple(range(19))
    router = routes.Router(problem, 0)
    found = router.routes(Design(rotation))
    assert len(found) <= routes.MOST_ROUTES
    assert found[0].nm.sum() == pytest.approx(sum(problem.distance_nm[ends] for ends in leg_ends(rotation)))


@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_the_best_network_and_the_bound_holds(seed):
    problem = with_close_passages(seed, 3)
    found, best_usd = solve_network(problem, budget=20_000), brute_force_network(problem)
    assert profit(found.best) == pytest.approx(best_usd, abs=1)
    assert bound_by_relaxation(problem, found, time_limit_s=10).bound_usd >= best_usd
