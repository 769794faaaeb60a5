"""Among rotations that earn the same, the one that reads least, so that a tie never looks like a change."""

from lsnd_core.model.constants import TIE_USD
from lsnd_core.service.engine import Engine, PricedRotation

_MOST_TIES = 64
_STRIDES = 16
_NEAR_USD = TIE_USD / 2  # Above and below, so that any two of them tie.


def settle_ties(engine: Engine, best: PricedRotation) -> PricedRotation:
    """Spread from `best` to the rotations that tie with it. Should one turn out better, start again there.

    The work is capped at a fraction of a second's, so this need not look at a clock.
    """
    tied, done, allowed = [best], 0, _STRIDES * engine.stride
    while done < min(len(tied), _MOST_TIES) and allowed > 0:
        source, done = tied[done], done + 1
        changes = min(2 * len(source.rotation) ** 2, allowed)
        allowed -= changes
        for rival in engine.rivals(source, tied[0].profit_usd - _NEAR_USD, changes):
            if rival.profit_usd > tied[0].profit_usd + _NEAR_USD:
                tied, done = [rival], 0
                break
            if all(rival.rotation != known.rotation for known in tied):
                tied.append(rival)
    return min(tied)
