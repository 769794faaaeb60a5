"""A change in profit, split into "the world changed" and "we changed the plan".

The old plan is priced under the new inputs. The step from the old profit to that figure is the world's part,
and the step from there to the new profit is the plan's.
"""

from dataclasses import dataclass, replace

from lsnd.study.audit.diff.old_plan import UNSAILABLE, Repriced, reprice
from lsnd.study.plans.fixed_design import best_plan, with_open_speeds
from lsnd.study.results.stored import StoredSolve
from lsnd_core.model.problem import Problem, SpeedRule

_GRAIN_USD = 2.0**-16  # Multiples of this add without rounding, up to 10^11 USD.

Lines = dict[str, float]


@dataclass(frozen=True)
class Line:
    """Revenue is positive and costs are negative. change = after − before = world + plan."""

    line: str
    before_usd: float
    after_usd: float
    change_usd: float
    world_usd: float
    plan_usd: float


@dataclass(frozen=True)
class Split:
    """change = world + plan, plan = operation + design, and each of the first three sums its lines."""

    change_usd: float
    world_usd: float
    plan_usd: float
    operation_usd: float  # from new speeds and cargo on the old design
    design_usd: float  # from new services, rotations, classes or ship counts
    old_plan: str  # how it sails under the new inputs, such as "as it stood" or "with new cargo"
    lines: list[Line]


def split(old: StoredSolve, new: StoredSolve, was: Problem, now: Problem, redesigned: bool) -> Split:
    # A method's rule on speeds is our choice, and no part of the world.
    free = replace(now, speed_rule=SpeedRule.TWO)
    repriced = reprice(old, was, free)
    how, there = (repriced.how, repriced.priced.statement.lines) if repriced else (UNSAILABLE, new.lines)
    before, between, after = (_rounded(lines) for lines in (old.lines, there, new.lines))
    lines = [
        Line(name, first, last, last - first, middle - first, last - middle)
        for name in before | between | after
        for first, middle, last in [(one.get(name, 0.0) for one in (before, between, after))]
    ]
    world_usd, plan_usd = sum(line.world_usd for line in lines), sum(line.plan_usd for line in lines)
    operation_usd = _operation_gain_usd(repriced, now) if redesigned else plan_usd
    design_usd = plan_usd - operation_usd
    return Split(world_usd + plan_usd, world_usd, plan_usd, operation_usd, design_usd, how, lines)


def _rounded(lines: Lines) -> Lines:
    return {name: round(usd / _GRAIN_USD) * _GRAIN_USD for name, usd in lines.items()}


def _operation_gain_usd(repriced: Repriced | None, now: Problem) -> float:
    """What the best speeds and cargo would add to the repriced plan."""
    if (
        repriced is None
        or (tuned := best_plan(now, with_open_speeds(now, repriced.priced.plan.services))) is None
    ):
        return 0.0
    return sum(_rounded(tuned.statement.lines).values()) - sum(
        _rounded(repriced.priced.statement.lines).values()
    )
