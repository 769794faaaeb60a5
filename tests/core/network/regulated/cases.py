"""Small seeded problems under the ETS and FuelEU, with ships that burn oil, LNG or a blend."""

import random
from dataclasses import replace
from functools import cache

import numpy as np

from lsnd.inputs.case.regulation.legal import regulation
from lsnd_core.model.fuels import Fuel
from lsnd_core.model.parameters import Parameters
from lsnd_core.model.problem import Lots, Problem, Vessel
from lsnd_core.model.regulation import INSIDE, OUTSIDE, SKIPPED

FUELS = {
    "lng": Fuel("lng", 650, 49.1, 18.5, 2.75, 0, 0.00011, 0.017),
    "hsfo": Fuel("hsfo", 380, 40.5, 13.5, 3.114, 0.00005, 0.00018, sulphur_share=0.03),
    "b30": Fuel("b30", 850, 39.8, -7.69, 3.0559, 0.00005, 0.00018, zero_rated_share=0.278),
}
_ENGINES = (
    {},
    {"eca_fuel": "lng"},
    {"open_sea_fuel": "lng", "eca_fuel": "lng"},
    {"open_sea_fuel": "hsfo", "scrubber": True},
    {"open_sea_fuel": "b30"},
)


@cache
def law_of(year):
    return regulation().in_year(year)


def regulated(seed, problem, *, own_fuels=True, **parameters):
    draw = random.Random(f"law {seed}")
    drawn = {"ets_usd_per_t": draw.choice([90, 300]), "usd_per_eur": 1.1, "year": draw.choice([2026, 2030])}
    given = replace(problem.parameters, **drawn | parameters)
    vessels = [
        replace(vessel, dwt=12 * vessel.capacity_teu, **(draw.choice(_ENGINES) if own_fuels else {}))
        for vessel in problem.vessels
    ]
    scope = np.array([draw.choice([INSIDE, INSIDE, OUTSIDE, OUTSIDE, SKIPPED]) for _ in problem.ports])
    law = law_of(given.year)
    return replace(problem, parameters=given, vessels=tuple(vessels), port_scope=scope, law=law, fuels=FUELS)


def square(vessel=None, **parameters):
    """Two EEA ports and two others, 2,400 miles apart, with cargo that takes time."""
    nm, ports = np.full((4, 4), 2400.0) * (1 - np.eye(4)), np.arange(4)
    lots = Lots(
        ports, (ports + 1) % 4, np.full(4, 2000.0), np.array([900.0, 700, 500, 300]), np.full(4, np.nan)
    )
    ship = Vessel("ship", 4000, 100, 8, 20, 10, 24, 20_000, 5000, idle_fuel_t_per_day=3, dwt=50_000)
    given = Parameters(500, 700, handling_teu_per_h=150, ets_usd_per_t=100, usd_per_eur=1.1)
    return Problem(
        tuple("ABCD"), nm, nm / 10, lots, (replace(ship, **vessel or {}),), replace(given, **parameters),
        law=law_of(2026), fuels=FUELS, port_scope=np.array([INSIDE, INSIDE, OUTSIDE, OUTSIDE]),
    )  # fmt: skip


def changed(problem, **parameters):
    return replace(problem, parameters=replace(problem.parameters, **parameters))
