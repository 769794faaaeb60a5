"""Each leg's miles and canal fees, and each call's fee, for one vessel class."""

from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import Floats, Ints
from lsnd_core.model.problem import Problem


class LegCosts(NamedTuple):
    """The sea and the ports as one vessel class finds them."""

    nm: Floats  # [from, to]; infinite where the class may take no passage, or is too deep for either port
    eca_nm: Floats
    canal_usd: Floats
    choice: Ints  # which of the leg's passages that is
    call_usd: Floats  # [port]


def leg_costs(problem: Problem, number: int) -> LegCosts:
    vessel, terminals, passages = problem.vessels[number], problem.terminals, problem.passages
    nm, eca_nm, canal_usd = problem.distance_nm, problem.eca_nm, np.zeros_like(problem.distance_nm)
    call_usd = np.full(len(problem.ports), float(vessel.call_fee_usd))
    shortest = np.zeros((1, *nm.shape), np.int64)
    if passages:
        fees = np.zeros_like(passages.nm)
        for bit, fee in enumerate(vessel.canal_fees_usd):
            fees[passages.canals >> bit & 1 == 1] += np.inf if fee is None else fee
        allowed = np.isfinite(fees) & (passages.draft_m >= vessel.draft_m)
        shortest = allowed.argmax(axis=0)[None]
        nm, eca_nm, canal_usd = (
            np.take_along_axis(np.where(allowed, values, otherwise), shortest, axis=0)[0]
            for values, otherwise in ((passages.nm, np.inf), (passages.eca_nm, 0.0), (fees, 0.0))
        )
    if terminals:
        fits = terminals.draft_m >= vessel.draft_m
        nm = np.where(np.outer(fits, fits), nm, np.inf)
        call_usd += terminals.call_fee_usd + terminals.call_fee_usd_per_teu * vessel.capacity_teu
    return LegCosts(nm, eca_nm, canal_usd, shortest[0], call_usd)
