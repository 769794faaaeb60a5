"""Simulated annealing over rotations and classes."""

import numpy as np

from lsnd_core.compiled.jit import entry, kernel
from lsnd_core.compiled.random import below, uniform
from lsnd_core.costs.kernels import Fleet
from lsnd_core.service.kernels.arrays import Route, copy_route
from lsnd_core.service.kernels.exact import fewest_ships
from lsnd_core.service.kernels.moves import MIX, RECLASS, Mover, mutate, tidy
from lsnd_core.service.kernels.screen import Memo, Screening, keep_leg_prices, plan_trip, screen_move

_OVERRUN_TEMPERATURE_SHIPS = 0.02


class Position:
    vessel: int
    profit: float  # −∞ while the rotation cannot be sailed with the ships allowed
    route: Route


class Walk:
    temperature: float
    keep_class: bool
    here: Position
    best: Position
    trial: Route
    mover: Mover


@entry
def anneal(
    walk: Walk, screening: Screening, fleets: list[Fleet], memos: list[Memo], moves: int, cooling: float
) -> None:
    """Try `moves` moves, multiplying the temperature by `cooling` after each."""
    here, trial, rng = walk.here, walk.trial, walk.mover.rng
    if here.profit == -np.inf:  # perhaps only because nobody has priced it
        profit = screen_move(screening, fleets, memos, here.route, here.vessel, -np.inf)
        here.profit = profit
        move_to(walk.best, here.route, here.vessel, profit)
    for _ in range(moves):
        walk.temperature *= cooling
        copy_route(here.route, trial)
        kind, vessel = MIX[below(rng, len(MIX))], here.vessel
        if kind == RECLASS:
            vessel = vessel if walk.keep_class else below(rng, len(fleets))
        else:
            mutate(walk.mover, screening.arrays, trial, kind)
        if fleets[vessel].max_ships == 0 or not tidy(walk.mover, screening.arrays, trial):
            continue
        # Drawing the loss that we would accept first lets a bound refuse the move before it is priced.
        slip = np.log(uniform(rng))
        profit = screen_move(screening, fleets, memos, trial, vessel, here.profit + walk.temperature * slip)
        if profit > -np.inf:
            keep_leg_prices(screening, trial)
        elif here.profit > -np.inf or not _nearer_feasible(walk, screening, fleets, vessel, slip):
            continue
        move_to(here, trial, vessel, profit)
        if profit > walk.best.profit:
            move_to(walk.best, trial, vessel, profit)


@kernel
def _nearer_feasible(walk: Walk, screening: Screening, fleets: list[Fleet], vessel: int, slip: float) -> bool:
    before = _ships_short(screening, fleets[walk.here.vessel], walk.here.route)
    return _ships_short(screening, fleets[vessel], walk.trial) < before - _OVERRUN_TEMPERATURE_SHIPS * slip


@kernel
def _ships_short(screening: Screening, fleet: Fleet, route: Route) -> float:
    return fewest_ships(fleet, plan_trip(screening.arrays, fleet, route)) - fleet.max_ships


@kernel
def move_to(position: Position, route: Route, vessel: int, profit: float) -> None:
    copy_route(route, position.route)
    position.vessel, position.profit = vessel, profit
