"""A problem, laid out for the kernels."""

from typing import Annotated

import numpy as np

from lsnd_core.compiled.jit import MAX_CALLS, MAX_LOTS, Flags, Indices, kernel
from lsnd_core.model.problem import MAX_PORTS, Floats, Ints, Problem

# Each lot's margin loses a different sliver of this, so that the simplex meets no ties and cannot cycle.
JITTER_USD_PER_TEU = 1e-8
_GOLDEN_RATIO = (5**0.5 + 1) / 2


class Trade:
    """The ports, and the lots that pay for their handling, sorted by origin."""

    ports: int
    hours_per_call: float
    hours_per_teu: float
    buffer_h: float
    must_call: Annotated[Flags, MAX_PORTS]
    nm: Annotated[Floats, MAX_PORTS, MAX_PORTS]
    eca_nm: Annotated[Floats, MAX_PORTS, MAX_PORTS]
    first_lot: Annotated[Indices, MAX_PORTS + 1]  # an origin's lots end where the next origin's start
    destination: Annotated[Indices, MAX_LOTS]
    teu: Annotated[Floats, MAX_LOTS]
    margin: Annotated[Floats, MAX_LOTS]  # the rate less loading and discharge


class Route:
    """A rotation."""

    calls: int
    port: Annotated[Indices, 2 * MAX_CALLS]  # room for a move to overshoot before it is checked


def pack_trade(problem: Problem, trade: Trade) -> Ints:
    """Fill a new trade, and return the problem's number for each of its lots."""
    given, lots, ports = problem.parameters, problem.lots, len(problem.ports)
    jitter = JITTER_USD_PER_TEU * (np.arange(len(lots.teu)) * _GOLDEN_RATIO % 1)
    margin = lots.rate_usd_per_teu - given.load_usd_per_teu - given.discharge_usd_per_teu - jitter
    paying = np.flatnonzero((margin > 0) & (lots.teu > 0))
    paying = paying[np.argsort(lots.origin[paying], kind="stable")]
    trade.ports = ports
    trade.hours_per_call = 2 * given.pilotage_h
    trade.hours_per_teu = 2 * given.hours_per_lift
    trade.buffer_h = given.buffer_h
    trade.must_call[list(problem.must_call)] = True
    trade.nm[:ports, :ports] = problem.distance_nm
    trade.eca_nm[:ports, :ports] = problem.eca_nm
    trade.first_lot[: ports + 1] = np.searchsorted(lots.origin[paying], np.arange(ports + 1))
    trade.destination[: len(paying)] = lots.destination[paying]
    trade.teu[: len(paying)] = lots.teu[paying]
    trade.margin[: len(paying)] = margin[paying]
    return paying


@kernel
def copy_route(source: Route, target: Route) -> None:
    target.calls = source.calls
    for call in range(source.calls):
        target.port[call] = source.port[call]


@kernel
def port_after(route: Route, call: int) -> int:
    return int(route.port[call + 1 if call + 1 < route.calls else 0])
