"""The near neighbours of a rotation, tried in order, to find those that earn as much."""

import numpy as np

from lsnd_core.compiled.jit import entry, kernel
from lsnd_core.costs.kernels import Fleet
from lsnd_core.service.kernels.anneal import Walk
from lsnd_core.service.kernels.arrays import Route, copy_route
from lsnd_core.service.kernels.moves import insert, reverse, take_end, tidy, turn
from lsnd_core.service.kernels.screen import Memo, Screening, screen_move


@entry
def next_rival(
    walk: Walk,
    screening: Screening,
    fleets: list[Fleet],
    memos: list[Memo],
    first: int,
    end: int,
    floor: float,
) -> tuple[int, float]:
    """Try the changes to `walk.here` with these numbers until one earns more than `floor`, and leave it in
    `walk.trial`. Returns the number to go on from, and that profit or −∞."""
    here, trial = walk.here, walk.trial
    for change in range(first, end):
        copy_route(here.route, trial)
        if _change(trial, walk.mover.piece, change) and tidy(walk.mover, screening.arrays, trial):
            profit = screen_move(screening, fleets, memos, trial, here.vessel, floor)
            if profit > -np.inf:
                return change + 1, profit
    return end, -np.inf


@kernel
def _change(route: Route, piece: Route, number: int) -> bool:
    """The first calls² numbers reverse a stretch, and as many again move a call. Some change nothing."""
    start, place = number % route.calls, number // route.calls % route.calls
    reverses = number < route.calls**2
    if place == 0 or (
        place == route.calls - 1 and number != place * route.calls
    ):  # Turn the whole round once.
        return False
    turn(route, start, piece)
    if reverses:
        reverse(route, 0, place + 1)
    else:
        take_end(route, 1, piece)
        insert(route, place, piece)
    return True
