"""A network problem, laid out for the kernels."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from lsnd_core.compiled.jit import Flags, Indices, new_array
from lsnd_core.compiled.lanes import LANES
from lsnd_core.costs.kernels import Fleet, pack_fleets
from lsnd_core.costs.rates import chart, margins_usd, transfers_usd
from lsnd_core.model.problem import (
    MAX_NETWORK_CLASSES,
    MAX_NETWORK_LOTS,
    MAX_NETWORK_PORTS,
    Design,
    Floats,
    Ints,
    Problem,
)

_CHART_CELLS = MAX_NETWORK_CLASSES * MAX_NETWORK_PORTS**2


class Market:
    """The ports, the classes and the lots that pay for their handling. No kernel changes it."""

    ports: int
    classes: int
    lots: int
    fewest_services: int
    most_services: int
    hours_per_call: float
    hours_per_ride: float  # to load and discharge one TEU
    buffer_h: float
    rejection_usd: float  # the charge for carrying nothing
    top_margin: float
    mean_margin: float
    mean_capacity_teu: float
    demand_teu: float
    must_calls: int
    shortcoming_usd: float  # more than any network can earn
    must_call: Annotated[Indices, MAX_NETWORK_PORTS]
    transfer_usd: Annotated[Floats, MAX_NETWORK_PORTS]
    available: Annotated[Floats, MAX_NETWORK_CLASSES]
    idle_usd_per_h: Annotated[Floats, MAX_NETWORK_CLASSES]
    fits: Annotated[Flags, MAX_NETWORK_CLASSES, MAX_NETWORK_PORTS]
    call_usd: Annotated[Floats, MAX_NETWORK_CLASSES, MAX_NETWORK_PORTS]
    apart_nm: Annotated[Floats, MAX_NETWORK_PORTS, MAX_NETWORK_PORTS]  # there and back
    nearest: Annotated[Indices, MAX_NETWORK_PORTS, MAX_NETWORK_PORTS]  # each row begins with the port itself
    origin: Annotated[Indices, MAX_NETWORK_LOTS]
    destination: Annotated[Indices, MAX_NETWORK_LOTS]
    label: Annotated[NDArray[np.uint32], MAX_NETWORK_LOTS]  # where Labels.ashore holds its cheapest path
    teu: Annotated[Floats, MAX_NETWORK_LOTS]
    margin: Annotated[Floats, MAX_NETWORK_LOTS]
    share_so_far: Annotated[Floats, MAX_NETWORK_LOTS]  # of all margin, for drawing lots by their worth
    # By (class × ports + from) × ports + to, which keeps a small case in a few pages.
    nm: Annotated[NDArray[np.float64], _CHART_CELLS]
    eca_nm: Annotated[NDArray[np.float64], _CHART_CELLS]
    canal_usd: Annotated[NDArray[np.float64], _CHART_CELLS]


def pack_market(problem: Problem, market: Market) -> Ints:
    """Fill a new market, and return the problem's number for each of its lots."""
    given = problem.parameters
    market.ports, market.classes = len(problem.ports), len(problem.vessels)
    market.fewest_services, market.most_services = int(given.max_services == 1), given.max_services
    market.hours_per_call = given.hours_per_call
    market.hours_per_ride = 2 * given.hours_per_lift
    market.buffer_h = given.buffer_h
    market.rejection_usd = given.rejection_usd_per_teu * problem.lots.teu.sum()
    market.must_calls = len(problem.must_call)
    market.must_call[: market.must_calls] = sorted(problem.must_call)
    market.transfer_usd[: market.ports] = transfers_usd(problem)
    apart = problem.distance_nm + problem.distance_nm.T - np.eye(market.ports)
    market.apart_nm[: market.ports, : market.ports] = apart
    market.nearest[: market.ports, : market.ports] = apart.argsort(axis=1, kind="stable")
    market.mean_capacity_teu = sum(vessel.capacity_teu for vessel in problem.vessels) / market.classes
    _pack_classes(problem, market)
    return _pack_lots(problem, market)


def pack_terms(problem: Problem, fixed: Sequence[Design]) -> list[Fleet]:
    """Fleets by terms × classes + class. Terms 0 fix nothing, and terms k what fixed[k − 1] does."""
    classes = len(problem.vessels)
    fleets = new_array(Fleet, (1 + len(fixed)) * classes)
    for terms, design in enumerate([None, *fixed]):
        fleets[terms * classes : (terms + 1) * classes] = pack_fleets(problem, design)
    return fleets


def _pack_classes(problem: Problem, market: Market) -> None:
    ports, (_, idle_usd_per_t) = market.ports, problem.parameters.burnt_usd_per_t
    for number, vessel in enumerate(problem.vessels):
        seen, cells = chart(problem, number), slice(number * ports**2, (number + 1) * ports**2)
        market.available[number] = np.inf if vessel.available is None else vessel.available
        market.idle_usd_per_h[number] = vessel.idle_fuel_t_per_day / 24 * idle_usd_per_t
        market.fits[number, :ports] = (np.isfinite(seen.nm) & ~np.eye(ports, dtype=bool)).any(axis=1)
        market.call_usd[number, :ports] = seen.call_usd
        market.nm[cells] = np.where(np.eye(ports, dtype=bool), 0.0, seen.nm).ravel()
        market.eca_nm[cells], market.canal_usd[cells] = seen.eca_nm.ravel(), seen.canal_usd.ravel()


def _pack_lots(problem: Problem, market: Market) -> Ints:
    lots, margin = problem.lots, margins_usd(problem)
    paying = np.flatnonzero((margin > 0) & (lots.teu > 0))
    count = market.lots = len(paying)
    market.origin[:count], market.destination[:count] = lots.origin[paying], lots.destination[paying]
    block, lane = np.divmod(lots.origin[paying], LANES)
    market.label[:count] = (block * market.ports + lots.destination[paying]) * LANES + lane
    market.teu[:count], market.margin[:count] = lots.teu[paying], margin[paying]
    market.top_margin = margin[paying].max(initial=1.0)
    worth = np.cumsum(lots.teu[paying] * margin[paying])
    market.share_so_far[:count] = worth / worth.max(initial=1e-300)
    market.demand_teu = lots.teu[paying].sum()
    market.mean_margin = worth[-1] / market.demand_teu if count else 1.0
    market.shortcoming_usd = 1e10 + worth.max(initial=0.0)
    return paying
