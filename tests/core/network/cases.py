"""Small seeded network problems that use every column, and the best network of one by trying them all."""

import math
import os
import random
from dataclasses import replace
from itertools import combinations_with_replacement, product
from pathlib import Path

import numpy as np
import pytest

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.linerlib.convert import linerlib_case
from lsnd_core.costs.legs import leg_costs
from lsnd_core.model.design import Design
from lsnd_core.model.problem import CANALS, Lots, Passages, Terminals
from lsnd_core.network.exact.evaluate import best_network
from tests.core.service.cases import every_rotation, random_problem, random_rotation


def random_network_problem(seed, ports=5, *, max_services=3, limits=True, **parameters):
    """A single-service problem with drafts, canals, transfers, repeated lots, idle fuel and rejection.

    Most have some of these and few have all. `limits` allows must_call, max_ships and a small fleet;
    `parameters` replace the drawn ones, as in handling_teu_per_h=None.
    """
    base = random_problem(seed, ports, limits=limits)
    draw, rng = random.Random(f"network {seed}"), np.random.default_rng([seed, 1])
    passages = _passages(base, rng) if draw.random() < 0.6 else None
    drawn = {
        "max_services": max_services,
        "call_h": draw.choice([0, 8, 24]),
        "rejection_usd_per_teu": draw.choice([0, 100, 500]),
    }
    vessels = [
        replace(
            vessel,
            available=draw.choice([None, 2, 4, 8]) if limits else None,
            draft_m=draw.choice([0, 8, 10, 12]),
            idle_fuel_t_per_day=draw.choice([0, 2.5, 10]),
            canal_fees_usd=tuple(draw.choice([None, 0, 40_000, 150_000]) for _ in CANALS),
        )
        for vessel in base.vessels
    ]
    return replace(
        base,
        lots=_with_repeats(base.lots, rng) if draw.random() < 0.5 else base.lots,
        vessels=tuple(vessels),
        parameters=replace(base.parameters, **drawn | parameters),
        terminals=_terminals(ports, rng) if draw.random() < 0.9 else None,
        passages=passages,
    )


def _passages(problem, rng):
    """The problem's own distances, some through canals or shallows, and mostly a longer way round."""
    shape = problem.distance_nm.shape
    detour = np.where(rng.random(shape) < 0.9, problem.distance_nm * rng.uniform(1.05, 1.8, shape), np.inf)
    canals = rng.integers(1, 2 ** len(CANALS), shape) * (rng.random(shape) < 0.3)
    return Passages(
        nm=np.array([problem.distance_nm, detour]),
        eca_nm=np.array([problem.eca_nm, problem.eca_nm * rng.random(shape)]),
        draft_m=np.array([rng.choice([9, 10, np.inf], shape, p=[0.1, 0.1, 0.8]), np.full(shape, np.inf)]),
        canals=np.array([canals, np.zeros_like(canals)]),
        name=np.array([np.full(shape, "short", object), np.full(shape, "round", object)]),
    )


def _terminals(ports, rng):
    def some(share, values, otherwise):
        return np.where(rng.random(ports) < share, values, otherwise)

    return Terminals(
        draft_m=some(0.15, rng.choice([9.0, 10.0], ports), np.inf),
        load_usd_per_teu=some(0.5, rng.uniform(0, 150, ports), np.nan),
        discharge_usd_per_teu=some(0.5, rng.uniform(0, 150, ports), np.nan),
        transship_usd_per_teu=some(0.7, rng.choice([0.0, 30, 120], ports), np.inf),
        call_fee_usd=some(0.7, rng.uniform(-3000, 20_000, ports), 0.0),
        call_fee_usd_per_teu=some(0.5, rng.uniform(0, 5, ports), 0.0),
    )


def _with_repeats(lots, rng):
    """Some pairs of ports get a second lot, at another rate."""
    order = np.sort(np.append(np.arange(len(lots.teu)), np.flatnonzero(rng.random(len(lots.teu)) < 0.3)))
    second = np.diff(order, prepend=-1) == 0
    origin, destination, teu, rate, target = (values[order] for values in lots[:5])
    rate = rate * np.where(second, rng.uniform(0.5, 2, len(order)), 1)
    return Lots(origin, destination, teu, rate, target, tuple("reefer" if new else "" for new in second))


def random_network(seed, problem, *, open_classes=False):
    """Up to max_services designs, mostly of classes that drafts and canals allow, with ships left open.

    The fleet or must_call may still rule the network out.
    """
    draw = random.Random(f"designs {seed}")
    charts = [leg_costs(problem, number) for number in range(len(problem.vessels))]
    designs = []
    for _ in range(draw.randint(1, problem.parameters.max_services)):
        calls = draw.sample(range(len(problem.ports)), draw.randint(2, min(len(problem.ports), 6)))
        rotation = tuple(calls[at] for at in random_rotation(draw.getrandbits(32), len(calls)))
        legs = rotation, rotation[1:] + rotation[:1]
        able = [number for number, own in enumerate(charts) if np.isfinite(own.nm[legs]).all()]
        designs.append(Design(rotation, None if open_classes else draw.choice(able or [0])))
    return tuple(designs)


def every_network(problem):
    """Every choice of up to max_services rotations, each with a class.

    Three ports have 18 rotations, so two services of one class make 190 networks. Keep it that small.
    """
    designs = [
        Design(*each) for each in product(every_rotation(len(problem.ports)), range(len(problem.vessels)))
    ]
    for services in range(problem.parameters.max_services + 1):
        yield from combinations_with_replacement(designs, services)


def brute_force_network(problem):
    """The best profit of any network, or −∞ if none is legal. Locked services are not considered."""
    found = (best_network(problem, network) for network in every_network(problem))
    return max((best.statement.profit_usd for best in found if best), default=-math.inf)


def linerlib(instance):
    if "LINERLIB_DIR" not in os.environ:
        pytest.skip("LINERLIB is not bundled; set LINERLIB_DIR to it")
    return to_case(linerlib_case(Path(os.environ["LINERLIB_DIR"]), instance, "base").tables)
