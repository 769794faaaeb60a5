"""A pool of good networks that differ, and the new ones that can be made of them."""

from collections.abc import Iterable
from random import Random
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from lsnd_core.costs.legs import leg_costs
from lsnd_core.model.design import Design, Network, Rotation, leg_ends
from lsnd_core.model.problem import Problem
from lsnd_core.network.search.effort import likely_classes
from lsnd_core.network.search.kernels.flow import Flow
from lsnd_core.network.search.reading import KnownTimes
from lsnd_core.pricing.rules import rotation_faults

_ALIKE = 0.75  # Networks with this share of their legs in common compete for one place.
_SPLICING_TRIES = 50


class Member(NamedTuple):
    network: Network
    flow: Flow
    times: KnownTimes = MappingProxyType({})


class Pool:
    def __init__(self, places: int) -> None:
        self._places = places
        self.members: list[Member] = []  # best first

    def offer(self, member: Member) -> None:
        rivals = [other for other in self.members if _are_alike(member, other)]
        if not rivals or member.flow.profit_usd > rivals[0].flow.profit_usd:
            others = [other for other in self.members if all(other is not rival for rival in rivals)]
            self.members = sorted([*others, member], key=lambda each: -each.flow.profit_usd)[: self._places]

    def _best_of_each_fleet(self) -> list[Member]:
        """A longer rotation takes longer to perfect, and must not be crowded out meanwhile."""
        fleets: dict[object, Member] = {}
        for member in self.members:
            fleets.setdefault((member.flow.packed.vessel[0], member.flow.packed.ships[0]), member)
        return list(fleets.values())

    def offspring(self, problem: Problem, rng: Random) -> Network:
        """A cross of two members, or one with a gap in it. It may need more ships than there are."""
        members = self._best_of_each_fleet() if problem.parameters.max_services == 1 else self.members
        mother = members[min(rng.randrange(len(members)) for _ in range(2))]
        locks, own = _locked(mother.network), _free(mother.network)
        fathers = [member for member in self.members if member is not mother]
        if problem.parameters.max_services == 1 and own:
            return _spliced(problem, own[0], rng.choice(fathers or [mother]).network, rng)
        if not fathers or rng.random() < 0.3:
            return (*locks, *_ruined(own, rng))
        cross = _by_class if len(problem.vessels) > 1 and rng.random() < 0.5 else _by_region
        return (*locks, *cross(problem, own, _free(rng.choice(fathers).network), rng))


def double_loop(problem: Problem, rng: Random) -> Design:
    """Twice round the ports that a large class can enter, each time going to the nearest not yet called."""
    vessel = max(rng.choices(likely_classes(problem), k=3))
    nm = leg_costs(problem, vessel).nm
    left = [port for port in range(len(nm)) if np.isfinite(nm[port]).sum() > 1] or [0]
    tour = [left.pop(rng.randrange(len(left)))]
    while left:
        tour.append(left.pop(int(nm[tour[-1], left].argmin())))
    return Design(tuple(tour) * 2, vessel)


def thinned(network: Network, rng: Random) -> Network:
    """The network less one service that is not locked."""
    free = _free(network)
    free.pop(rng.randrange(len(free)))
    return (*_locked(network), *free)


def _are_alike(one: Member, other: Member) -> bool:
    """Where time matters, a lone service with another number of ships is another plan."""
    ours, theirs = (
        {(each.vessel, *ends) for each in member.network for ends in leg_ends(each.rotation)}
        for member in (one, other)
    )
    if len(one.times) == len(other.times) == 1 and one.flow.packed.ships[0] != other.flow.packed.ships[0]:
        return False
    return len(ours & theirs) >= _ALIKE * len(ours | theirs)


def _locked(network: Network) -> list[Design]:
    return [design for design in network if design.locked]


def _free(network: Network) -> list[Design]:
    return [design for design in network if not design.locked]


def _ruined(services: list[Design], rng: Random) -> Iterable[Design]:
    """Without one or two services, or without all that call at some port."""
    if services and rng.random() < 0.3:
        port = rng.choice(rng.choice(services).rotation)
        return (design for design in services if port not in design.rotation)
    return rng.sample(services, max(len(services) - rng.randint(1, 2), 0))


def _spliced(problem: Problem, mother: Design, father: Network, rng: Random) -> Network:
    """The mother's calls from one port to another, and the father's back; or else the mother unchanged."""
    for _ in range(_SPLICING_TRIES if father and rng.random() < 0.5 else 0):
        ours, theirs = (_turned(design.rotation, rng) for design in (mother, father[0]))
        joins = [call for call, port in enumerate(ours) if call and port == theirs[0]]
        returns = [call for call, port in enumerate(theirs) if call and port == ours[0]]
        if joins and returns:
            rotation = ours[: rng.choice(joins)] + theirs[: rng.choice(returns)]
            if len(rotation) >= len(ours) - 2 and not any(rotation_faults(problem, rotation)):
                return (Design(rotation, mother.vessel),)
    return (mother,)


def _turned(rotation: Rotation, rng: Random) -> Rotation:
    start = rng.randrange(len(rotation))
    return rotation[start:] + rotation[:start]


def _by_class(problem: Problem, mother: list[Design], father: list[Design], rng: Random) -> list[Design]:
    """The father's services in some classes, and the mother's in the rest. The fleet suffices for both."""
    classes = len(problem.vessels)
    his = rng.sample(range(classes), rng.randint(1, classes // 2))
    return [each for each in mother if each.vessel not in his] + [
        each for each in father if each.vessel in his
    ]


def _by_region(problem: Problem, mother: list[Design], father: list[Design], rng: Random) -> list[Design]:
    """The father's services that mostly call near some port, and the mother's that mostly do not."""
    ports = len(problem.ports)
    nearest = np.argsort(problem.distance_nm[rng.randrange(ports)], kind="stable")
    region = set(nearest[: rng.randint(1 + ports // 6, 1 + ports // 2)].tolist())

    def is_within(design: Design) -> bool:
        return 2 * sum(port in region for port in design.rotation) > len(design.rotation)

    return [each for each in mother if not is_within(each)] + [each for each in father if is_within(each)]
