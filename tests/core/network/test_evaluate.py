"""The best plan for given services, against a pencil, a separate LP, and the solver for one service."""

import math
import os
import random
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.plans import read_plan
from lsnd.inputs.case.read import read_case
from lsnd_core.model.design import Design
from lsnd_core.model.plan import Ride, Shipment
from lsnd_core.model.scenario import apply
from lsnd_core.network.exact import deployment, first_paths
from lsnd_core.network.exact.evaluate import best_network, evaluate_network
from lsnd_core.service.evaluate import best_of
from tests.core.network.cases import linerlib, random_network, random_network_problem
from tests.core.network.pencil import BIG, PLAN, PROBLEM, SMALL, A, B, D, H, with_big_ship, with_parameters
from tests.core.network.reference import best_profit, every_deployment
from tests.core.service.cases import random_problem, random_rotation

seeds = st.integers(0, 10**6)
NETWORK = Design((A, H), BIG, 2), Design((H, B), SMALL, 1)


def profit(best):
    return best.statement.profit_usd if best else -math.inf


def with_some_speeds(seed, design):
    draw = random.Random(seed)
    eca_kn, open_kn = draw.choice([None] * 6 + [14, 16]), draw.choice([None] * 6 + [15, 17])
    return design._replace(speed_eca_kn=eca_kn, speed_open_kn=open_kn)


def test_the_pencil_network_carries_its_cargo_as_slowly_as_its_hours_allow():
    solution = evaluate_network(PROBLEM, NETWORK)
    assert (solution.status, solution.bound_usd) == ("optimal", profit(solution.best))
    assert [each._replace(teu=round(each.teu, 6)) for each in solution.best.plan.cargo] == list(PLAN.cargo)
    speeds = [service.speed_open_kn for service in solution.best.plan.services]
    assert speeds == pytest.approx([2400 / (336 - 48 - 30), 960 / (168 - 48 - 10)])


def test_of_two_paths_with_room_cargo_takes_the_shorter():
    problem = with_parameters(with_big_ship(available=None), handling_teu_per_h=None)
    for network in (
        (Design((A, D, H), BIG), Design((A, H), BIG)),
        (Design((A, H), BIG), Design((A, D, H), BIG)),
    ):
        direct = network.index(Design((A, H), BIG))
        hint = [Shipment(1, 1000, (Ride(1 - direct, 0, 2),)), Shipment(1, 0, (Ride(direct, 0, 1),))]
        for start in hint, ():
            cargo = best_network(problem, network, hint=start).plan.cargo
            assert [path for lot, _, path in cargo if lot == 1] == [(Ride(direct, 0, 1),)]


def test_the_empty_network_is_a_plan_only_where_several_services_are_allowed():
    assert profit(best_network(PROBLEM, ())) == -185_000
    assert "allows exactly 1" in evaluate_network(with_parameters(max_services=1), ()).error


def test_today_is_priced_beside_the_network_even_if_that_is_refused():
    solution = evaluate_network(replace(PROBLEM, today=NETWORK), (Design((A, B), BIG),))
    assert (solution.status, solution.best) == ("infeasible", None)
    assert solution.today.plan == best_network(PROBLEM, NETWORK).plan


def test_a_refusal_names_every_service_at_fault():
    network = Design((A, B), BIG), Design((A, A, H)), Design((A, H, B, D), SMALL, 1), Design((H, B), SMALL, 2)
    assert evaluate_network(PROBLEM, network).error.split("; ") == [
        "service 0 (big): B allows a draft of 9 m, and it draws 12 m",
        "service 1: A is called twice in a row",
        "service 2 (small): the round trip takes 260.0 h (4 calls take 96 h), and 1 ship allows 168 h",
        "the plan has 4 services, and max_services is 2",
        "the plan uses 3 of small on services 2, 3, and 2 are available",
    ]


@pytest.mark.parametrize(
    ("network", "error"),
    [
        ([Design((H, B))] * 3, "the fleet is too small, whichever classes sail services 0, 1, 2"),
        (
            [Design((H, B), SMALL, 2), Design((H, B))],
            "service 1: the other services leave too few ships of any class that can sail it",
        ),
        (
            [Design((H, B), ships=3)],
            "service 0: no class can sail it; with big, B allows a draft of 9 m, and it draws 12 m",
        ),
    ],
)
def test_a_refusal_of_open_classes_says_why(network, error):
    assert evaluate_network(with_parameters(max_services=3), tuple(network)).error == error


@settings(max_examples=30)
@given(seeds, st.integers(-2, 1))
@example(115, 0)  # Idle fuel changes what an hour of handling is worth.
def test_cargo_and_speeds_match_a_flow_on_arcs(seed, extra_ships):
    problem = random_network_problem(seed, limits=False, passage_rule="shortest")
    network = random_network(seed, problem)
    free = best_network(problem, network)
    ships = [service.ships for service in free.plan.services] if free else [9] * len(network)
    network = tuple(d._replace(ships=max(1, n + extra_ships)) for d, n in zip(network, ships, strict=True))
    network = with_some_speeds(seed, network[0]), *network[1:]
    expected = best_profit(problem, network)
    assert profit(best_network(problem, network)) == pytest.approx(expected, abs=0.1)
    assert profit(free) >= expected - 0.2


def tight_fleet(seed):
    """Short legs and few ships, so that services compete for them and every choice can be tried."""
    problem = random_network_problem(seed, 4, limits=False, max_ships=3, call_h=4)
    shrink = 500 / problem.distance_nm.max()
    problem = replace(
        problem,
        distance_nm=problem.distance_nm * shrink,
        eca_nm=problem.eca_nm * shrink,
        passages=None,
        vessels=tuple(replace(v, available=2 + n, draft_m=0) for n, v in enumerate(problem.vessels[:2])),
    )
    return problem, random_network(seed, problem, open_classes=True)


@settings(max_examples=15)
@given(seeds)
def test_open_classes_and_ships_are_the_best_that_the_fleet_allows(seed):
    problem, network = tight_fleet(seed)
    each = (profit(best_network(problem, fixed)) for fixed in every_deployment(problem, network, 3))
    solution = evaluate_network(problem, network)
    assert profit(solution.best) == pytest.approx(max(each, default=-math.inf), abs=0.2)
    assert solution.status == ("optimal" if solution.best else "infeasible")


@pytest.mark.parametrize("reason", ["work limit", "stopped"])
def test_an_unfinished_choice_is_feasible_with_a_true_bound(reason, monkeypatch):
    cases = [tight_fleet(seed) for seed in range(6)]
    exact = [profit(best_network(*case)) for case in cases]
    monkeypatch.setattr(deployment, "MOST_WORK", 0)
    solutions = [evaluate_network(*case, stop=lambda: reason == "stopped") for case in cases]
    assert ("feasible", reason) in {(each.status, each.stop_reason) for each in solutions}
    for solution, best_usd in zip(solutions, exact, strict=True):
        if best_usd > -math.inf:
            assert profit(solution.best) - 0.2 <= best_usd <= solution.bound_usd + 0.5


@settings(max_examples=40)
@given(seeds, st.sampled_from([None, 0]), st.sampled_from([None, None, 4]))
def test_one_service_is_priced_as_its_own_solver_prices_it(seed, vessel, ships):
    problem = random_problem(seed, 5)
    design = with_some_speeds(seed, Design(random_rotation(seed, 5), vessel, ships))
    assert profit(best_network(problem, (design,))) == pytest.approx(
        profit(best_of(problem, design)), abs=0.2
    )


@settings(max_examples=10)
@given(seeds)
def test_a_hint_changes_no_profit_even_if_it_is_for_another_network(seed):
    problem = random_network_problem(seed, limits=False)
    network, other = random_network(seed, problem), random_network(seed + 1, problem)
    best = best_network(problem, network)
    for source in best, best_network(problem, other):
        hinted = best_network(problem, network, hint=source.plan.cargo if source else ())
        assert profit(hinted) == pytest.approx(profit(best), abs=0.2)
    assert best_network(problem, network) == best


@settings(max_examples=20)
@given(seeds)
def test_a_result_given_back_with_everything_fixed_earns_the_same(seed):
    problem = random_network_problem(seed, limits=False)
    best = best_network(problem, random_network(seed, problem))
    assume(best)
    again = best_network(
        problem, tuple(Design(*s[:3], s.speed_eca_kn, s.speed_open_kn) for s in best.plan.services)
    )
    assert profit(again) == pytest.approx(profit(best), abs=0.2)


def test_the_warm_start_for_many_lots_changes_no_profit(monkeypatch):
    problems = [random_network_problem(seed, 6, limits=False) for seed in range(4)]
    cases = [(problem, random_network(seed, problem)) for seed, problem in enumerate(problems)]
    cold = [profit(best_network(*case)) for case in cases]
    monkeypatch.setattr(first_paths, "FEW_LOTS", 0)
    assert [profit(best_network(*case)) for case in cases] == pytest.approx(cold, abs=0.2)
    assert max(cold) > -math.inf


PAPER = (
    "CNYTN HKHKG CNXIA CNNBO CNSHA SKBUS JPOSK JPTOK USVAN "
    "USSEA USTAC JPTOK JPOSK SKBUS CNQIN CNSHA CNXIA HKHKG"
)


@pytest.mark.parametrize(
    ("method", "vessel", "ships", "usd"),
    [
        ("lsnd", "CSCL JUPITER", 7, 23_371_930.53),
        ("lsnd", "CSCL JUPITER", None, 31_224_566.45),
        ("lsnd", None, None, 41_479_368.06),
        ("eca-lsnd", None, None, 41_475_410.47),
        ("des-lsnd", None, None, 40_202_562.54),
    ],
)
def test_the_papers_rotation_earns_what_a_separate_implementation_finds(method, vessel, ships, usd):
    case = to_case(read_case("transpacific").tables)
    numbers = {each.name: number for number, each in enumerate(case.vessels)}
    design = Design(tuple(map(case.ports.index, PAPER.split())), numbers.get(vessel), ships)
    solution = evaluate_network(apply(case, {"method": method}), (design,))
    assert (solution.status, profit(solution.best)) == ("optimal", pytest.approx(usd, abs=0.2))


def published(instance):
    case = linerlib(instance)
    plan = Path(os.environ["LINERLIB_DIR"]) / "published" / f"{instance}.csv"
    return evaluate_network(apply(case, {}), read_plan(plan, case))


@pytest.mark.parametrize("instance", ["Baltic", "WAF", "Mediterranean", "Pacific", "WorldSmall"])
def test_our_kept_networks_earn_what_the_benchmarks_page_says(instance):
    case, root = linerlib(instance), Path(__file__).parents[3]
    kept = read_plan(root / "benchmarks" / "networks" / f"{instance}_base.csv", case)
    usd = f"{profit(best_network(apply(case, {}), kept)):,.0f}".replace("-", "−")
    assert f"| {usd} |" in (root / "docs" / "benchmarks.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("instance", "usd"),
    [
        ("Baltic", 244_769),
        ("WAF", 5_588_568),
        ("Pacific", 3_065_784),
        ("WorldSmall", 56_010_410),
        ("EuropeAsia", 30_373_104),
    ],
)
def test_linerlibs_published_networks_earn_what_a_separate_implementation_finds(instance, usd):
    solution = published(instance)
    assert (solution.status, profit(solution.best)) == ("optimal", pytest.approx(usd, abs=1))


def test_the_published_mediterranean_network_is_refused():
    assert published("Mediterranean").error == (
        "service 1 (Feeder_800): the round trip takes 265.3 h (8 calls take 192 h), and 1 ship allows 168 h"
    )
