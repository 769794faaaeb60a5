"""A problem's passages, drafts and charges as plain arrays, for the solvers. Pricing reads them afresh."""

from typing import NamedTuple

import numpy as np

from lsnd_core.model.problem import Floats, Problem


class Chart(NamedTuple):
    """The sea and the ports as one vessel class finds them."""

    nm: Floats  # [from, to]; infinite where the class may take no passage, or is too deep for either port
    eca_nm: Floats
    canal_usd: Floats
    call_usd: Floats  # [port]


def chart(problem: Problem, number: int) -> Chart:
    vessel, terminals, passages = problem.vessels[number], problem.terminals, problem.passages
    nm, eca_nm, canal_usd = problem.distance_nm, problem.eca_nm, np.zeros_like(problem.distance_nm)
    call_usd = np.full(len(problem.ports), float(vessel.call_fee_usd))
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
    return Chart(nm, eca_nm, canal_usd, call_usd)


def margins_usd(problem: Problem) -> Floats:
    """What carrying a TEU of each lot gains over leaving it, before transfers and port time."""
    given, lots, terminals = problem.parameters, problem.lots, problem.terminals
    load = np.full(len(problem.ports), given.load_usd_per_teu)
    discharge = np.full(len(problem.ports), given.discharge_usd_per_teu)
    if terminals:
        load = np.where(np.isnan(terminals.load_usd_per_teu), load, terminals.load_usd_per_teu)
        own = terminals.discharge_usd_per_teu
        discharge = np.where(np.isnan(own), discharge, own)
    handling = load[lots.origin] + discharge[lots.destination]
    return np.asarray(lots.rate_usd_per_teu + given.rejection_usd_per_teu - handling)


def transfers_usd(problem: Problem) -> Floats:
    """What a TEU pays to change ship at each port; infinite where it may not."""
    if problem.terminals is None:
        return np.full(len(problem.ports), np.inf)
    return problem.terminals.transship_usd_per_teu
