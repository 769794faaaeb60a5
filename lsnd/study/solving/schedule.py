"""Which scenarios are solved when, and from what.

Neighbouring scenarios have nearly the same answer. So a few anchors, spread over the grid, are solved
from nothing; the rest start from the anchors' winners and from the neighbours before them in their batch;
and a closing pass tries the winners in other scenarios. Batches are cut from the grid alone, and a stage
sees only what earlier stages found, so results do not depend on the workers or on an interruption.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lsnd.study.scenarios.expand import effective
from lsnd.study.scenarios.study import Study
from lsnd.study.solving.batches import Answer, Batch, Job
from lsnd.study.solving.cores import share_cores
from lsnd.study.solving.request import Stage
from lsnd_core.model.design import Network
from lsnd_core.solution import Status
from lsnd_core.solvers import Solver


class Batching(NamedTuple):
    """How much is taken at once, which follows from what a scenario costs."""

    all_cold: int  # Up to this many scenarios need no shortcuts.
    fewest_anchors: int
    most_anchors: int
    warm_batch: int
    closing_batch: int
    pool: int


QUICK = Batching(all_cold=40, fewest_anchors=16, most_anchors=128, warm_batch=64, closing_batch=256, pool=256)
SLOW = Batching(all_cold=12, fewest_anchors=8, most_anchors=32, warm_batch=4, closing_batch=1, pool=32)


class Schedule:
    def __init__(self, study: Study, answers: dict[str, Answer]) -> None:
        """`answers`, by key, are those so far; the caller adds to them as batches come back."""
        self._study, self._answers = study, answers
        self._position = {key: position for position, key in reversed(list(enumerate(study.keys)))}
        self._won: dict[str, Network | None] = {}
        self._searches = study.network is None and study.options.algorithm == "annealing"
        # A grid may need more than one solver. The slowest goes first, so that the cores end together.
        self._members = {
            solver: [position for position, own in enumerate(study.solvers) if own is solver]
            for solver in sorted(dict.fromkeys(study.solvers), key=lambda one: _batching(one).warm_batch)
        }
        self.anchors = {solver: self._anchors(solver) for solver in self._members}

    def stages(self) -> list[Stage]:
        if self._study.network is not None:
            return [Stage.EVALUATE]
        closes = self._searches and len(self._position) > 1
        return [Stage.COLD, Stage.WARM, Stage.CLOSING] if closes else [Stage.COLD]

    def batches(self, stage: Stage, run_id: str, cores: int = 1) -> Iterator[Batch]:
        """Ask for a stage's batches only once those of the stage before have all come back."""
        study = self._study
        # Answers go on arriving while batches are handed out, and no pool may depend on which have.
        self._won = {key: answer.network for key, answer in self._answers.items()}
        for solver in self._members:
            groups = self.groups(stage, solver)
            shared = self._shared_pool(stage, solver) if groups else []
            for keys, threads in zip(groups, share_cores(cores, len(groups)), strict=True):
                pool = self._nearest_winners(keys[0], solver) if shared is None else shared
                jobs = [self.job(key) for key in keys]
                yield Batch(run_id, study.case, study.options, stage, jobs, pool, threads)

    def groups(self, stage: Stage, solver: Solver) -> list[list[str]]:
        """The keys that each batch has still to do."""
        answers, own = self._answers, set(self._keys(self._members[solver]))
        if stage == Stage.CLOSING:
            keys = [key for key in self._position if key in own and answers[key].status != Status.FAILED]
            return _cut(keys, _batching(solver).closing_batch)
        if stage == Stage.WARM:
            rest = own.difference(self.anchors[solver])
            groups = _cut(
                [key for key in self._keys(self._study.layout.tour()) if key in rest],
                _batching(solver).warm_batch,
            )
        else:
            groups = _cut(self.anchors[solver], 1)
        return [left for group in groups if (left := [key for key in group if key not in answers])]

    def job(self, key: str) -> Job:
        settings = self._study.scenarios[self._position[key]].settings
        return Job(key, effective(self._study.case, settings), self._answers.get(key))

    def _keys(self, positions: Iterable[int]) -> list[str]:
        return list(dict.fromkeys(self._study.keys[position] for position in positions))

    def _anchors(self, solver: Solver) -> list[str]:
        members, sizes = self._members[solver], _batching(solver)
        if self._searches and not self._study.options.prove and len(self._keys(members)) > sizes.all_cold:
            count = min(max(math.isqrt(len(members)) * 3 // 4, sizes.fewest_anchors), sizes.most_anchors)
            members = self._study.layout.spread(count, members)
        return self._keys(members)

    def _shared_pool(self, stage: Stage, solver: Solver) -> list[Network] | None:
        """What a stage's batches start from, or None if each takes the winners nearest to it.

        Where searches find the optimum, many scenarios share a winner, and the pool goes by wins.
        """
        if self._study.network is not None:
            return [self._study.network]
        given = [] if solver.finds_optimum else list(filter(None, self._study.starts))
        if stage == Stage.COLD:
            return given
        if stage == Stage.CLOSING and not solver.finds_optimum:
            return None
        winners = self._winners(self.anchors[solver] if stage == Stage.WARM else self._position)
        wins = Counter(filter(None, map(solver.as_start, [*given, *winners])))  # No search starts from none.
        if not solver.finds_optimum:
            return list(wins)
        return sorted(wins, key=lambda start: (-wins[start], start))[: _batching(solver).pool]

    def _nearest_winners(self, key: str, solver: Solver) -> list[Network]:
        nearest = self._study.layout.nearest(self._position[key], _batching(solver).pool + 1)
        return list(dict.fromkeys(self._winners(self._keys(nearest))))

    def _winners(self, keys: Iterable[str]) -> list[Network]:
        return [network for key in keys if (network := self._won[key]) is not None]


def _batching(solver: Solver) -> Batching:
    return QUICK if solver.prices_instantly else SLOW


def _cut(keys: list[str], size: int) -> list[list[str]]:
    return [keys[start : start + size] for start in range(0, len(keys), size)]
