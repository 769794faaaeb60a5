"""The steps from freight to profit, as rows of a table with the bars of a waterfall."""

from collections.abc import Mapping
from itertools import accumulate, pairwise
from typing import NamedTuple

from lsnd.reports.wording.profit import line_name, line_place


class Step(NamedTuple):
    name: str
    usd: float
    today_usd: float | None
    left_pct: float  # where its bar starts
    width_pct: float


def profit_steps(
    lines: Mapping[str, float], today: Mapping[str, float] | None = None, total: str = "Profit"
) -> list[Step]:
    """Each line that comes to a dollar in either plan, and last their total."""
    before = today or {}
    rows = [
        (line_name(line), lines.get(line, 0.0), before.get(line, 0.0))
        for line in sorted({**before, **lines}, key=line_place)
        if round(lines.get(line, 0.0)) or round(before.get(line, 0.0))
    ]
    levels = [0.0, *accumulate(usd for _, usd, _ in rows)]
    low, span = min(levels), max(levels) - min(levels) or 1
    rows.append((total, sum(lines.values()), sum(before.values())))
    return [
        Step(name, usd, today_usd if today else None, 100 * (min(bar) - low) / span, 100 * abs(usd) / span)
        for (name, usd, today_usd), bar in zip(rows, [*pairwise(levels), (0.0, levels[-1])], strict=True)
    ]
