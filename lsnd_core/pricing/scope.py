"""How much of what a ship burns falls under the EU ETS and FuelEU Maritime."""

from collections.abc import Sequence
from typing import NamedTuple

from lsnd_core.model.regulation import INSIDE, SKIPPED, Law


class Shares(NamedTuple):
    port: float  # from a call's arrival to its departure
    voyage: float  # from then to the next arrival, waiting included


def leg_shares(law: Law, scopes: Sequence[int]) -> list[Shares]:
    """For each call of a rotation, given its port's scope. A voyage runs on through a skipped port."""
    counted = [call for call, scope in enumerate(scopes) if scope != SKIPPED]
    if not counted:
        return [Shares(0.0, 0.0)] * len(scopes)
    shares = []
    for call, scope in enumerate(scopes):
        left = max((other for other in counted if other <= call), default=counted[-1])
        reached = min((other for other in counted if other > call), default=counted[0])
        voyage = (0.0, law.one_end_share, 1.0)[(scopes[left], scopes[reached]).count(INSIDE)]
        shares.append(Shares(voyage if scope == SKIPPED else float(scope == INSIDE), voyage))
    return shares
