"""Several searches of one problem at changing prices, which share one budget, time limit and trail."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from lsnd_core.model.design import Network
from lsnd_core.model.problem import Problem
from lsnd_core.network.search.solve import WARM_SHARE, Progress, default_network_budget, solve_network
from lsnd_core.solution import Priced, Solution

_SHORT_SHARE, _FRESH_SHARE, _CLOSING_SHARE = 1 / 16, 1 / 4, 0.06
_LATER_ROUNDS = 4  # at most, after the long one


class Effort(NamedTuple):
    """`solve_network`'s arguments of these names."""

    budget: int | None
    time_limit_s: float | None
    starts: Sequence[Network]
    trail: Sequence[int] | None
    stop: Callable[[], bool]
    progress: Callable[[Progress], None] | None


class Rounds:
    """Any short probes, one long round, then short ones. The trail is each one's length and then its own."""

    def __init__(self, seed: int, workers: int, effort: Effort) -> None:
        self._seed, self._workers, self._effort = seed, workers, effort
        self._began, self._done = time.monotonic(), list[Solution]()
        self._probes, self._share_done = 0, 0.0
        self._trails, rest = list[Sequence[int]](), effort.trail or ()
        while rest:
            self._trails.append(rest[1 : 1 + rest[0]])
            rest = rest[1 + rest[0] :]

    @property
    def left(self) -> int:
        is_replayed = bool(self._trails) and len(self._done) == len(self._trails)
        is_stopped = bool(self._done) and self._done[-1].stop_reason == "stopped"
        return 0 if is_replayed or is_stopped else self._probes + 1 + _LATER_ROUNDS - len(self._done)

    @property
    def is_late(self) -> bool:
        """Whether the time limit leaves no room for another round and the last pricings."""
        limit_s = math.inf if self._trails else self._effort.time_limit_s or math.inf
        return time.monotonic() - self._began > limit_s * (1 - _SHORT_SHARE - _CLOSING_SHARE)

    def probe(self, problem: Problem) -> Priced | None:
        self._probes += 1
        return self._run(problem, self._effort.starts, _SHORT_SHARE, _SHORT_SHARE)

    def run(self, problem: Problem, own_starts: Sequence[Network]) -> Priced | None:
        """The long round, which has the caller's starts, or a later one from `own_starts`."""
        if len(self._done) == self._probes:
            share = 1 - self._share_done
            return self._run(problem, self._effort.starts, share, share - 2 * _SHORT_SHARE - _CLOSING_SHARE)
        if problem.parameters.max_changes is None:  # Today's services have been tried.
            problem = replace(problem, today=tuple(design for design in problem.today if design.locked))
        share = (
            _SHORT_SHARE * WARM_SHARE if own_starts else _FRESH_SHARE
        )  # A search from a start spends less.
        share /= WARM_SHARE if self._effort.starts else 1
        return self._run(problem, own_starts, share, _SHORT_SHARE)

    def summary(self) -> Solution:
        done, reasons = self._done, {each.stop_reason for each in self._done}
        trail = [number for each in done for number in (len(each.trail), *each.trail)]
        return replace(
            done[0],
            stop_reason=next(
                (why for why in ("stopped", "time limit") if why in reasons), done[0].stop_reason
            ),
            moves=sum(each.moves for each in done),
            pricings=sum(each.pricings for each in done),
            trail=tuple(trail) if any(each.trail for each in done) else (),
        )

    def _run(
        self, problem: Problem, starts: Sequence[Network], of_budget: float, of_time: float
    ) -> Priced | None:
        effort, number, budget = self._effort, len(self._done), self._effort.budget
        if budget is None and effort.time_limit_s is None:
            budget = default_network_budget(problem)

        def tell(now: Progress) -> None:
            """A round's profit is at prices of its own, so it promises nothing."""
            assert effort.progress
            moves = now.moves + sum(each.moves for each in self._done)
            share = min(self._share_done + now.share_done * of_time, 1.0)
            effort.progress(Progress(share, None, now.services, moves))

        found = solve_network(
            problem,
            seed=self._seed + number - self._probes if number >= self._probes else self._seed,
            budget=budget and math.ceil(of_budget * budget),
            time_limit_s=effort.time_limit_s and effort.time_limit_s * of_time,
            starts=starts,
            workers=self._workers,
            stop=effort.stop,
            trail=self._trails[number] if self._trails else None,
            progress=effort.progress and tell,
        )
        self._done.append(found)
        self._share_done += of_time
        return found.best
