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
from lsnd_core.model.problem import Design, Network
from lsnd_core.solution import Status


class Pace(NamedTuple):
    """How much is taken at once, which follows from what a scenario costs."""

    all_cold: int  # Up to this many scenarios need no shortcuts.
    fewest_anchors: int
    most_anchors: int
    warm_batch: int
    closing_batch: int
    pool: int


ONE_SERVICE = Pace(
    all_cold=40, fewest_anchors=16, most_anchors=128, warm_batch=64, closing_batch=256, pool=256
)
NETWORK = Pace(all_cold=12, fewest_anchors=8, most_anchors=32, warm_batch=4, closing_batch=1, pool=32)


class Schedule:
    def __init__(self, study: Study, answers: dict[str, Answer]) -> None:
        """`answers`, by key, are those so far; the caller adds to them as batches come back."""
        self._study, self._answers = study, answers
        self._position = {key: position for position, key in reversed(list(enumerate(study.keys)))}
        self._won: dict[str, Network | None] = {}
        self._searches = study.network is None and study.options.algorithm == "annealing"
        # A grid may hold both kinds of scenario. Networks go first, as they take longest.
        paces = [NETWORK if is_network else ONE_SERVICE for is_network in study.is_network]
        self._members = {
            pace: [position for position, own in enumerate(paces) if own is pace]
            for pace in (NETWORK, ONE_SERVICE)
            if pace in paces
        }
        self.anchors = {pace: self._anchors(pace) for pace in self._members}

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
        for pace in self._members:
            groups = self.groups(stage, pace)
            shared = self._shared_pool(stage, pace) if groups else []
            for keys, threads in zip(groups, share_cores(cores, len(groups)), strict=True):
                pool = self._nearest_winners(keys[0]) if shared is None else shared
                jobs = [self.job(key) for key in keys]
                yield Batch(run_id, study.case, study.options, stage, jobs, pool, threads)

    def groups(self, stage: Stage, pace: Pace) -> list[list[str]]:
        """The keys that each batch has still to do."""
        answers, own = self._answers, set(self._keys(self._members[pace]))
        if stage == Stage.CLOSING:
            keys = [key for key in self._position if key in own and answers[key].status != Status.FAILED]
            return _cut(keys, pace.closing_batch)
        if stage == Stage.WARM:
            rest = own.difference(self.anchors[pace])
            groups = _cut(
                [key for key in self._keys(self._study.layout.tour()) if key in rest], pace.warm_batch
            )
        else:
            groups = _cut(self.anchors[pace], 1)
        return [left for group in groups if (left := [key for key in group if key not in answers])]

    def job(self, key: str) -> Job:
        settings = self._study.scenarios[self._position[key]].settings
        return Job(key, effective(self._study.case, settings), self._answers.get(key))

    def _keys(self, positions: Iterable[int]) -> list[str]:
        return list(dict.fromkeys(self._study.keys[position] for position in positions))

    def _anchors(self, pace: Pace) -> list[str]:
        members = self._members[pace]
        if self._searches and not self._study.options.prove and len(self._keys(members)) > pace.all_cold:
            count = min(max(math.isqrt(len(members)) * 3 // 4, pace.fewest_anchors), pace.most_anchors)
            members = self._study.layout.spread(count, members)
        return self._keys(members)

    def _shared_pool(self, stage: Stage, pace: Pace) -> list[Network] | None:
        """What a stage's batches start from, or None if each has a pool of its own."""
        if self._study.network is not None:
            return [self._study.network]
        given = self._study.starts if pace is NETWORK else ()
        if stage == Stage.COLD:
            return list(filter(None, given))
        if pace is NETWORK and stage == Stage.CLOSING:
            return None
        winners = self._winners(self.anchors[pace] if stage == Stage.WARM else self._position)
        if pace is NETWORK:  # A short search cannot build a network from none.
            return list(dict.fromkeys(filter(None, [*given, *winners])))
        wins = Counter(network[0].rotation for network in winners if len(network) == 1)
        return [(Design(rotation),) for rotation in sorted(wins, key=lambda r: (-wins[r], r))[: pace.pool]]

    def _nearest_winners(self, key: str) -> list[Network]:
        """Two scenarios seldom share a network, so the pool goes by nearness and not by wins."""
        nearest = self._study.layout.nearest(self._position[key], NETWORK.pool + 1)
        return list(dict.fromkeys(self._winners(self._keys(nearest))))

    def _winners(self, keys: Iterable[str]) -> list[Network]:
        return [network for key in keys if (network := self._won[key]) is not None]


def _cut(keys: list[str], size: int) -> list[list[str]]:
    return [keys[start : start + size] for start in range(0, len(keys), size)]
