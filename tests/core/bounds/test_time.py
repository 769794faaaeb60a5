"""Bounds under limits, lateness and another max_calls_per_port."""

from dataclasses import replace

import numpy as np
import pytest

from lsnd_core.bounds import bound_by_relaxation
from lsnd_core.costs.fastest import fastest_days
from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.pricing.passages import steady_service
from lsnd_core.pricing.statement import price
from lsnd_core.service.solve import solve
from lsnd_core.solution import Solution, Status
from tests.core.bounds.test_networks import SHUTTLE, SHUTTLE_USD
from tests.core.network.pencil import PROBLEM, with_parameters
from tests.core.service.test_by_hand import THREE_PORTS


def bound(problem):
    return bound_by_relaxation(problem, Solution(Status.INFEASIBLE, ""), time_limit_s=60).bound_usd


def with_lots(problem, **columns):
    return replace(problem, lots=problem.lots._replace(**{k: np.array(v, float) for k, v in columns.items()}))


def test_the_fastest_transit_may_go_by_another_port():
    assert 24 * fastest_days(PROBLEM) == pytest.approx([70, 50, 70, 45])
    nm = PROBLEM.distance_nm.copy()
    nm[0, 1] = 5000  # By way of H it is 1,480 nm, with a call of 24 h or a quicker change of ship.
    far = replace(PROBLEM, distance_nm=nm, passages=None)
    hours = [24 * fastest_days(with_parameters(far, min_connection_h=least))[0] for least in (10, 48)]
    assert hours == pytest.approx([74 + 10, 74 + 24])


def test_a_lot_that_no_ship_could_deliver_in_time_earns_nothing():
    assert bound(with_lots(SHUTTLE, max_transit_days=[2.5, 2.5])) == pytest.approx(SHUTTLE_USD, abs=20)
    assert bound(with_lots(SHUTTLE, max_transit_days=[2.5, 2.4])) == pytest.approx(
        SHUTTLE_USD - 450_000, abs=20
    )


def test_lateness_that_no_ship_could_avoid_is_charged():
    late = with_lots(SHUTTLE, target_transit_days=[2, np.nan], late_usd_per_teu_day=[10, 4])
    assert bound(late) == pytest.approx(SHUTTLE_USD - 1000 * (0.5 * 10 + 2.5 * 4), abs=20)


def test_loose_limits_on_one_service_leave_the_bound_of_the_papers_model():
    loose = with_lots(THREE_PORTS, max_transit_days=[99] * 4)
    assert bound(loose) == pytest.approx(solve(THREE_PORTS, budget=2000).best.statement.profit_usd, rel=1e-4)


def test_the_bound_allows_for_more_than_two_calls_at_a_port():
    problem = with_parameters(with_lots(SHUTTLE, teu=[5000, 5000]), max_services=1, max_calls_per_port=5)
    problem = replace(problem, vessels=(replace(problem.vessels[0], available=None),))
    cargo = tuple(Shipment(call % 2, 1000, (Ride(0, call, (call + 1) % 10),)) for call in range(10))
    week = price(problem, Plan((steady_service(problem, (0, 1) * 5, 0, 5, 10.0, 10.0),), cargo))
    assert week.faults == []
    assert week.profit_usd <= bound(problem) <= week.profit_usd + 100
