"""A network held as it is while the world changes: what it earns there, or why it cannot be sailed."""

from collections.abc import Iterable, Iterator

from lsnd_core.evaluate import best_of, why_infeasible
from lsnd_core.model import Design, Network, Problem, canonical
from lsnd_core.plan import Service
from lsnd_core.scenario import Case
from lsnd_core.solution import Priced


def held(services: Iterable[Service]) -> Network:
    """Their rotations, classes and ships in the same order, with the speeds left open."""
    return tuple(Design(service.rotation, service.vessel, service.ships) for service in services)


def best_plan(problem: Problem, network: Network) -> Priced | None:
    """With the best of whatever is left open. For a large network this takes about a second."""
    if problem.is_network:
        from lsnd_core.network.evaluate import best_network

        return best_network(problem, network)
    return best_of(problem, network[0]) if len(network) == 1 else None


def why_not(problem: Problem, network: Network) -> str:
    """For a network that has no best plan."""
    if not problem.is_network and len(network) == 1:
        return why_infeasible(problem, network[0])
    from lsnd_core.network.evaluate import evaluate_network

    return evaluate_network(problem, network).error or ""


def may_choose(problem: Problem, network: Network) -> bool:
    """Whether it keeps what a search must keep: the locked services, and today's rotations if so asked."""
    if problem.keep_rotation:
        own, todays = (sorted(canonical(d.rotation) for d in one) for one in (network, problem.today))
        if own != todays:
            return False
    return not missing_locks(problem, network)


def under_locks(problem: Case | Problem, network: Network) -> Network:
    """The same, with each service that the case locks fixed as the lock says."""
    bound = list(network)
    for lock, at in _keepers(problem, network):
        if at is not None:
            own = network[at]
            vessel = own.vessel if lock.vessel is None else lock.vessel
            bound[at] = lock._replace(rotation=own.rotation, vessel=vessel, ships=lock.ships or own.ships)
    return tuple(bound)


def missing_locks(problem: Problem, network: Network) -> list[Design]:
    """The case's locked services that the network lacks, or sails with another class or ship count."""
    return [lock for lock, at in _keepers(problem, network) if at is None]


def _keepers(problem: Case | Problem, network: Network) -> Iterator[tuple[Design, int | None]]:
    """Each lock, and the place of the service that keeps it. The strictest locks choose first."""
    free = dict(enumerate(network))
    locks = (design for design in problem.today if design.locked)
    for lock in sorted(locks, key=lambda lock: (lock.vessel is None, lock.ships is None)):
        at = next((at for at, design in free.items() if _keeps(design, lock)), None)
        if at is not None:
            del free[at]
        yield lock, at


def _keeps(design: Design, lock: Design) -> bool:
    choices = (design.vessel, lock.vessel), (design.ships, lock.ships)
    agreed = all(own is None or fixed is None or own == fixed for own, fixed in choices)
    return agreed and canonical(design.rotation) == canonical(lock.rotation)
