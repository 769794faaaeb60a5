"""What a change does to the cargo's days in transit."""

from collections import defaultdict
from typing import NamedTuple

from lsnd_core.solution import Priced

_LEAST_TEU = 0.5


class TransitEffect(NamedTuple):
    """For the cargo that both plans carry."""

    mean_days: float  # more for each TEU
    slowed_lot: int | None  # the lot that loses most, if any loses a tenth of a day
    slowed_days: float


def transit_effect(before: Priced, after: Priced) -> TransitEffect:
    old, new = _by_lot(before), _by_lot(after)
    both = {lot: min(old[lot][0], new[lot][0]) for lot in old if lot in new}
    more_days = {lot: new[lot][1] - old[lot][1] for lot in both}
    mean_days = sum(teu * more_days[lot] for lot, teu in both.items()) / (sum(both.values()) or 1)
    slowed = max((lot for lot in both if more_days[lot] >= 0.1), key=more_days.__getitem__, default=None)
    return TransitEffect(mean_days, slowed, 0.0 if slowed is None else more_days[slowed])


def _by_lot(priced: Priced) -> dict[int, tuple[float, float]]:
    """The TEU of each lot that is carried, and their mean days."""
    teu, teu_days = defaultdict[int, float](float), defaultdict[int, float](float)
    for shipment, days in zip(priced.plan.cargo, priced.statement.transit_days, strict=True):
        teu[shipment.lot] += shipment.teu
        teu_days[shipment.lot] += shipment.teu * days
    return {lot: (amount, teu_days[lot] / amount) for lot, amount in teu.items() if amount >= _LEAST_TEU}
