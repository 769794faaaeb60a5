"""A network problem, laid out for the kernels."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from lsnd_core.compiled.jit import Flags, Indices
from lsnd_core.costs.regional import Charges
from lsnd_core.model.constants import (
    MAX_NETWORK_CALLS,
    MAX_NETWORK_CLASSES,
    MAX_NETWORK_LOTS,
    MAX_NETWORK_PORTS,
    MAX_SERVICES,
    Floats,
)

Ticks = NDArray[np.int32]

TIME_BITS = 12  # of a label, where time matters
MAX_PASSES = 4
CELLS = MAX_NETWORK_CLASSES * MAX_NETWORK_PORTS**2


class Clock:
    """The rules on time. The search counts it in whole ticks, so a path is either within its limit or not."""

    tick_h: float
    week: int
    times_connections: bool  # whether a transfer waits for the next weekly departure
    transfer: int  # the least that a transfer takes, which without timed connections is all that it takes
    steady_speed: bool  # whether all legs of a service must have the same speed
    prices_lateness: bool
    limit: Annotated[Ticks, MAX_NETWORK_LOTS]
    target: Annotated[Ticks, MAX_NETWORK_LOTS]
    late_usd: Annotated[Floats, MAX_NETWORK_LOTS]  # for a TEU, and each tick over the target


class Today:
    """Today's rotations, where the changes to them are limited. Their calls are numbered from 1."""

    limits_changes: bool
    most_changes: int
    services: int
    calls: int
    first: Annotated[Indices, MAX_SERVICES + 1]
    port: Annotated[Indices, MAX_NETWORK_CALLS + 1]
    last_call: Annotated[Indices, MAX_SERVICES, MAX_NETWORK_PORTS]  # of a service at a port, or 0
    earlier_call: Annotated[Indices, MAX_NETWORK_CALLS + 1]  # of the same service at the same port, or 0


class NetworkArrays:
    """The ports, the classes and the lots that pay for their handling. No kernel changes it."""

    ports: int
    classes: int
    lots: int
    fewest_services: int
    most_services: int
    hours_per_call: Annotated[Floats, MAX_NETWORK_PORTS]
    hours_per_ride: float  # to load and discharge one TEU at the slowest port
    lift_share: Annotated[Floats, MAX_NETWORK_PORTS]  # of those hours, for either at each port
    lifts_differ: bool  # whether any share is not a half
    buffer_h: float
    base_usd: float  # the charge for carrying nothing, and for all owned ships lying idle
    top_margin: float
    firm_margin: float  # A lot with more is to go at any cost; 0 if there is none.
    mean_margin: float
    mean_capacity_teu: float
    demand_teu: float
    is_timed: bool  # whether any lot has a transit limit, or a price for lateness
    clock: Clock
    charges: Charges
    today: Today
    # Each pass of the labelling finds the paths of least cost + value of time × transit time.
    passes: int
    usd_per_key: Annotated[Floats, MAX_PASSES]
    keys_per_tick: Annotated[Ticks, MAX_PASSES]
    most_calls_per_port: int
    likely_classes: int  # those whose slots are not far dearer than the others'
    likely_class: Annotated[Indices, MAX_NETWORK_CLASSES]
    must_calls: int
    broken_rule_usd: float  # more than any network can earn
    must_call: Annotated[Indices, MAX_NETWORK_PORTS]
    transfer_usd: Annotated[Floats, MAX_NETWORK_PORTS]
    available: Annotated[Floats, MAX_NETWORK_CLASSES]
    owns_ships: bool
    owned: Annotated[Floats, MAX_NETWORK_CLASSES]
    saving_usd: Annotated[Floats, MAX_NETWORK_CLASSES]  # for each owned ship that sails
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
    keeps_passages: Annotated[Flags, MAX_SERVICES + 1]  # by lock
    ranks: int  # the most passages that a leg has
    # By ((rank × classes + class) × ports + from) × ports + to, which keeps a small case in a few pages.
    # A leg's passages are ranked by what they cost at the class's cheapest speeds.
    name: Annotated[Indices, CELLS]  # a number for each name of a passage
    nm: Annotated[NDArray[np.float64], CELLS]
    eca_nm: Annotated[NDArray[np.float64], CELLS]
    canal_usd: Annotated[NDArray[np.float64], CELLS]
