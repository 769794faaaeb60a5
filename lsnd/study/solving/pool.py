"""Picking, from the winners of other scenarios, those that are worth trying in this one."""

from collections.abc import Callable, Mapping, Sequence

from lsnd.study.plans.designs import identity
from lsnd.study.plans.fixed_design import with_own_locks
from lsnd_core.model.closures import skipping_closed_ports
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.design import Network, canonical
from lsnd_core.model.problem import Problem
from lsnd_core.solvers import Incumbent, solver_for


def shortlist(problem: Problem, pool: Sequence[Network], own: Incumbent | None = None) -> list[Network]:
    """The likeliest first. A method that keeps today's rotations has no use for any."""
    fitted = (with_own_locks(problem, skipping_closed_ports(problem, network)) for network in pool)
    pool = [] if problem.keep_rotation else [network for network in fitted if network is not None]
    return solver_for(problem).shortlist(problem, pool, own) if pool else []


def best_start(problem: Problem, pool: Sequence[Network]) -> Network | None:
    return next(iter(shortlist(problem, pool)), None)


def preferred_network(
    problem: Problem, profits: Mapping[Network, float], slowness: Callable[[Network], tuple[float, float]]
) -> Network:
    """The most profitable. Among ties, today's rotations, then the quickest, then the least in form."""
    today = sorted(canonical(design.rotation) for design in problem.today)

    def rank(network: Network) -> tuple[object, ...]:
        services = [(one.rotation, -1 if one.vessel is None else one.vessel) for one in identity(network)]
        return [rotation for rotation, _ in services] != today, slowness(network), services

    top_usd = max(profits.values())
    tied = [network for network, usd in profits.items() if usd >= top_usd - TIE_USD]
    return min(tied, key=rank) if len(tied) > 1 else tied[0]
