"""A lot's best path, read back from the labels."""

from lsnd_core.compiled.jit import as_int, kernel
from lsnd_core.compiled.lanes import LANES
from lsnd_core.network.search.kernels.arrays import NetworkArrays
from lsnd_core.network.search.kernels.flow import COLUMNS, FIRST_COLUMN, Flow, put_ashore, time_path
from lsnd_core.network.search.kernels.labels import NO_CALL, Labels, blocks_of
from lsnd_core.network.search.kernels.services import call_before


@kernel
def trace(arrays: NetworkArrays, flow: Flow, labels: Labels, lot: int, path: int) -> bool:
    """Make `path` the lot's best choice, without cargo. False if that takes too many rides, or too long."""
    packed, origin, port = flow.packed, as_int(arrays.origin[lot]), as_int(arrays.destination[lot])
    flow.lot[path], flow.teu[path], flow.margin[path] = lot, 0.0, arrays.margin[lot]
    if labels.surplus[lot] == 0:
        put_ashore(flow, path)
        return True
    number = as_int(labels.best_pass[lot])
    table, lane = (number * blocks_of(arrays) + origin // LANES) * LANES, origin % LANES
    ashore, aboard = table * arrays.ports + lane, table * packed.calls + lane
    leave = _landing(labels, ashore, aboard, port)
    for column in range(FIRST_COLUMN, COLUMNS, 2):
        if leave == NO_CALL:
            return False
        board, left, earlier = leave, as_int(labels.aboard[aboard + leave * LANES]), NO_CALL
        for _ in range(packed.calls):
            board = call_before(packed, board)
            port, left = as_int(packed.port[board]), left - labels.leg[number, board]
            needed = left - labels.board[number, board]
            if arrays.clock.times_connections and port != origin:
                earlier = _connection(labels, number, aboard, board, needed)
            elif labels.ashore[ashore + port * LANES] <= needed:
                earlier = board if port == origin else _landing(labels, ashore, aboard, port)
            if earlier != NO_CALL:
                break
        flow.calls[path, column], flow.calls[path, column + 1], leave = board, leave, earlier
        if port == origin and earlier != NO_CALL:
            flow.calls[path, 0] = column + 2
            return not arrays.is_timed or time_path(arrays, flow, path)
        flow.margin[path] -= arrays.transfer_usd[port]
    return False


@kernel
def _landing(labels: Labels, ashore: int, aboard: int, port: int) -> int:
    """The call that gave the port its label."""
    call = as_int(labels.first_call[port])
    while call != NO_CALL and labels.aboard[aboard + call * LANES] != labels.ashore[ashore + port * LANES]:
        call = as_int(labels.next_call[call])
    return call


@kernel
def _connection(labels: Labels, number: int, aboard: int, board: int, needed: int) -> int:
    """A call from which cargo reaches `board` with no more than the needed label."""
    for link in range(labels.first_link[board], labels.first_link[board + 1]):
        call = as_int(labels.link_call[link])
        if labels.aboard[aboard + call * LANES] + labels.link[number, link] <= needed:
            return call
    return NO_CALL
