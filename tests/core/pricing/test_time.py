"""The rules of time, on the pencil network.

The trunk leaves A at hour 39 and reaches H at 159. The feeder lies at H for 29 h and sails 48 h to B, so with
both starting at hour 0 it next leaves at 197, and A to B takes 120 + 38 + 48 h.
"""

from dataclasses import replace

import numpy as np
import pytest

from lsnd_core.model.design import Design, LegDesign
from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.model.problem import SpeedRule
from lsnd_core.pricing.passages import steady_service
from lsnd_core.pricing.refusal import why_refused
from lsnd_core.pricing.statement import price
from tests.core.network.pencil import (
    BIG,
    FEEDER,
    INF,
    NAN,
    PLAN,
    PROBLEM,
    SMALL,
    TRUNK,
    A,
    B,
    H,
    with_parameters,
)


def with_lots(problem=PROBLEM, **columns):
    return replace(problem, lots=problem.lots._replace(**{k: np.array(v, float) for k, v in columns.items()}))


def with_first_leg(**changes):
    return PLAN._replace(
        services=(TRUNK._replace(legs=(TRUNK.legs[0]._replace(**changes), TRUNK.legs[1])), FEEDER)
    )


@pytest.mark.parametrize(
    ("start_h", "parameters", "transfer_h"),
    [
        (0, {}, 38),
        (130, {}, 0),
        (129, {}, 167),
        (0, {"min_connection_h": 38}, 38),
        (0, {"min_connection_h": 39}, 38 + 168),
        (0, {"min_connection_h": 210}, 38 + 336),
        (77, {"min_connection_h": 60, "fixed_transfer_h": 48}, 48),
        (77, {"fixed_transfer_h": 0}, 0),
    ],
)
def test_a_transfer_takes_until_the_first_departure_that_cargo_can_make(start_h, parameters, transfer_h):
    week = price(
        with_parameters(**parameters), PLAN._replace(services=(TRUNK, FEEDER._replace(start_h=start_h)))
    )
    assert [24 * days for days in week.transit_days] == pytest.approx([168 + transfer_h, 120])
    assert week.teu_days == pytest.approx((500 * (168 + transfer_h) + 1000 * 120) / 24)


def test_lateness_counts_from_the_target_or_else_from_zero():
    targeted = with_lots(target_transit_days=[8, NAN, NAN, NAN])
    free, priced = price(targeted, PLAN), price(with_lots(targeted, late_usd_per_teu_day=[12, 3, 0, 0]), PLAN)
    assert "lateness" not in free.lines
    assert free.late_teu_days == pytest.approx(500 * 14 / 24)
    assert priced.lines["lateness"] == pytest.approx(-500 * 7 - 1000 * 5 * 3)
    assert priced.profit_usd == pytest.approx(free.profit_usd - 18_500)


def test_a_limit_holds_to_the_hour():
    assert price(with_lots(max_transit_days=[206 / 24, 5, INF, INF]), PLAN).faults == []
    assert price(with_lots(max_transit_days=[8.5, 5, INF, INF]), PLAN).faults == [
        "A to B takes 8.58 days, and max_transit_days is 8.5"
    ]


@pytest.mark.parametrize(
    ("problem", "plan", "fault"),
    [
        (
            with_parameters(buffer_h=10),
            PLAN,
            "leg 0 from A to H waits 0.00 h, and its share of buffer_h is 5.00",
        ),
        (PROBLEM, with_first_leg(waiting_h=-1), "leg 0 from A to H waits -1.00 h"),
        (PROBLEM, with_first_leg(waiting_h=19), "takes 337.0 h"),
        (PROBLEM, with_first_leg(speed_open_kn=21), "on leg 0 from A to H, 21 kn is outside"),
        (PROBLEM, PLAN._replace(services=(TRUNK._replace(start_h=168), FEEDER)), "start_h is 168"),
        (
            replace(PROBLEM, speed_rule=SpeedRule.ONE),
            with_first_leg(speed_eca_kn=12, speed_open_kn=12),
            "leg 1 from H to A is sailed at 10 kn and leg 0 at 12 kn",
        ),
    ],
)
def test_each_broken_rule_of_a_timetable_is_named(problem, plan, fault):
    assert any(fault in named for named in price(problem, plan).faults)


def test_an_old_plan_may_keep_its_whole_buffer_before_call_0():
    old = PLAN._replace(pooled_buffer=True)
    assert price(with_parameters(buffer_h=14), old).faults == []
    assert any(
        "round trip takes 169.0 h" in fault for fault in price(with_parameters(buffer_h=15), old).faults
    )


@pytest.mark.parametrize(("most", "is_legal"), [(2, False), (3, True)])
def test_calls_at_a_port_are_limited(most, is_legal):
    loop = steady_service(PROBLEM, (H, B) * 3, SMALL, 2, 20.0, 20.0)
    assert (price(with_parameters(max_calls_per_port=most), Plan((loop,), ())).faults == []) == is_legal


@pytest.mark.parametrize(
    ("leg", "cause"),
    [
        (
            LegDesign(waiting_h=200),
            "most to save on leg 1 from H to A, which sails for 60.0 h and waits 200.0 h",
        ),
        (LegDesign(12, 11), "on leg 1 from H to A, the ECA speed, 12 kn, is above"),
    ],
)
def test_a_contradictory_timetable_is_refused_by_its_leg(leg, cause):
    assert cause in why_refused(PROBLEM, (Design((A, H), BIG, 2, legs=(LegDesign(), leg)),))


def test_cargo_that_no_path_delivers_in_time_is_too_slow():
    empty = PLAN._replace(cargo=PLAN.cargo[1:])  # The trunk reaches H at 154, and the feeder leaves at 192.
    left = price(with_lots(max_transit_days=[8, INF, INF, INF]), empty).unserved[0]
    assert left == (0, 700, "too slow", pytest.approx(206 / 24))


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        ({"max_transit_days": [6, INF, INF, INF]}, "leg full"),
        ({"max_transit_days": [20, INF, INF, INF]}, "does not pay"),
        ({"late_usd_per_teu_day": [150, 0, 0, 0]}, "leg full"),
        ({"late_usd_per_teu_day": [400, 0, 0, 0]}, "does not pay"),
    ],
)
def test_a_leg_is_full_only_if_every_path_that_is_quick_enough_and_pays_is(columns, reason):
    direct = steady_service(PROBLEM, (A, B), SMALL, 2, 14.0, 14.0)  # 100 h, beside 206 h by the hub
    plan = Plan((direct, TRUNK, FEEDER), (Shipment(0, 500, (Ride(0, 0, 1),)),))
    assert price(with_lots(**columns), plan).unserved[0] == (0, 200, reason, None)
