"""Small seeded problems, and the best plan for one by trying every rotation."""

import math
import random
from functools import cache
from itertools import product

import numpy as np

from lsnd_core.model.design import canonical
from lsnd_core.model.parameters import Parameters
from lsnd_core.model.problem import Lots, Problem, SpeedRule, Vessel
from lsnd_core.pricing.rules import call_faults
from lsnd_core.service.engine import Engine


def random_problem(seed, ports=4, *, limits=True, round_numbers=False):
    """A problem from a wide family: full and empty ships, losses, asymmetric distances, each speed rule.

    `limits` allows must_call, available and max_ships. `round_numbers` makes the cargo LP degenerate.
    """
    draw, rng = random.Random(seed), np.random.default_rng(seed)
    places = rng.uniform(0, draw.choice([800, 5000]), (ports, 2))
    distance = np.linalg.norm(places[:, None] - places[None], axis=2)
    distance *= rng.uniform(1, draw.choice([1, 1.1, 2]), (ports, ports))
    port_eca = rng.uniform(0, 300, ports) * (rng.random(ports) < draw.choice([0, 0.5, 1]))
    wanted = (rng.random((ports, ports)) < draw.choice([0.5, 1])) & ~np.eye(ports, dtype=bool)
    origin, destination = np.nonzero(wanted)
    if round_numbers:
        teu, rate = 500.0 * rng.integers(0, 4, len(origin)), 500.0 * rng.integers(0, 3, len(origin))
    else:
        teu = rng.uniform(0, draw.choice([300, 1500, 6000]), len(origin))
        rate = rng.uniform(0, draw.choice([250, 900, 2500]), len(origin))
    vessels = [_vessel(draw, f"class {n}", limits) for n in range(draw.randint(1, 3))]
    return Problem(
        ports=tuple(f"P{port:02}" for port in range(ports)),
        distance_nm=distance,
        eca_nm=np.minimum(distance, port_eca[:, None] + port_eca[None]),
        lots=Lots(origin, destination, teu, rate, np.full(len(origin), np.nan)),
        vessels=tuple(vessels),
        parameters=Parameters(
            open_sea_fuel_usd_per_t=draw.uniform(300, 700),
            eca_fuel_usd_per_t=draw.uniform(400, 1500),
            carbon_usd_per_t=draw.choice([0, 63, 300]),
            handling_teu_per_h=draw.choice([None, 20, 60, 150]),
            load_usd_per_teu=50,
            discharge_usd_per_teu=65,
            pilotage_h=draw.choice([0, 2, 6]),
            buffer_h=draw.choice([0, 0, 24]),
            max_ships=draw.choice([None, None, 2, 5]) if limits else None,
        ),
        must_call=frozenset(p for p in range(ports) if limits and draw.random() < 0.15),
        speed_rule=draw.choice([SpeedRule.TWO, SpeedRule.TWO, SpeedRule.ONE, SpeedRule.DESIGN]),
    )


def _vessel(draw, name, limits):
    capacity = 500.0 * draw.randint(1, 12)
    return Vessel(
        name=name,
        capacity_teu=capacity,
        main_fuel_t_per_day=draw.uniform(0.5, 1.5) * capacity**0.5,
        aux_fuel_t_per_day=draw.uniform(0, 8),
        design_speed_kn=draw.uniform(15, 18),
        min_speed_kn=draw.uniform(8, 15),
        max_speed_kn=draw.uniform(18, 25),
        charter_usd_per_day=draw.uniform(2, 8) * capacity,
        call_fee_usd=draw.uniform(0, 4) * capacity,
        available=draw.choice([None, None, None, 0, 3, 8]) if limits else None,
    )


def random_rotation(seed, ports):
    draw = random.Random(seed)
    while True:
        calls = draw.sample(list(range(ports)) * 2, draw.randint(2, 2 * ports))
        rotation = tuple(port for call, port in enumerate(calls) if port != calls[call - 1])
        if not any(call_faults(rotation, 2)):
            return rotation


@cache
def every_rotation(ports):
    """All legal rotations, each once. Four ports have a few hundred and five some ten thousand."""
    found, paths = set(), [(port,) for port in range(ports)]
    while paths:
        paths = [
            (*path, port)
            for path, port in product(paths, range(ports))
            if port >= path[0] and port != path[-1] and path.count(port) < 2
        ]
        found.update(canonical(path) for path in paths if path[0] != path[-1])
    return sorted(found)


def brute_force(problem):
    """The best profit of any rotation, or −∞ if none can be sailed."""
    allowed = [r for r in every_rotation(len(problem.ports)) if problem.must_call.issubset(r)]
    return max(
        (candidate.profit_usd for candidate in Engine(problem).price_rotations(allowed)), default=-math.inf
    )
