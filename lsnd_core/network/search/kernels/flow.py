"""Cargo on a network: its paths, and the prices that full legs put on them.

Each lot has a key path, with the lot's own number. A lot that is split has extra paths, numbered on from
the last lot. A path without rides is cargo left ashore. The flow's rows are its limits: the legs, and
then, where handling takes time, the TEU that each service has time to handle at the slowest port's rate.
"""

from typing import Annotated

from lsnd_core.compiled.jit import Indices, as_int, kernel
from lsnd_core.model.constants import MAX_NETWORK_CALLS, MAX_NETWORK_LOTS, MAX_SERVICES, Floats
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.services import PackedServices, call_after, copy_services
from lsnd_core.network.search.kernels.timetable import Timetable, connection_slack, copy_timetable, ride_ticks

MAX_ROWS = MAX_NETWORK_CALLS + MAX_SERVICES
MAX_EXTRAS = 20_000
MAX_PATHS = MAX_NETWORK_LOTS + MAX_EXTRAS + 1  # One more is room to swap two.
FIRST_COLUMN, COLUMNS = 2, 16  # of Flow.calls, which so holds seven rides


class Flow:
    packed: PackedServices
    timetable: Timetable
    profit_usd: float
    unlabelled_usd: float  # what its paths earn beyond those that the labels find
    margin_usd: float  # what the cargo earns, after transfers and ride_usd
    rows: int
    extras: int
    room: Annotated[Floats, MAX_ROWS]  # each row's limit
    load: Annotated[Floats, MAX_ROWS + 1]
    price: Annotated[Floats, MAX_ROWS]
    ride_usd: Annotated[Floats, MAX_SERVICES]  # the port time of one TEU, at the margin
    # A ride costs board_usd at one call and leave_usd at the other, and lap_usd if it passes call 0.
    board_usd: Annotated[Floats, MAX_NETWORK_CALLS]
    leave_usd: Annotated[Floats, MAX_NETWORK_CALLS]
    lap_usd: Annotated[Floats, MAX_NETWORK_CALLS]
    lot: Annotated[Indices, MAX_PATHS]
    teu: Annotated[Floats, MAX_PATHS]
    margin: Annotated[Floats, MAX_PATHS]  # the lot's, less transfers and lateness; 0 ashore
    # The calls at which each ride begins and ends, last ride first. Column 0 says where they stop.
    calls: Annotated[Indices, MAX_PATHS, COLUMNS]


@kernel
def copy_path(source: Flow, path: int, target: Flow, number: int) -> None:
    target.lot[number], target.teu[number] = source.lot[path], source.teu[path]
    target.margin[number] = source.margin[path]
    for column in range(source.calls[path, 0]):
        target.calls[number, column] = source.calls[path, column]


@kernel
def copy_flow(arrays: NetworkArrays, source: Flow, target: Flow) -> None:
    copy_services(source.packed, target.packed)
    target.profit_usd, target.margin_usd = source.profit_usd, source.margin_usd
    target.rows, target.extras, target.unlabelled_usd = source.rows, source.extras, source.unlabelled_usd
    if arrays.is_timed:
        copy_timetable(source.packed, source.timetable, target.timetable)
    for service in range(source.packed.services):
        target.ride_usd[service] = source.ride_usd[service]
    for row in range(source.rows):
        target.room[row], target.load[row] = source.room[row], source.load[row]
        target.price[row] = source.price[row]
    for path in range(arrays.lots + source.extras):
        copy_path(source, path, target, path)
    post_prices(arrays, target)


@kernel
def put_ashore(flow: Flow, path: int) -> None:
    flow.calls[path, 0], flow.margin[path] = FIRST_COLUMN, 0.0


@kernel
def is_ashore(flow: Flow, path: int) -> bool:
    return bool(flow.calls[path, 0] == FIRST_COLUMN)


@kernel
def transit_ticks(arrays: NetworkArrays, flow: Flow, path: int) -> int:
    ticks, clock = 0, arrays.clock
    for column in range(FIRST_COLUMN, flow.calls[path, 0], 2):
        leave = as_int(flow.calls[path, column + 1])
        ticks += ride_ticks(flow.packed, flow.timetable, as_int(flow.calls[path, column]), leave)
        if column > FIRST_COLUMN:
            onward = as_int(flow.calls[path, column - 2])
            ticks += clock.transfer + max(
                connection_slack(clock, flow.packed, flow.timetable, leave, onward), 0
            )
    return ticks


@kernel
def time_path(arrays: NetworkArrays, flow: Flow, path: int) -> bool:
    """Give a path its margin under the flow's timetable. False if it is too slow, or roundabout."""
    lot, clock, ticks = flow.lot[path], arrays.clock, transit_ticks(arrays, flow, path)
    if clock.prices_lateness and not is_ashore(flow, path):
        usd = arrays.margin[lot] - clock.late_usd[lot] * max(ticks - clock.target[lot], 0)
        for column in range(FIRST_COLUMN, flow.calls[path, 0] - 2, 2):
            usd -= arrays.transfer_usd[flow.packed.port[flow.calls[path, column]]]
        flow.margin[path] = usd
    return bool(ticks <= clock.limit[lot]) and not (arrays.hours_per_ride and _passes_own_port(flow, path))


@kernel
def _passes_own_port(flow: Flow, path: int) -> bool:
    """Whether some ride stays aboard at a call at the port where it boarded, or where it will leave."""
    packed, passes = flow.packed, False
    for column in range(FIRST_COLUMN, flow.calls[path, 0], 2):
        board, leave = as_int(flow.calls[path, column]), flow.calls[path, column + 1]
        call = call_after(packed, board)
        while call != leave:
            passes |= packed.port[call] == packed.port[board] or packed.port[call] == packed.port[leave]
            call = call_after(packed, call)
    return passes


@kernel
def quicker_by(arrays: NetworkArrays, packed: PackedServices, call: int) -> float:
    """What a lift at the call saves against one at the slowest port, as a share of `hours_per_ride`."""
    return float(0.5 - arrays.lift_share[packed.port[call]])


@kernel
def ride_share(arrays: NetworkArrays, flow: Flow, path: int, column: int) -> float:
    """Of `hours_per_ride`, for the lifts at the two ends of a ride."""
    port = flow.packed.port
    return float(
        arrays.lift_share[port[flow.calls[path, column]]]
        + arrays.lift_share[port[flow.calls[path, column + 1]]]
    )


@kernel
def weigh_lifts(arrays: NetworkArrays, flow: Flow, path: int, teu: float, use: Floats) -> None:
    """`use` counts this much of the path on each of its rows. Take off what quicker ports save."""
    for column in range(FIRST_COLUMN, flow.calls[path, 0], 2):
        row = flow.packed.calls + flow.packed.service[flow.calls[path, column]]
        use[row] -= teu * (1 - ride_share(arrays, flow, path, column))


@kernel
def handling_usd(flow: Flow, service: int) -> float:
    """What a TEU pays for a ride on the service between the slowest ports, apart from its legs."""
    if flow.rows == flow.packed.calls:
        return 0.0
    return float(flow.ride_usd[service] + flow.price[flow.packed.calls + service])


@kernel
def post_prices(arrays: NetworkArrays, flow: Flow) -> None:
    """Sum the rows' prices along each service, so that a ride of any length is priced in one step."""
    packed = flow.packed
    for service in range(packed.services):
        so_far, ride_usd = 0.0, handling_usd(flow, service)
        for call in range(packed.first[service], packed.first[service + 1]):
            saved_usd = ride_usd * quicker_by(arrays, packed, as_int(call)) if arrays.lifts_differ else 0.0
            flow.board_usd[call], flow.leave_usd[call] = ride_usd - so_far - saved_usd, so_far - saved_usd
            so_far += flow.price[call]
        for call in range(packed.first[service], packed.first[service + 1]):
            flow.lap_usd[call] = so_far


@kernel
def surplus(flow: Flow, path: int) -> float:
    """What a TEU on the path earns after paying the posted prices."""
    usd, column = flow.margin[path], FIRST_COLUMN
    while column < flow.calls[path, 0]:
        board, leave = flow.calls[path, column], flow.calls[path, column + 1]
        usd -= flow.board_usd[board] + flow.leave_usd[leave] + flow.lap_usd[board] * (leave < board)
        column += 2
    return float(usd)


@kernel
def earning(arrays: NetworkArrays, flow: Flow, path: int) -> float:
    """What a TEU on the path adds to the flow's margin."""
    usd = flow.margin[path]
    if flow.rows > flow.packed.calls:
        for column in range(FIRST_COLUMN, flow.calls[path, 0], 2):
            service = flow.packed.service[flow.calls[path, column]]
            usd -= flow.ride_usd[service] * ride_share(arrays, flow, path, column)
    return float(usd)


@kernel
def list_rows(flow: Flow, path: int, rows: Indices, count: int) -> int:
    """Append the rows that the path uses to the first `count` of `rows`, and return the new count."""
    packed, column = flow.packed, FIRST_COLUMN
    while column < flow.calls[path, 0]:
        leg, leave = as_int(flow.calls[path, column]), flow.calls[path, column + 1]
        service = packed.service[leg]
        first, end = as_int(packed.first[service]), packed.first[service + 1]
        while leg != leave:
            rows[count] = leg
            count += 1
            leg = leg + 1 if leg + 1 < end else first
        if flow.rows > packed.calls:
            rows[count] = packed.calls + service
            count += 1
        column += 2
    return count
