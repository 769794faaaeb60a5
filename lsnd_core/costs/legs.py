"""Each leg's miles and canal fees, and each call's fee, for one vessel class."""

from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import Floats
from lsnd_core.model.problem import CANALS, Problem


class LegCosts(NamedTuple):
    """The sea and the ports as one vessel class finds them."""

    nm: Floats  # [from, to]; infinite where the class may take no passage, or may not enter either port
    eca_nm: Floats
    canal_usd: Floats
    call_usd: Floats  # [port]


def passage_costs(problem: Problem, number: int) -> tuple[Floats, Floats, Floats]:
    """Miles, ECA miles and canal fees by [choice, from, to]. Miles are infinite where it may not go."""
    vessel, terminals, passages = problem.vessels[number], problem.terminals, problem.passages
    nm, eca_nm = (
        (passages.nm, passages.eca_nm) if passages else (problem.distance_nm[None], problem.eca_nm[None])
    )
    fees, allowed = np.zeros_like(nm), np.isfinite(nm)
    if passages:
        for bit, (canal, fee) in enumerate(zip(CANALS, vessel.canal_fees_usd, strict=True)):
            is_open = fee is not None and canal not in problem.closed_canals
            fees[passages.canals >> bit & 1 == 1] += fee if is_open else np.inf
        allowed &= np.isfinite(fees) & (passages.draft_m >= vessel.draft_m)
    if terminals:
        allowed &= np.outer(*[terminals.draft_m >= vessel.draft_m] * 2)
    closed = sorted(problem.closed_ports)
    allowed[:, closed] = allowed[:, :, closed] = False
    if problem.parameters.passage_rule == "shortest":
        allowed &= allowed.cumsum(axis=0) == 1
    return np.where(allowed, nm, np.inf), np.where(allowed, eca_nm, 0.0), np.where(allowed, fees, 0.0)


def leg_costs(problem: Problem, number: int) -> LegCosts:
    """By the shortest passages."""
    ways = passage_costs(problem, number)
    shortest = ways[0].argmin(axis=0)
    nm, eca_nm, canal_usd = (np.take_along_axis(values, shortest[None], axis=0)[0] for values in ways)
    return LegCosts(nm, eca_nm, canal_usd, call_fees_usd(problem, number))


def call_fees_usd(problem: Problem, number: int) -> Floats:
    """At each port."""
    vessel, terminals = problem.vessels[number], problem.terminals
    call_usd = np.full(len(problem.ports), float(vessel.call_fee_usd))
    if terminals:
        call_usd += terminals.call_fee_usd + terminals.call_fee_usd_per_teu * vessel.capacity_teu
    return call_usd
