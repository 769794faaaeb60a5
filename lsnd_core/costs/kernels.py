"""What ships and speed cost, compiled for the searches.

Burn a mile is quadratic in speed, so an hour saved in a zone costs 2 × price × speed³, where price is
the zone's full fuel bill for a mile at one knot. The cheapest speeds make that cost, the price of
an hour, the same in both zones, as far as their limits allow. We carry its cube root and call it the pace.
"""

from typing import NamedTuple

import numpy as np

from lsnd_core.compiled.jit import kernel


class Zone:
    usd_per_nm_kn2: float
    kn_per_pace: float
    min_kn: float
    max_kn: float


class Fleet:
    """A vessel class under a scenario's prices, and within whatever a design fixes."""

    capacity_teu: float
    call_fee_usd: float
    ship_usd: float  # a week's charter and auxiliary fuel
    idle_usd_per_h: float  # on top of that, for each hour not sailing
    free_pace: float  # the pace at which an hour costs the same from fuel as from a larger fleet
    min_ships: float
    max_ships: float  # infinite without a limit; 0 if the class cannot be used
    one_speed: bool
    open_sea: Zone
    eca: Zone


class Voyage(NamedTuple):
    """A round trip's miles in each zone, and the speed that a pace of 1 means there."""

    open_nm: float
    eca_nm: float
    open_kn_per_pace: float
    eca_kn_per_pace: float


class Sailing(NamedTuple):
    open_kn: float
    eca_kn: float
    hours: float
    usd: float  # the main engine's fuel, at its full price


@kernel
def plan_voyage(fleet: Fleet, open_nm: float, eca_nm: float) -> Voyage:
    if not fleet.one_speed or open_nm + eca_nm == 0:
        eca = fleet.open_sea if fleet.one_speed else fleet.eca
        return Voyage(open_nm, eca_nm, fleet.open_sea.kn_per_pace, eca.kn_per_pace)
    bill = fleet.open_sea.usd_per_nm_kn2 * open_nm + fleet.eca.usd_per_nm_kn2 * eca_nm
    kn_per_pace = 1 / np.cbrt(2 * bill / (open_nm + eca_nm))
    return Voyage(open_nm, eca_nm, kn_per_pace, kn_per_pace)


@kernel
def sail(fleet: Fleet, voyage: Voyage, pace: float) -> Sailing:
    open_kn = min(max(pace * voyage.open_kn_per_pace, fleet.open_sea.min_kn), fleet.open_sea.max_kn)
    eca_kn = min(max(pace * voyage.eca_kn_per_pace, fleet.eca.min_kn), fleet.eca.max_kn)
    open_usd = fleet.open_sea.usd_per_nm_kn2 * voyage.open_nm * open_kn * open_kn
    eca_usd = fleet.eca.usd_per_nm_kn2 * voyage.eca_nm * eca_kn * eca_kn
    return Sailing(open_kn, eca_kn, voyage.open_nm / open_kn + voyage.eca_nm / eca_kn, open_usd + eca_usd)


@kernel
def pace_for(fleet: Fleet, voyage: Voyage, hours: float) -> float:
    """The least pace that sails the voyage in `hours`; 0 if the slowest speeds leave time to spare."""
    open_least = fleet.open_sea.min_kn / voyage.open_kn_per_pace
    open_most = fleet.open_sea.max_kn / voyage.open_kn_per_pace
    eca_least = fleet.eca.min_kn / voyage.eca_kn_per_pace
    eca_most = fleet.eca.max_kn / voyage.eca_kn_per_pace
    # Find the last pace at which a speed meets a limit and the ship is still late.
    late, late_h = 0.0, 0.0
    for limit in (open_least, eca_least, open_most, eca_most):
        if limit > late:
            taken = sail(fleet, voyage, limit).hours
            if taken > hours:
                late, late_h = limit, taken
    # From there on, the hours of each zone between its limits are a constant over the pace.
    pace_hours = 0.0
    if open_least <= late < open_most:
        pace_hours += voyage.open_nm / voyage.open_kn_per_pace
    if eca_least <= late < eca_most:
        pace_hours += voyage.eca_nm / voyage.eca_kn_per_pace
    if pace_hours == 0:
        return late
    return pace_hours / (hours - late_h + pace_hours / late)
