"""A design kept as it is while the world changes: what it earns there, and what it must keep."""

from collections import Counter
from collections.abc import Iterable

from lsnd.study.plans.designs import written_as
from lsnd.study.plans.services import locks, passages_of
from lsnd_core.model.design import Design, Network, canonical
from lsnd_core.model.plan import Service
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import Case
from lsnd_core.solution import Priced
from lsnd_core.solvers import solver_for


def with_open_speeds(case: Case | Problem, services: Iterable[Service | Design]) -> Network:
    """Their rotations, classes, ships and passages in the same order, with their timetables left open."""
    return tuple(Design(s.rotation, s.vessel, s.ships, passages=passages_of(case, s)) for s in services)


def best_plan(problem: Problem, network: Network) -> Priced | None:
    """With the best of whatever is left open. For a large network this takes about a second."""
    return solver_for(problem).best_plan(problem, network)


def best_allowed(problem: Problem, network: Network) -> Priced | None:
    """Its best plan under the case's locks, or None if a search could not have chosen it."""
    return best_plan(problem, under_locks(problem, network)) if may_choose(problem, network) else None


def may_choose(problem: Problem, network: Network) -> bool:
    """Whether it keeps what a search must keep: the locked services, and today's rotations if so asked."""
    if problem.keep_rotation:
        own, todays = (sorted(canonical(d.rotation) for d in one) for one in (network, problem.today))
        if own != todays:
            return False
    return not missing_locks(problem, network)


def under_locks(case: Case | Problem, network: Network) -> Network:
    """The same, whose classes are all given, with each locked service fixed as its lock says."""
    pairs = zip(network, locks(case, network), strict=True)
    return tuple(_under(lock, own) if lock else own for own, lock in pairs)


def _under(lock: Design, own: Design) -> Design:
    if lock.start_h is None:  # Otherwise that is the hour of the lock's own first call.
        lock = written_as(lock, own.rotation)
    route = written_as(own, lock.rotation).passages
    return lock._replace(vessel=own.vessel, ships=lock.ships or own.ships, passages=route or lock.passages)


def with_own_locks(problem: Problem, network: Network) -> Network | None:
    """Another scenario's network, with the services that this one locks in place of those that it did.

    None if it lacks one whose class is open, as it then says nothing of that class.
    """
    own = [design for design in problem.today if design.locked]
    brought = [design for design in network if design.locked]
    if not own and not brought:
        return network
    agree = {one._replace(vessel=None) for one in brought} <= {one._replace(vessel=None) for one in own}
    if agree and not missing_locks(problem, network):
        return network
    others, kept = sorted(network, key=lambda design: not design.locked), []
    for lock in own:
        twin = next((one for one in others if canonical(one.rotation) == canonical(lock.rotation)), None)
        if twin:
            others.remove(twin)
        if lock.vessel is None and not twin:
            return None
        kept.append(lock._replace(vessel=twin.vessel) if twin and lock.vessel is None else lock)
    return (*kept, *(design for design in others if not design.locked))


def missing_locks(problem: Problem, network: Network) -> list[Design]:
    """The case's locked services that the network lacks, or sails with another class or ship count."""
    locked = Counter(design for design in problem.today if design.locked)
    return list(locked - Counter(filter(None, locks(problem, network))))
