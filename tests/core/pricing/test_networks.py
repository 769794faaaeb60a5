"""The plain pricing function on networks, against figures worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.pricing.passages import steady_service
from lsnd_core.pricing.statement import price
from tests.core.network.pencil import (
    BIG,
    FEEDER,
    INF,
    PLAN,
    PROBLEM,
    SMALL,
    TRUNK,
    A,
    B,
    D,
    H,
    with_big_ship,
    with_parameters,
    with_transfers,
)


def test_every_line_is_the_pencil_figure():
    week = price(PROBLEM, PLAN)
    assert week.faults == []
    # The trunk sails 240 of its 336 h, and lies idle for 96.
    assert week.lines == pytest.approx(
        {
            "freight": 500 * 1000 + 1000 * 500,
            "loading": -1500 * 70,
            "discharge": -500 * 90 - 1000 * 60,
            "charter": -7 * (2 * 10_000 + 4000),
            "call_fees": -2 * 1000 - (3000 + 2000) - (3000 + 500),
            "open_sea_fuel": -(240 + 48) * 500,
            "eca_fuel": 0,
            "aux_fuel": 0,
            "carbon": -297.6 * 3 * 10,
            "transshipment": -500 * 80,
            "canal_fees": -2 * 50_000,
            "idle_fuel": -9.6 * 500,
            "rejection": -(200 + 100 + 50) * 100,
        }
    )
    assert week.profit_usd == pytest.approx(278_772)
    assert (week.teu, week.transshipped_teu) == (1500, 500)
    assert (week.co2_t, week.so2_t) == pytest.approx((297.6 * 3, 2 * (288 * 0.005 + 9.6 * 0.001)))
    assert week.service_usd == pytest.approx([247_000 + 249.6 * 530, 31_500 + 48 * 530])


def test_a_transfer_takes_handling_time_on_both_ships_and_waits_for_the_next_departure():
    week = price(PROBLEM, PLAN)
    timetables = [[(leg.arrival_h, leg.departure_h) for leg in legs] for legs in week.legs]
    assert timetables == [[(0, 39), (159, 198)], [(0, 29), (77, 106)]]
    # Landed at hour 159, it sails at hour 29 of the next week.
    assert [days * 24 for days in week.transit_days] == pytest.approx([120 + 38 + 48, 120])


def test_a_ship_that_leaves_as_the_cargo_arrives_is_caught():
    plan = PLAN._replace(services=(steady_service(PROBLEM, (A, H), BIG, 2, 8, 1200 / 158), FEEDER))
    assert price(PROBLEM, plan).transit_days[0] * 24 == pytest.approx(158 + 48)


@pytest.mark.parametrize(
    ("changes", "taken"),
    [
        ({}, ("Suez", "suez", 1200, 50_000)),
        ({"canal_fees_usd": (0, 50_000, None)}, ("Panama", "panama", 1000, 0)),
        ({"draft_m": 13}, ("Suez", "suez", 1200, 50_000)),
        ({"draft_m": 13.1}, ("Cape", "", 3000, 0)),
        ({"canal_fees_usd": (None, None, 5)}, ("Cape", "", 3000, 0)),
    ],
)
def test_a_class_takes_the_shortest_passage_that_it_may(changes, taken):
    problem = with_big_ship(**changes)
    # By default, any open passage will do.
    assert any("passage" in fault for fault in price(problem, PLAN).faults) == (taken[0] == "Cape")
    problem = replace(problem, parameters=replace(problem.parameters, passage_rule="shortest"))
    trunk = steady_service(problem, (A, H), BIG, 2, 10.0, 10.0)
    leg = price(problem, PLAN._replace(services=(trunk, FEEDER))).legs[0][0]
    faults = "; ".join(price(problem, PLAN).faults)
    assert ("shortest passage" in faults, "not open to it" in faults) == (
        taken[0] == "Panama",
        taken[0] == "Cape",
    )
    assert (leg.passage, leg.canals, leg.open_nm, leg.canal_usd) == taken


def test_cargo_may_change_between_two_calls_of_one_service():
    loop = steady_service(PROBLEM, (A, H, D, H, B), SMALL, 2, 20.0, 20.0)
    week = price(PROBLEM, Plan((loop,), (Shipment(0, 100, (Ride(0, 0, 1), Ride(0, 3, 4))),)))
    assert week.faults == [
        "service 0 (small): the round trip takes 358.0 h (5 calls take 120 h), and 2 ships allow 336 h"
    ]
    assert [leg.aboard_teu for leg in week.legs[0]] == [100, 0, 0, 100, 0]
    assert week.lines["transshipment"] == -8000


def test_an_empty_network_pays_for_all_that_it_rejects():
    week = price(PROBLEM, Plan((), ()))
    assert (week.faults, week.profit_usd) == ([], -1850 * 100)


def reasons(problem, plan):
    return {lot: reason for lot, _, reason, _ in price(problem, plan).unserved}


def test_unserved_cargo_has_its_true_reason():
    assert reasons(PROBLEM, PLAN) == {0: "leg full", 2: "does not pay", 3: "port not called"}
    apart = PLAN._replace(cargo=PLAN.cargo[1:])
    assert reasons(with_transfers([INF] * 4), apart) == {0: "no path", 2: "no path", 3: "port not called"}
    assert reasons(with_transfers([INF, INF, INF, 940]), PLAN)[0] == "does not pay"


def test_a_full_leg_is_the_reason_where_the_path_with_room_does_not_pay():
    direct = steady_service(PROBLEM, (A, B), SMALL, 2, 10.0, 10.0)
    plan = Plan((TRUNK, FEEDER, direct), (Shipment(0, 500, (Ride(2, 0, 1),)),))
    assert reasons(with_transfers([INF, INF, INF, 940]), plan)[0] == "leg full"


def services(*each):
    return Plan(each, ())


def path(*rides):
    return PLAN._replace(cargo=(Shipment(0, 1, rides),))


NO_CAPE = replace(PROBLEM, passages=type(PROBLEM.passages)(*(values[:2] for values in PROBLEM.passages)))
NAMED = replace(PROBLEM, lots=PROBLEM.lots._replace(name=("reefer", "", "", "")))


@pytest.mark.parametrize(
    ("problem", "plan", "fault"),
    [
        (PROBLEM, services(TRUNK, FEEDER, FEEDER), "the plan has 3 services, and max_services is 2"),
        (
            with_parameters(max_services=1),
            services(),
            "the plan has 0 services, and the case allows exactly 1, as max_services is 1",
        ),
        (PROBLEM, services(TRUNK, TRUNK), "the plan uses 4 of big on services 0, 1, and 3 are available"),
        (with_parameters(max_ships=1), PLAN, "service 0 (big): 2 ships is more than max_ships, 1"),
        (replace(PROBLEM, must_call=frozenset([B, D])), PLAN, "D must be called, and is not"),
        (
            PROBLEM,
            services(TRUNK, FEEDER._replace(vessel=BIG)),
            "service 1 (big): B allows a draft of 9 m, and it draws 12 m",
        ),
        (
            with_big_ship(NO_CAPE, canal_fees_usd=(None,) * 3),
            services(steady_service(PROBLEM, (A, H, D), BIG, 3, 10.0, 10.0)),
            "service 0 (big): no passage from A to H is open to it, as the class has no panama_fee_usd "
            "and the class has no suez_fee_usd",
        ),
        (
            with_parameters(handling_teu_per_h=10),
            PLAN._replace(cargo=(PLAN.cargo[0]._replace(teu=200),)),
            "service 1 (small): the round trip takes 184.0 h (2 calls take 48 h), and 1 ship allows 168 h",
        ),
        (
            PROBLEM,
            PLAN._replace(cargo=(PLAN.cargo[0]._replace(teu=501),)),
            "service 1 (small): the ship leaves H with 501.0 TEU, and holds 500",
        ),
        (
            with_transfers([5, 5, 5, INF]),
            PLAN,
            "A to B changes ship at H, which has no transship_usd_per_teu",
        ),
        (PROBLEM, path(Ride(0, 0, 1)), "A to B is loaded or discharged at another port"),
        (
            PROBLEM,
            path(Ride(0, 0, 1), Ride(1, 1, 0), Ride(1, 0, 1)),
            "A to B is discharged at H, and loaded again at B",
        ),
        (
            PROBLEM,
            path(Ride(0, 0, 1), Ride(1, 0, 0), Ride(1, 0, 1)),
            "A to B is loaded and discharged at one call of service 1",
        ),
        (NAMED, path(), "A to B (lot reefer) takes no ride"),
    ],
)
def test_each_broken_rule_is_named_alone(problem, plan, fault):
    week = price(problem, plan)
    assert week.faults == [fault]
    assert np.isfinite(week.profit_usd)
