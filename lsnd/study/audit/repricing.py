"""Pricing a stored plan again with the independent checker, and comparing all that its format stored."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

from lsnd.schemas.table import Table
from lsnd.schemas.warehouse.solves import PLAN_TABLES, SOLVES
from lsnd.study.plans.rows import Row, plan_rows, solve_cells
from lsnd.study.results.stored import StoredSolve
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.statement import price
from lsnd_core.solution import Priced


def mispricings(problem: Problem, stored: StoredSolve) -> Iterator[str]:
    """The rules that a stored plan breaks, and where its stored figures are not what it comes to."""
    plan = stored.plan(problem)
    week = price(problem, plan)
    yield from week.faults
    own = tuple((stored.own | solve_cells(problem, Priced(plan, week))).values())
    rows = plan_rows(problem, plan, week, stored.today_days, stored.contract_usd)
    priced = StoredSolve({SOLVES.name: [own], **rows}).in_format(stored.format)
    figures = {name: (stored[name], priced[name]) for name in stored.own}
    for name, (was, now) in (figures | paired_lines(stored, priced)).items():
        if not _agree(was, now):
            yield _disagreement(name, was, now)
    for table in PLAN_TABLES:
        yield from islice(_row_faults(table, stored.in_order(table), priced.in_order(table)), 1)


def paired_lines(one: StoredSolve, other: StoredSolve) -> dict[str, tuple[float, float]]:
    """Each profit line of either solve, in both. A line that is left out is 0."""
    ones, others = one.lines, other.lines
    return {line: (ones.get(line, 0.0), others.get(line, 0.0)) for line in others | ones}


def unpriceable(error: Exception) -> str:
    return f"it cannot be priced from its run's stored inputs ({error!r})"


def shown(value: object) -> str:
    return "none" if value is None else f"{value:,.2f}" if isinstance(value, float) else str(value)


def _row_faults(table: Table, stored: Sequence[Row], priced: Sequence[Row]) -> Iterator[str]:
    if len(stored) != len(priced):
        yield _disagreement(f"the number of rows in {table.name}", len(stored), len(priced))
    for was, now in zip(stored, priced, strict=False):
        for column, one, other in zip(table.names[1:], was, now, strict=True) if was != now else ():
            if not _agree(one, other):
                yield _disagreement(f"{table.name}.{column}", one, other)


def _agree(stored: object, priced: object) -> bool:
    if isinstance(stored, float) and isinstance(priced, float):
        return math.isclose(stored, priced, rel_tol=1e-12, abs_tol=0.005)
    return stored == priced


def _disagreement(name: str, stored: object, priced: object) -> str:
    return f"{name} is stored as {shown(stored)}, and comes to {shown(priced)}"
