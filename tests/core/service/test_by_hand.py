"""Three ports, small enough to work out with a pencil.

A to B is 1,200 nm, B to C 600 and C to A 1,200; C has 100 ECA miles. The ship holds 1,000 TEU, burns 24 t
a day at 10 kn (so 0.001 × v² t a mile) and 1 t a day besides, and sails 8 to 20 kn. Fuel costs 500 and
864, a ratio of 1.2³, so the cheapest open-sea speed is 1.2 times the ECA speed.
"""

from dataclasses import replace

import numpy as np
import pytest

from lsnd_core.model.design import Design
from lsnd_core.model.parameters import Parameters
from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.model.problem import Lots, Problem, Vessel
from lsnd_core.pricing.passages import steady_service
from lsnd_core.pricing.statement import price
from lsnd_core.service.evaluate import evaluate
from lsnd_core.service.solve import solve

A, B, C = range(3)
THREE_PORTS = Problem(
    ports=("A", "B", "C"),
    distance_nm=np.array([[0, 1200, 1200], [1200, 0, 600], [1200, 600, 0.0]]),
    eca_nm=np.array([[0, 0, 100], [0, 0, 100], [100, 100, 0.0]]),
    lots=Lots(
        origin=np.array([A, A, B, C]),
        destination=np.array([B, C, C, A]),
        teu=np.array([600, 700, 200, 500.0]),
        rate_usd_per_teu=np.array([1100, 900, 80, 700.0]),
        target_transit_days=np.full(4, np.nan),
    ),
    vessels=(Vessel("ship", 1000, 24, 1, 10, 8, 20, 10_000, 2000, available=2),),
    parameters=Parameters(
        500,
        864,
        handling_teu_per_h=50,
        load_usd_per_teu=40,
        discharge_usd_per_teu=60,
        pilotage_h=2,
        buffer_h=10 + 2 / 3,
    ),
)
# A to B fills first and leaves 400 TEU for A to C; B to C does not cover its handling: 1,500 TEU, 60 h.
# Two ships have 336 h. Less that, 12 h of pilotage and the buffer, 253⅓ h remain: 2,800/12 + 200/10.
SERVICE = {"rotation": (A, B, C), "vessel": 0, "ships": 2, "speed_eca_kn": 10.0, "speed_open_kn": 12.0}
PLAN = Plan(
    (steady_service(THREE_PORTS, **SERVICE),),
    (
        Shipment(0, 600, (Ride(0, 0, 1),)),
        Shipment(1, 400, (Ride(0, 0, 2),)),
        Shipment(3, 500, (Ride(0, 2, 0),)),
    ),
)
LINES = {
    "freight": 600 * 1100 + 400 * 900 + 500 * 700,
    "loading": -60_000,
    "discharge": -90_000,
    "charter": -140_000,
    "call_fees": -6000,
    "open_sea_fuel": -403.2 * 500,
    "eca_fuel": -20 * 864,
    "aux_fuel": -14 * 864,
    "carbon": 0,
}


def test_the_pricing_function_gives_the_pencil_figures():
    week = price(THREE_PORTS, PLAN)
    assert week.faults == []
    assert week.lines == pytest.approx(LINES)
    assert week.profit_usd == pytest.approx(843_024)
    assert week.co2_t == pytest.approx(3.114 * 437.2)
    assert week.so2_t == pytest.approx(2 * (0.005 * 403.2 + 0.001 * 34))
    assert [leg.aboard_teu for leg in week.legs[0]] == [1000, 400, 500]
    # At A, 4 h of pilotage and 1,500 lifts; 100 h at sea; at B, 4 h and 600 lifts; then 500/12 + 100/10 h.
    # Those two legs also wait 2/5 and 1/5 of the buffer.
    first, second = 32 / 3 * 0.4, 32 / 3 * 0.6
    assert [leg.arrival_h for leg in week.legs[0]] == pytest.approx([0, 134 + first, 201 + 2 / 3 + second])
    assert [leg.departure_h for leg in week.legs[0]] == pytest.approx([34, 150 + first, 223 + 2 / 3 + second])
    assert [days * 24 for days in week.transit_days] == pytest.approx(
        [100 + first, 167 + 2 / 3 + second, 112 + 1 / 3 - second]
    )
    assert week.unserved == [(1, 300, "leg full", None), (2, 200, "does not pay", None)]


def test_the_solver_finds_the_pencil_plan():
    best = evaluate(THREE_PORTS, Design((A, B, C))).best
    (service,) = best.plan.services
    assert (service.vessel, service.ships) == (0, 2)
    assert (service.speed_eca_kn, service.speed_open_kn) == pytest.approx((10, 12))
    assert best.statement.lines == pytest.approx(LINES)
    assert solve(THREE_PORTS).best.statement.profit_usd >= 843_024 - 0.01


def test_cargo_for_a_port_not_called_says_so():
    reasons = evaluate(THREE_PORTS, Design((A, B))).best.statement.unserved
    assert [(lot, reason) for lot, _, reason, _ in reasons] == [(n, "port not called") for n in (1, 2, 3)]


def with_service(**changes):
    return PLAN._replace(services=(steady_service(THREE_PORTS, **SERVICE | changes),))


def with_first_shipment(**changes):
    return PLAN._replace(cargo=(PLAN.cargo[0]._replace(**changes), *PLAN.cargo[1:]))


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        (with_service(ships=1), "the round trip takes 336.0 h, and 1 ship allows 168 h"),
        (with_service(ships=3), "uses 3 of ship, and 2 are available"),
        (with_service(speed_open_kn=21), "21 kn is outside ship's 8 to 20 kn"),
        (with_service(speed_eca_kn=13), "is above the open-sea speed"),
        (with_service(rotation=(A, B, C, C)), "C is called twice in a row"),
        (with_service(rotation=(A, B, C, B, A, B)), "B is called 3 times"),
        (with_first_shipment(teu=601), "leaves A with 1,001.0 TEU"),
        (with_first_shipment(teu=601), "A to B carries 601.0 TEU, and demand is 600.0"),
        (with_first_shipment(teu=-1), "A to B carries -1 TEU"),
        (with_first_shipment(path=(Ride(0, 0, 2),)), "loaded or discharged at another port"),
        (PLAN._replace(services=PLAN.services * 2), "the plan has 2 services"),
    ],
)
def test_each_broken_rule_is_named(plan, fault):
    assert any(fault in named for named in price(THREE_PORTS, plan).faults)


def test_an_impossible_design_says_why():
    problem = replace(THREE_PORTS, must_call=frozenset([C]))
    assert evaluate(problem, Design((A, B))).error == "C must be called, and is not"
    slow = evaluate(problem, Design((A, B, C), ships=1, speed_open_kn=10))
    assert slow.status == "infeasible"
    assert "the round trip takes 322.7 h" in slow.error
