"""A trunk line and a feeder, small enough to work out with a pencil.

A to the hub H is 1,000 nm by Panama, which the big ship may not use, 1,200 by Suez and 3,000 by the Cape.
H to B is 480 nm, and B is too shallow for the big ship. Nobody calls at D. At 10 kn the big ship burns 0.1 t
a mile and the small one half that; lying idle, the big one burns 0.1 t an hour. A call takes 24 h, and 100
lifts take one more.
"""

from dataclasses import replace

import numpy as np

from lsnd_core.model.parameters import Parameters
from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.model.problem import Lots, Passages, Problem, Terminals, Vessel
from lsnd_core.pricing.passages import steady_service

A, B, D, H = range(4)
BIG, SMALL = range(2)
INF, NAN = np.inf, np.nan
PANAMA, SUEZ = 1, 2


def _between_a_and_h(choices, elsewhere, dtype=float):
    values = np.full((3, 4, 4), elsewhere, dtype)
    values[:, A, H] = values[:, H, A] = choices
    return values


_NM = _between_a_and_h([1000, 1200, 3000], INF)
_NM[0] = [[0, 1400, 900, 1000], [1400, 0, 900, 480], [900, 900, 0, 900], [1000, 480, 900, 0]]
PROBLEM = Problem(
    ports=("A", "B", "D", "H"),
    distance_nm=_NM[0],
    eca_nm=np.zeros((4, 4)),
    lots=Lots(
        origin=np.array([A, A, B, A]),
        destination=np.array([B, H, A, D]),
        teu=np.array([700, 1000, 100, 50.0]),
        rate_usd_per_teu=np.array([1000, 500, 60, 900.0]),
        target_transit_days=np.full(4, NAN),
    ),
    vessels=(
        Vessel("big", 2000, 24, 0, 10, 8, 20, 10_000, 1000, 3, 12, 2.4, (None, 50_000, None)),
        Vessel("small", 500, 12, 0, 10, 8, 20, 4000, 0, 2, 8, 0, (10_000, 20_000, None)),
    ),
    parameters=Parameters(
        500,
        500,
        carbon_usd_per_t=10,
        co2_t_per_t_fuel=3,
        handling_teu_per_h=100,
        load_usd_per_teu=40,
        discharge_usd_per_teu=60,
        max_services=2,
        call_h=24,
        rejection_usd_per_teu=100,
    ),
    terminals=Terminals(
        draft_m=np.array([INF, 9, INF, 12]),
        load_usd_per_teu=np.array([70, NAN, NAN, NAN]),
        discharge_usd_per_teu=np.array([NAN, 90, NAN, NAN]),
        transship_usd_per_teu=np.array([INF, INF, INF, 80]),
        call_fee_usd=np.array([0, 0, 0, 3000.0]),
        call_fee_usd_per_teu=np.array([0, 0, 0, 1.0]),
    ),
    passages=Passages(
        nm=_NM,
        eca_nm=np.zeros((3, 4, 4)),
        draft_m=_between_a_and_h([INF, 13, INF], INF),
        canals=_between_a_and_h([PANAMA, SUEZ, 0], 0, int),
        name=_between_a_and_h(["Panama", "Suez", "Cape"], "", object),
    ),
)
TRUNK = steady_service(PROBLEM, (A, H), BIG, 2, 10.0, 10.0)
FEEDER = steady_service(PROBLEM, (H, B), SMALL, 1, 10.0, 10.0)
# The feeder fills with A to B. B to A would gain 160, rejection included, and pay 180 with its transfer.
PLAN = Plan(
    (TRUNK, FEEDER), (Shipment(0, 500, (Ride(0, 0, 1), Ride(1, 0, 1))), Shipment(1, 1000, (Ride(0, 0, 1),)))
)


def with_parameters(problem=PROBLEM, **changes):
    return replace(problem, parameters=replace(problem.parameters, **changes))


def with_big_ship(problem=PROBLEM, **changes):
    return replace(problem, vessels=(replace(problem.vessels[BIG], **changes), problem.vessels[SMALL]))


def with_transfers(usd):
    return replace(PROBLEM, terminals=PROBLEM.terminals._replace(transship_usd_per_teu=np.array(usd, float)))
