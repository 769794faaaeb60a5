"""How far a plan can be from the best: branch and cut over HiGHS's simplex. docs/proof.md has the method."""

from lsnd_core.bounds.verdict import OPTIMAL_GAP, bound_by_relaxation, gap, prove

__all__ = ["OPTIMAL_GAP", "bound_by_relaxation", "gap", "prove"]
