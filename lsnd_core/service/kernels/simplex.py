"""A dual simplex for the cargo problem in cargo.py, with a row for each leg and none for demand.

It starts from any leg prices, so a neighbouring rotation's serve. Its objective is an upper bound that
only falls, so it can give up the moment that a rotation is shown not to be good enough. One step may
move many lots from one option to another (the long-step rule), which keeps the steps few.
"""

from typing import Annotated

import numpy as np

from lsnd_core.compiled.jit import Indices, kernel
from lsnd_core.model.constants import Floats
from lsnd_core.service.kernels.arrays import MAX_CALLS, MAX_LOTS
from lsnd_core.service.kernels.cargo import (
    ASHORE,
    LONG,
    OPTIONS,
    PIN,
    SHORT,
    CargoProblem,
    accumulate,
    along,
    choose_options,
    gain,
    lift,
    take_room,
)

_TEU_TOLERANCE = 1e-7
_PIVOT_TOLERANCE = 1e-9
_MAX_STEPS = 100_000
_FAR = 1e12  # Beyond any step, yet finite, as the sieve multiplies it by zeros.
_NONE = -1
_SLACK = -2  # In place of a lot: a leg's unused room.


class Step:
    """The working space of one step: the prices move along `direction` until something enters the basis."""

    direction: Annotated[Floats, MAX_CALLS]
    direction_to: Annotated[Floats, 2 * MAX_CALLS + 1]
    slack_teu: Annotated[Floats, MAX_CALLS]
    length: float
    entering_lot: int
    entering_option: int  # for a slack, its leg

    # A heap of the step lengths at which a lot would rather take another option.
    turns: int
    turn_length: Annotated[Floats, MAX_LOTS]
    turn_lot: Annotated[Indices, MAX_LOTS]
    turn_option: Annotated[Indices, MAX_LOTS]  # by lot


@kernel
def solve_cargo(lp: CargoProblem, step: Step, floor: float) -> bool:
    """Find the best cargo, unless it is worth no more than `floor`; say whether it was found."""
    bound = choose_options(lp)
    if bound <= floor:
        return False
    _start_basis(lp)
    for _ in range(_MAX_STEPS):
        leaving, excess_teu = _worst_breach(lp, step)
        if excess_teu <= _TEU_TOLERANCE:
            return True
        bound = _move_prices(lp, step, excess_teu, bound, floor)
        take_room(lp, lp.room_teu)
        if bound <= floor:
            return False
        _pivot(lp, step, leaving)
    raise ArithmeticError("the cargo simplex did not converge")


@kernel
def _start_basis(lp: CargoProblem) -> None:
    lp.members = 0
    for leg in range(lp.legs):
        lp.room_teu[leg] = lp.capacity_teu
        if lp.leg_price[leg] > 0:
            lp.member_lot[lp.members], lp.member_option[lp.members] = PIN, leg
            for column in range(lp.legs):
                lp.inverse[lp.members, column] = column == leg
            lp.members += 1
    for lot in range(lp.lots):
        lift(lp, lot, lp.chosen[lot], lp.teu[lot])
    take_room(lp, lp.room_teu)


@kernel
def _worst_breach(lp: CargoProblem, step: Step) -> tuple[int, float]:
    """Point the step at the variable furthest out of bounds. Returns its place in the basis, or _NONE
    for an overfull leg, and by how much it is out."""
    _solve_basis(lp, step)
    worst, leaving, full_leg, overdrawn = _TEU_TOLERANCE, _NONE, _NONE, False
    for member in range(lp.members):
        lot, teu = lp.member_lot[member], lp.member_teu[member]
        below = abs(teu) if lot == PIN else -teu
        if below > worst:
            worst, leaving, overdrawn = below, member, False
        if lot != PIN:
            sibling = _sibling(lp, member)
            above = teu - lp.teu[lot] + (lp.member_teu[sibling] if sibling != _NONE else 0.0)
            if above > worst:
                worst, leaving, overdrawn = above, member, True
    for leg in range(lp.legs):
        if -step.slack_teu[leg] > worst:
            worst, full_leg = -step.slack_teu[leg], leg
    if full_leg != _NONE:
        _aim_at_leg(lp, step, full_leg)
        return _NONE, worst
    if leaving != _NONE:
        sign = -1.0 if lp.member_lot[leaving] == PIN and lp.member_teu[leaving] > 0 else 1.0
        if overdrawn:
            _swap_with_chosen(lp, leaving)
        for leg in range(lp.legs):
            step.direction[leg] = sign * lp.inverse[leaving, leg]
    return leaving, worst


@kernel
def _solve_basis(lp: CargoProblem, step: Step) -> None:
    for leg in range(lp.legs):
        step.slack_teu[leg] = lp.room_teu[leg]
    for member in range(lp.members):
        teu = 0.0
        for leg in range(lp.legs):
            teu += lp.inverse[member, leg] * lp.room_teu[leg]
        lp.member_teu[member] = teu
        lot, option = lp.member_lot[member], lp.member_option[member]
        if lot == PIN:
            step.slack_teu[option] -= teu
        else:
            lift(lp, lot, option, teu)
            lift(lp, lot, lp.chosen[lot], -teu)
    take_room(lp, step.slack_teu)


@kernel
def _sibling(lp: CargoProblem, member: int) -> int:
    """The other member of the basis from the same lot, if there is one."""
    for other in range(lp.members):
        if other != member and lp.member_lot[other] == lp.member_lot[member]:
            return other
    return _NONE


@kernel
def _swap_with_chosen(lp: CargoProblem, member: int) -> None:
    """Trade places between a member and its lot's chosen option, which has gone below zero."""
    lot, sibling = lp.member_lot[member], _sibling(lp, member)
    for leg in range(lp.legs):
        shared = lp.inverse[sibling, leg] if sibling != _NONE else 0.0
        lp.inverse[member, leg] = -lp.inverse[member, leg] - shared
    option, lp.member_option[member] = lp.member_option[member], lp.chosen[lot]
    _choose(lp, lot, option)


@kernel
def _choose(lp: CargoProblem, lot: int, option: int) -> None:
    lift(lp, lot, lp.chosen[lot], -lp.teu[lot])
    lift(lp, lot, option, lp.teu[lot])
    lp.chosen[lot] = option


@kernel
def _aim_at_leg(lp: CargoProblem, step: Step, full_leg: int) -> None:
    """The basis inverse's row for a leg's slack, which is not kept but follows from the members' rows."""
    for leg in range(lp.legs):
        step.direction[leg] = leg == full_leg
    for member in range(lp.members):
        lot = lp.member_lot[member]
        if lot != PIN:
            uses = _crosses(lp, lot, lp.member_option[member], full_leg)
            uses -= _crosses(lp, lot, lp.chosen[lot], full_leg)
            if uses != 0:
                for leg in range(lp.legs):
                    step.direction[leg] -= uses * lp.inverse[member, leg]


@kernel
def _crosses(lp: CargoProblem, lot: int, option: int, leg: int) -> float:
    call = leg if leg >= lp.load_call[lot, option] else leg + lp.legs
    return 1.0 if call < lp.drop_call[lot, option] else 0.0


@kernel
def _move_prices(lp: CargoProblem, step: Step, excess_teu: float, bound: float, floor: float) -> float:
    """Go along the direction while the bound falls, at `excess_teu` dollars a unit; return the bound."""
    accumulate(step.direction, step.direction_to, lp.legs)
    _list_turns(lp, step)
    gone = 0.0
    while step.turns > 0 and step.turn_length[0] < step.length:
        lot, length = step.turn_lot[0], max(step.turn_length[0], gone)
        bound, gone = bound - excess_teu * (length - gone), length
        if bound <= floor:
            return bound
        option = step.turn_option[lot]
        relief = along(lp, step.direction_to, lot, lp.chosen[lot]) - along(lp, step.direction_to, lot, option)
        if excess_teu - relief * lp.teu[lot] <= _TEU_TOLERANCE:
            step.length, step.entering_lot, step.entering_option = length, lot, option
            break
        excess_teu -= relief * lp.teu[lot]
        _choose(lp, lot, option)
        step.turn_length[0] = _next_turn(lp, step, lot)
        _sift_down(step, 0)
    if step.length == np.inf:
        raise ArithmeticError("the cargo simplex found no step")
    for leg in range(lp.legs):
        price = lp.leg_price[leg] + step.length * step.direction[leg]
        lp.leg_price[leg] = price if price > 1e-11 else 0.0
    accumulate(lp.leg_price, lp.price_to, lp.legs)
    return bound - excess_teu * (step.length - gone)


@kernel
def _list_turns(lp: CargoProblem, step: Step) -> None:
    """Find the longest step allowed, and heap up the turns that come before it."""
    step.length = np.inf
    for leg in range(lp.legs):  # No price may fall below zero.
        if step.direction[leg] < -_PIVOT_TOLERANCE and lp.leg_price[leg] / -step.direction[leg] < step.length:
            step.length = lp.leg_price[leg] / -step.direction[leg]
            step.entering_lot, step.entering_option = _SLACK, leg
    for member in range(lp.members):  # A lot in the basis is split, so it cannot turn as a whole.
        lot = lp.member_lot[member]
        if lot != PIN:
            length = _next_turn(lp, step, lot)
            if length < step.length:
                step.length, step.entering_lot, step.entering_option = length, lot, step.turn_option[lot]
    turns, longest = 0, min(step.length, _FAR)
    for lot in range(lp.lots):
        step.turn_lot[turns] = lot
        turns += _turns_within(lp, step, lot, longest)
    for place in range(turns):
        step.turn_length[place] = _next_turn(lp, step, step.turn_lot[place])
    step.turns = turns
    for place in range(turns // 2 - 1, -1, -1):
        _sift_down(step, place)


@kernel
def _turns_within(lp: CargoProblem, step: Step, lot: int, length: float) -> bool:
    """A sieve for _next_turn. This is the hottest code of all, so it neither divides nor branches."""
    short = gain(lp, lot, SHORT) - length * along(lp, step.direction_to, lot, SHORT)
    long = gain(lp, lot, LONG) - length * along(lp, step.direction_to, lot, LONG)
    chosen = short * (lp.chosen[lot] == SHORT) + long * (lp.chosen[lot] == LONG)
    return bool(max(short, long, 0.0) > chosen)


@kernel
def _next_turn(lp: CargoProblem, step: Step, lot: int) -> float:
    """The step length at which another option overtakes the lot's chosen one."""
    gains = 0.0, gain(lp, lot, SHORT), gain(lp, lot, LONG)
    rises = 0.0, along(lp, step.direction_to, lot, SHORT), along(lp, step.direction_to, lot, LONG)
    chosen, nearest, rival = lp.chosen[lot], np.inf, ASHORE
    kept_gain = gains[SHORT] * (chosen == SHORT) + gains[LONG] * (chosen == LONG)
    kept_rise = rises[SHORT] * (chosen == SHORT) + rises[LONG] * (chosen == LONG)
    for option in range(OPTIONS):
        relief = kept_rise - rises[option]
        length = max(kept_gain - gains[option], 0.0) / max(relief, _PIVOT_TOLERANCE)
        sooner = (relief > _PIVOT_TOLERANCE) & (length < nearest)
        nearest, rival = (length, option) if sooner else (nearest, rival)
    step.turn_option[lot] = rival
    return nearest


@kernel
def _sift_down(step: Step, place: int) -> None:
    length, lot = step.turn_length[place], step.turn_lot[place]
    child = 2 * place + 1
    while child < step.turns:
        child += child + 1 < step.turns and step.turn_length[child + 1] < step.turn_length[child]
        if step.turn_length[child] >= length:
            break
        step.turn_length[place], step.turn_lot[place] = step.turn_length[child], step.turn_lot[child]
        place, child = child, 2 * child + 1
    step.turn_length[place], step.turn_lot[place] = length, lot


@kernel
def _pivot(lp: CargoProblem, step: Step, leaving: int) -> None:
    pivot = _entering_times(lp, step, step.direction)
    for leg in range(lp.legs):
        step.direction[leg] /= pivot
    if leaving != _NONE:
        lp.members -= 1
        _set_member(
            lp,
            leaving,
            lp.member_lot[lp.members],
            lp.member_option[lp.members],
            lp.inverse[lp.members],
        )
    for member in range(lp.members):
        share = _entering_times(lp, step, lp.inverse[member])
        if share != 0:
            for leg in range(lp.legs):
                lp.inverse[member, leg] -= share * step.direction[leg]
    if step.entering_lot != _SLACK:
        _set_member(lp, lp.members, step.entering_lot, step.entering_option, step.direction)
        lp.members += 1


@kernel
def _set_member(lp: CargoProblem, member: int, lot: int, option: int, row: Floats) -> None:
    lp.member_lot[member], lp.member_option[member] = lot, option
    for leg in range(lp.legs):
        lp.inverse[member, leg] = row[leg]


@kernel
def _entering_times(lp: CargoProblem, step: Step, row: Floats) -> float:
    """The entering variable's column, times a row."""
    lot, option = step.entering_lot, step.entering_option
    if lot == _SLACK:
        return float(row[option])
    return _ride_sum(lp, lot, option, row) - _ride_sum(lp, lot, lp.chosen[lot], row)


@kernel
def _ride_sum(lp: CargoProblem, lot: int, option: int, by_leg: Floats) -> float:
    total = 0.0
    for call in range(np.int64(lp.load_call[lot, option]), np.int64(lp.drop_call[lot, option])):
        total += by_leg[call if call < lp.legs else call - lp.legs]
    return total
