"""What cargo earns and pays."""

from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import Floats, Ints
from lsnd_core.model.problem import Problem

_SLOT_USD = 1000.0  # about what a slot costs on a long trade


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
    return np.asarray(lots.rate_usd_per_teu + lots.rejection_usd_per_teu - handling)


def usual_margins_usd(problem: Problem) -> Floats:
    """The margins that set a search's scale, which a contract's fine would swamp."""
    beyond_usd = np.maximum(problem.lots.rejection_usd_per_teu - usual_rejection_usd(problem), 0.0)
    return np.asarray(margins_usd(problem) - beyond_usd)


def usual_rejection_usd(problem: Problem) -> float:
    """For a TEU: enough to put a lot before any other."""
    top_usd = float(problem.lots.rate_usd_per_teu.max(initial=_SLOT_USD))
    return top_usd + problem.parameters.rejection_usd_per_teu


def transfers_usd(problem: Problem) -> Floats:
    """What a TEU pays to change ship at each port; infinite where it may not."""
    if problem.terminals is None:
        return np.full(len(problem.ports), np.inf)
    return problem.terminals.transship_usd_per_teu


def rejection_usd(problem: Problem) -> float:
    """The charge for carrying nothing. The margins count what carrying a TEU saves of it."""
    return float(problem.lots.rejection_usd_per_teu @ problem.lots.teu)


class TimeCosts(NamedTuple):
    """What hours in transit cost a TEU. The arrays have an entry for each lot."""

    limit_h: Floats  # infinite without one
    target_h: Floats
    late_usd_per_h: Floats  # for each hour over the target
    usd_per_h: float = 0.0  # for every hour of every lot

    def usd(self, lots: Ints, hours: Floats) -> Floats:
        late_h = np.maximum(hours - self.target_h[lots], 0.0)
        return np.asarray(self.late_usd_per_h[lots] * late_h + self.usd_per_h * hours)


def time_costs(problem: Problem) -> TimeCosts:
    lots = problem.lots
    target_h = 24.0 * np.nan_to_num(lots.target_transit_days)
    return TimeCosts(24.0 * lots.max_transit_days, target_h, lots.late_usd_per_teu_day / 24)
