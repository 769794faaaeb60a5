"""Timetables worked out with a pencil, and profits that separate implementations found."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.timetables import PUBLISHED_USD, at_least_speed, published
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd_core.model.design import Design
from lsnd_core.model.plan import Ride, Shipment
from lsnd_core.model.problem import SpeedRule
from lsnd_core.model.scenario import apply
from lsnd_core.network.exact.evaluate import best_network, evaluate_network
from tests.core.network.cases import linerlib
from tests.core.network.pencil import BIG, INF, NAN, PROBLEM, SMALL, A, B, H, with_parameters

TRUNK, FEEDER = Design((A, H), BIG, 2), Design((H, B), SMALL, 1)
AT_10_KN = tuple(design._replace(speed_eca_kn=10, speed_open_kn=10) for design in (TRUNK, FEEDER))
PAPERS_ROTATION = (
    "CNYTN HKHKG CNXIA CNNBO CNSHA SKBUS JPOSK JPTOK USVAN USSEA USTAC JPTOK JPOSK SKBUS CNQIN"
    " CNSHA CNXIA HKHKG"
)


def pencil(min_connection_h=10, **columns):
    """The lots are A to B, A to H, B to A and A to D. Cargo takes no time."""
    problem = with_parameters(PROBLEM, handling_teu_per_h=None, min_connection_h=min_connection_h)
    return replace(problem, lots=problem.lots._replace(**{k: np.array(v, float) for k, v in columns.items()}))


def hours_by_lot(best):
    return {
        one.lot: 24 * days for one, days in zip(best.plan.cargo, best.statement.transit_days, strict=True)
    }


def speeds(best):
    return [leg.speed_open_kn for leg in best.plan.services[0].legs]


def test_the_head_haul_hurries_for_its_limit_and_the_way_back_waits():
    best = best_network(pencil(max_transit_days=[INF, 4, INF, INF]), (TRUNK, FEEDER))
    assert speeds(best) == pytest.approx([1200 / 96, 8])
    assert [leg.waiting_h for leg in best.statement.legs[0]] == pytest.approx(
        [0, 336 - 48 - 96 - 150], abs=1e-4
    )


def test_one_speed_holds_on_the_way_back_too():
    problem = replace(pencil(max_transit_days=[INF, 4, INF, INF]), speed_rule=SpeedRule.ONE)
    assert speeds(best_network(problem, (TRUNK, FEEDER))) == pytest.approx([12.5, 12.5])


def test_a_hinted_lot_that_is_not_worth_its_fuel_is_given_up():
    problem = pencil(max_transit_days=[INF, 2.5, INF, INF], teu=[0, 100, 0, 0])
    hint = [Shipment(1, 100, (Ride(0, 0, 1),))]
    best = best_network(problem, (TRUNK, FEEDER), hint=hint, arrivals_h=[[0, 84], [0, 84]])
    assert not best.plan.cargo
    assert speeds(best) == pytest.approx([2400 / 288] * 2, abs=0.01)


def test_a_ship_hurries_until_an_hour_costs_as_much_fuel_as_lateness():
    hour_usd = 2 * 0.001 * 530 * 12**3 + 0.1 * 530  # at 12 kn, with an hour more of idling
    best = best_network(pencil(late_usd_per_teu_day=[0, 24 * hour_usd / 1000, 0, 0]), (TRUNK, FEEDER))
    assert speeds(best) == pytest.approx([12, 8], abs=0.01)


@pytest.mark.parametrize("limit_h", [120 + 10 + 48, 2000])
def test_the_feeder_leaves_as_soon_as_its_cargo_can_be_aboard(limit_h):
    solution = evaluate_network(pencil(max_transit_days=[limit_h / 24, INF, INF, INF]), AT_10_KN)
    assert solution.status == "optimal"
    assert hours_by_lot(solution.best) == pytest.approx({0: 120 + 10 + 48, 1: 120})


def test_given_start_hours_are_kept_though_cargo_misses_its_limit_for_them():
    network = tuple(design._replace(start_h=0.0) for design in AT_10_KN)
    best = best_network(pencil(max_transit_days=[178 / 24, INF, INF, INF]), network)
    assert [service.start_h for service in best.plan.services] == [0, 0]
    assert set(hours_by_lot(best)) == {1}


def test_a_hint_that_just_misses_its_connection_and_its_limit_is_mended():
    problem = pencil(max_transit_days=[170 / 24, INF, INF, INF])
    hint = [Shipment(0, 500, (Ride(0, 0, 1), Ride(1, 0, 1)))]
    network = TRUNK._replace(passages=("Suez", "Suez")), FEEDER
    best = best_network(problem, network, hint=hint, arrivals_h=[[0, 138], [123, 195]], stop=lambda: True)
    assert hours_by_lot(best) == pytest.approx({0: 170})


def test_spare_hours_are_waited_where_they_make_no_cargo_late_even_if_they_delay_more():
    both_ways = {"origin": np.array([A, H, B, A]), "destination": np.array([H, A, A, B])}
    problem = pencil(
        max_transit_days=[99] * 4, teu=[1000, 100, 0, 0], target_transit_days=[NAN, 5.5, NAN, NAN]
    )
    best = best_network(replace(problem, lots=problem.lots._replace(**both_ways)), AT_10_KN)
    assert hours_by_lot(best) == pytest.approx({0: 120 + 36, 1: 120 + 12})


@pytest.mark.parametrize(
    ("name", "ships", "days", "usd", "within_usd"),
    [
        ("COSCO SHIPPING VIRGO", 12, 30, 30_559_461, 50),
        ("COSCO SHIPPING VIRGO", 9, 25, 28_770_508, 50),
        ("COSCO SHIPPING VIRGO", 8, 25, 29_127_743, 50),
        ("CSCL JUPITER", 7, 20, 16_807_760, 150),
    ],
)
def test_the_papers_rotation_earns_a_little_more_than_a_program_with_fixed_tangents_found(
    name, ships, days, usd, within_usd
):
    problem = apply(to_case(read_case("transpacific").tables), {"max_transit_days": days})
    rotation = tuple(map(problem.ports.index, PAPERS_ROTATION.split()))
    vessel = [each.name for each in problem.vessels].index(name)
    solution = evaluate_network(problem, (Design(rotation, vessel, ships),))
    assert solution.status == "optimal"
    assert usd <= solution.best.statement.profit_usd <= usd + within_usd


@pytest.mark.parametrize(
    ("folder", "instance"), [key for key in PUBLISHED_USD if key[1] in ("Baltic", "WAF")]
)
def test_published_networks_under_linerlibs_limits(folder, instance):
    linerlib("Baltic")  # skips without LINERLIB
    problem, network = published(folder, instance)
    given = evaluate_network(problem, at_least_speed(problem, network))
    assert given.status == "optimal"
    assert given.best.statement.profit_usd == pytest.approx(PUBLISHED_USD[folder, instance], abs=5)
    assert best_network(problem, network).statement.profit_usd >= given.best.statement.profit_usd - 0.5
