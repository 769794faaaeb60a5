"""Among rotations that earn the same: today's, then the quickest, then the one that reads least."""

from collections.abc import Sequence
from functools import cache

from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import canonical
from lsnd_core.model.problem import Problem
from lsnd_core.service.engine import Engine, PricedRotation
from lsnd_core.service.evaluate import priced

_MOST_TIES = 64
_STRIDES = 16
_NEAR_USD = TIE_USD / 2  # Above and below, so that any two of them tie.


def preferred(
    problem: Problem, engine: Engine, candidates: Sequence[PricedRotation]
) -> PricedRotation | None:
    if not candidates:
        return None
    top = max(candidate.profit_usd for candidate in candidates)
    today = {design.rotation for design in problem.today}
    tied = [candidate for candidate in candidates if candidate.profit_usd >= top - TIE_USD]
    tied = [candidate for candidate in tied if candidate.rotation in today] or tied
    if len({(canonical(candidate.rotation), candidate.vessel) for candidate in tied}) == 1:
        return tied[0]
    return min(tied, key=lambda candidate: _rank(problem, engine, candidate))


def settle_ties(problem: Problem, engine: Engine, best: PricedRotation) -> PricedRotation:
    """Spread from `best` to the rotations that tie with it, always from the quickest not yet spread from.

    Should one turn out better, start again there. The work is capped at a fraction of a second's, so this
    need not look at a clock.
    """
    rank = cache(lambda candidate: _rank(problem, engine, candidate))

    def quickest(candidates: list[PricedRotation]) -> PricedRotation:
        return min(candidates, key=rank) if len(candidates) > 1 else candidates[0]

    tied, waiting, allowed = [best], [best], _STRIDES * engine.stride
    while waiting and len(tied) < _MOST_TIES and allowed > 0:
        waiting.remove(source := quickest(waiting))
        changes = min(2 * len(source.rotation) ** 2, allowed)
        allowed -= changes
        for rival in engine.rivals(source, tied[0].profit_usd - _NEAR_USD, changes):
            if rival.profit_usd > tied[0].profit_usd + _NEAR_USD:
                tied, waiting = [rival], [rival]
                break
            if all(rival.rotation != known.rotation for known in tied):
                tied.append(rival)
                waiting.append(rival)
    return quickest(tied)


def _rank(problem: Problem, engine: Engine, candidate: PricedRotation) -> tuple[object, ...]:
    return (
        priced(problem, engine, candidate).statement.slowness,
        canonical(candidate.rotation),
        candidate.vessel,
    )
