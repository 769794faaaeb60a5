"""How far a plan can be from the best: branch and cut over HiGHS's simplex. docs/proof.md has the method."""

from lsnd_core.bounds.verdict import OPTIMAL_GAP, gap, prove

__all__ = ["OPTIMAL_GAP", "gap", "prove"]
