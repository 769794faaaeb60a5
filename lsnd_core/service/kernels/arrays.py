"""A problem, laid out for the kernels."""

from typing import Annotated

from lsnd_core.compiled.jit import Flags, Indices, kernel
from lsnd_core.model.constants import MAX_PORTS, Floats

MAX_CALLS = 2 * MAX_PORTS
MAX_LOTS = MAX_PORTS * MAX_PORTS

# Each lot's margin loses a different sliver of this, so that the simplex meets no ties and cannot cycle.
JITTER_USD_PER_TEU = 1e-8


class ServiceArrays:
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


@kernel
def copy_route(source: Route, target: Route) -> None:
    target.calls = source.calls
    for call in range(source.calls):
        target.port[call] = source.port[call]


@kernel
def port_after(route: Route, call: int) -> int:
    return int(route.port[call + 1 if call + 1 < route.calls else 0])
