"""Stretches of miles, each with its own prices, and the cheapest speeds that cover them in given hours."""

from collections.abc import Sequence
from typing import NamedTuple

from lsnd_core.costs.ships import ShipCosts, ZoneCosts

_ON_TIME_H = 1e-9
_MOST_STEPS = 100


class Stretch(NamedTuple):
    """Miles that are sailed at one speed."""

    nm: float
    zone: ZoneCosts
    t_per_nm_kn2: float  # of CO2
    extra_usd_per_h: float  # what the auxiliary engines cost here over where they cost least


def zone_stretches(ship: ShipCosts, nm: float, eca_nm: float, extra_usd_per_h: float) -> tuple[Stretch, ...]:
    """The miles in ECAs, and those on the open sea."""
    eca, open_sea = ship.eca, ship.open_sea
    if ship.one_speed:  # Both zones get the mean price of a mile, and so the same speed.
        share = eca_nm / nm if nm else 0.0
        mean_usd = open_sea.usd_per_nm_kn2 * (1 - share) + eca.usd_per_nm_kn2 * share
        eca, open_sea = eca._replace(usd_per_nm_kn2=mean_usd), open_sea._replace(usd_per_nm_kn2=mean_usd)
    return (
        Stretch(eca_nm, eca, ship.co2.eca_t_per_nm_kn2, extra_usd_per_h),
        Stretch(max(nm - eca_nm, 0.0), open_sea, ship.co2.open_t_per_nm_kn2, extra_usd_per_h),
    )


def at_one_speed(stretches: Sequence[Stretch]) -> tuple[Stretch, ...]:
    """Several pairs of `zone_stretches` as one pair, at their mean prices."""
    if len(stretches) == 2 or not (nm := sum(each.nm for each in stretches)):
        return tuple(stretches[:2])
    usd = sum(each.nm * each.zone.usd_per_nm_kn2 for each in stretches) / nm
    extra_usd = sum(each.nm * each.extra_usd_per_h for each in stretches) / nm
    return tuple(
        Stretch(
            sum(each.nm for each in own),
            own[0].zone._replace(usd_per_nm_kn2=usd),
            own[0].t_per_nm_kn2,
            extra_usd,
        )
        for own in (stretches[::2], stretches[1::2])
    )


def sailing_h(stretches: Sequence[Stretch], usd_per_h: float) -> float:
    """The hours at the best speeds, where an hour at sea costs this much and the stretch's extra."""
    return sum(nm / zone.speed_at(usd_per_h + extra_usd) for nm, zone, _, extra_usd in stretches)


def cheapest_speeds(stretches: Sequence[Stretch], hours: float, least_usd_per_h: float) -> list[float]:
    """The speeds that cover the stretches within `hours` for the least bill, or else the top speeds.

    Burn is cubic in speed, so an hour saved costs 2 × price × speed³. The bill is least when that, less the
    extra, is equal on all stretches as far as their limits allow, and no less than with hours to spare.
    """
    limits = [
        [2 * zone.usd_per_nm_kn2 * kn**3 - extra_usd for kn in (zone.min_kn, zone.max_kn)]
        for _, zone, _, extra_usd in stretches
    ]
    too_slow = [usd for pair in limits for usd in pair if sailing_h(stretches, usd) > hours]
    usd_per_h = max(too_slow, default=least_usd_per_h)
    free = [each for each, (low, high) in zip(stretches, limits, strict=True) if low <= usd_per_h < high]
    if too_slow and (free_h := sailing_h(free, usd_per_h)):
        usd_per_h = _price_for(free, hours - sailing_h(stretches, usd_per_h) + free_h, usd_per_h)
    usd_per_h = max(usd_per_h, least_usd_per_h)
    return [zone.speed_at(usd_per_h + extra_usd) for _, zone, _, extra_usd in stretches]


def _price_for(free: Sequence[Stretch], hours: float, usd_per_h: float) -> float:
    """The price of an hour at which stretches that meet no limit take these hours, from one that is too low.

    Each one's hours go as (price + extra)^(−1/3). Their sum to the power −3 is concave in the price, and
    linear without extras, so Newton's method never overshoots, and without extras needs one step.
    """
    for _ in range(_MOST_STEPS):
        each_h = [sailing_h([each], usd_per_h) for each in free]
        if (taken_h := sum(each_h)) <= hours + _ON_TIME_H:
            break
        slope = sum(h / (usd_per_h + each.extra_usd_per_h) for h, each in zip(each_h, free, strict=True))
        usd_per_h += ((taken_h / hours) ** 3 - 1) * taken_h / slope
    return usd_per_h
