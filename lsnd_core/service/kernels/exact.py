"""The best ships, speeds and cargo for one rotation and class, exactly.

Time links them: cargo needs port hours, which ships or speed must make up. Put a price on the hour
and the parts separate, into the speeds and a cargo LP whose toll is that price × a TEU's hours;
their sum bounds the profit. Profit is concave in the number of ships, so only the two whole numbers
around the fractional optimum matter. For each, we close in on the hour's true price between a cargo
that fits the time and one that does not, and mix the two.
"""

from typing import Annotated, NamedTuple

import numpy as np

from lsnd_core.compiled.jit import kernel
from lsnd_core.costs.kernels import Fleet, Voyage, pace_for, sail
from lsnd_core.model.constants import HOURS_PER_WEEK, Floats
from lsnd_core.service.kernels.arrays import MAX_CALLS, MAX_LOTS
from lsnd_core.service.kernels.cargo import OPTIONS, CargoProblem, read_cargo, set_toll
from lsnd_core.service.kernels.simplex import Step, solve_cargo

_EXACT_USD = 1e-3
_MAX_PRICES = 1000
_FIRST = 0  # The slot of the cargo at the free pace; the other slots take turns.
_EMPTY = 1
_SLOTS = 5


class Trip(NamedTuple):
    """What a rotation and class settle before any cargo is chosen."""

    voyage: Voyage
    fixed_h: float  # pilotage and buffer
    hours_per_teu: float
    call_fees_usd: float


class Cargo(NamedTuple):
    slot: int
    teu: float
    usd: float


class Pricer:
    # The best plan of the last pricing. The search needs only its profit, and leaves `keep_cargo` off.
    ships: float
    pace: float
    keep_cargo: bool
    free_pace_price: Annotated[Floats, MAX_CALLS]  # the leg prices, for a neighbour to start from
    lp: CargoProblem
    step: Step
    cargo: Annotated[Floats, MAX_LOTS, OPTIONS]
    flows: Annotated[Floats, _SLOTS, MAX_LOTS, OPTIONS]


@kernel
def fewest_ships(fleet: Fleet, trip: Trip) -> float:
    """Ships needed at full speed with no cargo, as a fraction."""
    return (trip.fixed_h + sail(fleet, trip.voyage, np.inf).hours) / HOURS_PER_WEEK


@kernel
def net_of_cargo(fleet: Fleet, trip: Trip, pace: float, ships: float) -> float:
    """Everything in the bound but the cargo: hours to spare at their price, less the costs."""
    sailing = sail(fleet, trip.voyage, pace)
    spare_h = HOURS_PER_WEEK * ships - trip.fixed_h - sailing.hours
    return spare_h * pace**3 - sailing.usd - fleet.ship_usd * ships - trip.call_fees_usd


@kernel
def best_profit(pricer: Pricer, fleet: Fleet, trip: Trip, floor: float) -> float:
    """The most that the pricer's rotation can earn, or −∞ if that is no more than `floor`."""
    fewest = max(np.ceil(fewest_ships(fleet, trip) - 1e-12), fleet.min_ships)
    pricer.lp.capacity_teu = fleet.capacity_teu
    # At the free pace the number of ships drops out of the bound.
    if fewest > fleet.max_ships or not _solve_cargo(pricer, fleet, trip, fleet.free_pace, 0.0, floor):
        return -np.inf
    first = _read(pricer, _FIRST)
    for leg in range(pricer.lp.legs):
        pricer.free_pace_price[leg] = pricer.lp.leg_price[leg]
    hours = trip.fixed_h + trip.hours_per_teu * first.teu + sail(fleet, trip.voyage, fleet.free_pace).hours
    fewer = min(max(np.floor(hours / HOURS_PER_WEEK), fewest), fleet.max_ships)
    more = min(max(np.ceil(hours / HOURS_PER_WEEK), fewest), fleet.max_ships)
    nearer, further = (fewer, more) if hours / HOURS_PER_WEEK - fewer < 0.5 else (more, fewer)
    best = _best_with_ships(pricer, fleet, trip, first, nearer, floor)
    if further != nearer:
        best = max(best, _best_with_ships(pricer, fleet, trip, first, further, max(floor, best)))
    return best


@kernel
def _best_with_ships(
    pricer: Pricer, fleet: Fleet, trip: Trip, first: Cargo, ships: float, floor: float
) -> float:
    hours = HOURS_PER_WEEK * ships - trip.fixed_h
    light = heavy = Cargo(_EMPTY, 0.0, 0.0)
    found, pace, best = first, fleet.free_pace, -np.inf
    for _ in range(_MAX_PRICES):
        if trip.hours_per_teu * found.teu + sail(fleet, trip.voyage, pace).hours > hours:
            heavy = found
        else:
            light = found
        share, pace = _best_mix(fleet, trip, hours, light, heavy)
        teu, usd = light.teu + share * (heavy.teu - light.teu), light.usd + share * (heavy.usd - light.usd)
        sailed = pace_for(fleet, trip.voyage, hours - trip.hours_per_teu * teu)
        profit = usd - sail(fleet, trip.voyage, sailed).usd - fleet.ship_usd * ships - trip.call_fees_usd
        if profit > max(floor, best):
            best, pricer.ships, pricer.pace = profit, ships, sailed
            if pricer.keep_cargo:
                _keep_mix(pricer, light.slot, heavy.slot, share)
        if not _solve_cargo(pricer, fleet, trip, pace, ships, max(floor, best) + _EXACT_USD):
            return best
        slot = _EMPTY + 1
        while slot == light.slot or slot == heavy.slot:
            slot += 1
        found = _read(pricer, slot)
    raise ArithmeticError("the price of an hour did not converge")


@kernel
def _best_mix(fleet: Fleet, trip: Trip, hours: float, light: Cargo, heavy: Cargo) -> tuple[float, float]:
    """The best share of the way from light to heavy, and a pace at which that mix is the best."""
    light_h, heavy_h = hours - trip.hours_per_teu * light.teu, hours - trip.hours_per_teu * heavy.teu
    if heavy.slot == _EMPTY:
        return 0.0, pace_for(fleet, trip.voyage, light_h)
    if heavy_h >= light_h:
        return 1.0, pace_for(fleet, trip.voyage, heavy_h)
    pace = np.cbrt(max(heavy.usd - light.usd, 0.0) / (light_h - heavy_h))  # what the extra cargo pays an hour
    share = (light_h - sail(fleet, trip.voyage, pace).hours) / (light_h - heavy_h)
    if share <= 0:
        return 0.0, max(pace, pace_for(fleet, trip.voyage, light_h))
    if share >= 1:
        return 1.0, min(pace, pace_for(fleet, trip.voyage, heavy_h))
    return share, pace


@kernel
def _solve_cargo(pricer: Pricer, fleet: Fleet, trip: Trip, pace: float, ships: float, floor: float) -> bool:
    """Solve the cargo LP at this pace's toll, unless the bound shows that profit cannot pass `floor`."""
    set_toll(pricer.lp, trip.hours_per_teu * pace**3)
    return solve_cargo(pricer.lp, pricer.step, floor - net_of_cargo(fleet, trip, pace, ships))


@kernel
def _read(pricer: Pricer, slot: int) -> Cargo:
    teu, usd = read_cargo(pricer.lp, pricer.flows[slot])
    return Cargo(slot, teu, usd)


@kernel
def _keep_mix(pricer: Pricer, light: int, heavy: int, share: float) -> None:
    for lot in range(pricer.lp.lots):
        for option in range(OPTIONS):
            least = pricer.flows[light, lot, option]
            pricer.cargo[lot, option] = least + share * (pricer.flows[heavy, lot, option] - least)
